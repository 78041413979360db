"""Data, clocks and memory for the speed benchmarks."""

import time
import tracemalloc
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

FH = [1, 2, 3, 4, 5, 6]


class Row(NamedTuple):
    """One line of the table."""

    work: str
    ours: str
    against: str
    ratio: str
    target: str


def faster(work: str, ours: float, peer: str, theirs: float, target: str) -> Row:
    return Row(
        work,
        duration(ours),
        f"{peer}: {duration(theirs)}",
        f"{theirs / ours:,.{2 if theirs < 10 * ours else 0}f}x faster",
        target,
    )


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def best_time(work: Callable[[], Any], repeats: int = 3) -> float:
    """The least of several runs, after one to warm up."""
    work()
    return min(timed(work) for _ in range(repeats))


def in_turns(*works: Callable[[], Any]) -> np.ndarray:
    """Median times, taken in turns so that a slow spell of the machine falls on all."""
    return np.median([[timed(work) for work in works] for _ in range(7)], axis=0)


def timed(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def peak_bytes(work: Callable[[], Any]) -> int:
    """The most memory that Python, numpy and numba held at once for the work."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth_curves(n_series: int, length: int = 20, seed: int = 0) -> np.ndarray:
    rng = np.random.default_rng(seed)
    growth = rng.uniform(0, 1.5, (n_series, 1)) * np.linspace(0, 1, length)
    return 100 * np.exp(growth + rng.normal(0, 0.05, (n_series, length)))


def panel(n_series: int, length: int = 20, text_ids: bool = False) -> pd.DataFrame:
    ids = np.arange(n_series)
    if text_ids:
        ids = [f"item-{i}" for i in np.random.default_rng(0).permutation(n_series)]
    index = pd.MultiIndex.from_product([ids, range(length)], names=["unique_id", "ds"])
    return pd.DataFrame({"y": growth_curves(n_series, length).ravel()}, index)


def forecasting(model: Any, y: Any, fh: list[int] = FH) -> Callable[[], Any]:
    """Fitting and predicting through the public API, as something to time."""
    return lambda: model.clone().fit(y).predict(fh)
