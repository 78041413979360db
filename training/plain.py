"""Made-up series whose continuation is plain to the eye, with real ones' accidents.

Real series are seldom this clean, so they leave the networks free to be absurd here.
"""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from sktime_grey._base.data.batch import Batch, offsets_of
from sktime_grey._base.time.calendar import Calendar
from training.simulated import season_shapes
from training.windows import STEPS, Windows, with_holes

# How many series of each kind there are, to one of a kind that is not listed
_TRENDS = {"line": 5, "exponential": 5, "kink": 2, "flat": 0, "gentle": 0}
_BENDS = ("power", "saturating", "logistic")
_EVENTS = {"none": 10, "step": 3, "return": 1, "launch": 1.5, "stop": 0.3, "odd": 2.5}


@dataclass
class _Draws:
    """Random numbers with a row for each series. Time is 0 at the last known value."""

    rng: np.random.Generator
    lengths: np.ndarray
    time: np.ndarray

    def some(self, chance: float | np.ndarray) -> np.ndarray:
        return self.rng.random(self.lengths.shape) < chance

    def between(self, low: float | np.ndarray, high: float | np.ndarray) -> np.ndarray:
        return low + (high - low) * self.rng.random(self.lengths.shape)

    def size(self, low: float, high: float | np.ndarray) -> np.ndarray:
        return np.exp(self.between(np.log(low), np.log(high)))

    def sign(self, rising: float = 0.5) -> np.ndarray:
        return np.where(self.some(rising), 1.0, -1.0)

    def noise(self) -> np.ndarray:
        return self.rng.normal(size=(len(self.lengths), len(self.time)))

    def one_of(self, odds: dict[str, float]) -> np.ndarray:
        chances = np.array(list(odds.values())) / sum(odds.values())
        return self.rng.choice(list(odds), self.lengths.shape, p=chances)

    def ago(self, least: int, spare: int) -> np.ndarray:
        """A count of last values, mostly small, that leaves ``spare`` before them."""
        most = np.maximum(self.lengths - spare, least)
        return np.floor(least + (most + 1 - least) * self.between(0, 1) ** 2.5)


