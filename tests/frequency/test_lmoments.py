from itertools import combinations

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from rainatlas.frequency.lmoments import lmoments


def test_lmoments_agree_with_lmom(shared, samples):
    for row in pd.read_csv(shared / "reference/lmoments.csv").itertuples():
        expected = [row.l1, row.l2, row.t3, row.t4, row.t5]
        assert_allclose(lmoments(samples[row.sample], 5), expected, rtol=1e-12, atol=1e-12)


def test_lhmoments_agree_with_lmom(shared, samples):
    for row in pd.read_csv(shared / "reference/lhmoments.csv").itertuples():
        found = lmoments(samples[row.sample], eta=row.eta)
        assert_allclose(found, [row.l1, row.l2, row.t3, row.t4], rtol=1e-12, atol=1e-12)


@given(st.lists(st.integers(0, 500), min_size=4, max_size=9, unique=True))
def test_l2_is_half_the_mean_distance_between_two_values(values):
    distance = np.mean([abs(a - b) for a, b in combinations(values, 2)])
    assert_allclose(lmoments(values)[1], distance / 2)


def test_a_constant_sample_has_no_spread_and_no_ratios():
    l1, l2, t3, _ = lmoments([80.1] * 12)
    assert (l1, l2) == (80.1, 0)
    assert np.isnan(t3)
