"""Holt-Winters on the adjacent accumulation.

A row of ``settings`` is (adjacency, level, trend and seasonal smoothing). A ``state``
is the level and trend at position ``period``, then the seasonal term of each phase.
"""

import math

import numpy as np

from sktime_grey._kernels.accumulation import ADJACENT, accumulate
from sktime_grey._kernels.common import (
    Floats,
    Ints,
    kernel,
    longest,
    magnitude,
    mape,
    new_paths,
    path_of,
)


@kernel
def _without(value: float, part: float, multiplicative: bool, fallback: float) -> float:
    """Take a level or a season out of a value. A zero factor tells nothing of it."""
    if not multiplicative:
        return value - part
    return value / part if part != 0.0 else fallback


@kernel
def _start(z: Floats, multiplicative: bool, state: Floats) -> None:
    period, overall = len(state) - 2, 0.0
    for phase in range(period):
        rows, total = range(phase, len(z), period), 0.0
        for k in rows:
            total += z[k]
        state[2 + phase] = total / len(rows)
        overall += total / len(z)
    for phase in range(period):
        state[2 + phase] = _without(state[2 + phase], overall, multiplicative, 1.0)
    state[0] = _without(z[period], state[2], multiplicative, overall)
    rise = 0.0
    for j in range(3):
        rise += z[period + j] - z[j]
    state[1] = rise / (3 * period)


@kernel
def _run(
    x: Floats, settings: Floats, multiplicative: bool, state: Floats, path: Floats
) -> None:
    """Fill ``path`` with one-step fits, then forecasts. Overwrites ``state``."""
    adjacency, alpha, gamma, beta = settings[0], settings[1], settings[2], settings[3]
    level, trend, seasons = state[0], state[1], state[2:]
    period, phase = len(seasons), 0
    for k in range(period + 1):
        path[k] = x[k]
    previous = x[period]
    for k in range(period + 1, len(path)):
        phase = phase + 1 if phase + 1 < period else 0
        season, expected = seasons[phase], level + trend
        z = expected * season if multiplicative else expected + season
        path[k] = z - adjacency * previous
        if k >= len(x):
            level, previous = expected, path[k]
            continue
        z, previous = adjacency * previous + x[k], x[k]
        seen = _without(z, season, multiplicative, expected)
        level = expected + alpha * (seen - expected)
        trend += gamma * (level - expected)
        seasons[phase] += beta * (_without(z, level, multiplicative, season) - season)


@kernel
def _relative_rmse(x: Floats, fitted: Floats, first: int, scale: float) -> float:
    total = 0.0
    for k in range(first, len(x)):
        total += ((fitted[k] - x[k]) / scale) ** 2
    return math.sqrt(total / (len(x) - first))


@kernel
def loss(
    values: Floats,
    offsets: Ints,
    period: int,
    multiplicative: bool,
    squared: bool,
    settings: Floats,
) -> Floats:
    """In-sample MAPE, or RMSE if ``squared``, at ``settings[series, candidate]``."""
    out = np.empty((settings.shape[0], settings.shape[1]))
    room, state = np.empty(longest(offsets)), np.empty(2 + period)
    for i in range(len(out)):
        x = values[offsets[i] : offsets[i + 1]]
        work, scale = room[: len(x)], magnitude(x)
        for j in range(settings.shape[1]):
            accumulate(x, ADJACENT, settings[i, j, 0], work)
            _start(work, multiplicative, state)
            _run(x, settings[i, j], multiplicative, state, work)
            if squared:
                out[i, j] = _relative_rmse(x, work, period + 1, scale)
            else:
                out[i, j] = mape(x, work, period + 1)
    return out


@kernel
def starting_states(
    values: Floats, offsets: Ints, period: int, multiplicative: bool, settings: Floats
) -> Floats:
    """The state that each series starts from."""
    states, z = np.empty((len(settings), 2 + period)), np.empty(longest(offsets))
    for i in range(len(states)):
        x = values[offsets[i] : offsets[i + 1]]
        accumulate(x, ADJACENT, settings[i, 0], z)
        _start(z[: len(x)], multiplicative, states[i])
    return states


@kernel
def simulate(
    values: Floats,
    offsets: Ints,
    multiplicative: bool,
    settings: Floats,
    states: Floats,
    horizon: int,
) -> Floats:
    """Paths. Overwrites ``states``."""
    paths = new_paths(offsets, horizon)
    for i in range(len(states)):
        x = values[offsets[i] : offsets[i + 1]]
        path = path_of(paths, offsets, horizon, i)
        _run(x, settings[i], multiplicative, states[i], path)
    return paths
