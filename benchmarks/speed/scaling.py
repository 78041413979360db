"""How time and memory grow, what threads give, and the cost of the first call."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator

import sktime_grey as grey
from benchmarks.speed.measure import (
    Row,
    duration,
    faster,
    forecasting,
    in_turns,
    panel,
    peak_bytes,
    timed,
)

MODELS = [grey.GM11(), grey.DampedDGM(), grey.AutoGrey()]


def megabytes(size: float) -> str:
    return f"{size / 1e6:,.0f} MB"


def ten_times() -> Iterator[Row]:
    for model in MODELS:
        count = 5_000 if isinstance(model, grey.DampedDGM) else 50_000
        small = forecasting(model, panel(count))
        small()
        memory = peak_bytes(small)
        for what, y in [("series", panel(10 * count)), ("length", panel(count, 200))]:
            large = forecasting(model, y)
            (time, more_time), more_memory = in_turns(small, large), peak_bytes(large)
            yield Row(
                f"{type(model).__name__}, ten times the {what}",
                f"{duration(more_time)}, {megabytes(more_memory)}",
                f"{count:,} x 20: {duration(time)}, {megabytes(memory)}",
                f"{more_time / time:.1f}x time, {more_memory / memory:.1f}x memory",
                "at most 12x",
            )


def a_million() -> Iterator[Row]:
    y = panel(1_000_000)
    size = y.memory_usage(deep=True).sum()
    for model in MODELS:
        peak = peak_bytes(forecasting(model, y))
        work = f"{type(model).__name__}, 1,000,000 series x 20, extra memory"
        yield Row(
            work,
            megabytes(peak),
            f"the input: {megabytes(size)}",
            f"{peak / size:.1f}x",
            "at most 4x",
        )


def threads() -> Iterator[Row]:
    y, one = panel(60_000), grey.DampedDGM()
    config = {"backend:parallel": "threading", "backend:parallel:params": {"n_jobs": 2}}
    two = one.clone().set_config(**config)
    times = in_turns(forecasting(two, y), forecasting(one, y))
    yield faster(
        "DampedDGM, 60,000 series, 2 threads", times[0], "1 thread", times[1], "1.7x"
    )


def first_forecast() -> Iterator[Row]:
    def seconds(script: str, cache: str) -> float:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        return timed(
            lambda: subprocess.run(
                [sys.executable, "-c", script], env=environment, check=True
            )
        )

    for name, limit in [("GM11", 15), ("AutoGrey", 30)]:
        script = (
            f"import pandas as pd; from sktime_grey import {name};"
            f"{name}().fit(pd.Series([3.0, 4, 6, 7, 9])).predict([1, 2])"
        )
        with tempfile.TemporaryDirectory() as cache:
            baseline = min(
                seconds("import sktime.forecasting.base", cache) for _ in range(3)
            )
            cold = seconds(script, cache)
            cached = min(seconds(script, cache) for _ in range(3))
        for state, time, target in [
            ("after install", cold, limit),
            ("cached", cached, 1.5),
        ]:
            yield Row(
                f"{name}, first forecast, {state}",
                duration(time),
                f"importing sktime: {duration(baseline)}",
                f"{time - baseline:.1f} s more",
                f"at most {target} s",
            )
