"""What a fit minimises: the root mean square of one of these residuals."""

from collections.abc import Callable

import numpy as np

from rainatlas.core.arrays import Array

#: From modelled and observed intensities, and the durations in minutes.
OBJECTIVES: dict[str, Callable[[Array, Array, Array], Array]] = {
    "relative": lambda model, observed, minutes: model / observed - 1,
    "rmse": lambda model, observed, minutes: model - observed,
    "depth": lambda model, observed, minutes: (model - observed) * minutes / 60,
    "log": lambda model, observed, minutes: np.log(model / observed),
}
