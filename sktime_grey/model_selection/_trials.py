"""Try candidate settings: on all the data, or on each series that asks for them."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sktime.forecasting.base import BaseForecaster
from sktime.performance_metrics.forecasting import MeanAbsoluteError
from sktime.split.base import BaseSplitter
from sktime.utils.parallel import parallelize

from sktime_grey._backtests.data import Data
from sktime_grey._backtests.folds import Folds, make_folds
from sktime_grey._backtests.metrics import is_standard, mean_present
from sktime_grey._backtests.other_metrics import NOT_FINITE
from sktime_grey._backtests.runs import Runner, is_tolerant
from sktime_grey._backtests.scorer import Scorer
from sktime_grey._backtests.short import long_enough
from sktime_grey._base.data.batch import ranges
from sktime_grey._base.fitting.blocks import eager
from sktime_grey._base.models.findings import in_words
from sktime_grey.model_selection._candidates import Maker
from sktime_grey.model_selection._loop import Ask

# Fewer series are quicker one by one, on the windows that each keeps.
_LEAST_IN_A_BATCH = 4
_TASKS = 16  # in a round, on a parallel backend


class Trial(NamedTuple):
    """How a candidate did, and why if it failed."""

    score: float = np.nan
    fit_time: float = np.nan
    pred_time: float = np.nan
    error: str | None = None

    @classmethod
    def of(cls, score: float, fit_time: float, time: float) -> "Trial":
        """A trial that fails if its score is not finite."""
        if abs(score) < np.inf:
            return cls(float(score), fit_time, time - fit_time)
        return cls(error=f"ValueError: the score of a fold is {score}")

    @classmethod
    def failed(cls, error: Exception) -> "Trial":
        """A trial that raised."""
        return cls(error=in_words(error))


class Trials:
    """The data, folds and metric of one search, or of one for each series."""

    def __init__(
        self, tuner: Any, cv: BaseSplitter, data: Data, metric: Any, by_instance: bool
    ) -> None:
        self.make, self.strategy = Maker(tuner.forecaster), tuner.strategy
        self.data, self.by_instance = data, by_instance
        folds = make_folds(cv, data, alone=by_instance)
        if not by_instance:  # as in sktime, none has more folds than that with fewest
            last = np.append(folds.series[1:] != folds.series[:-1], True)
            folds = folds.take(folds.number <= folds.number[last].min())
        self.folds, left_out = long_enough(data, folds, [tuner.forecaster], True)
        self.edges = np.searchsorted(self.folds.series, np.arange(len(data.batch) + 1))
        whole = [len(np.unique(self.folds.number))]
        self.n_splits = np.diff(self.edges) if by_instance else np.array(whole)

        self.metrics = {"own": metric}
        self.scorer = self._scorer(data, self.folds)
        omitted = self.scorer.omitted["own"]
        self.notes = [left_out, omitted and f"{metric.name} leaves out {omitted}."]
        counts = self.folds.per_series(
            self.scorer.counted["own"].sum(1), len(data.batch)
        )
        counts = counts.sum(axis=1) if by_instance else counts.sum(keepdims=True)[0]
        # The metric of each search
        self.names = np.where(
            (counts == 0) & (self.n_splits > 0), "spare", "own"
        ).tolist()
        if spare := self.names.count("spare"):
            self.metrics["spare"] = MeanAbsoluteError()
            self.scorer = self._scorer(data, self.folds)
            self.notes.append(
                f"{metric.name} has nothing left to score in {spare} search(es), "
                "whose scores are therefore mean absolute errors."
            )
        self._is_standard = is_standard(metric, data.targets.width)
        self._scorers: dict[tuple[int, bool], Scorer] = {}

    def run(self, asks: list[Ask], backend: Any, params: Any) -> list[list[Trial]]:
        """For each candidate, its trial in each of the searches that ask for it."""
        size = -(-len(asks) // _TASKS) if self.by_instance else 1
        tasks = [asks[start : start + size] for start in range(0, len(asks), size)]
        done = parallelize(_trials, tasks, {"trials": self}, eager(backend), params)
        return [trials for task in done for trials in task]

    def score(self, model: BaseForecaster, searches: list[int]) -> list[Trial]:
        """The model's trial in each search."""
        if not self.by_instance:
            return [self._overall(model, self.scorer, 0)]
        if not (self._is_standard and self.scorer.runner.in_batches(model)):
            return [self._overall(model, self._kept(i, True), i) for i in searches]
        if len(searches) >= _LEAST_IN_A_BATCH:
            scorer = self._scorer(self.data, self._folds_of(searches))
            return self._each(model, scorer, searches)
        return [self._each(model, self._kept(i, False), [i])[0] for i in searches]

    def _overall(self, model: BaseForecaster, scorer: Scorer, search: int) -> Trial:
        """The mean over the folds, as ``evaluate`` gives it."""
        try:
            found, folds = (
                scorer.forecast(model, is_tolerant(model)),
                scorer.runner.folds,
            )
            if failures := found.failures:
                # Series that are set to NaN may be skipped, but not a whole fold.
                left = folds.kept.copy()
                left[tuple(zip(*failures, strict=True))] = False
                whole = set(folds.number) == set(folds.number[left.any(axis=1)])
                if NOT_FINITE in failures.values() or not whole:
                    raise ValueError(scorer.runner.first_failure(model, failures))
            score, n = (
                scorer.overall(self.names[search], found),
                int(self.n_splits[search]),
            )
        except Exception as error:
            return Trial.failed(error)
        return Trial.of(score, found.fit_seconds / n, found.seconds / n)

    def _each(self, model: Any, scorer: Scorer, series: list[int]) -> list[Trial]:
        """What `_overall` would give each series alone, from one batch."""
        found, folds = scorer.forecast(model, tolerant=True), scorer.runner.folds
        errors: dict[int, Trial] = {}
        for cell, reason in found.failures.items():
            if (i := int(folds.series[cell[0]])) not in errors:
                message = scorer.runner.first_failure(model, {cell: reason})
                errors[i] = Trial.failed(ValueError(message))
        scores = {name: scorer.per_fold(name, found) for name in self.metrics}
        times = found.fit_seconds / len(folds), found.seconds / len(folds)
        trials, stop = [], 0
        for i in series:
            start, stop = stop, stop + self.n_splits[i]
            score = mean_present(scores[self.names[i]][start:stop].ravel(), 0)
            trials.append(errors.get(i) or Trial.of(float(score), *times))
        return trials

    def _scorer(self, data: Data, folds: Folds) -> Scorer:
        runner = Runner(data, folds, self.strategy, keep=True)
        return Scorer(runner, self.metrics, pooled=False, apart=self.by_instance)

    def _folds_of(self, series: list[int]) -> Folds:
        return self.folds.take(ranges(self.edges[:-1][series], self.edges[1:][series]))

    def _kept(self, series: int, lone: bool) -> Scorer:
        """The scorer of one series: within the panel, or ``lone``, without its ids."""
        if (series, lone) not in self._scorers:
            pair = self.data, self._folds_of([series])
            self._scorers[series, lone] = self._scorer(*_alone(*pair) if lone else pair)
        return self._scorers[series, lone]


def _alone(data: Data, folds: Folds) -> tuple[Data, Folds]:
    """The one series that these folds are of, as if it had come alone."""

    def without_ids(table: Any) -> pd.DataFrame | None:
        if table is None:
            return None
        # The level of the times keeps their frequency.
        return table.set_axis(table.index.levels[-1][table.index.codes[-1]])

    series = folds.series[0]
    rows = np.arange(*data.batch.offsets[series : series + 2])
    owners, columns = np.full(len(rows), series), np.arange(data.targets.width)
    tables = data.table(owners, rows, columns), data.drivers(owners, rows)
    moved = {n: getattr(folds, n) - rows[0] for n in ("starts", "stops", "tests")}
    return Data(*map(without_ids, tables)), replace(
        folds, series=0 * folds.series, **moved
    )


def _trials(asks: list[Ask], meta: dict[str, Trials]) -> list[list[Trial]]:
    trials, found = meta["trials"], []
    with np.errstate(all="ignore"):  # a score that is not finite is a failure
        for candidate, searches in asks:
            try:
                found.append(trials.score(trials.make(candidate), searches))
            except Exception as error:
                found.append([Trial.failed(error)] * len(searches))
    return found
