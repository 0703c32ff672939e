"""Design rainfall from each gauge's own record alone."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from rainatlas.core.durations import Duration
from rainatlas.core.seeds import generator
from rainatlas.core.settings import FitSettings
from rainatlas.frequency import gof
from rainatlas.frequency.intervals import quantile_bounds
from rainatlas.study.fits import candidates, fit_samples
from rainatlas.study.maxima import each_sample


def at_site_design(
    samples: pd.DataFrame, settings: FitSettings, return_periods: Sequence[float], seed: int
) -> pd.DataFrame:
    """The fit with the lowest Anderson-Darling statistic at each gauge."""
    gauges = {(s, duration): np.sort(values) for s, duration, _, values in each_sample(samples)}
    fitted = {c: fit_samples(*c, list(gauges.values())) for c in candidates(settings)}
    probabilities = 1 - 1 / np.array(return_periods)
    rows = []
    for i, ((station, duration), sample) in enumerate(gauges.items()):
        scores = {c: gof.anderson_darling(c[0].cdf(sample, p[i])) for c, p in fitted.items()}
        family, estimator = min(scores, key=lambda c: np.nan_to_num(scores[c], nan=np.inf))
        parameters, minutes = fitted[family, estimator][i], Duration.parse(duration).minutes
        rng = generator(seed, "bounds", station, duration)
        depths = family.quantile(probabilities, parameters)
        bounds = quantile_bounds(family, estimator, sample, parameters, probabilities, rng)
        for period, depth, lower, upper in zip(return_periods, depths, *bounds, strict=True):
            values = depth, lower, upper, depth * 60 / minutes
            rows.append((station, duration, minutes, period, *values, f"best AD: {family.name}"))
    columns = "station duration duration_min return_period depth_mm lower_mm upper_mm"
    return pd.DataFrame(rows, columns=[*columns.split(), "intensity_mm_h", "method"])
