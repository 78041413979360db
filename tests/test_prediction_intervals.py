"""Predictive distributions, over every point forecaster."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sktime_grey import DGM11, GM11, AutoGrey, IntervalGrey, all_forecasters
from sktime_grey._base import intervals
from sktime_grey._base.backtest import backtest
from tests.support import GROWING, build, forecast, noisy_growth, panel_of, yearly

every_point_forecaster = pytest.mark.parametrize(
    "cls", [cls for cls in all_forecasters() if cls is not IntervalGrey]
)
ALPHA = [0.01, 0.1, 0.5, 0.9, 0.99]


@every_point_forecaster
@pytest.mark.filterwarnings("ignore:.*is negative")
@pytest.mark.parametrize("n", [4, 5, 12])
def test_quantiles_rise_around_the_forecast(cls, n):
    model = build(cls, sp=1).fit(yearly(noisy_growth(n, 3)))
    quantiles = model.predict_quantiles([1, 2, 3], alpha=ALPHA).to_numpy()
    assert (np.diff(quantiles) > 0).all()
    assert_allclose(quantiles[:, 2], model.predict([1, 2, 3]))
    assert_allclose(
        model.predict_interval([1, 2, 3], coverage=0.8), quantiles[:, [1, 3]]
    )
    assert_array_equal(model.predict_quantiles([3], alpha=ALPHA), quantiles[2:])


@every_point_forecaster
def test_intervals_scale_with_the_data(cls):
    y = yearly(GROWING)
    bands = [build(cls).fit(y * f).predict_interval([1, 3]) / f for f in (1, 2.0**-40)]
    assert_allclose(*bands, rtol=1e-6)


@every_point_forecaster
def test_variance_and_distribution_on_a_panel(cls):
    model = build(cls).fit(
        panel_of({"b": yearly(GROWING), "a": yearly(noisy_growth(9))})
    )
    distribution, variance = model.predict_proba([1, 2]), model.predict_var([1, 2])
    assert_allclose(distribution.mean(), model.predict([1, 2]))
    assert_allclose(distribution.var(), variance)
    assert variance.index.equals(model.predict([1, 2]).index)


def test_variance_is_that_of_the_quantiles():
    model = GM11().fit(yearly(noisy_growth(30)))
    grid = (np.arange(20_000) + 0.5) / 20_000
    draws = model.predict_quantiles([2], alpha=grid.tolist()).to_numpy()
    assert draws.var() == pytest.approx(model.predict_var([2]).iloc[0, 0], rel=0.01)


def test_backtest_errors_are_those_of_honest_refits():
    y = yearly(GROWING)
    model = DGM11().fit(y)
    tests = backtest(model, model._fitted.batch())
    assert tests.lengths.tolist() == list(range(11, 3, -1))
    for n, errors in zip(tests.lengths, tests.errors[..., 0], strict=True):
        assert_allclose(errors[: 12 - n], forecast(DGM11(), y[:n], 12 - int(n)) - y[n:])
        assert np.isnan(errors[12 - n :]).all()


def test_nothing_is_backtested_until_asked(monkeypatch):
    monkeypatch.setattr(intervals, "backtest", lambda *args: pytest.fail("backtested"))
    assert len(forecast(AutoGrey(), yearly(GROWING))) == 3


@pytest.mark.parametrize("cls", [AutoGrey, GM11])
@pytest.mark.parametrize("n", [5, 12, 30])
def test_coverage_on_random_walks(cls, n):
    walks = 100 + np.random.default_rng(n).normal(0.5, 1, (500, 1, n + 4)).cumsum(
        axis=2
    )
    bands = cls().fit(walks[..., :n]).predict_interval(4, coverage=0.95).to_numpy()
    actual = walks[..., n:].ravel()
    assert 0.9 < np.mean((bands[:, 0] <= actual) & (actual <= bands[:, 1])) < 0.999
