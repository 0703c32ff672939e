import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from rainatlas.series.trend import false_discovery_rates, mann_kendall, pettitt


def test_mann_kendall_and_sen_agree_with_scipy_with_ties_and_gaps():
    rng = np.random.default_rng(2)
    years = np.sort(rng.choice(np.arange(1950, 2020), 45, replace=False))
    values = (rng.gumbel(80, 15, 45) + 0.4 * (years - 1950)).round(-1)
    trend = mann_kendall(years, values)
    peer = stats.kendalltau(years, values, method="asymptotic")
    # SciPy makes no correction for continuity.
    assert trend.z * trend.s / (trend.s - 1) == pytest.approx(stats.norm.isf(peer.pvalue / 2))
    assert trend.sen_slope == pytest.approx(stats.theilslopes(values, years).slope)


def test_pettitt_finds_a_shift_with_the_mann_whitney_statistic():
    rng = np.random.default_rng(1)
    values = np.r_[rng.normal(80, 5, 20), rng.normal(120, 5, 15)]
    change = pettitt(np.arange(1980, 2015), values, rng)
    u = stats.mannwhitneyu(values[20:], values[:20]).statistic
    assert (change.k, change.last_year_before) == (2 * u - 20 * 15, 1999)
    assert change.p_value < 1e-4


def test_pettitt_holds_its_level():
    rng = np.random.default_rng(4)
    p = [pettitt(np.arange(30), rng.gumbel(size=30), rng, 199).p_value for _ in range(1500)]
    assert np.mean(np.array(p) <= 0.05) == pytest.approx(0.05, abs=0.015)


def test_false_discovery_rates_agree_with_scipy():
    p = np.random.default_rng(0).random(50) ** 3
    assert_allclose(false_discovery_rates(p), stats.false_discovery_control(p))
