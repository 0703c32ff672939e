"""The script that a hydrologist would write: lmoments3 and SciPy, a gauge and a sample at a time.

python -m benchmarks.peer maxima.csv GAUGES
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

import lmoments3
import numpy as np
import pandas as pd
from lmoments3 import distr
from scipy import special, stats

from rainatlas.core.arrays import Array


def fit(name: str, sample: Array) -> tuple[object, dict[str, float]]:
    """A SciPy distribution and its keywords. Freezing it would triple the time."""
    if name == "ln2":
        l1, l2 = lmoments3.lmom_ratios(sample, 2)
        sigma = 2 * special.erfinv(l2 / l1)
        return stats.lognorm, {"s": sigma, "scale": l1 * np.exp(-(sigma**2) / 2)}
    law = {"gumbel": distr.gum, "gev": distr.gev, "kappa": distr.kap}[name]
    return (stats.kappa4 if name == "kappa" else law), dict(law.lmom_fit(sample))


def statistics(sample: Array, law: object, keywords: dict[str, float]) -> Array:
    n, ranks = len(sample), np.arange(1, len(sample) + 1)
    p = np.clip(law.cdf(sample, **keywords), 1e-12, 1 - 1e-12)
    classes = max(6, int(np.ceil(2 * n**0.4)))
    counts = np.bincount((p * classes).astype(int), minlength=classes)
    return np.array(
        [
            max((ranks / n - p).max(), (p - (ranks - 1) / n).max()),
            (counts**2).sum() * classes / n - n,
            -n - ((2 * ranks - 1) * np.log(p * (1 - p[::-1]))).sum() / n,
            -np.corrcoef(sample, law.ppf((ranks - 0.44) / (n + 0.12), **keywords))[0, 1],
        ]
    )


def p_values(name: str, sample: Array, replicates: int) -> Array | None:
    warnings.simplefilter("ignore")
    try:
        law, keywords = fit(name, sample)
    except Exception:  # lmoments3 raises a plain one where a Kappa has no solution.
        return None
    observed, worse = statistics(sample, law, keywords), []
    for draw in np.sort(law.rvs(size=(replicates, len(sample)), random_state=0, **keywords)):
        try:
            worse.append(statistics(draw, *fit(name, draw)) >= observed)
        except Exception:
            continue
    return np.asarray((1 + np.sum(worse, axis=0)) / (1 + len(worse)))


def test_gauge(sample: Array) -> list[Array | None]:
    return [p_values(name, sample, 999) for name in ("gumbel", "ln2", "gev", "kappa")]


if __name__ == "__main__":
    maxima = pd.read_csv(sys.argv[1]).query("used")
    samples = [np.sort(own) for _, own in maxima.groupby("station").depth_mm][: int(sys.argv[2])]
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(test_gauge, samples))
