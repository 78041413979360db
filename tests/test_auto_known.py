"""AutoGrey with drivers, holidays, limits, means and totals."""

import pickle

import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter
from numpy.testing import assert_allclose

from sktime_grey import GM11, AutoGrey
from tests.support import monthly, near, panel_of

RNG = np.random.default_rng(1)
X = pd.DataFrame(
    {
        "price": np.exp(RNG.normal(0, 0.1, 24)),
        "promotion": 1.0 * (np.arange(24) % 5 == 1),
    },
    monthly(range(24)).index,
)
SALES = X["price"] ** -1.5 * (1 + 0.4 * X["promotion"]) * near(100, 24)


def test_effects_are_found_used_and_told():
    model = AutoGrey().fit(SALES[:20], X[:20])
    assert_allclose(model.predict(4, X[20:]), SALES[20:], rtol=0.06)
    effects = model.effects_.set_index("driver")
    assert_allclose(effects["effect"], [-1.5, 40], rtol=0.1)
    assert "A rise of 1% in price lowers the series by 1." in model.summary()
    loaded = pickle.loads(pickle.dumps(model))
    assert loaded.predict(4, X[20:]).equals(model.predict(4, X[20:]))


def test_a_driver_with_both_signs_adds_its_effect():
    cold = pd.DataFrame({"cold": RNG.normal(0, 5, 24)}, X.index)
    y = 3 * cold["cold"] + near(1, 24, 0.3)
    assert_allclose(AutoGrey().fit(y[:20], cold).predict(4, cold), y[20:], atol=1)


def test_neither_the_units_of_the_drivers_nor_those_of_the_series_matter():
    scaled = X * [1e6, 1]
    found = AutoGrey().fit(SALES[:20] / 1e3, scaled).predict_interval(4, scaled)
    assert_allclose(1e3 * found, AutoGrey().fit(SALES[:20], X).predict_interval(4, X))


def test_doubt_about_an_effect_widens_the_interval_of_a_large_move():
    model = AutoGrey().fit(SALES[:8], X)
    ratios = [
        np.divide(*model.predict_interval([1], later).iloc[0, ::-1])
        for later in (X[8:9], X[8:9] * [2.5, 1])
    ]
    assert ratios[1] > ratios[0]


def test_without_future_drivers_it_forecasts_as_without_any_and_warns():
    model = AutoGrey().fit(SALES, X)
    with pytest.warns(UserWarning, match="price.*no value at 2022-01"):
        assert_allclose(model.predict(3), AutoGrey().fit(SALES).predict(3))


@pytest.mark.parametrize(
    ("column", "said"),
    [
        ("text", "note.*not used"),
        (np.nan, "note.*not used"),
        ([1, np.nan, 2, 3] * 6, "note.*missing"),
    ],
)
def test_a_driver_that_cannot_be_used_is_named(column, said):
    given = X.assign(note=column)
    with pytest.warns(UserWarning, match=said):
        model = AutoGrey().fit(SALES[:20], given)
    assert_allclose(model.predict([1], given), SALES[20:21], rtol=0.06)


NEW_YEARS = (
    "2017-01-28 2018-02-16 2019-02-05 2020-01-25 2021-02-12 2022-02-01 2023-01-22"
)


@pytest.mark.parametrize("freq", ["M", "W"])
@pytest.mark.parametrize(
    ("country", "feasts", "offsets"),
    [
        ("CN", [*NEW_YEARS.split(), "2024-02-10"], range(7)),
        ("DE", [easter(year) for year in range(2017, 2025)], range(-14, 0)),
    ],
)
def test_a_feast_moves_with_its_date(country, feasts, offsets, freq):
    days = pd.date_range("2017-01-02", "2024-12-29")
    hit = [pd.Timestamp(day) + pd.Timedelta(days=k) for day in feasts for k in offsets]
    daily = pd.Series(np.where(days.isin(hit), 40.0, 100.0), days)
    y = daily.groupby(days.to_period(freq)).mean()
    y *= near(1, len(y), 0.005)
    past, later = y[y.index.year < 2023], y[y.index.year >= 2023]
    misses = [
        (AutoGrey(holidays=code).fit(past).predict(len(later)) / later - 1).abs().max()
        for code in (country, None)
    ]
    assert misses[0] < misses[1] / 2


