import numpy as np
import pandas as pd
import pytest
from scipy import stats

from rainatlas.demo.export import write_demo
from tests.makers import as_pandas, read, years_of


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    write_demo(folder, gauges=60)
    records = [read(file).records[0] for file in sorted((folder / "records").iterdir())]
    return folder, records


def test_its_annual_maxima_follow_the_stated_truth(demo):
    folder, records = demo
    probabilities = []
    for record, truth in zip(records, pd.read_csv(folder / "truth.csv").itertuples(), strict=True):
        used = [y.value for y in years_of(record)["1d"].values() if not y.reason]
        assert 10 <= len(used) <= 70
        assert record.synthetic
        probabilities += list(stats.genextreme.cdf(used, truth.k, truth.location, truth.scale))
    assert stats.kstest(probabilities, "uniform").statistic < 0.04


def test_neighbours_share_storms(demo):
    folder, records = demo
    places = pd.read_csv(folder / "stations.csv")[["latitude", "longitude"]].to_numpy()
    distance = np.linalg.norm(places[:, None] - places, axis=-1)
    correlation = (
        pd.concat([as_pandas(r.series) for r in records], axis=1, sort=True).corr().to_numpy()
    )
    near, far = (distance > 0) & (distance < 0.3), distance > 4
    assert np.nanmean(correlation[near]) > 0.4 > 0.15 > np.nanmean(correlation[far])
