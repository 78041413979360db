"""What the editions share. Each is a model of arrays that `AutoGrey` calls."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sktime_grey._base.data.batch import Batch, Params
from sktime_grey._base.models.findings import Findings
from sktime_grey._base.models.hooks import BatchModel
from sktime_grey._kernels.common import Floats, Ints
from sktime_grey.forecasting._bases.periodic import NO_PERIOD

MISSING, ODD, ODD_AT_THE_END = "missing", "odd value", "odd value at the end"

_LISTED = 8  # repairs in a summary


class Repairs(NamedTuple):
    """An entry for each value that was filled or replaced."""

    series: Ints
    ticks: Ints
    value: Floats
    used: Floats
    reason: np.ndarray

    @classmethod
    def at(
        cls, batch: Batch, rows: Ints, used: Floats, reason: np.ndarray
    ) -> "Repairs":
        """The repairs of some rows."""
        return cls(
            batch.owners()[rows], batch.ticks[rows], batch.values[rows], used, reason
        )

    @classmethod
    def none(cls) -> "Repairs":
        """No repairs."""
        whole, real = np.empty(0, dtype=np.int64), np.empty(0)
        return cls(whole, whole, real, real, np.empty(0, dtype=str))


@dataclass(frozen=True)
class Edition(BatchModel):
    """An edition with its settings."""

    sp: int | None

    _keeps_sign = True

    def read_period(self, batch: Batch) -> int | None:
        """The seasonal period that the calendar tells."""
        return batch.calendar.seasonal_period

    def period(self, batch: Batch) -> int:
        """The seasonal period in use."""
        return int(self.sp or self.read_period(batch) or 1)

    def least_for_season(self, period: int) -> int:
        """The fewest values in which a series can show a season by itself."""
        return 2 * period

    def repairs(self, batch: Batch, params: Params) -> Repairs:
        """The values that were filled or replaced."""
        return Repairs.none()

    def _min_length(self, batch: Batch) -> int:
        return 1

    def _equation(self) -> str:
        return (
            "x(n+h) = season of (sum over members of share * the member's path from "
            "the level)\nlevel, season: mixes of estimates, by their own shares"
            "\nweights, trust, growth, level_weights: of the member 'first edition'"
        )

    def _cautions(self, batch: Batch, params: Params) -> Findings:
        if batch.calendar.kind != "integer" and not (
            self.sp or self.read_period(batch)
        ):
            yield 0, NO_PERIOD

    def _details(self, batch: Batch, params: Params) -> dict[str, list[str]]:
        found = self.repairs(batch, params)
        if len(batch) > 1:
            lines = [
                f"{reason}: {own.sum():,} in {len(set(found.series[own])):,} series"
                for reason in np.unique(found.reason)
                for own in [found.reason == reason]
            ]
        else:
            lines = [
                f"{batch.calendar.label(tick)}: {reason}"
                + ("" if reason == MISSING else f", {value:.6g}")
                + f"; {used:.6g} was used"
                for _, tick, value, used, reason in list(zip(*found, strict=True))[
                    -_LISTED:
                ]
            ]
            earlier = len(found.series) - _LISTED
            lines += [f"and {earlier:,} earlier"] * (earlier > 0)
        return (
            {"Values filled or replaced; repairs() lists them": lines} if lines else {}
        )
