"""Find the series that a model cannot take, and say why."""

from collections.abc import Callable

import numpy as np

from sktime_grey._base.batch import Batch
from sktime_grey._base.blocks import ROWS_PER_BLOCK
from sktime_grey._base.history import History
from sktime_grey._base.model import BatchModel, Findings
from sktime_grey._base.units import Units


def checks_for(model: BatchModel) -> list[Callable[[Batch], Findings]]:
    """The checks in order. Each may assume that the series passed the earlier ones."""
    return [
        lambda batch: bad_times(batch, model._uneven),
        lambda batch: bad_values(batch, model._uneven),
        _bad_drivers,
        lambda batch: too_short(batch, model._min_length(batch), model._uneven),
        model._refusals,
    ]


def screen(
    owner: object, history: History, *checks: Callable[[Batch], Findings]
) -> None:
    """Raise for the first series that a check finds."""
    units = Units(history, joint=False)
    for check in checks:
        for unit, reason in check(units.batch()):
            place = units.describe(unit)
            raise ValueError(f"{type(owner).__name__} cannot take {place}: {reason}")


def stray_times(units: Units) -> Findings:
    """Units with a time that is off the calendar of the rest."""
    for series, when in units.history.strays.items():
        for unit in range(series * units.width, (series + 1) * units.width):
            yield (
                unit,
                f"the time {when} is irregular: it lies between the steps of the other "
                "data. Resample to regular times, or fit UnevenGM on all the data.",
            )


def bad_times(batch: Batch, uneven: bool = False) -> Findings:
    """Repeated times and, unless ``uneven``, steps of the wrong size."""
    wrong = np.empty(len(batch.ticks) - 1, dtype=bool)
    for start in range(0, len(wrong), ROWS_PER_BLOCK):  # spares a copy of all the ticks
        gaps = np.diff(batch.ticks[start : start + ROWS_PER_BLOCK + 1])
        odd = gaps == 0 if uneven else gaps != batch.calendar.stride
        wrong[start : start + ROWS_PER_BLOCK] = odd
    wrong[batch.offsets[1:-1] - 1] = False
    for series, row in batch.flagged(wrong):
        if batch.ticks[row] == batch.ticks[row + 1]:
            when = batch.time_of(row)
            yield series, f"it has duplicate rows at {when}. Drop or combine them."
        else:
            yield series, _describe_gap(batch, series, row)


def _describe_gap(batch: Batch, series: int, row: int) -> str:
    gaps = np.diff(batch.ticks[batch.offsets[series] : batch.offsets[series + 1]])
    sizes, counts = np.unique(gaps, return_counts=True)
    if len(sizes) > 1:  # point at the first unusual step, which the user will know
        unusual = gaps != sizes[counts.argmax()]
        row = batch.offsets[series] + int(unusual.argmax())
    step = f"from {batch.time_of(row)} to {batch.time_of(row + 1)}"
    if len(sizes) == 1 and batch.calendar.unit in ("integer", "period"):
        every = sizes[0] // batch.calendar.stride
        return (
            f"its times go up by {every}, {step}, but a forecast step is 1. Use a "
            f"PeriodIndex of that frequency (such as '{every}Y'), or UnevenGM."
        )
    return (
        f"its times are not evenly spaced: there is a gap or irregular step {step}. "
        "Reindex to regular times and fill them with sktime's Imputer, or use UnevenGM."
    )


def bad_values(batch: Batch, allow_missing: bool = False) -> Findings:
    """Infinite and, unless allowed, missing values."""
    wrong = np.isinf(batch.values) if allow_missing else ~np.isfinite(batch.values)
    for series, row in batch.flagged(wrong):
        missing = np.isnan(batch.values[row]).any()
        kind = "missing (NaN)" if missing else "infinite (inf)"
        remedy = "Fill it" if missing else "Correct it, or set it to NaN and fill it"
        yield (
            series,
            f"the value at {batch.time_of(row)} is {kind}. {remedy}, for instance "
            "with sktime's Imputer in a pipeline.",
        )


def _bad_drivers(batch: Batch) -> Findings:
    if batch.drivers is None:
        return
    wrong = ~np.isfinite(batch.drivers)
    for series, row in batch.flagged(wrong):
        name = batch.driver_names[wrong[row].argmax()]
        yield (
            series,
            f"the driver {name!r} is absent, NaN or infinite at {batch.time_of(row)}. "
            "X needs a value at each time of y; sktime's Imputer can fill it.",
        )


def too_short(batch: Batch, needed: int, skip_missing: bool = False) -> Findings:
    """Series with fewer than ``needed`` observations."""
    counts = batch.lengths
    if skip_missing:
        counts = batch.reduce(np.add, np.isfinite(batch.values).astype(np.int64))
    drivers = len(batch.driver_names)
    remedy = f"fewer than these {drivers} drivers" if drivers else "a simpler model"
    for series in np.flatnonzero(counts < needed).tolist():
        yield (
            series,
            f"it is too short, with {counts[series]} observations where at least "
            f"{needed} are needed. Give it more history, or use {remedy}.",
        )
