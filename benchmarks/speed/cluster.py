"""Five million series from Parquet, on workers with less memory than the data."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import dask.dataframe as dd
import numpy as np
import pandas as pd
from dask.distributed import Client, LocalCluster

import sktime_grey as grey
from benchmarks.speed.measure import FH, Row, duration, growth_curves, timed
from sktime_grey.distributed import forecast

SERIES, LENGTH, BLOCKS = 5_000_000, 20, 100
WORKERS, WORKER_BYTES = 2, 1_000_000_000


def write_input(folder: Path) -> int:
    """Write each series' two halves to different files; return the size in memory."""
    size, count = 0, SERIES // BLOCKS
    for block in range(BLOCKS):
        rows = pd.DataFrame(
            {
                "id": np.repeat(np.arange(count) + block * count, LENGTH),
                "time": np.tile(np.arange(LENGTH), count),
                "y": growth_curves(count, LENGTH, seed=block).ravel(),
            }
        )
        size += rows.memory_usage(index=False).sum()
        for late, half in rows.groupby(rows["time"] >= LENGTH // 2):
            half.to_parquet(folder / f"{late}-{block}.parquet", index=False)
    return size


def five_million() -> Iterator[Row]:
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        tempfile.TemporaryDirectory() as source,
        tempfile.TemporaryDirectory() as target,
    ):
        size = write_input(Path(source))
        cluster = LocalCluster(n_workers=WORKERS, memory_limit=WORKER_BYTES, **options)
        with cluster, Client(cluster):
            lazy = forecast(grey.GM11(), dd.read_parquet(source), FH)
            seconds = timed(lambda: lazy.to_parquet(target, write_index=False))
            written = int(dd.read_parquet(target)["y"].count().compute())
    if written != SERIES * len(FH):
        raise RuntimeError(f"Only {written} forecasts were written.")
    yield Row(
        "GM11 on Dask, 5,000,000 series x 20, Parquet to Parquet",
        duration(seconds),
        f"{size / 1e9:.1f} GB; {WORKERS} workers of {WORKER_BYTES / 1e9:.0f} GB",
        f"{SERIES / seconds:,.0f} series/s",
        "completes",
    )
