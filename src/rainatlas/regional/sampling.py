"""What chance does to a gauge's statistics: their bias, their spread, and how neighbours share it.

The errors of the four statistics go together, since one great storm raises them all. Each is
therefore taken less its regression on those before it, which leaves four components with
independent errors.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from rainatlas.core.arrays import Array, pack
from rainatlas.frequency.families import kappa
from rainatlas.frequency.lmoments import plotting_positions
from rainatlas.regional.network import Network
from rainatlas.regional.statistics import GEOPHYSICAL_SKEWNESS, of_samples, to_kappa

SIMULATED_LENGTHS = np.array([6, 8, 11, 15, 25, 45, 90, 200])


@dataclass(frozen=True)
class Correlation:
    """near exp(-distance / range) + far: between two gauges' errors in one year."""

    near: float = 0.0
    range_km: float = 1.0
    far: float = 0.0

    def __call__(self, distance: Array) -> Array:
        return self.near * np.exp(-distance / self.range_km) + self.far


@dataclass(frozen=True)
class Sampling:
    #: Components are ``statistics @ mixing.T``.
    mixing: Array
    #: Gauges by components, corrected for bias.
    components: Array
    variances: Array
    correlations: list[Correlation]
    #: The components' errors are independent at one gauge, but a storm at many gauges ties their
    #: pooled values together again. In simulations their correlation is about half the gauges'.
    coupling: float


def sampling_errors(network: Network, rng: np.random.Generator) -> Sampling:
    """Measure the errors by simulation from the region's average distribution."""
    observed, n = network.summarise(of_samples), network.lengths
    uniforms = [np.sort(rng.random((40_000 // size + 1500, size))) for size in SIMULATED_LENGTHS]
    bias = np.zeros(observed.shape)
    for _ in range(2):
        typical = _typical(observed - bias, n)
        parent = to_kappa(typical)
        errors = [of_samples(kappa.FAMILY.quantile(u, parent)) - typical for u in uniforms]
        bias = _by_length(n, np.array([e.mean(axis=0) for e in errors]))
    usual = np.abs(np.log(SIMULATED_LENGTHS / np.median(n))).argmin()
    root = np.linalg.cholesky(np.cov(errors[usual].T))
    mixing = np.linalg.inv(root / np.diag(root))
    variances = _by_length(n, np.array([np.var(e @ mixing.T, axis=0) for e in errors]))
    # The error of a log mean grows with the L-CV, so a gauge's own counts beside the region's.
    own = n / (n + 30) * (observed[:, 2] - bias[:, 2] - typical[2])
    variances[:, 3] *= np.exp(2 * own)
    influence = _influence(network, parent) @ mixing.T
    correlations = [_fit_correlation(network, influence[..., i]) for i in range(4)]
    coupling = correlations[3](network.neighbours(50)[0]).mean() / 2 if len(network) > 1 else 0.0
    return Sampling(mixing, (observed - bias) @ mixing.T, variances, correlations, coupling)


def _typical(statistics: Array, n: Array) -> Array:
    """The region's average, drawn toward a usual GEV while there are few years in all."""
    average = np.average(statistics, weights=n, axis=0)
    trust = n.sum() / (n.sum() + np.array([500, 50, 0, 0]))
    typical = np.array([0, GEOPHYSICAL_SKEWNESS[0], 0, 0]) * (1 - trust) + trust * average
    return np.clip(typical, [-0.01, 0.05, -9, 0], [0.01, 0.55, -0.7, 0])


def _by_length(n: Array, simulated: Array) -> Array:
    """Biases and variances fall nearly as 1/n, so n times them interpolates well."""
    scaled = simulated * SIMULATED_LENGTHS[:, None]
    return pack(*(np.interp(np.log(n), np.log(SIMULATED_LENGTHS), s) / n for s in scaled.T))


def _influence(network: Network, parent: Array) -> Array:
    """How each year pulls its gauge's statistics, judged by its rank alone (a jackknife)."""
    ranks = np.argsort(np.argsort(network.maxima, axis=1), axis=1)
    influence = np.zeros((*ranks.shape, 4))
    for n in np.unique(network.lengths).tolist():
        ideal = kappa.FAMILY.quantile(plotting_positions(n, 0.44), parent)
        without = np.broadcast_to(ideal, (n, n))[~np.eye(n, dtype=bool)].reshape(n, n - 1)
        pulls = of_samples(without)
        pulls = np.vstack([pulls.mean(axis=0) - pulls, np.zeros(4)])
        influence[network.lengths == n] = n * pulls[np.minimum(ranks[network.lengths == n], n)]
    return influence


def _fit_correlation(network: Network, influence: Array) -> Correlation:
    """Least squares on pairs of gauges, near and far, weighted by the years that they share."""
    if len(network) < 2:
        return Correlation()
    scores = influence / np.sqrt((influence**2).sum(axis=1) / network.lengths + 1e-300)[:, None]
    distances, others = network.neighbours(200)
    columns = np.unique(np.geomspace(1, others.shape[1], 60).astype(int)) - 1
    others, distances = others[:, columns], distances[:, columns].ravel()
    shared = pack(*((network.present & network.present[o]).sum(axis=1) for o in others.T)).ravel()
    products = pack(*(np.vecdot(scores, scores[o]) for o in others.T)).ravel()
    weights = np.sqrt(shared)
    best = np.inf, Correlation()
    for range_km in max(np.median(distances), 1.0) * np.geomspace(0.1, 10, 11):
        terms = pack(np.exp(-distances / range_km), 1.0) * weights[:, None]
        (near, far), misfit = nnls(terms, products / np.maximum(weights, 1))
        if misfit < best[0]:
            shrink = 0.9 / max(near + far, 0.9)
            best = misfit, Correlation(near * shrink, range_km, far * shrink)
    return best[1]
