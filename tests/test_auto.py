"""What AutoGrey promises on any data. Its accuracy is measured in benchmarks/."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from sktime_grey import AutoGrey
from tests.support import noisy_growth

K = np.arange(32.0)


@pytest.mark.parametrize(
    ("x", "sp"),
    [
        (5 + 2 * K, 1),
        (20 - 3 * K, 1),
        (5 * 1.1**K, 1),
        (5 * 0.8**K, 1),
        (5 * 1.03**K * np.resize([1.2, 0.7, 1.0, 1.1], 32), 4),
        (2 * K - 9 + np.resize([4, -7, 3], 32), 3),
    ],
)
@pytest.mark.parametrize("n", [8, 25])
def test_exact_patterns_are_continued_exactly(x, sp, n):
    assert_allclose(
        AutoGrey(sp).fit(pd.Series(x[:n])).predict(6), x[n : n + 6], rtol=1e-6
    )


def test_noise_is_taken_for_neither_trend_nor_season():
    noise = 100 + np.random.default_rng(0).normal(size=(200, 1, 24))
    y_pred = AutoGrey(4).fit(noise).predict(8)
    assert np.abs(y_pred - 100).mean() < 0.5  # the naive forecast is off by 0.8


def test_a_jump_is_a_new_level_not_growth():
    y = pd.Series([10.0, 10.1, 9.9, 10, 20, 20.1, 19.9, 20])
    assert_allclose(AutoGrey().fit(y).predict(6), 20, atol=1)


def test_under_two_cycles_there_is_no_season():
    model = AutoGrey(12).fit(pd.Series(noisy_growth(23)))
    assert_allclose(model.seasons_, 1)


@pytest.mark.filterwarnings("error")
@given(
    st.lists(st.one_of(st.floats(0, 1e6), st.just(0.0)), min_size=4, max_size=30),
    st.integers(1, 5),
)
def test_non_negative_data_gives_finite_non_negative_results(values, sp):
    model = AutoGrey(sp).fit(pd.Series(values))
    for table in (model.predict(24), model.predict_interval(24, coverage=0.99)):
        assert ((table >= 0) & np.isfinite(table)).all(axis=None)
    assert_allclose([model.weights_.sum(), model.level_weights_.sum()], 1)


@pytest.mark.filterwarnings("error")
@given(st.lists(st.floats(-1e290, 1e290), min_size=4, max_size=20), st.booleans())
def test_any_finite_series_has_a_finite_forecast(values, positive):
    y = pd.Series(np.abs(values) + 1e-300 if positive else values)
    assert np.isfinite(AutoGrey(2).fit(y).predict(12)).all()


def test_summary_shows_the_members_and_weights():
    summary = AutoGrey().fit(pd.Series(noisy_growth(9))).summary()
    assert "drift, momentum, DGM(1,1)" in summary
    assert "weights" in summary
