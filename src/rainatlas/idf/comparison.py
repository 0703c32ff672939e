"""Optimisers side by side on one problem, as in Table 8 of Weinerowska-Bords."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rainatlas.core.seeds import generator
from rainatlas.idf.optimisers import OPTIMISERS
from rainatlas.idf.problem import Problem

#: A run has found the optimum if it ends within this share of the best of all runs.
SUCCESS = 1e-3
#: These draw no random numbers, so one run stands for all.
DETERMINISTIC = ("marquardt", "grid")


class Performance(NamedTuple):
    optimiser: str
    runs: int
    successes: int
    best_objective: float
    median_objective: float
    worst_objective: float
    median_evaluations: float


def compare_optimisers(
    problem: Problem, runs: int, seed: int, names: Iterable[str] = OPTIMISERS
) -> list[Performance]:
    outcomes = {}
    for name in names:
        problems = [replace(problem) for _ in range(1 if name in DETERMINISTIC else runs)]
        costs = [
            problem.cost(OPTIMISERS[name](problem, generator(seed, name, run)).values)
            for run, problem in enumerate(problems)
        ]
        outcomes[name] = np.array(costs), np.median([p.evaluations - 1 for p in problems])
    best = min(costs.min() for costs, _ in outcomes.values())
    return [
        Performance(
            *(name, len(costs), int((costs <= best * (1 + SUCCESS)).sum())),
            *(costs.min(), np.median(costs), costs.max(), evaluations),
        )
        for name, (costs, evaluations) in outcomes.items()
    ]
