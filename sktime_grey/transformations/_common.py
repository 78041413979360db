"""What the sktime transformers share."""

from collections.abc import Callable
from typing import Any

from sktime.transformations.base import BaseTransformer

from sktime_grey._base.batch import Batch
from sktime_grey._base.formats import PANDAS_MTYPES
from sktime_grey._base.history import History
from sktime_grey._base.model import Findings
from sktime_grey._base.screening import screen, stray_times
from sktime_grey._base.units import Units


class GreyTransformer(BaseTransformer):
    """A transformer that takes a whole panel at once."""

    _tags: dict[str, Any] = {
        "authors": "sktime-grey developers",
        "maintainers": "sktime-grey developers",
        "X_inner_mtype": PANDAS_MTYPES[1:],
        "y_inner_mtype": "None",
        "capability:categorical_in_X": False,
    }

    def _screen(self, history: History, *checks: Callable[[Batch], Findings]) -> None:
        """`screen`, after the check that every time is on the calendar."""
        screen(self, history, lambda _: stray_times(Units(history, False)), *checks)
