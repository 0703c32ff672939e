"""Fitting samples of many lengths, and choosing among the fits."""

from collections.abc import Sequence

import numpy as np

from rainatlas.core.arrays import Array
from rainatlas.core.settings import FitSettings
from rainatlas.frequency import gof
from rainatlas.frequency.families import FAMILIES
from rainatlas.frequency.family import Family

Candidate = tuple[Family, str]


def candidates(settings: FitSettings) -> list[Candidate]:
    return [(FAMILIES[d], e) for d in settings.distributions for e in settings.estimators]


def fit_samples(family: Family, estimator: str, samples: Sequence[Array]) -> Array:
    """Fit sorted samples, all those of one length at once."""
    parameters = np.full((len(samples), len(family.parameters)), np.nan)
    lengths = np.array([len(sample) for sample in samples])
    if estimator in family.estimators:
        for length in np.unique(lengths):
            rows = np.flatnonzero(lengths == length).tolist()
            parameters[rows] = family.fit(np.array([samples[row] for row in rows]), estimator)
    return parameters


def best_by_ad(
    samples: Sequence[Array], among: Sequence[Candidate]
) -> list[tuple[Candidate, Array] | None]:
    """The fit with the lowest Anderson-Darling statistic, or None where nothing fits."""
    fitted = [fit_samples(*candidate, samples) for candidate in among]
    chosen: list[tuple[Candidate, Array] | None] = []
    for i, sample in enumerate(samples):
        fits = [(c, p[i]) for c, p in zip(among, fitted, strict=True) if np.isfinite(p[i]).all()]
        scores = [gof.anderson_darling(family.cdf(sample, p)) for (family, _), p in fits]
        chosen.append(fits[int(np.argmin(scores))] if fits else None)
    return chosen
