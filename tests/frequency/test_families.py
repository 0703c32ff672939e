import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from rainatlas.frequency import gof
from rainatlas.frequency.families import FAMILIES

PERIODS = np.array([2, 10, 20, 50, 100, 1000])
# Our name: lmom's name, and the tolerance that the reference states for it.
LMOM = {
    "gumbel": ("gum", 1e-9),
    "ln2": ("ln2", 1e-9),
    "gev": ("gev", 2e-6),
    "kappa": ("kap", 2e-5),
    "glo": ("glo", 1e-9),
    "gpa": ("gpa", 1e-9),
    "ln3": ("ln3", 1e-4),
    "pe3": ("pe3", 1e-4),
    "gamma": ("gam", 1e-4),
}
SCIPY = [
    ("gumbel", [80, 20], stats.gumbel_r(80, 20)),
    ("ln2", [4.5, 0.3], stats.lognorm(0.3, 0, np.exp(4.5))),
    ("gev", [80, 20, -0.2], stats.genextreme(-0.2, 80, 20)),
    ("gev", [80, 20, 0], stats.gumbel_r(80, 20)),
    ("gev", [80, 20, 0.3], stats.genextreme(0.3, 80, 20)),
    ("kappa", [80, 20, 0.1, 0.4], stats.kappa4(0.4, 0.1, 80, 20)),
    ("kappa", [80, 20, -0.1, -0.6], stats.kappa4(-0.6, -0.1, 80, 20)),
    ("kappa", [80, 20, 0, 0], stats.gumbel_r(80, 20)),
    ("kappa", [80, 20, 1, 1], stats.uniform(80, 20)),
    ("glo", [80, 12, -0.2], stats.fisk(5, 20, 60)),
    ("glo", [80, 12, 0], stats.logistic(80, 12)),
    ("gpa", [50, 30, 0.2], stats.genpareto(-0.2, 50, 30)),
    ("ln3", [20, 4, 0.4], stats.lognorm(0.4, 20, np.exp(4))),
    ("pe3", [90, 25, 1.1], stats.pearson3(1.1, 90, 25)),
    ("pe3", [90, 25, -0.6], stats.pearson3(-0.6, 90, 25)),
    ("pe3", [90, 25, 0.001], stats.pearson3(0.001, 90, 25)),
    ("pe3", [90, 25, 0], stats.norm(90, 25)),
    ("gamma", [9, 10], stats.gamma(9, 0, 10)),
]


@pytest.mark.parametrize("name", LMOM)
def test_fits_agree_with_lmom(name, shared, samples):
    theirs, tolerance = LMOM[name]
    family = FAMILIES[name]
    fits = pd.read_csv(shared / "reference/fits.csv")
    fits = fits[fits.dist == theirs]
    assert len(fits) == 42
    for _, row in fits.iterrows():
        sample = samples[row["sample"]]
        parameters = family.fit(sample)
        if row.status == "failed":
            assert parameters[3] == -1 if name == "kappa" else np.isnan(parameters).all()
            continue
        quantiles = row[[f"q{t}" for t in PERIODS]].to_numpy(float)
        assert_allclose(family.quantile(1 - 1 / PERIODS, parameters), quantiles, rtol=tolerance)
        expected = row[["p1", "p2", "p3", "p4"]].dropna().to_numpy(float)[-len(parameters) :]
        assert_allclose(parameters, expected, rtol=10 * tolerance, atol=10 * tolerance)
        assert gof.count_outside(family, sample, parameters) == row.n_outside_support


@pytest.mark.parametrize(("name", "parameters", "peer"), SCIPY)
def test_formulas_agree_with_scipy(name, parameters, peer):
    family, parameters = FAMILIES[name], np.array(parameters, float)
    p, x = np.array([0.001, 0.3, 0.9, 0.999]), np.array([-90.0, 10, 85, 140, 900])
    assert_allclose(family.quantile(p, parameters), peer.ppf(p), rtol=1e-9)
    assert_allclose(family.cdf(x, parameters), peer.cdf(x), atol=1e-10)


@pytest.mark.parametrize(("name", "parameters", "peer"), SCIPY)
def test_population_lmoments_give_back_the_parameters(name, parameters, peer):
    family = FAMILIES[name]
    moments = family.lmoments(np.array(parameters, float))
    assert_allclose(moments[0], peer.expect(), rtol=1e-6)
    assert_allclose(family.from_lmoments(moments), parameters, rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_a_fit_does_not_depend_on_the_samples_beside_it(family):
    samples = np.sort(np.random.default_rng(1).gumbel(80, 20, (9, 23)))
    for estimator in family.estimators:
        alone = [family.fit(sample[None], estimator)[0] for sample in samples]
        assert_array_equal(family.fit(samples, estimator), alone)


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_a_constant_sample_has_no_fit(family):
    for estimator in family.estimators:
        assert np.isnan(family.fit(np.full((1, 12), 50.1), estimator)).all()
