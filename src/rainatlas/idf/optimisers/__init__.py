"""Optimisers. Each takes a `Problem` and a random generator, and gives an `Optimum`."""

from collections.abc import Callable

import numpy as np

from rainatlas.idf.optimisers import classical
from rainatlas.idf.optimisers.crs2 import controlled_random_search
from rainatlas.idf.optimisers.evolution import differential_evolution
from rainatlas.idf.optimisers.marquardt import levenberg_marquardt
from rainatlas.idf.problem import Optimum, Problem

OPTIMISERS: dict[str, Callable[[Problem, np.random.Generator], Optimum]] = {
    "marquardt": levenberg_marquardt,
    "de": differential_evolution,
    "crs2": controlled_random_search,
    "powell": classical.powell,
    "multistart_powell": classical.multistart_powell,
    "newton": classical.newton,
    "grid": classical.grid_search,
}
#: Those that take many problems at once.
VECTORISED = ("marquardt",)