def test_the_forecast_bends_towards_a_limit_and_every_quantile_stays_inside():
    share = pd.Series([52.0, 63, 73, 81, 88, 93])
    model = AutoGrey(lower=0, upper=100).fit(share)
    path = model.predict(6).to_numpy()
    assert AutoGrey().fit(share).predict(6).max() > 100 > path[-1]
    assert (np.diff(path[:4]) > 0).all()
    assert (np.diff(path[:4], 2) < 0).all()
    quantiles = model.predict_quantiles(30, alpha=[1e-4, 0.5, 0.9999]).to_numpy()
    assert 0 <= quantiles.min() <= quantiles.max() <= 100
    assert_allclose(model.predict_proba(30).quantile([1e-4, 0.5, 0.9999]), quantiles)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"upper": 100}, "2020-03 is 101.*outside upper=100"),
        ({"lower": 5, "upper": 5}, "upper"),
        ({"point": "mode"}, "point must be"),
        ({"holidays": "Narnia"}, "country's code"),
        ({"edition": 2, "pool": True}, "edition 2 does not take pool"),
    ],
)
def test_a_wrong_setting_is_refused(settings, said):
    with pytest.raises(ValueError, match=said):
        AutoGrey(**settings).fit(monthly([90, 95, 101]))


def test_means_add_up_on_rare_sales_where_medians_do_not():
    x = np.random.default_rng(0).poisson(0.4, (300, 1, 30)) * 1.0
    median, mean = (
        AutoGrey(12, point=p).fit(x).predict(12).mean() for p in ("median", "mean")
    )
    assert median < 0.2
    assert mean == pytest.approx(0.4, rel=0.2)


@pytest.mark.parametrize("model", [AutoGrey(), GM11()])
def test_a_total_is_the_sum_and_its_interval_lies_within_the_summed_bounds(model):
    y = panel_of({"b": monthly(near(100, 20, 0.1)), "a": monthly(near(5, 14, 0.1))})
    table = (
        model.fit(y)
        .forecast_table(6)
        .drop(columns="time")
        .groupby("series", sort=False)
        .sum()
    )
    total = model.forecast_total(6).set_index("series")
    assert total.index.tolist() == ["b", "a"]
    assert_allclose(total["total"], table["forecast"])
    assert (table["lower_80"] < total["lower_80"]).all()
    assert (total["upper_80"] < table["upper_80"]).all()
    assert (
        total[["lower_95", "lower_80", "total", "upper_80", "upper_95"]].T.diff()[1:]
        > 0
    ).all(axis=None)


def test_a_chance_promotion_does_not_multiply_rare_sales():
    rng = np.random.default_rng(0)
    index = pd.MultiIndex.from_product([range(100), range(24)])
    X = pd.DataFrame({"promotion": 1.0 * (rng.random(2400) < 0.2)}, index)
    y = pd.DataFrame({"y": rng.poisson(1.0, 2400)}, index).groupby(level=0).head(18)
    assert AutoGrey(point="mean").fit(y, X).predict(6, X)["y"].max() < 2 * y["y"].max()


def test_a_total_of_rare_sales_may_be_nothing():
    # Sales in a fifth of the months leave a quarter of all half years empty.
    y = monthly([0, 0, 3, 0, 0, 0, 0, 1, 0, 0] * 3)
    total = AutoGrey(point="mean").fit(y).forecast_total(6).iloc[0]
    assert total[["lower_80", "lower_95"]].tolist() == pytest.approx([0, 0], abs=1e-9)


def test_no_promotion_revives_a_product_that_has_stopped():
    X = monthly(np.resize([0, 0, 1, 0, 0], 42)).to_frame("promotion")
    y = (monthly(near(40, 36)) * (1 + X["promotion"][:36])).where(np.arange(36) < 22, 0)
    assert AutoGrey().fit(y, X).predict(6, X).max() < 1e-9


def test_drivers_that_move_together_are_said_to():
    X = monthly(np.resize([0, 0, 1, 0, 0], 36)).to_frame("promotion")
    y = monthly(near(40, 36)) * (1 + X["promotion"] / 2)
    with pytest.warns(UserWarning, match=r"\['promotion', 'price'\] move as one"):
        AutoGrey().fit(y, X.assign(price=10 - 2 * X["promotion"], rain=near(5, 36)))
