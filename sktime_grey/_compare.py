"""Rank forecasters by their out-of-sample errors."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from sktime.forecasting.base import BaseForecaster
from sktime.forecasting.model_evaluation import evaluate
from sktime.performance_metrics.forecasting import (
    MeanAbsolutePercentageError,
    MeanAbsoluteScaledError,
    MeanSquaredError,
)
from sktime.split.base import BaseSplitter
from sktime.utils.validation.forecasting import check_scoring

from sktime_grey._base.reading import Table
from sktime_grey.model_selection._scoring import folds_of


def compare(
    y: Table,
    forecasters: Mapping[str, BaseForecaster] | Sequence[BaseForecaster],
    cv: BaseSplitter,
    *,
    X: Table | None = None,
    scoring: Any = None,
) -> pd.DataFrame:
    """Backtest forecasters on the same folds with sktime's ``evaluate``, and rank them.

    Parameters
    ----------
    y : pd.Series or pd.DataFrame
        The series.
    forecasters : dict or list of sktime forecasters
        The keys of a dict name the rows.
    cv : sktime splitter
        The folds. Each forecaster is fitted afresh on each.
    X : pd.DataFrame, optional
        Drivers. A fold is given their true values over its test period.
    scoring : sktime metric, or list or dict of them, optional
        The first decides the rank. By default MASE (against the one-step naive
        forecast), MAPE in percent, and RMSE.

    Returns
    -------
    pd.DataFrame
        Best first: ``rank``, each metric's mean over the folds, ``seconds`` spent
        fitting and forecasting, and ``failure``. A forecaster that fails any fold has
        the reason there, and no rank.

    Examples
    --------
    >>> from sktime.split import ExpandingWindowSplitter
    >>> from sktime_grey import GM11, RollingGM, compare
    >>> from sktime_grey.datasets import load_gdp
    >>> cv = ExpandingWindowSplitter(fh=1, initial_window=7)
    >>> compare(load_gdp(), [GM11(), RollingGM()], cv)["MAPE %"].round(3).to_dict()
    {'RollingGM()': 3.815, 'GM11()': 4.428}
    """
    named = _named(forecasters)
    metrics = _metrics(scoring)
    folds_of(cv, y)  # or else every forecaster would be listed as failed
    rows = {name: _backtest(model, y, X, cv, metrics) for name, model in named.items()}
    table = pd.DataFrame(rows.values(), pd.Index(rows, name="forecaster"))
    if scoring is None:
        table["MAPE %"] *= 100
    first, metric = next(iter(metrics.items()))
    ranks = table[first].rank(method="min", ascending=metric.get_tag("lower_is_better"))
    table.insert(0, "rank", ranks.astype("Int64"))
    return table.sort_values("rank", kind="stable")


def _named(forecasters: Any) -> dict[str, BaseForecaster]:
    pairs = (
        list(forecasters.items())
        if isinstance(forecasters, Mapping)
        else [(" ".join(repr(model).split()), model) for model in forecasters]
    )
    for name, model in pairs:
        if not isinstance(model, BaseForecaster):
            raise TypeError(
                f"{name} is not an sktime forecaster. Pass instances: GM11()."
            )
    if not pairs or len(dict(pairs)) < len(pairs):
        raise ValueError(
            "Pass one or more distinct forecasters, or name them in a dict."
        )
    return dict(pairs)


def _metrics(scoring: Any) -> dict[str, Any]:
    if scoring is None:
        return {
            "MASE": MeanAbsoluteScaledError(),
            "MAPE %": MeanAbsolutePercentageError(),
            "RMSE": MeanSquaredError(square_root=True),
        }
    if isinstance(scoring, Mapping):
        return {name: check_scoring(metric) for name, metric in scoring.items()}
    listed = [
        check_scoring(m) for m in (scoring if isinstance(scoring, list) else [scoring])
    ]
    if len({metric.name for metric in listed}) < len(listed):
        raise ValueError("Two metrics have the same name. Name them in a dict.")
    return {metric.name: metric for metric in listed}


def _backtest(
    model: BaseForecaster, y: Table, X: Table | None, cv: BaseSplitter, metrics: dict
) -> dict[str, Any]:
    # `evaluate` keys its columns by a metric's name, which two metrics may share.
    scoring = [metric.clone() for metric in metrics.values()]
    for position, metric in enumerate(scoring):
        metric.name = f"metric{position}"
    try:
        folds = evaluate(model, cv, y, X, scoring=scoring, error_score="raise")
        scores = folds[[f"test_{metric.name}" for metric in scoring]].to_numpy(float)
        if not np.isfinite(scores).all():
            raise ValueError("a forecast, or its error, is not finite")
    except Exception as error:
        reason = " ".join(f"{type(error).__name__}: {error}".split())
        return dict.fromkeys([*metrics, "seconds"], np.nan) | {"failure": reason}
    seconds = folds.filter(regex="_time$").to_numpy(float).sum()
    means = dict(zip(metrics, scores.mean(axis=0), strict=True))
    return means | {"seconds": seconds, "failure": ""}
