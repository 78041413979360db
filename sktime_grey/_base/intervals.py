"""Predictive distributions for every model, from its out-of-sample errors.

A forecast is the centre of a Student t. Its scale is the typical backtest error at
that distance, steadied by the errors of the naive forecast, which are all that a series
of the minimum length offers. Fewer backtests give heavier tails.
"""

import numpy as np
from scipy.special import stdtrit

from sktime_grey._base.backtest import ORIGINS, backtest
from sktime_grey._base.batch import Batch, Params
from sktime_grey._base.calendar import LONGEST_TUNED_CYCLE
from sktime_grey._base.model import BatchModel
from sktime_grey._kernels.common import Floats, Ints

# All set on the M3 data
_YEARLY_SPREAD = 0.65  # errors grow as the step to this power,
_SPREAD_PER_LOG_PERIOD = -0.07  # and a little less for quarters and months
_LEVEL_POWER = 0.75  # errors grow as the level to this power
_NAIVE_WEIGHT = 3.0  # the naive error counts as this many backtest errors
_MOVE_SHARE = 0.3  # a forecast may be off by this share of the distance it moves,
_MOVE_LIMIT = 1.5  # but by no more than this many typical errors
_LEAST_FREEDOM = 4.0
_FREEDOM_PER_ORIGIN = 0.125


def quantiles(
    model: BatchModel, batch: Batch, params: Params, steps: Ints, alpha: Floats
) -> Floats:
    """Quantiles: (series, steps, columns, alpha)."""
    centre, scale, origins = _distribution(model, batch, params, steps)
    table = stdtrit(_freedom(np.arange(ORIGINS + 1))[:, None], alpha)
    values = centre[..., None] + scale[..., None] * table[origins][:, None, None]
    if model._keeps_sign:
        non_negative = batch.reduce(np.fmin, batch.values) >= 0
        values[non_negative] = values[non_negative].clip(min=0)
    return values


def variance(model: BatchModel, batch: Batch, params: Params, steps: Ints) -> Floats:
    """Variances: (series, steps, columns)."""
    _, scale, origins = _distribution(model, batch, params, steps)
    freedom = _freedom(origins)[:, None, None]
    return scale**2 * freedom / (freedom - 2)


def _freedom(origins: Ints) -> Floats:
    return _LEAST_FREEDOM + _FREEDOM_PER_ORIGIN * origins


def _distribution(
    model: BatchModel, batch: Batch, params: Params, steps: Ints
) -> tuple[Floats, Floats, Ints]:
    """The centre and scale, (series, steps, columns), and the count of origins."""
    centre = model._values_at(batch, params, steps).reshape(*steps.shape, -1)
    seen = batch.observed()
    values = seen.values.reshape(len(seen.values), -1)
    period = _period(batch, params)
    cycle = min(period, LONGEST_TUNED_CYCLE)
    spread = _YEARLY_SPREAD + _SPREAD_PER_LOG_PERIOD * np.log(cycle)
    typical = seen.reduce(np.add, np.abs(values) / seen.per_row(seen.lengths)[:, None])
    typical[typical == 0] = 1.0

    def size(level: Floats, series: Ints | slice) -> Floats:
        """How large errors run at a level; adding the mean keeps it off zero."""
        return (0.25 + np.abs(level) / typical[series, None]) ** _LEVEL_POWER

    tests = backtest(model, batch)
    ahead = np.arange(1.0, ORIGINS + 1)[:, None]
    errors = np.abs(tests.errors) / size(tests.actual, tests.series) / ahead**spread
    # A refit on much less data than the model has says less about the model.
    relevance = (tests.lengths / batch.lengths[tests.series])[:, None, None]
    counted = ~np.isnan(errors) * relevance
    totals, counts = np.zeros((2, len(batch), *errors.shape[1:]))
    np.add.at(totals, tests.series, np.where(counted > 0, errors, 0.0) * counted)
    np.add.at(counts, tests.series, counted)

    # In rows, which differ from steps only on uneven series
    last_rows, stride = seen.offsets[1:] - 1, batch.calendar.stride
    mean_gap = (seen.ends - seen.ticks[seen.offsets[:-1]]) / (seen.lengths - 1)
    distance = (batch.ends - seen.ends)[:, None] + steps * stride
    distance = (distance / mean_gap[:, None])[..., None]

    total = _NAIVE_WEIGHT * _naive_error(seen, values, period)[:, None]
    count = _NAIVE_WEIGHT
    for j in range(ORIGINS):
        likeness = np.minimum(distance / (j + 1), (j + 1) / distance)
        total = total + likeness * totals[:, None, j]
        count = count + likeness * counts[:, None, j]
    lag = np.where(seen.lengths >= period, period, 1)[:, None]
    last_in_phase = values[last_rows[:, None] - (-steps) % lag]
    error = total / count * distance**spread * size(centre, slice(None))
    move = np.fmin(_MOVE_SHARE * np.abs(centre - last_in_phase), _MOVE_LIMIT * error)
    scale = np.hypot(error, move)
    return centre, scale, np.bincount(tests.series, minlength=len(batch))


def _period(batch: Batch, params: Params) -> int:
    """The model's seasonal period, or an inner model's, or else the index's."""
    for name, periods in params.items():
        if name.rpartition("__")[2] == "sp":
            return int(periods[0])
    return batch.calendar.seasonal_period or 1


def _naive_error(batch: Batch, values: Floats, period: int) -> Floats:
    """The mean error of the naive or the seasonal naive forecast, whichever is less."""
    positions = batch.positions()[:, None]
    best = np.full((len(batch), values.shape[1]), np.inf)
    for lag in {1, period}:
        changes = np.abs(values - np.roll(values, lag, axis=0))
        total = batch.reduce(np.add, np.where(positions >= lag, changes, 0.0))
        count = batch.lengths[:, None] - lag
        best = np.minimum(best, np.where(count >= lag, total / count, np.inf))
    return best
