"""The baselines, `compare`, and the command line."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sktime.datasets import load_airline
from sktime.forecasting.model_evaluation import evaluate
from sktime.forecasting.naive import NaiveForecaster
from sktime.performance_metrics.forecasting import MeanAbsoluteError
from sktime.performance_metrics.forecasting.probabilistic import PinballLoss
from sktime.split import ExpandingWindowSplitter

from sktime_grey import DGGM, DGM1N, DGM11, GM11, AutoGrey, baselines, compare, datasets
from sktime_grey.__main__ import main
from tests.support import forecast, noisy_growth

AIRLINE = load_airline()
CV = ExpandingWindowSplitter([1, 2], 8)


@pytest.mark.parametrize(
    "make", [baselines.sarima, baselines.svr, baselines.bpnn, baselines.lagreg]
)
def test_baselines_are_fair_opponents(make):
    def error(model, scale=1):
        y_pred = forecast(model, AIRLINE[:-12] * scale, 12) / scale
        return (y_pred - AIRLINE[-12:]).abs().mean()

    assert error(make(sp=12)) < error(NaiveForecaster(sp=12))
    assert error(make(sp=12), 2**30) == pytest.approx(error(make(sp=12)), rel=1e-3)
    model = make().fit(datasets.load_gdp())
    assert_allclose(model.predict([2, 5]), model.predict(5).iloc[[1, 4]])
    assert model.predict([5]).iloc[0] > 115  # it extrapolates: the data ends at 101.6


def test_compare_ranks_by_evaluates_scores_and_shows_failures():
    y = pd.Series(noisy_growth(12))
    models = {"short": DGGM(4), "naive": NaiveForecaster(), "grey": GM11()}
    table = compare(y, models, CV)
    assert table.index.tolist() == ["grey", "naive", "short"]
    assert table["rank"].tolist() == [1, 2, pd.NA]
    assert "at least 16 are needed" in table.loc["short", "failure"]
    assert (table["seconds"][:2] > 0).all()
    expected = 100 * evaluate(GM11(), CV, y).iloc[:, 0].mean()
    assert table.loc["grey", "MAPE %"] == pytest.approx(expected)


def test_compare_with_drivers_and_other_metrics():
    X = pd.DataFrame({"x": np.random.default_rng(0).uniform(1, 9, 12)})
    models = [DGM11(), DGM1N(), baselines.svr_on_drivers()]
    table = compare(2 * X["x"] + 1, models, CV, X=X, scoring=MeanAbsoluteError())
    assert (table.index[0], table.index[2]) == ("DGM1N()", "DGM11()")
    pinball = compare(
        X["x"], [AutoGrey()], CV, scoring=[PinballLoss(), MeanAbsoluteError()]
    )
    expected = evaluate(AutoGrey(), CV, X["x"], scoring=PinballLoss()).iloc[:, 0].mean()
    assert pinball["PinballLoss"].iloc[0] == pytest.approx(expected)


def test_compare_refuses_what_it_cannot_rank():
    y = pd.Series(noisy_growth(12))
    with pytest.raises(TypeError, match="instances"):
        compare(y, [GM11], CV)
    with pytest.raises(ValueError, match="distinct"):
        compare(y, [GM11(), GM11()], CV)


@pytest.mark.parametrize("name", [name[5:] for name in datasets.__all__])
def test_main_job_on_every_dataset(name, capsys, tmp_path):
    main([name, "--horizon", "2", "--plot", str(tmp_path / "picture.png")])
    backtest, ahead = capsys.readouterr().out.split("\nForecast\n")
    assert all(
        f"\n{model} " in backtest for model in ("naive", "drift", "SARIMA", "SVR")
    )
    assert str(getattr(datasets, f"load_{name}")().index[-1] + 2) in ahead
    assert "NaN" not in backtest + ahead
    assert (tmp_path / "picture.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    "arguments",
    [["oil"], ["--horizon", "0"], ["--plot", "gdp"], ["--plot", "no/such.png"]],
)
def test_main_job_refuses_bad_arguments_before_any_work(arguments, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)
    assert not capsys.readouterr().out
