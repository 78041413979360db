"""What a study found."""

import os
import textwrap
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from sktime.split import SingleWindowSplitter

from sktime_grey._backtests.compare import compare
from sktime_grey._backtests.data import Data
from sktime_grey._backtests.scorer import usual_metrics
from sktime_grey._backtests.significance import ONE_ORIGIN
from sktime_grey._study import exports, figure
from sktime_grey.diagnostics import diebold_mariano

_SHORTEST = 4  # training points


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """The result of `sktime_grey.study`.

    Attributes
    ----------
    values : pd.DataFrame
        By time: ``actual``, and each model's fitted values and then its forecasts.
    scores : pd.DataFrame
        By model: the fit's and the test's errors, the classical grades of the fit, and
        the reason for any ``failure``.
    parameters : pd.DataFrame
        By parameter, with a column for each model.
    notes : list of str
        What a reader of the tables needs to know.
    models : dict
        The fitted forecasters.
    """

    values: pd.DataFrame
    scores: pd.DataFrame
    parameters: pd.DataFrame
    notes: list[str]
    models: dict[Any, Any]
    _size: int  # points in the fit
    _test: int
    _data: Data
    _entered: dict[Any, Any]

    @cached_property
    def errors(self) -> pd.DataFrame:
        """Each model's absolute error in percent, by time."""
        values = self.values.iloc[: self._size + self._test]
        actual = values["actual"].where(values["actual"] != 0)
        errors = 100 * (values.iloc[:, 1:].div(actual, axis=0) - 1).abs()
        return errors.mask(errors < 1e-7, 0.0)  # exact but for rounding

    @cached_property
    def tests(self) -> pd.DataFrame:
        """Diebold and Mariano's test of each pair's squared errors in the test.

        A negative statistic favours the first. Under two test points, it is NaN.
        """
        held = self.values.iloc[self._size : self._size + self._test].dropna(
            subset="actual"
        )
        pairs = list(combinations(self.models, 2))
        found = [
            diebold_mariano(held["actual"], held[a], held[b])
            if len(held) > 1
            else (np.nan, np.nan)
            for a, b in pairs
        ]
        index = pd.MultiIndex.from_tuples(pairs, names=["first", "second"])
        return pd.DataFrame(found, index, ["statistic", "p_value"], float)

    def rankings(
        self,
        lengths: Iterable[int] | None = None,
        origins: int = 3,
        metric: str = "rank",
    ) -> pd.DataFrame:
        """Repeat the test with other training lengths, and from earlier origins.

        Parameters
        ----------
        lengths : list of int, optional
            Points to fit. By default all, three quarters and half of those at hand.
        origins : int, default=3
            The study's own origin, and those one step earlier each.
        metric : {"rank", "MAPE %", "RMSE", "MASE"}, default="rank"
            The rank is by the test's MAPE.

        Returns
        -------
        pd.DataFrame
            By origin and length, with a column for each model. One that fails is blank.
        """
        metrics, test = {"MAPE %": None} | usual_metrics(), max(self._test, 1)
        if metric not in ("rank", *metrics):
            raise ValueError(
                f"metric must be one of {['rank', *metrics]}, not {metric!r}."
            )
        y, rows = self._data.history.to_pandas(), {}
        lengths = None if lengths is None else list(lengths)
        for size in range(len(y) - test, max(len(y) - test - origins, 1), -1):
            usual = {size, *(max(size * k // 4, _SHORTEST) for k in (2, 3))}
            for length in (n for n in lengths or sorted(usual)[::-1] if 1 < n <= size):
                part, cv = (
                    y.iloc[size - length : size + test],
                    SingleWindowSplitter(range(1, test + 1)),
                )
                with warnings.catch_warnings(action="ignore"):  # the study gave them
                    table = compare(
                        part, self._entered, cv, X=self._data.X, scoring=metrics
                    )
                rows[y.index[size - 1], length] = table[metric] * (
                    100 if "%" in metric else 1
                )
        if not rows:
            raise ValueError(
                f"No test is left. Pass lengths from 2 to {len(y) - test}, and "
                "origins of 1 or more."
            )
        table = pd.DataFrame(rows).T.reindex(columns=self.scores.index)
        return table.rename_axis(["origin", "length"])

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the data and every curve, in black and white. Returns the axes."""
        name = self._data.history.series_name
        return figure.draw(
            self.values[["actual", *self.models]], self._size, self._test, name, ax
        )

    def to_excel(self, path: str | os.PathLike[str]) -> None:
        """Write a workbook with a sheet for each table, and one of notes."""
        exports.write_workbook(self._tables(), self._all_notes(), path)

    def to_latex(self, path: str | os.PathLike[str] | None = None) -> str:
        """The tables as LaTeX that needs no package. A ``path`` gets it too."""
        text = exports.latex(self._as_text(), self._all_notes())
        if path is not None:
            exports.write_text(text, path)
        return text

    def _tables(self) -> dict[str, pd.DataFrame]:
        counts = [self._size, self._test, len(self.values) - self._size - self._test]
        parts = np.repeat(["fit", "test", "ahead"], counts)

        def parted(table: pd.DataFrame) -> pd.DataFrame:
            levels = [parts[: len(table)], table.index.astype(str)]
            return table.set_axis(
                pd.MultiIndex.from_arrays(levels, names=["part", "time"])
            )

        tables = {
            "values": parted(self.values),
            "errors": parted(self.errors),
            "scores": self.scores,
            "parameters": self.parameters,
            "tests": self.tests.dropna(),
        }
        return {name: table for name, table in tables.items() if not table.empty}

    def _as_text(self) -> dict[str, pd.DataFrame]:
        tables = {name: exports.as_text(t) for name, t in self._tables().items()}
        tables["scores"] = tables["scores"].drop(columns="failure").T
        if "parameters" in tables:  # here a row's numbers are alike, not a column's
            tables["parameters"] = exports.as_text(self.parameters.T).T
        return {n: t.rename(columns={"p_value": "p-value"}) for n, t in tables.items()}

    def _all_notes(self) -> list[str]:
        tested = (
            "The tests are of squared errors. A negative statistic favours the first, "
            f"but {ONE_ORIGIN}"
        )
        return self.notes + [tested] * (not self.tests.dropna().empty)

    def __repr__(self) -> str:
        parts = [
            f"{exports.TITLES[name]}\n{table.to_string()}"
            for name, table in self._as_text().items()
        ]
        return "\n\n".join(
            [*parts, "\n".join(textwrap.fill(n, 88) for n in self._all_notes())]
        )
