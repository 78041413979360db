"""On a space of choices, our tuners answer as the grid searches do."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.datasets import load_diabetes
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV, GroupKFold
from sktime.forecasting.model_selection import ForecastingGridSearchCV
from sktime.forecasting.naive import NaiveForecaster
from sktime.performance_metrics.forecasting.probabilistic import CRPS, PinballLoss
from sktime.split import SingleWindowSplitter

from sktime_grey import (
    GM11,
    ForecastingGWOSearchCV,
    ForecastingPSOSearchCV,
    GWOSearchCV,
    PSOSearchCV,
)
from tests.drop_in.drift import CALLS, FH, Drift, Y, assert_same, fit, outcome
from tests.support import ROOT

CV = SingleWindowSplitter(FH)
SPACE = {"window_length": [2, 4]}
SEARCH_CALLS = CALLS | {
    "intervals": lambda m: (fit(m, Y).predict_interval(), m.predict_quantiles()),
    "distribution": lambda m: (fit(m, Y).predict_proba().mean(), m.predict_var()),
}


def searches(tuner, model, space=SPACE, **options):
    grid = ForecastingGridSearchCV(model, CV, space, backend=None, **options)
    return tuner(model, CV, space, **options), grid


both_sktime = pytest.mark.parametrize(
    "tuner", [ForecastingGWOSearchCV, ForecastingPSOSearchCV]
)


@pytest.mark.parametrize("call", SEARCH_CALLS)
@pytest.mark.parametrize(
    ("tuner", "model"),
    [
        (ForecastingGWOSearchCV, Drift()),
        (ForecastingPSOSearchCV, NaiveForecaster("drift")),
    ],
    ids=["our drift", "sktime's drift"],
)
def test_as_a_forecaster(tuner, model, call):
    ours, theirs = (outcome(SEARCH_CALLS[call], s) for s in searches(tuner, model))
    assert not isinstance(theirs, Exception), theirs
    assert_same(ours, theirs)


@both_sktime
@pytest.mark.parametrize(
    "options",
    [{"scoring": CRPS()}, {"scoring": PinballLoss()}, {"refit": False}],
    ids=["CRPS", "pinball", "no refit"],
)
def test_what_a_forecasting_search_finds(tuner, options):
    space = {"damping": [0.5, 1.0]}
    ours, grid = (s.fit(Y) for s in searches(tuner, GM11(), space, **options))
    assert (ours.best_params_, ours.best_score_) == (
        grid.best_params_,
        grid.best_score_,
    )
    pd.testing.assert_index_equal(ours.cutoff, grid.cutoff)


def smallest_alpha(results):
    return int(np.argmin(results["param_alpha"]))


@pytest.mark.parametrize("tuner", [GWOSearchCV, PSOSearchCV])
@pytest.mark.parametrize(
    ("options", "params"),
    [
        ({"return_train_score": True}, {}),
        ({}, {"sample_weight": np.arange(442.0)}),
        ({"cv": GroupKFold(3)}, {"groups": np.arange(442) % 7}),
        ({"refit": False}, {}),
        ({"refit": smallest_alpha}, {}),
        ({"scoring": ["r2"], "refit": False}, {}),
        ({"scoring": ["r2", "neg_max_error"], "refit": False}, {}),
        ({"scoring": ["r2", "neg_max_error"], "refit": "neg_max_error"}, {}),
        ({"scoring": {"a": "r2", "b": "neg_max_error"}, "refit": smallest_alpha}, {}),
    ],
)
def test_what_a_scikit_learn_search_finds(tuner, options, params):
    X, y = load_diabetes(return_X_y=True)
    ours, grid = (
        search(Ridge(), {"alpha": [0.001, 0.1, 10]}, **options).fit(X, y, **params)
        for search in (tuner, GridSearchCV)
    )
    found = [{name for name in vars(s) if name.endswith("_")} for s in (ours, grid)]
    assert found[0] == found[1] | {"history_"}
    assert getattr(ours, "best_params_", None) == getattr(grid, "best_params_", None)
    tables = [
        pd.DataFrame(s.cv_results_).set_index("param_alpha").sort_index()
        for s in (ours, grid)
    ]
    pd.testing.assert_frame_equal(*(t.filter(regex="_test_|_train_") for t in tables))
    if grid.refit:
        assert_allclose(ours.predict(X), grid.predict(X))


def test_all_this_holds_without_skpro(tmp_path):
    """sktime asks the installed metadata, so an import hook would not hide it."""
    if find_spec("skpro") is None:
        pytest.skip("skpro is absent, so the other tests are this one")
    site = Path(find_spec("skpro").origin).parents[1]
    for entry in site.iterdir():
        if not entry.name.startswith("skpro"):
            (tmp_path / entry.name).symlink_to(entry)
    path = [str(tmp_path) if Path(entry) == site else entry for entry in sys.path]
    command = [sys.executable, "-S", "-m", "pytest", "-qrs", "-pno:cacheprovider"]
    run = subprocess.run(
        [*command, "-k", "not scikit_learn and not GWO", __file__],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(path)},
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    assert "skpro is absent" in run.stdout
