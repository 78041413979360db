"""Interval-valued series against Fan's Tables 6 and 7."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from sktime.forecasting.trend import TrendForecaster

from sktime_grey import DampedDGM, IntervalAggregator, IntervalGrey, datasets
from tests.support import fitted_and_forecast, panel_of

Y = datasets.load_power_intervals()[:"2024"]
# 2018 to 2030
LOWER = "5100.0 5287.1 5646.2 5860.8 6248.6 6493.2 6912.5 7190.0 7643.6 7956.9 8447.9"
UPPER = (
    "6487.5 6790.9 7275.0 7627.2 8163.0 8568.1 9161.3 9627.3 10285.1 10819.9 11550.8"
)
TABLES = np.array(
    [[*LOWER.split(), 8800.3, 9332.0], [*UPPER.split(), 12163.3, 12976.8]], float
).T


def test_the_papers_tables():
    model = IntervalGrey(DampedDGM(0.704), DampedDGM(1.0)).fit(Y)
    assert_allclose(fitted_and_forecast(model, 6)[2:], TABLES, rtol=0, atol=1.0)


def test_the_search_finds_a_better_area_delta_than_the_paper():
    params = IntervalGrey().fit(Y).get_fitted_params()
    assert params["area_forecaster__delta"] == pytest.approx(0.8404, abs=1e-4)


def test_only_the_recursive_restoration_zigzags():
    def rises(restore):
        return IntervalGrey(restore=restore).fit(Y).predict(6)["lower"].diff().dropna()

    assert rises("smooth").is_monotonic_increasing
    assert not rises("recursive").is_monotonic_increasing


@pytest.mark.parametrize("restore", ["recursive", "smooth"])
def test_any_inner_forecasters(restore):
    k = np.arange(10.0)
    y = pd.DataFrame({"low": 2 * k, "high": 3 * k + 1})
    model = IntervalGrey(TrendForecaster(), TrendForecaster(), restore)
    assert_allclose(model.fit(y[:7]).predict([1, 2, 3]), y[7:])
    assert_allclose(model.update(y[7:8], update_params=False).predict([1, 2]), y[8:])


@pytest.mark.filterwarnings("ignore:.*is negative")
@given(
    st.lists(st.tuples(st.floats(-99, 99), st.floats(0, 99)), min_size=5, max_size=12),
    st.sampled_from(["recursive", "smooth"]),
)
def test_bounds_never_cross(rows, restore):
    y = pd.DataFrame(np.cumsum(rows, axis=1))
    lower, upper = fitted_and_forecast(IntervalGrey(restore=restore).fit(y), 20).T
    assert (lower <= upper).all()


def test_data_that_is_not_an_interval():
    crossed = Y.copy()
    crossed.loc["2019", "lower"] = 9999
    with pytest.raises(ValueError, match="row at 2019 is not an interval"):
        IntervalGrey().fit(crossed)
    with pytest.raises(ValueError, match="IntervalAggregator"):
        IntervalGrey().fit(Y["lower"])


MONTHS = pd.Series(
    np.sin(np.arange(84.0)) + 5, pd.period_range("2015", periods=84, freq="M")
)


def ranges_by_year(y):
    return y.groupby(y.index.year).agg(["min", "max"]).to_numpy()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("y", [MONTHS, MONTHS.to_timestamp().tz_localize("Asia/Tokyo")])
def test_aggregator_feeds_interval_grey(y):
    intervals = IntervalAggregator().fit_transform(y)
    assert_allclose(intervals, ranges_by_year(y))
    assert str(IntervalGrey().fit(intervals).predict([1]).index[0]) == "2022"


@pytest.mark.parametrize(
    ("y", "year"),
    [
        (MONTHS[1:], 2015),
        (MONTHS[:-1], 2021),
        (MONTHS.drop(MONTHS.index[30]), 2017),
        (MONTHS.mask(MONTHS.index == "2016-01"), 2016),
    ],
)
def test_a_partial_year_is_not_passed_off_as_whole(y, year):
    with pytest.warns(UserWarning, match=f"partial, first {year}"):
        intervals = IntervalAggregator().fit_transform(y)
    assert set(intervals.index.year) == set(range(2015, 2022)) - {year}
    with pytest.raises(ValueError, match=f"partial, first {year}"):
        IntervalAggregator(partial="raise").fit_transform(y)
    assert_allclose(
        IntervalAggregator(partial="keep").fit_transform(y), ranges_by_year(y)
    )


def test_aggregator_on_a_panel():
    series = {"b": MONTHS[:24], "a": MONTHS[12:] * 2}
    intervals = IntervalAggregator().fit_transform(panel_of(series))
    for name, y in series.items():
        assert_allclose(intervals.loc[name], ranges_by_year(y))
