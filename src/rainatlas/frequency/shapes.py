"""Numerics that the shape parameters of several families share."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.special import digamma, gammaln

from rainatlas.core.arrays import Array


def nonzero(k: Array) -> Array:
    """Replace 0 by a number so small that a formula in k gives its limit to the last digit."""
    return np.where(k == 0, 1e-100, k)


def bend(y: Array, k: Array) -> Array:
    """Hosking's shape transform (1 - exp(-k y)) / k, which is y at k = 0."""
    k = nonzero(k)
    return np.expm1(-k * y) / -k


def unbend(z: Array, k: Array) -> Array:
    """The inverse of `bend`. Beyond the bound z = 1/k it is infinite."""
    k = nonzero(k)
    return np.log1p(np.maximum(-k * z, -1.0)) / -k


def gamma_slope(x: Array | float, k: Array) -> Array:
    """(ln Gamma(x + k) - ln Gamma(x)) / k, without cancellation where k is small against x."""
    middle = x + k / 2
    slope = np.asarray((gammaln(x + k) - gammaln(x)) / nonzero(k))
    close = np.abs(k) < 3e-5 * middle
    slope[close] = digamma(np.asarray(middle)[close])
    return slope


def reduced_maxima(sizes: Array, k: Array, h: Array) -> Array:
    """y such that the mean of the largest of r standard Kappa values is ``bend(y, k)``.

    This is -ln(g_r) / k for Hosking's g_r, in a form that stays exact as k or h goes to 0.
    The result has a leading axis for the sizes r.
    """
    size = np.maximum(np.abs(h), 1e-12)
    ratio = sizes.reshape(-1, *[1] * np.ndim(k)) / size
    start = ratio + np.where(h >= 0, 1.0, -k)
    return np.log(size) + gamma_slope(start, k + 0 * start) - gamma_slope(1.0, k)


class Inverse:
    """The inverse of a smooth monotonic function: NaN outside its values on ``grid``.

    A table gives the start and two Newton steps the last digits, for any number of targets.
    """

    def __init__(self, function: Callable[[Array], Array], grid: Array) -> None:
        self.function = function
        self.grid = grid

    @cached_property
    def _table(self) -> tuple[Array, Array, Array]:
        values = self.function(self.grid)
        order = np.argsort(values)
        return values[order], self.grid[order], np.gradient(self.grid, values)[order]

    def __call__(self, target: Array) -> Array:
        values, grid, slopes = self._table
        x = np.asarray(np.interp(target, values, grid, left=np.nan, right=np.nan))
        slope = np.interp(target, values, slopes)
        for _ in range(2):
            x = np.asarray(x + (target - self.function(x)) * slope)
        return x
