"""Ordinary sample moments."""

import numpy as np

from rainatlas.core.arrays import Array


def moments(samples: Array) -> tuple[Array, Array, Array]:
    """The mean, the standard deviation (with n - 1) and the skewness corrected for bias."""
    n = samples.shape[-1]
    mean, sd = samples.mean(axis=-1), samples.std(axis=-1, ddof=1)
    cubes = ((samples - np.asarray(mean)[..., None]) ** 3).sum(axis=-1)
    return mean, sd, n / ((n - 1) * (n - 2)) * cubes / sd**3
