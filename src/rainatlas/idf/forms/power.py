"""The usual equation of Brazilian practice, which is M1 in Pansera et al. (2022)."""

from rainatlas.core.arrays import Array
from rainatlas.idf.form import Form, Parameter


def intensity(t: Array, period: Array, a: Array, b: Array, c: Array, d: Array) -> Array:
    return a * period**b / (t + c) ** d


POWER = Form(
    "power",
    "i = a T^b / (t + c)^d",
    (
        Parameter("a", 1, 100_000),
        Parameter("b", 0.01, 1, [0.15]),
        Parameter("c", 0, 300, [10, 40]),
        Parameter("d", 0.1, 2, [0.75, 1]),
    ),
    intensity,
)
FORMS = (POWER,)
#: Table 6 of Gomes and Vargas (2018). Their Differential Evolution needs so small a box.
GOMES_BOUNDS = {"a": (500.0, 5000.0), "b": (0.01, 1.0), "c": (1.0, 100.0), "d": (0.1, 2.0)}
