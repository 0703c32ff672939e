"""The methods that Weinerowska-Bords compares CRS2 with. Each starts at random in the box."""

from typing import Any

import numpy as np

from rainatlas.core.arrays import Array
from rainatlas.idf.problem import Optimum, Problem

POWELL_STARTS = 10
GRID_STAGES, GRID_EVALUATIONS = 6, 20_000


def _from_random_start(problem: Problem, rng: np.random.Generator, method: str) -> Any:
    """SciPy works in the unit cube, since the parameters differ in size by many orders."""
    from scipy.optimize import minimize

    width, size = problem.high - problem.low, len(problem.low)
    with np.errstate(all="ignore"):
        result = minimize(
            lambda unit: float(problem.cost(problem.low + width * unit)),
            rng.random(size),
            method=method,
            bounds=[(0, 1)] * size,
            tol=1e-6 if method == "Powell" else 1e-12,
        )
    result.x = problem.low + width * result.x
    return result


def powell(problem: Problem, rng: np.random.Generator) -> Optimum:
    result = _from_random_start(problem, rng, "Powell")
    return Optimum(result.x, converged=result.success)


def multistart_powell(problem: Problem, rng: np.random.Generator) -> Optimum:
    results = [_from_random_start(problem, rng, "Powell") for _ in range(POWELL_STARTS)]
    best = min(results, key=lambda result: result.fun)
    return Optimum(best.x, converged=best.success)


def newton(problem: Problem, rng: np.random.Generator) -> Optimum:
    """The quasi-Newton L-BFGS-B."""
    result = _from_random_start(problem, rng, "L-BFGS-B")
    return Optimum(result.x, converged=result.success)


def grid_search(problem: Problem, _rng: np.random.Generator) -> Optimum:
    """Her successive search: a full grid, then a finer one between the best node's neighbours."""
    from scipy.optimize import brute

    nodes = max(4, int(GRID_EVALUATIONS ** (1 / len(problem.low))))
    low, high = problem.low, problem.high
    best: Array = low
    for _ in range(GRID_STAGES):
        ranges = list(zip(low, high, strict=True))
        found = brute(lambda x: float(problem.cost(x)), ranges, Ns=nodes, finish=None)
        best = min(best, found, key=lambda x: float(problem.cost(x)))
        step = (high - low) / (nodes - 1)
        low, high = np.maximum(best - step, problem.low), np.minimum(best + step, problem.high)
    return Optimum(best)
