"""Would a person who looks at the chart accept the forecast?"""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sktime_grey import AutoGrey
from tests.support import YEAR, monthly, near

COUNT = 60


def ahead(values, steps=3):
    return AutoGrey().fit(monthly(values)).predict(steps).to_numpy()


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([10, 21, 29, 41, 50, 61, 69, 80], [90, 100, 110]),
        (np.round(100 * 1.2 ** np.arange(12)), [892]),
        ([120, 110, 100, 90, 80, 70.1], [60, 50, 40, 30]),
        ([0] * 21 + [100, 104, 98], [100] * 3),
        (np.r_[near(100, 32), near(250, 4)], [250] * 3),
        (np.r_[near(100, 15), near(250, 12), near(100, 4)], [100] * 3),
        (np.tile(YEAR, 2)[:23] * near(1, 23, 0.01), np.roll(YEAR, 1)),
    ],
    ids=["climb", "growth", "nearly exact", "launch", "step", "return", "season"],
)
def test_a_plain_series_goes_on_as_the_eye_expects(values, expected):
    assert_allclose(ahead(values, len(expected)), expected, rtol=0.05)


def test_an_exact_line_has_a_narrow_interval():
    model = AutoGrey().fit(monthly([10, 20, 30, 40, 50, 60]))
    low, high = model.predict_interval([3], coverage=0.8).iloc[0]
    assert 75 < low < 90 < high < 105


def test_a_peak_that_recurs_is_no_odd_value():
    x = near(100, 24)
    x[[11, 23]] = 190, 260
    assert ahead(x, 12)[-1] > 210
    assert AutoGrey().fit(monthly(x)).repairs().empty


@pytest.mark.parametrize("absent", [False, True])
def test_a_missing_peak_keeps_its_season_and_is_listed(absent):
    y = monthly(np.where(np.arange(36) % 12 == 11, 190, near(100, 36)))
    y.iloc[23] = np.nan
    model = AutoGrey().fit(y.dropna() if absent else y)
    assert model.predict([12]).item() == pytest.approx(190, rel=0.05)
    (repair,) = model.repairs().itertuples()
    assert (repair.time, repair.reason) == (y.index[23], "missing")
    assert repair.used == pytest.approx(190, rel=0.05)
    assert "2021-12: missing" in model.summary()


def test_blanks_at_the_end_count_as_steps_and_widen_the_interval():
    y = monthly(100 + 5 * np.arange(20) + near(1, 20, 2))
    whole, cut = AutoGrey().fit(y), AutoGrey().fit(y.mask(y.index > y.index[15]))
    assert cut.predict([1]).index == whole.predict([1]).index
    assert cut.predict([1]).item() == pytest.approx(201, rel=0.04)
    assert np.ptp(cut.predict_interval([1])) > np.ptp(whole.predict_interval([1]))


def test_an_infinite_value_is_still_refused():
    with pytest.raises(ValueError, match=r"2020-03.*infinite"):
        AutoGrey().fit(monthly([1, 2, np.inf, 4]))


def test_rare_sales_that_seem_to_have_a_season_are_not_magnified():
    x = np.zeros(24)
    x[[0, 1, 12, 13, 19, 22]] = 5, 3, 4, 2, 4, 3
    assert ahead(x, 12).max() <= 1.2 * x.max()


def test_rare_sales_have_no_season():
    x = [0, 0, 3, 0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 0, 4, 0, 0, 1, 0, 0, 0, 2, 0, 0]
    assert np.ptp(ahead(x, 12)) < 0.5


@pytest.mark.parametrize("start", [2014, 2016, 2017, 2019])
def test_a_weekly_peak_stays_in_the_week_of_its_date(start):
    weeks = pd.period_range(f"{start}-01-06", periods=6 * 52 + 2, freq="W")
    eves = pd.to_datetime([f"{start + k}-12-24" for k in range(7)]).to_period("W")
    y = pd.Series(np.where(weeks.isin(eves), 300, near(100, len(weeks))), weeks)
    assert AutoGrey().fit(y[:261]).predict(53).idxmax() in eves


def test_a_last_month_that_is_part_done_is_odd_and_listed():
    model = AutoGrey().fit(monthly(np.r_[near(100, 20), 40]))
    assert_allclose(model.predict(3), 100, rtol=0.1)
    assert model.repairs()[["value", "reason"]].values.tolist() == [
        [40, "odd value at the end"]
    ]


# Each gives the path without its noise, and the noise's size, at times up to 0 and on.
def square(t, u):
    return 50 + (t - t[0] + 3 + 5 * u) ** 2, 0.5


def levelling(t, u):
    return 100 - 70 * np.exp(-(t - t[0]) * (2 + 2 * u) / len(t)), 0.1


def through_zero(t, u):
    return (4 + 3 * u) * -(t + 2), 0.3


def step_on_a_slope(t, u):
    return 200 + 2 * (t - t[0]) + (80 + 80 * u) * (t > -5), 0.5


def flat_then_rising(t, u):
    return 100 + (5 + 5 * u) * (t + 7).clip(min=0), 0.4


def from_nothing(t, u):
    age = t - t[0] + 1
    return age ** (1.3 + u), 0.05 * age[: (t <= 0).sum()] ** (0.3 + u)


def ramp_after_a_launch(t, u):
    return (5 + 5 * u) * (t + 5).clip(min=0), 0.4 * (t[t <= 0] > -5)


def holed_line(t, u):
    return np.where(np.isin(t, [-2, -5]), np.nan, 50 + (3 + 3 * u) * (t - t[0])), 0.3


ANY_LENGTH = [square, levelling, through_zero, holed_line, from_nothing]
WITH_A_TURN = [step_on_a_slope, flat_then_rising, ramp_after_a_launch]


@pytest.mark.parametrize("sp", [1, 4, 12, 52])
@pytest.mark.parametrize(
    ("family", "n"),
    [*product(ANY_LENGTH, [8, 12, 20, 37]), *product(WITH_A_TURN, [12, 20, 37])],
)
def test_nine_in_ten_of_a_plain_family_are_acceptable(family, n, sp):
    rng = np.random.default_rng(n)
    path, noise = family(np.arange(1 - n, 4), rng.random((COUNT, 1)))
    x = path[:, :n] + noise * rng.normal(size=(COUNT, n))
    miss = AutoGrey(sp).fit(x[:, None]).predict([3]).ravel() - path[:, -1]
    allowed = 0.4 * np.abs(path[:, -1] - path[:, n - 1]) + 0.02 * np.abs(path[:, -1])
    assert np.mean(np.abs(miss) <= allowed) >= 0.9