def plain_windows(
    period: int, count: int, rng: np.random.Generator, young: bool = False
) -> Windows:
    """Examples of one period. ``young`` adds the shapes of a product's start."""
    seasonal = (rng.random((count, 1)) < 0.36) & (period > 1)
    lengths = np.exp(rng.uniform(np.log(4.7), np.log(max(40, 4 * period)), (count, 1)))
    cycles = np.maximum(period * np.exp(rng.uniform(0.15, 1.5, (count, 1))), period + 3)
    long = rng.uniform(20, max(110, 4 * period), (count, 1))
    lengths = np.where(seasonal | (rng.random((count, 1)) < 0.25), cycles, lengths)
    lengths = np.where(rng.random((count, 1)) < 0.08, np.maximum(long, cycles), lengths)
    # Real series of a few points are many, and would drown the plain ones.
    few = ~seasonal & (rng.random((count, 1)) < (0.4 if young else 0.25))
    lengths = np.where(few, 5 + 4.5 * rng.random((count, 1)) ** (1.5 + young), lengths)
    lengths, horizon = lengths.astype(int), max(period, STEPS)
    draw = _Draws(rng, lengths, np.arange(1 - lengths.max(), horizon + 1))

    steady = draw.some(np.where(seasonal, 0.85, 0.4))
    trend, spread = _trend(draw, period, seasonal, steady)
    if young:
        trend, spread = _from_nothing(draw, trend, spread, ~steady & ~seasonal)
    trend, spread, later, event = _lasting_event(draw, trend, spread, period, steady)
    if young:
        trend, spread = _ramped_up(draw, trend, spread, (event == "launch") & ~seasonal)
    truth, grain = _with_season(draw, trend, period, seasonal)
    memory = rng.uniform(0, 0.5)
    lasting = lfilter([(1 - memory**2) ** 0.5], [1, -memory], draw.noise())
    noise = spread * grain * np.where(draw.some(0.15), lasting, draw.noise())
    values = _with_odd_values(draw, (truth + noise) * later, period, event == "odd")
    if young:
        part_done = draw.some(0.05) & (lengths >= 7) & (event == "none")
        values = (
            np.where(part_done & (draw.time == 0), draw.between(0, 0.6), 1) * values
        )
    values = np.where(truth.min(axis=1, keepdims=True) >= 0, values.clip(min=0), values)
    values = _rounded(draw, values, spread)

    rare = draw.some(0.05) & (lengths > 8) & ~seasonal
    mean = draw.size(0.08, 1.5)
    sales = rng.poisson(mean, values.shape) * np.where(
        draw.some(0.3), np.exp(0.4 * draw.noise()), 1.0
    )
    values = np.where(rare, sales, values)
    trend, truth = (np.where(rare, mean, x) for x in (trend, truth))
    target = np.where(rare, np.floor(mean + 0.31), truth)

    known = draw.time <= 0
    reach = np.where(steady, horizon, STEPS)
    steps = 1 + ((np.arange(STEPS) + draw.between(0, 1)) / STEPS * reach).astype(int)

    def ahead(table: np.ndarray) -> np.ndarray:
        return np.take_along_axis(table, known.sum() - 1 + steps, axis=1)

    move = np.abs(ahead(trend) - trend[:, known][:, -1:])
    size = np.abs(trend[:, known][:, -1:])
    swing = np.abs(truth - trend)[:, ~known].mean(axis=1, keepdims=True)
    tolerance = (
        0.2 * move
        + 0.7 * ahead(spread)
        + 0.05 * swing
        + 0.01 * size * (event != "none")
    )
    tolerance *= np.where(few, 0.75, 1.0)
    tolerance = np.where(rare, 0.5 * mean, tolerance) + 0.03 * (event == "stop")
    rows = known & (draw.time > -lengths)
    offsets = offsets_of(lengths[:, 0])
    history = Batch(values[rows], offsets, np.arange(offsets[-1]), Calendar("integer"))
    return Windows(
        period,
        with_holes(history, 0.12, rng),
        steps,
        ahead(values),
        ahead(trend),
        tolerance,
        ahead(truth),
        ahead(target),
    )


