"""Grey Holt-Winters against reference values and statsmodels."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sktime.datasets import load_airline
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

from sktime_grey import GWO, PSO, GreyHoltWinters
from tests.support import third_party

AIRLINE = load_airline()


def errors(model, y):
    return model.predict_residuals()[13:], y[13:]


def mape(model, y):
    residuals, actual = errors(model, y)
    return 100 * (residuals / actual).abs().mean()


def test_fixed_parameters():
    model = GreyHoltWinters(None, 0.3, 0.5, 0.05, 0.2).fit(AIRLINE)
    assert round(mape(model, AIRLINE), 4) == 4.5290
    assert model.predict([1, 2, 3]).round(3).tolist() == [441.503, 420.067, 480.635]


@pytest.mark.parametrize("optimizer", [GWO, PSO])
@pytest.mark.parametrize("data", ["airline", "eggs"])
def test_search_reaches_the_optimum_on_18_of_20_seeds(optimizer, data):
    y, optimum = AIRLINE, 2.9627
    if data == "eggs":
        y = pd.read_csv(third_party("us_egg_and_feed.csv")).iloc[:216, 1]
        optimum = 4.3040
    models = [
        GreyHoltWinters(12, optimizer=optimizer(random_state=s)) for s in range(20)
    ]
    found = np.array([mape(model.fit(y), y) for model in models])
    assert (found <= optimum * 1.005).sum() >= 18
    assert found.min() == pytest.approx(optimum, rel=1e-3)


def test_default_search_finds_the_reference_parameters():
    found = list(GreyHoltWinters().fit(AIRLINE).get_fitted_params().values())
    assert_allclose(found[:4], [-0.626, 0.373, 0.053, 0], atol=0.03)


def test_additive_without_adjacency_is_statsmodels_ets():
    model = GreyHoltWinters(12, 0, 0.4, 0.1, 0.3, seasonal="additive").fit(AIRLINE)
    peer = ETSModel(
        AIRLINE[13:],
        trend="add",
        seasonal="add",
        initialization_method="known",
        initial_level=model.initial_level_,
        initial_trend=model.initial_trend_,
        initial_seasonal=np.roll(model.initial_seasons_, -1),
    ).smooth([0.4, 0.4 * 0.1, 0.3 * (1 - 0.4)])  # its error-correction form
    assert_allclose(model.predict(AIRLINE.index[13:]), peer.fittedvalues)
    assert_allclose(model.predict(list(range(1, 12))), peer.forecast(11))


def test_each_objective_wins_on_its_own_measure():
    by_mape, by_rmse = (
        GreyHoltWinters(objective=o).fit(AIRLINE) for o in ("mape", "rmse")
    )
    assert mape(by_mape, AIRLINE) < mape(by_rmse, AIRLINE)
    squares = [(errors(m, AIRLINE)[0] ** 2).sum() for m in (by_mape, by_rmse)]
    assert squares[1] < squares[0]


def test_fixed_parameters_stay_while_the_rest_are_searched():
    model = GreyHoltWinters(adjacency=0.2, smoothing_trend=0.1).fit(AIRLINE)
    assert (model.adjacency_, model.smoothing_trend_) == (0.2, 0.1)


def test_update_advances_the_state_by_the_recursion():
    model = GreyHoltWinters(12, 0, 0.5, 0.2, 0.1, seasonal="additive").fit(AIRLINE[:-1])
    expected, then = model.predict([1, 2])
    model.update(AIRLINE[-1:], update_params=False)
    surprise = AIRLINE.iloc[-1] - expected
    assert_allclose(model.predict([1]), then + surprise * 0.5 * (1 + 0.2))


def test_the_rmse_search_beats_a_grid():
    def squares(level):
        model = GreyHoltWinters(12, 0, level, 0.1, 0.2, objective="rmse").fit(AIRLINE)
        return (errors(model, AIRLINE)[0] ** 2).sum()

    assert squares(None) <= min(map(squares, np.linspace(0, 1, 101))) * (1 + 1e-6)


def test_first_seasons_are_phase_means_over_the_mean_even_mid_cycle():
    y = AIRLINE[:31]
    model = GreyHoltWinters(12, 0, 0.5, 0.1, 0.2).fit(y)
    assert_allclose(model.initial_seasons_, y.groupby(y.index.month).mean() / y.mean())


def test_the_search_leaves_no_accumulated_value_negative():
    rng = np.random.default_rng(0)
    x = 100 + rng.normal(0, 3, (60, 12)).cumsum(axis=1) + [6, -2, 1, -5] * 3
    adjacency = GreyHoltWinters(4).fit(x[:, None]).adjacency_.to_numpy()[:, None]
    assert (adjacency * x[:, :-1] + x[:, 1:]).min() >= -1e-9
