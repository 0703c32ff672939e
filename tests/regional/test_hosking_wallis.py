import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from rainatlas.frequency.families import kappa
from rainatlas.regional import hosking_wallis as hw

REGIONS = ["cascades", "appalach", "maxwind", "texas7d"]
FAMILIES = {family.name: family for family in hw.CANDIDATES} | {"kap": kappa.FAMILY}


def sites(shared, region):
    table = pd.read_csv(shared / f"reference/{region}.csv")
    return table.n.to_numpy(), table[["t", "t_3", "t_4"]].to_numpy()


def reference(shared, name, region):
    table = pd.read_csv(shared / f"reference/regional_{name}.csv")
    return table[table.region == region]


@pytest.mark.parametrize("region", REGIONS)
def test_discordancy_and_dispersion_agree_with_lmomrfa(shared, region):
    n, ratios = sites(shared, region)
    expected = reference(shared, "discordancy", region)
    assert_allclose(hw.discordancy(ratios), expected.D, atol=1e-11)
    assert hw.critical_discordancy(len(n)) == pytest.approx(expected.D_crit.iloc[0], abs=1e-3)
    fixed = reference(shared, "regtst", region).set_index("statistic").value
    assert_allclose(hw.dispersions(n, ratios), fixed[["V1_obs", "V2_obs", "V3_obs"]], rtol=1e-12)


@pytest.mark.parametrize("region", REGIONS)
def test_h_and_z_are_within_the_spread_of_lmomrfa(shared, region):
    test = hw.regional_test(*sites(shared, region), np.random.default_rng(0))
    ours = {f"H{i + 1}": h for i, h in enumerate(test.heterogeneity)}
    ours |= {f"Z_{name}": z for name, z in test.z.items()}
    spread = reference(shared, "mc_spread", region)
    assert set(spread.statistic) == set(ours)
    for row in spread.itertuples():
        assert abs(ours[row.statistic] - row.mean) < 4 * row.sd, row.statistic


@pytest.mark.parametrize("region", REGIONS)
def test_growth_curves_agree_with_lmomrfa(shared, region):
    moments = hw.regional_lmoments(*sites(shared, region))
    expected = reference(shared, "growth", region).set_index("dist")
    periods = np.array([2, 10, 20, 50, 100, 1000])
    for name, family in FAMILIES.items():
        growth = family.quantile(1 - 1 / periods, family.from_lmoments(moments))
        tolerance = {"glo": 1e-9, "gpa": 1e-9, "gev": 2e-6, "kap": 2e-5}.get(name, 1e-4)
        assert_allclose(
            growth, expected.loc[name, [f"q{t}" for t in periods]].astype(float), tolerance
        )


@pytest.mark.parametrize("scenario", ["cascades_hetero_cor", "texas7d_homog_indep"])
def test_growth_bounds_agree_with_regsimq(shared, scenario):
    rows = pd.read_csv(shared / "reference/regional_bounds.csv")
    rows = rows[rows.scenario == scenario]
    case = rows.iloc[0]
    n, ratios = sites(shared, case.region)
    errors = hw.growth_errors(
        *(FAMILIES[case.dist], n, hw.regional_lmoments(n, ratios), 1 - 1 / rows["T"].to_numpy()),
        *(np.random.default_rng(0), case.cor, case.lcv_range, 3000),
    )
    rmse = np.sqrt(((errors - 1) ** 2).mean(axis=0)).mean(axis=0)
    assert_allclose(rmse, rows.rel_rmse, rtol=0.08)
    bounds = np.quantile(errors, [0.05, 0.95], axis=(0, 1)).T
    assert_allclose(bounds - 1, rows[["ratio_p05", "ratio_p95"]] - 1, rtol=0.15)
