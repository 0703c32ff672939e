"""M3 in Pansera et al. (2022): a parabola in logarithms, fitted to one return period at a time."""

import numpy as np

from rainatlas.core.arrays import Array
from rainatlas.idf.form import Form, Parameter


def intensity(t: Array, _period: Array, p1: Array, p2: Array, p3: Array) -> Array:
    return np.exp(p1 * np.log(t) ** 2 + p2 * np.log(t) + p3)


FORMS = (
    Form(
        "polynomial",
        "ln i = p1 (ln t)^2 + p2 ln t + p3",
        (Parameter("p1", -1, 1, [0]), Parameter("p2", -5, 5, [-0.6]), Parameter("p3", -5, 15, [6])),
        intensity,
    ),
)