def _trend(
    draw: _Draws, period: int, seasonal: np.ndarray, steady: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The path without a season or events, and the size of the noise on it."""
    n, time = draw.lengths, draw.time
    age = (time + n - 1).clip(0, n + 12)
    kind = draw.one_of(_TRENDS | dict.fromkeys(_BENDS, 1))
    kind = np.where(seasonal, np.where(draw.some(0.7), "line", "exponential"), kind)
    rate = draw.sign(0.55) * draw.size(0.015, np.minimum(0.45, 7 / n))
    rate = np.where(seasonal, rate.clip(-1 / period, 1 / period) * 0.6, rate)
    turn = (time + draw.ago(5, 3)).clip(min=0)
    before = np.where(draw.some(0.4), 0.0, draw.between(-1.5, 3))
    middle = n * draw.between(0.3, 1.1)
    shapes = {
        "line": age * 1.0,
        "kink": before * (age - turn) + turn * draw.some(0.8),
        "power": (age + 1) ** draw.between(0.4, 2.5),
        "saturating": -np.exp(-age * draw.size(1, 5) / n),
        "logistic": 1 / (1 + np.exp((middle - age) * draw.size(4, 12) / n)),
    }
    path = np.select([kind == name for name in shapes], list(shapes.values()))
    path *= draw.sign(0.55)
    used = (time > -n) & (time <= np.where(draw.some(0.85), 4, 0))
    low = np.where(used, path, np.inf).min(axis=1, keepdims=True)
    span = np.where(used, path, -np.inf).max(axis=1, keepdims=True) - low + 1e-9
    above = np.where(seasonal, draw.size(0.3, 10), draw.size(0.5, 300) / n)
    signed = draw.some(0.07)
    path = (path - low) / span + np.where(signed, draw.between(-2, 0), above)
    path = np.where(signed, path, path.clip(min=0))
    path = np.where(kind == "exponential", np.exp(rate * (age - n)), path)

    pace = np.abs(np.gradient(path, axis=1))
    typical = np.where(time > -n, pace, 0)[:, time <= 0].sum(axis=1, keepdims=True) / n
    pace = np.where(kind == "exponential", pace, typical)
    rough = draw.size(0.01, (0.08 * n**0.6).clip(0.2, 0.6))
    spread = pace * np.where(draw.some(0.25), draw.size(0.0005, 0.02), rough)
    spread = np.where(seasonal, np.abs(path) * draw.size(0.002, 0.05), spread)

    growth = draw.between(-0.08, 0.2) * draw.some(0.7) * seasonal * min(period / 4, 1)
    gentle = np.exp(growth / period * time) * np.where(signed & ~seasonal, -1, 1)
    level = draw.size(0.003, np.where(seasonal, 0.06, 0.2))
    level = np.where(seasonal | draw.some(0.3), level, draw.size(0.01, 0.18))
    spread = np.where(steady, np.abs(gentle) * level, spread)
    return np.where(steady, gentle, path), spread + 1e-7


def _from_nothing(
    draw: _Draws, trend: np.ndarray, spread: np.ndarray, allowed: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Some trends take off: as a power of time, by compounding, or after a lull."""
    age = (draw.time + draw.lengths + draw.between(-0.6, 1)).clip(
        0.1, draw.lengths + 14
    )
    power = age ** np.where(draw.some(0.2), 1.0, draw.between(0.45, 2.5))
    fast = draw.some(0.45) & (draw.lengths < 8)
    power = np.where(fast, np.exp(draw.between(0.12, 0.35) * age), power)
    pace = np.gradient(power, axis=1).clip(min=0.02)
    lull = draw.some(0.25) & (draw.lengths > 8)
    turned = draw.size(2, 60) + (draw.time + 5 + draw.between(0, 3)).clip(min=0)
    path, pace = np.where(lull, turned, power), np.where(lull, 1.0, pace)
    chosen = allowed & draw.some(0.36)
    noise = pace * draw.size(0.01, 0.18)
    return np.where(chosen, path, trend), np.where(chosen, noise, spread)


def _lasting_event(
    draw: _Draws, trend: np.ndarray, spread: np.ndarray, period: int, steady: np.ndarray
) -> tuple[np.ndarray, ...]:
    """Steps, launches and ends. Also a factor on what comes, if a step is undone."""
    time, now = draw.time, np.flatnonzero(draw.time == 0)
    event = draw.one_of(_EVENTS)
    event = np.where((draw.lengths < 8) | draw.some(0.5 * ~steady), "none", event)
    since = draw.ago(3, 4)
    after = time > -since
    spread = np.where(steady & (event != "none"), np.minimum(spread, 0.05), spread)
    noise = spread[:, now] + np.abs(trend[:, now] - trend[:, now - 1]) / 3
    least = 1.15 + 12 * noise / (np.abs(trend[:, now]) + 1e-9)
    factor = np.minimum(least * draw.size(1, 3), 30) ** draw.sign()
    away = ~after & (time > -since - draw.ago(3, 7))
    changed = np.select([event == "step", event == "return"], [~after, away], False)
    earlier = np.where(changed, 1 / factor, 1.0)
    earlier = np.where((event == "launch") & ~after, 0.0, earlier)
    earlier = np.where((event == "stop") & after, 0.0, earlier)
    undone = (event == "step") & draw.some(0.2 * 0.5 ** (since - 3)) & (time > 0)
    return (
        trend * earlier,
        spread * earlier + 1e-9,
        np.where(undone, 1 / factor, 1),
        event,
    )


def _ramped_up(
    draw: _Draws, trend: np.ndarray, spread: np.ndarray, launched: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Half of the launches climb from nothing, rather than start at their level."""
    age = np.cumsum(trend != 0, axis=1)
    chosen = launched & draw.some(0.5) & (age[:, draw.time == 0] > 3)
    ramp = (age + draw.between(-0.5, 1)).clip(min=0) ** draw.between(0.8, 1.3)
    noise = draw.size(0.01, 0.2) * (age > 0) + 1e-9
    return np.where(chosen, ramp * (age > 0), trend), np.where(chosen, noise, spread)


def _with_season(
    draw: _Draws, trend: np.ndarray, period: int, seasonal: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The path with its season, and the factor that this puts on the noise."""
    count, rng = len(trend), draw.rng
    logs = season_shapes(rng, count, period) * draw.size(0.12, 0.6)
    peaks = rng.random((count, period)) < 0.02
    peaks[np.arange(count), rng.integers(period, size=count)] = True
    spiky = draw.some(0.15 * (draw.lengths >= 2 * period))
    logs = np.where(
        spiky, peaks * draw.size(0.35, 1.3) + logs * draw.size(0.01, 0.3), logs
    )
    factors = np.exp(logs)
    closed = (np.arange(period) + rng.integers(period, size=(count, 1))) % period
    closed = draw.some(0.1 * (period > 4)) & (closed < period * draw.between(0.05, 0.4))
    factors = np.where(
        closed, factors * draw.size(0.003, 0.2) * draw.some(0.4), factors
    )
    factors = (factors / factors.mean(axis=1, keepdims=True))[:, draw.time % period]
    # A peak is seldom of one height.
    factors *= np.exp(
        spiky
        * peaks[:, draw.time % period]
        * draw.noise()
        * (draw.time <= 0)
        * draw.size(0.01, 0.25)
    )
    factors = np.where(seasonal, factors, 1.0)
    known = (draw.time > -draw.lengths) & (draw.time <= 0)
    lowest = np.where(known, trend, np.inf).min(axis=1, keepdims=True)
    added = (draw.some(0.2) & (lowest > 0)) | (lowest < 0)
    amounts = np.abs(lowest) * np.where(draw.some(0.25), draw.size(1, 10), 1.0)
    amounts = np.where(lowest < 0, 1.0, amounts) * (factors - 1)
    return np.where(added, trend + amounts, trend * factors), np.where(
        added, 1, factors
    )


def _with_odd_values(
    draw: _Draws, values: np.ndarray, period: int, chosen: np.ndarray
) -> np.ndarray:
    """Spikes and dips of a value or a few. One at the very end sometimes lasts."""
    last = draw.some(0.35 if period > 1 else 0.12)
    span = np.where(
        draw.some(0.7), 1, np.where(last | (period < 7) | draw.some(0.5), 2, 3)
    )
    end = np.where(last, 0, -np.floor(draw.between(1, draw.lengths - span + 1)))
    odd = (draw.time > end - span) & ((draw.time <= end) | (last & draw.some(0.2)))
    dip = draw.between(0, 0.75) * draw.some(0.85)
    factor = np.where(draw.some(np.where(last, 0.7, 0.4)), dip, draw.size(1.5, 12))
    return np.where(chosen & odd, values * factor, values)


def _rounded(draw: _Draws, values: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """Typed figures have few digits."""
    unit = np.where(draw.time > -draw.lengths, spread, np.inf)
    unit = np.where(unit > 1e-8, unit, np.inf).min(axis=1, keepdims=True).clip(max=1)
    unit = unit * draw.size(0.3, 2.5)
    return np.where(draw.some(0.25), np.round(values / unit) * unit, values)
