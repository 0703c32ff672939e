"""i = A(T) / (t + theta)^eta, with A a quantile function (Koutsoyiannis et al. 1998).

These are Eqs. 4a-d of Weinerowska-Bords. Their kappa is Hosking's -k: positive for a heavy tail.
"""

from collections.abc import Callable

import numpy as np

from rainatlas.core.arrays import Array
from rainatlas.frequency.families.gumbel import reduced_variate
from rainatlas.frequency.shapes import bend
from rainatlas.idf.form import Form, Parameter

_COMMON = (
    Parameter("lambda", 0.1, 20_000),
    Parameter("psi", -5, 30, [1, 3]),
    Parameter("theta", 0, 300, [3, 20]),
    Parameter("eta", 0.01, 1, [0.7]),
)
_KAPPA = Parameter("kappa", -1, 1, [0.1])


def _form(name: str, text: str, variate: Callable[[Array], Array], shaped: bool) -> Form:
    def intensity(t: Array, period: Array, *values: Array) -> Array:
        scale, psi, theta, eta, *kappa = values
        growth = bend(variate(period), -kappa[0]) if kappa else variate(period)
        return scale * (psi + growth) / (t + theta) ** eta

    return Form(
        f"koutsoyiannis_{name}",
        f"i = lambda (psi + {text}) / (t + theta)^eta",
        (*_COMMON, _KAPPA) if shaped else _COMMON,
        intensity,
    )


def _gumbel(period: Array) -> Array:
    return reduced_variate(1 - 1 / period)


FORMS = (
    _form("gumbel", "-ln(-ln(1 - 1/T))", _gumbel, shaped=False),
    _form("gev", "((-ln(1 - 1/T))^-kappa - 1) / kappa", _gumbel, shaped=True),
    _form("exponential", "ln T", np.log, shaped=False),
    _form("pareto", "(T^kappa - 1) / kappa", np.log, shaped=True),
)
