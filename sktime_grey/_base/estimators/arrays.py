"""Give times to the lists and arrays of a call that follows a fit."""

from typing import Any

from sktime_grey._base.data.formats import has_no_times, placed, times_of
from sktime_grey._base.data.reading import Table
from sktime_grey._base.estimators.bridge import SktimeBridge


class ArraysInTime(SktimeBridge):
    """Their rows follow the cutoff, unless they begin with the rows seen so far."""

    def _timed(
        self, y: Any, X: Any, ahead: bool = False, fh: Any = None
    ) -> tuple[Any, Any]:
        """Later data in pandas. With ``ahead``, ``X`` runs on to the end of ``fh``."""
        self.check_is_fitted()
        if y is None or (hasattr(y, "__len__") and not len(y)):
            return y, None
        y_table, X_table = self._tables(y, X)
        if self._counts_rows() and has_no_times(y):
            y_table = placed(y_table, self.cutoff[0] + 1, self._seen()[0])
        if self._counts_rows() and has_no_times(X) and X_table is not None:
            start, end = times_of(y_table).min(), times_of(y_table).max()
            needed = end + 1 - start + (self._reach(fh, end) if ahead else 0)
            X_table = self._placed(X_table, start, needed)
        return y_table, X_table

    def _future(self, X: Any, fh: Any) -> Table | None:
        """The drivers of a forecast, in pandas."""
        self.check_is_fitted()
        table = self._tables(None, X)[1]
        if table is None or not (has_no_times(X) and self._counts_rows()):
            return table
        end = self.cutoff[0]
        return self._placed(table, end + 1, self._reach(fh, end))

    def _placed(self, X: Table, start: int, needed: int) -> Table | None:
        try:
            return placed(X, start, self._seen()[1], needed)
        except ValueError:
            if getattr(self, "_optional_drivers", False):
                return None  # the model says that it does without them
            raise

    def _counts_rows(self) -> bool:
        """Whether times are integers, without which an array cannot be placed."""
        return self.cutoff is not None and self.cutoff.dtype.kind in "iu"

    def _reach(self, fh: Any, end: int) -> int:
        """How many steps past ``end`` the horizon goes."""
        horizon = self._horizon(fh)
        return max(horizon.to_pandas().max() - (0 if horizon.is_relative else end), 0)
