"""Grey models inside sktime's tuning, pipelines, ensembles and hierarchies."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import LinearRegression
from sktime.datasets import load_airline
from sktime.forecasting.compose import EnsembleForecaster, StackingForecaster
from sktime.forecasting.model_evaluation import evaluate
from sktime.forecasting.model_selection import ForecastingGridSearchCV
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.reconcile import ReconcilerForecaster
from sktime.split import ExpandingWindowSplitter
from sktime.transformations.boxcox import LogTransformer
from sktime.transformations.detrend import Deseasonalizer, Detrender
from sktime.transformations.hierarchical.aggregate import Aggregator
from sktime.transformations.impute import Imputer

from sktime_grey import DGM11, DGSM, GM11, ConformableDGM
from tests.support import GROWING, forecast, noisy_growth, panel_of, yearly

FH = [1, 2, 3]


def test_grid_search_finds_the_generating_order():
    k = np.arange(1, 15)
    y = yearly(k**0.4 * 1.1**k)  # exactly a conformable curve of order 0.6
    cv = ExpandingWindowSplitter(fh=[1, 2], initial_window=8)
    search = ForecastingGridSearchCV(ConformableDGM(), cv, {"alpha": [0.3, 0.6, 0.9]})
    assert search.fit(y).best_params_ == {"alpha": 0.6}
    assert_allclose(search.predict([1]), 15**0.4 * 1.1**15)


@pytest.mark.parametrize("strategy", ["refit", "update"])
def test_evaluate_and_update_predict_match_manual_refits(strategy):
    y = yearly(GROWING)
    expected = np.array([forecast(GM11(), y[:n], (1,)).iloc[0] for n in range(8, 12)])
    scores = evaluate(GM11(), ExpandingWindowSplitter(1, 8), y, strategy=strategy)
    assert_allclose(scores.iloc[:, 0], np.abs(expected / y[8:] - 1))
    assert_allclose(GM11().fit(y[:8]).update_predict(y[8:]), expected[1:])


@pytest.mark.parametrize(
    "transformer",
    [Deseasonalizer(sp=12, model="multiplicative"), Detrender(), LogTransformer()],
)
def test_pipelines(transformer):
    y = load_airline()
    fitted = transformer.clone().fit(y)
    expected = fitted.inverse_transform(forecast(DGM11(), fitted.transform(y)))
    assert_allclose(forecast(transformer * DGM11(), y), expected)


def test_imputer_is_the_remedy_for_missing_values():
    y = yearly(GROWING).mask(lambda y: y == 70)
    y_pred = forecast(Imputer(method="linear") * GM11(), y)
    assert_allclose(y_pred, forecast(GM11(), y.interpolate()))


def test_ensemble():
    y = load_airline()
    members = [("dgsm", DGSM()), ("naive", NaiveForecaster(sp=12))]
    expected = np.mean([forecast(member, y) for _, member in members], axis=0)
    assert_allclose(forecast(EnsembleForecaster(members), y), expected)


def test_stacking_learns_to_trust_the_exact_member():
    x = 1.1 ** np.arange(18)
    members = [("dgm", DGM11()), ("naive", NaiveForecaster())]
    stack = StackingForecaster(members, regressor=LinearRegression())
    assert_allclose(stack.fit(yearly(x[:15]), fh=FH).predict(), x[15:])


@pytest.mark.parametrize("method", ["ols", "bu", "mint_shrink"])
def test_hierarchical_reconciliation(method):
    shops = {(r, s): None for r in ("east", "west") for s in ("a", "b")}
    shops = {key: yearly(noisy_growth(12, seed)) for seed, key in enumerate(shops)}
    y = Aggregator().fit_transform(panel_of(shops, ["region", "shop", "year"]))
    y_pred = ReconcilerForecaster(GM11(), method=method).fit(y, fh=FH).predict()["y"]
    leaves = pd.concat([y_pred.loc[key] for key in shops], axis=1)
    assert_allclose(y_pred.loc["__total", "__total"], leaves.sum(axis=1))
    assert_allclose(leaves.iloc[:, 0], forecast(GM11(), shops["east", "a"]), rtol=0.02)
