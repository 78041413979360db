"""What the sktime transformers share."""

from collections.abc import Callable
from typing import Any

from sktime.transformations.base import BaseTransformer

from sktime_grey._base.batch import Batch
from sktime_grey._base.bridge import PANDAS_MTYPES
from sktime_grey._base.history import History
from sktime_grey._base.model import Findings
from sktime_grey._base.screening import stray_times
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
        """Raise for the first series that a check finds."""
        units = Units(history, joint=False)
        for check in (lambda _: stray_times(units), *checks):
            for unit, reason in check(units.batch()):
                place = units.describe(unit)
                raise ValueError(f"{type(self).__name__} cannot take {place}: {reason}")
