"""Generalized extreme value: x(F) = location + scale (1 - (-ln F)^k) / k."""

import numpy as np

from rainatlas.core.arrays import Array, pack
from rainatlas.frequency.families.gumbel import reduced_variate
from rainatlas.frequency.family import Family
from rainatlas.frequency.shapes import Inverse, bend, gamma_slope, unbend

LN2, LN3, LN4 = np.log([2.0, 3.0, 4.0])


def quantile(probability: Array, location: Array, scale: Array, k: Array) -> Array:
    return location + scale * bend(reduced_variate(probability), k)


def cdf(x: Array, location: Array, scale: Array, k: Array) -> Array:
    return np.exp(-np.exp(-unbend((x - location) / scale, k)))


def lskewness(k: Array) -> Array:
    """t3 = 2 (1 - 3^-k) / (1 - 2^-k) - 3."""
    return 2 * bend(LN3, k) / bend(LN2, k) - 3


def lkurtosis(k: Array) -> Array:
    """t4 = (5 (1 - 4^-k) - 10 (1 - 3^-k)) / (1 - 2^-k) + 6."""
    return (5 * bend(LN4, k) - 10 * bend(LN3, k)) / bend(LN2, k) + 6


shape_from_lskewness = Inverse(lskewness, np.linspace(-0.999, 8, 1000))


def from_lmoments(l1: Array, l2: Array, t3: Array, *_: Array) -> Array:
    """l2 = scale Gamma(1 + k) (1 - 2^-k) / k and l1 = location + scale (1 - Gamma(1 + k)) / k."""
    k = shape_from_lskewness(t3)
    slope = gamma_slope(1.0, k)
    scale = l2 / (np.exp(k * slope) * bend(LN2, k))
    return pack(l1 - scale * bend(-slope, k), scale, k)


FAMILY = Family(
    "gev",
    "GEV",
    ("location", "scale", "k"),
    quantile,
    cdf,
    from_lmoments,
    needs="values that differ, with an L-skewness between -0.99 and 0.99",
)
