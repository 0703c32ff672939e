"""Population LH-moments (Wang 1997) of the Kappa, and so of the GLO, the GEV and the GPA."""

from functools import cache
from math import comb

import numpy as np

from rainatlas.core.arrays import Array, pack
from rainatlas.frequency.lmoments import to_ratios
from rainatlas.frequency.shapes import bend, reduced_maxima


def standard_lhmoments(k: Array, h: Array | float, eta: int) -> Array:
    """l1, l2, t3 and t4 along a last axis, for a location of 0 and a scale of 1."""
    k, h = np.broadcast_arrays(k, h)
    maxima = bend(reduced_maxima(np.arange(1, 5) + eta, k, h), k)
    return to_ratios(np.vecdot(np.stack(list(maxima), axis=-1)[..., None, :], _from_maxima(eta)))


def with_shapes(l1: Array, l2: Array, k: Array, h: Array | float, eta: int) -> Array:
    """The location and scale that give these LH-moments, for known shapes."""
    k, h = np.broadcast_arrays(k, h)
    first, second = reduced_maxima(np.arange(1, 3) + eta, k, h)
    scale = l2 * np.exp(k * first) / bend(second - first, k) / (1 + eta / 2)
    return pack(l1 - scale * bend(first, k), scale)


@cache
def _from_maxima(eta: int) -> Array:
    """Each LH-moment in terms of the expected largest of eta + 1, ..., eta + 4 values.

    l_r = (1/r) sum_j (-1)^j C(r-1, j) E[X_(m-j : m)] with m = r + eta, and
    E[X_(i : m)] = sum over s from i to m of (-1)^(s-i) C(s-1, i-1) C(m, s) E[X_(s : s)].
    """
    table = np.zeros((4, 4))
    for r in range(1, 5):
        m = r + eta
        for i in range(eta + 1, m + 1):
            for s in range(i, m + 1):
                terms = comb(r - 1, m - i) * comb(s - 1, i - 1) * comb(m, s)
                table[r - 1, s - eta - 1] += (-1) ** (m + s) * terms / r
    return table
