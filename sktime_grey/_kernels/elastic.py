"""The elastic optimal adaptive GM(1,1): a window sized by a unit-root test."""

import math
from typing import NamedTuple

import numpy as np

from sktime_grey._kernels.accumulation import ORDINARY, accumulate
from sktime_grey._kernels.common import (
    Floats,
    Ints,
    kernel,
    lift,
    longest,
    magnitude,
    new_paths,
    path_of,
    phi1,
)
from sktime_grey._kernels.first_order import NO_VARIATION, WEIGHTED, regress

SHORTEST = 4  # observations for GM(1,1), and differences for the test

_TIE = 1e-12  # errors this close, relative to the observation, are equal


class Rules(NamedTuple):
    """How a window is chosen. ``limits[m]`` is the test's threshold on m values."""

    window: int  # 0 grows without end
    diff_order: int
    limits: Floats
    elastic: bool
    candidates: bool
    shift: float  # NaN lifts each window that has negative values


@kernel
def dickey_fuller(x: Floats, diff_order: int, work: Floats) -> float:
    """The ADF statistic, with a constant and no lags; +inf where there is none."""
    m, scale = len(x), magnitude(x)
    if m - diff_order < SHORTEST or m < SHORTEST:
        return np.inf
    for k in range(m):
        work[k] = x[k] / scale
    for _ in range(diff_order):
        m -= 1
        for k in range(m):
            work[k] = work[k + 1] - work[k]
    pairs, mean_level = m - 1, 0.0
    for k in range(pairs):
        mean_level += work[k] / pairs
    mean_change = (work[pairs] - work[0]) / pairs
    squares, products, changes = 0.0, 0.0, 0.0
    for k in range(pairs):
        level, change = work[k] - mean_level, work[k + 1] - work[k] - mean_change
        squares += level**2
        products += level * change
        changes += change**2
    if squares <= NO_VARIATION * pairs:
        return np.inf
    slope = products / squares
    residual = max(changes - slope * products, NO_VARIATION)
    return slope / math.sqrt(residual / (pairs - 2) / squares)


@kernel
def _window_length(history: Floats, rules: Rules, work: Floats) -> int:
    n = len(history)
    length = min(rules.window, n) if rules.window else n
    if not rules.elastic:
        return length
    order = rules.diff_order
    statistic = dickey_fuller(history[n - length :], order, work)
    if statistic < rules.limits[max(length - order, 0)]:
        return length
    other, least = length, np.inf
    for trial in (length + 1, length - 1):
        if trial <= n:
            statistic = dickey_fuller(history[n - trial :], order, work)
            if statistic < least:
                other, least = trial, statistic
    return other if least < rules.limits[max(other - order, 0)] else length


@kernel
def _next_value(history: Floats, rules: Rules, room: Floats, model: Floats) -> float:
    """Forecast one step. ``model`` receives (a, b, shift, window length)."""
    m = _window_length(history, rules, room[0])
    x, z = history[len(history) - m :], room[1, :m]
    shift = lift(x) if math.isnan(rules.shift) else rules.shift
    for k in range(m):
        room[0, k] = x[k] + shift
    accumulate(room[0, :m], ORDINARY, 1.0, z)
    rate, b, _ = regress(z, WEIGHTED, 0.5, room[0])
    model[0], model[1], model[2], model[3] = -rate, b, shift, m
    return (rate * z[0] + b) * phi1(rate) * math.exp(rate * (m - 1)) - shift


@kernel
def replay(
    values: Floats, offsets: Ints, seen: Ints, rules: Rules, horizon: int
) -> tuple[Floats, Floats, Floats, Floats]:
    """Replay the first ``seen`` values of each series, then forecast the rest.

    Returns the paths; laid out like them, each step's window length and whether the
    candidate history won; and each series' model for the step after ``seen``.
    """
    paths = new_paths(offsets, horizon)
    windows, winners = np.zeros(len(paths)), np.zeros(len(paths))
    models, model = np.zeros((len(seen), 4)), np.empty(4)
    room = np.empty((3, longest(offsets) + horizon))
    # The original history. The candidate differs only in its last value, `guess`.
    history = room[2]
    for i in range(len(seen)):
        x, guess = values[offsets[i] : offsets[i + 1]], np.nan
        path = path_of(paths, offsets, horizon, i)
        window = path_of(windows, offsets, horizon, i)
        winner = path_of(winners, offsets, horizon, i)
        for k in range(len(path)):
            if k < SHORTEST:
                path[k] = history[k] = x[k]
                continue
            slot = models[i] if k == seen[i] else model
            path[k] = _next_value(history[:k], rules, room, slot)
            window[k] = slot[3]
            if k >= seen[i]:
                history[k] = path[k]
                continue
            best = path[k]
            if not math.isnan(guess):
                observed, history[k - 1] = history[k - 1], guess
                rival = _next_value(history[:k], rules, room, model)
                if abs(rival - x[k]) < abs(best - x[k]) - _TIE * abs(x[k]):
                    best, winner[k] = rival, 1.0
                else:
                    history[k - 1] = observed
            history[k] = x[k]
            if rules.candidates and k >= rules.window:
                guess = best
    return paths, windows, winners, models
