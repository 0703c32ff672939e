"""Fitting any form, by any objective, with any optimiser, and judging the result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from rainatlas.core.arrays import Array
from rainatlas.idf.form import LITRES_PER_MM_H, Form, Points
from rainatlas.idf.objectives import OBJECTIVES
from rainatlas.idf.optimisers import OPTIMISERS, VECTORISED
from rainatlas.idf.problem import Problem

UNCONVERGED = "the optimiser stopped before it had converged"
Bounds = Mapping[str, Sequence[float]]


@dataclass(frozen=True)
class Equation:
    form: Form
    values: Array
    #: What it was fitted to, whose extent is its valid range.
    points: Points
    #: What the fit itself gives cause to warn of.
    cautions: tuple[str, ...] = ()
    #: The root mean square of the objective after each generation.
    history: Array = field(default_factory=lambda: np.empty(0))

    @property
    def parameters(self) -> dict[str, float]:
        return dict(zip(self.form.names, self.values.tolist(), strict=True))

    @property
    def modelled(self) -> Array:
        return self.form.intensity(self.values, self.points.minutes, self.points.period)

    def scores(self) -> dict[str, float]:
        observed = self.points.intensity
        error = self.modelled - observed
        return {
            "r2": 1 - np.mean(error**2) / np.var(observed),
            "rmse_mm_h": np.sqrt(np.mean(error**2)),
            "worst_relative_error_percent": 100 * np.abs(error / observed).max(),
        }

    def criteria(self) -> dict[str, float]:
        """Eqs. 19 to 23 of Weinerowska-Bords: F and epsilon in depth and in q, E1 and E2."""
        minutes, _, observed = self.points
        error = self.modelled - observed
        in_depth, in_q = np.sum((error * minutes / 60) ** 2), np.sum((error * LITRES_PER_MM_H) ** 2)
        return {
            "f_depth": in_depth,
            "f_q": in_q,
            "epsilon_mm": np.sqrt(in_depth) / len(error),
            "epsilon_dm3_s_ha": np.sqrt(in_q) / len(error),
            "e1": np.mean(np.abs(error / observed)),
            "e2": np.mean(np.abs(error / self.modelled)),
        }

    def warnings(self) -> list[str]:
        minutes, periods = ((part.min(), part.max()) for part in self.points[:2])
        return [*self.cautions, *physical_faults(self.form, self.values, minutes, periods)]


def physical_faults(
    form: Form, values: Array, minutes: tuple[float, float], periods: tuple[float, float]
) -> list[str]:
    """What the equation says within these ranges that rain cannot do."""
    t, period = np.geomspace(*minutes, 150), np.geomspace(*periods, 12)[:, None]
    intensity = np.broadcast_to(form.intensity(values, t, period), (12, 150))
    slack = 1e-9 * np.abs(intensity)
    faults = {
        "intensity is not positive": ~(intensity > 0),
        "depth falls with duration": np.diff(intensity * t) < -(slack * t)[:, 1:],
        "intensity rises with duration": np.diff(intensity) > slack[:, 1:],
        "curves of different return periods cross": np.diff(intensity, axis=0) < -slack[1:],
    }
    return [
        f"{fault} from {t[where.any(axis=0).argmax()]:.0f} min"
        for fault, where in faults.items()
        if where.any()
    ]


def problem_of(form: Form, points: Points, objective: str, bounds: Bounds | None = None) -> Problem:
    residual = OBJECTIVES[objective]
    minutes, period, observed = points
    low, high = form.bounds(bounds)
    return Problem(
        lambda values: residual(form.intensity(values, minutes, period), observed, minutes),
        low,
        high,
        form.start(points),
    )


def fit_equations(
    form: Form,
    points: Points,
    objective: str = "relative",
    optimiser: str = "marquardt",
    bounds: Bounds | None = None,
    generators: Sequence[np.random.Generator] = (),
) -> list[Equation]:
    """One equation for each row of ``points.intensity``, with a generator each if one is needed."""
    points = points._replace(intensity=np.atleast_2d(points.intensity))
    rows = [points._replace(intensity=row) for row in points.intensity]
    generators = generators or [np.random.default_rng(0)] * len(rows)
    if optimiser in VECTORISED:
        found = OPTIMISERS[optimiser](problem_of(form, points, objective, bounds), generators[0])
        outcomes = [
            (v, c, found.history)
            for v, c in zip(found.values, np.asarray(found.converged), strict=True)
        ]
    else:
        problems = (problem_of(form, row, objective, bounds) for row in rows)
        optima = map(OPTIMISERS[optimiser], problems, generators)
        outcomes = [(found.values, found.converged, found.history) for found in optima]
    box = form.bounds(bounds)
    return [
        Equation(
            form,
            values,
            row,
            (*bound_cautions(form.names, values, box), *[UNCONVERGED] * (not converged)),
            np.sqrt(history / len(row.minutes)),
        )
        for row, (values, converged, history) in zip(rows, outcomes, strict=True)
    ]


def bound_cautions(names: Sequence[str], values: Array, box: Array) -> list[str]:
    touching = np.abs(values - box) <= 1e-3 * np.abs(box) + 1e-7 * (box[1] - box[0])
    return [
        f"{names[i]} is at its {('lower', 'upper')[side]} bound, {box[side, i]:g}"
        for side, i in np.argwhere(touching).tolist()
    ]
