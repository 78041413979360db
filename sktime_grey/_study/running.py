"""Fit several models to the first points of a series, and test them on the last."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from sktime.forecasting.base import BaseForecaster, ForecastingHorizon
from sktime.performance_metrics.forecasting import MeanAbsoluteError
from sktime.split import ExpandingGreedySplitter

from sktime_grey._backtests import runs
from sktime_grey._backtests.data import Data
from sktime_grey._backtests.folds import make_folds
from sktime_grey._backtests.other_metrics import NOT_FINITE
from sktime_grey._backtests.refits import Learner, Refit
from sktime_grey._backtests.rules import Drift
from sktime_grey._backtests.runs import Forecasters, Runner
from sktime_grey._backtests.scorer import Scorer, usual_metrics
from sktime_grey._base.data import errors
from sktime_grey._base.models.findings import in_words
from sktime_grey._base.reports import grades
from sktime_grey._kernels.common import Floats
from sktime_grey._study import fits
from sktime_grey._study.result import Study

_FIT = [
    "fit MAPE %",
    "fit RMSE",
    "fit MAE",
    "fit points",
    "MAPE grade",
    "C",
    "P",
    "grade",
]
_TEST = ["test MAPE %", "test RMSE", "test MAE"]


def study(
    y: Any,
    forecasters: Forecasters,
    test: int = 3,
    X: Any = None,
    *,
    ahead: int = 0,
    first_point: bool = False,
    drift: bool = True,
) -> Study:
    """Make the tables and the figure of a paper's results section.

    Each model is fitted once, to all but the last ``test`` points. So nothing is
    estimated or searched on those. A model that fails is named, and the others remain.

    Parameters
    ----------
    y : pd.Series or list
        One series.
    forecasters : sktime forecaster, or dict or list of them
        The keys of a dict name the models.
    test : int, default=3
        How many of the last points are held back. With 0 there is only the fit.
    X : pd.DataFrame, optional
        Drivers, for the fit, the test and any steps ``ahead``.
    ahead : int, default=0
        How many steps past the end of ``y`` the same fits are carried on.
    first_point : bool, default=False
        Whether the first point counts in the fit's scores. Most grey models match it
        by construction, and papers differ.
    drift : bool, default=True
        Whether to add the line through the first and last fitted points, as a rival.

    Returns
    -------
    Study
        It prints as a whole, and has each table, ``plot()``, ``rankings()``,
        ``to_excel(path)`` and ``to_latex()``.

    Examples
    --------
    >>> from sktime_grey import GM11, DampedDGM, datasets, study
    >>> y = datasets.load_power_generation()
    >>> result = study(y, {"GM(1,1)": GM11(), "DADGM": DampedDGM()}, test=1)
    >>> result.scores.loc["DADGM", ["fit MAPE %", "test MAPE %"]].astype(float).round(2)
    fit MAPE %     0.92
    test MAPE %    0.79
    Name: DADGM, dtype: float64
    """
    models, data = runs.named(forecasters), Data(y, X)
    _check(data, list(models), test, ahead)
    if drift and "drift" not in models:
        models["drift"] = Drift()
    trial = _Trial(data, test, ahead, int(not first_point))
    for name, model in models.items():
        trial.enter(name, model)
    actual = pd.Series(trial.padded(data.batch.values[:, 0]), trial.times)
    values = pd.DataFrame({"actual": actual} | trial.values, trial.times)
    columns = _FIT + _TEST * bool(test) + ["failure"]
    scores = pd.DataFrame(
        trial.scores.values(), values.columns[1:].rename("model"), columns
    )
    parameters = pd.DataFrame(trial.parameters, dtype=float).rename_axis("parameter")
    counts = "counts" if first_point else "does not count"
    notes = [f"The first point {counts} in the fit's MAPE, RMSE and MAE.", *trial.notes]
    if (actual == 0).any():
        notes.append("A zero has no percent error, and is left out of the MAPE.")
    for name, reason in scores["failure"][scores["failure"] != ""].items():
        warnings.warn(f"study: {name} failed. {reason}", UserWarning, stacklevel=2)
    return Study(
        values, scores, parameters, notes, trial.models, trial.size, test, data, models
    )


def _check(data: Data, names: list[Any], test: Any, ahead: Any) -> None:
    if len(data.targets) > 1 or data.history.keys is not None:
        raise ValueError(
            "A study is of one series. Pass one column by time, or use compare."
        )
    if "actual" in names:
        raise ValueError("The table has its own column 'actual'. Rename that model.")
    count = len(data.batch.ticks)
    if not isinstance(test, int | np.integer) or not 0 <= test <= count - 2:
        raise ValueError(
            f"y has {count} points, so test must be a whole number from 0 to "
            f"{max(count - 2, 0)}, not {test!r}."
        )
    if not isinstance(ahead, int | np.integer) or ahead < 0:
        raise ValueError(f"ahead must be a whole number from 0 up, not {ahead!r}.")


@dataclass(frozen=True)
class _Keeper(Learner):
    """Keeps the forecaster that a backtest has fitted."""

    fitted: list[BaseForecaster] = field(default_factory=list)

    def learn(self, *fold: Any) -> BaseForecaster:
        self.fitted.append(super().learn(*fold))
        return self.fitted[-1]


class _Trial:
    """The split of one series, and what each model has made of it."""

    def __init__(self, data: Data, test: int, ahead: int, skip: int) -> None:
        batch, self.data, self.test, self.skip = data.batch, data, test, skip
        later = batch.ends[0] + batch.calendar.stride * np.arange(1, ahead + 1)
        self.times = batch.calendar.index(
            np.append(batch.ticks, later), data.history.time_name
        )
        self.size = len(batch.ticks) - test
        self.values: dict[Any, Floats] = {}
        self.scores: dict[Any, dict[str, Any]] = {}
        self.parameters: dict[Any, pd.Series] = {}
        self.models: dict[Any, BaseForecaster] = {}
        self.notes: list[str] = []
        if test:
            folds = make_folds(ExpandingGreedySplitter(test, 1), data)
            metrics = usual_metrics() | {"MAE": MeanAbsoluteError()}
            with np.errstate(all="ignore"):
                self.scorer = Scorer(Runner(data, folds), metrics)

    def padded(self, values: Floats) -> Floats:
        """With NaN up to the last time."""
        return np.append(values, np.full(len(self.times) - len(values), np.nan))

    def enter(self, name: Any, model: BaseForecaster) -> None:
        """Fit, forecast and score a model."""
        X = self.data.X if self.data.takes_drivers(model) else None
        self.values[name] = values = self.padded(np.empty(0))
        self.scores[name] = scores = {"failure": ""}
        seen = len(self.data.batch.ticks)
        try:
            fitted, values[self.size : seen] = self._fit(model, X, scores)
        except Exception as error:
            scores["failure"] = in_words(error)
            self.notes.append(f"{name} failed. {scores['failure']}")
            return
        self.models[name], self.parameters[name] = fitted, fits.parameters(fitted)
        y = pd.Series(self.data.batch.values[: self.size, 0], self.times[: self.size])
        values[: self.size] = fits.in_sample(fitted, y, X)
        if blank := int(np.isnan(values[self.skip : self.size]).sum()):
            self.notes.append(
                f"{name} has no fitted value at {blank} of the points that count."
            )
        scores |= self._fit_scores(values[: self.size])
        if len(self.times) > seen:
            try:
                fh = ForecastingHorizon(self.times[self.size :], is_relative=False)
                values[seen:] = np.ravel(fitted.predict(fh, X))[self.test :]
            except Exception as error:
                self.notes.append(f"{name} has no values ahead. {in_words(error)}")

    def _fit(
        self, model: BaseForecaster, X: Any, scores: dict[str, Any]
    ) -> tuple[BaseForecaster, Floats]:
        """The fitted model and its forecasts of the test points, which are scored."""
        if not self.test:
            past = None if X is None else X.reindex(self.times[: self.size])
            return model.clone().fit(self.data.history.to_pandas(), past), np.empty(0)
        scorer, keeper = self.scorer, _Keeper(model, "refit")
        run = Refit(self.data, scorer.runner.folds).forecast(keeper, [], {}, False)
        if (found := scorer.of_run(run, 0.0)).failures:
            raise ValueError(NOT_FINITE)
        with np.errstate(all="ignore"):
            scores |= {t: scorer.overall(t.removeprefix("test "), found) for t in _TEST}
        scores["test MAPE %"] *= 100
        return keeper.fitted[0], run.values.ravel()

    def _fit_scores(self, fitted: Floats) -> dict[str, Any]:
        actual = np.where(
            np.isnan(fitted), np.nan, self.data.batch.values[: self.size, 0]
        )
        batch = self.data.batch.windows(np.array([0]), np.array([self.size]))
        measures = errors.mape, errors.rmse, errors.mae
        with np.errstate(all="ignore"):
            found: list[Any] = [
                f(batch.with_values(actual), fitted, self.skip).item() for f in measures
            ]
        known = ~np.isnan(actual)
        found += [
            int(known[self.skip :].sum()),
            None if np.isnan(found[0]) else grades.mape_grade(found[0]),
        ]
        if len(set(actual[known])) > 1 and np.isfinite(fitted[known]).all():
            found += vars(
                grades.posterior_variance(actual[known], fitted[known])
            ).values()
        return dict(zip(_FIT, found, strict=False))
