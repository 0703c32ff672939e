"""Tests of whether annual maxima are stationary."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from rainatlas.core.arrays import Array


class Trend(NamedTuple):
    s: float
    z: float
    p_value: float
    sen_slope: float


class Change(NamedTuple):
    k: float
    last_year_before: int
    p_value: float


def mann_kendall(years: Array, values: Array) -> Trend:
    """Mann-Kendall's two-sided test, corrected for ties and continuity, and Sen's (1968) slope.

    The slope is per calendar year, so gaps in the record do not steepen it.
    """
    n = len(values)
    first, second = np.triu_indices(n, 1)
    slopes = (values[second] - values[first]) / (years[second] - years[first])
    s = np.sign(slopes).sum()
    ties = np.unique(values, return_counts=True)[1]
    variance = (n * (n - 1) * (2 * n + 5) - (ties * (ties - 1) * (2 * ties + 5)).sum()) / 18
    z = (s - np.sign(s)) / np.sqrt(variance) if variance else 0.0
    return Trend(s, z, 2 * ndtr(-abs(z)), np.median(slopes))


def pettitt(years: Array, values: Array, rng: np.random.Generator, shuffles: int = 1999) -> Change:
    """Pettitt's (1979) test for one shift in level, with years in ascending order.

    His p-value, 2 exp(-6 K^2 / (n^3 + n^2)), is too large in records of this length. So p comes
    from shuffling the years, and his bound is used only beyond the reach of the shuffles.
    """
    n = len(values)
    signs = np.sign(values[:, None] - values).sum(axis=1)
    walk = np.abs(np.cumsum(signs))
    k = walk.max()
    shuffled = np.abs(rng.permuted(np.tile(signs, (shuffles, 1)), axis=1).cumsum(axis=1))
    p_value = (1 + (shuffled.max(axis=1) >= k).sum()) / (1 + shuffles)
    bound = 2 * np.exp(-6 * k**2 / (n**3 + n**2))
    return Change(k, int(years[walk.argmax()]), min(p_value, bound))


def false_discovery_rates(p_values: Array) -> Array:
    """Benjamini and Hochberg's (1995) adjusted p-values, or q-values."""
    order = np.argsort(p_values)[::-1]
    scaled = p_values[order] * len(order) / np.arange(len(order), 0, -1)
    q_values = np.empty(len(order))
    q_values[order] = np.minimum.accumulate(scaled)
    return q_values
