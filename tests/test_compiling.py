"""Kernels run as plain Python until compiling pays, and give the same either way."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from sktime_grey import PSO, AutoGrey
from sktime_grey._kernels import common, compiling
from tests.support import (
    GROWING,
    ROOT,
    build,
    every_forecaster,
    noisy_growth,
    panel_of,
    shaped,
)

AWKWARD = {
    "growing": GROWING,
    "noisy": noisy_growth(16) * np.tile([1, 1.4, 0.8, 1.1], 4),
    "constant": [7] * 8,
    "zeros": [0] * 8,
    "mostly zeros": [0, 2, 0, 0, 1, 0, 0, 3, 0],
    "late": [0, 0, 0, 0, 0, 0, 0, 5],
    "negative": [3, -4, 2, -8, 5, -1, -9, 4],
    "line": np.arange(8),
    "spike": [5, 6, 5, 7, 500, 6, 5, 7, 6, 5, 6, 7],
    "tiny": 1e-12 * noisy_growth(8, 1),
    "huge": 1e15 * noisy_growth(8, 2),
    "one": [3],
    "two": [3, 5],
    "three": [3, 5, 0],
}


@every_forecaster
def test_the_numbers_are_the_same_to_the_last_digit(cls, monkeypatch):
    y = panel_of({name: pd.Series(x, dtype=float) for name, x in AWKWARD.items()})
    brief = {"optimizer": PSO(3, 1)} if "optimizer" in cls.get_param_names() else {}
    found = []
    for choice in ("never", "always"):
        monkeypatch.setenv("SKTIME_GREY_COMPILE", choice)
        model = build(cls, 4, **brief).set_config(on_error="nan")
        table = model.fit(shaped(model, y)).forecast_table(4, coverage=0.8)
        found.append(np.r_[table.iloc[:, 2:].stack(), model.fitted_values().stack()])
    assert_array_equal(*found)


def test_so_they_are_with_drivers_siblings_and_holes(monkeypatch):
    y = panel_of({k: pd.Series(AWKWARD["noisy"] + k).drop(k + 3) for k in range(4)})
    steps = pd.MultiIndex.from_product([range(4), range(18)], names=y.index.names)
    X = pd.DataFrame({"price": noisy_growth(len(steps), 3)}, steps)
    found = []
    for choice in ("never", "always"):
        monkeypatch.setenv("SKTIME_GREY_COMPILE", choice)
        found.append(AutoGrey(4, pool=True).fit(y, X).forecast_table(2, X))
    pd.testing.assert_frame_equal(*found, check_exact=True)


def test_what_another_process_has_compiled_is_found():
    common.magnitude.compiled(np.arange(3.0))
    assert compiling.Kernel(common.magnitude.function)._is_cached


def test_a_twin_overflows_as_compiled_code_does():
    with np.errstate(all="ignore"):
        assert common.phi1.twin(1000.0) == np.inf


@pytest.fixture
def fresh(monkeypatch):
    """A kernel that nothing has called, and the calls that reach its compiled form."""
    monkeypatch.delenv("SKTIME_GREY_COMPILE", raising=False)
    monkeypatch.setattr(compiling.Kernel, "_is_cached", False)
    compiling._announce.cache_clear()
    kernel, calls = compiling.Kernel(common.magnitude.function), []
    kernel.compiled = lambda x: calls.append(len(x)) or np.abs(x).max()
    return kernel, calls


def test_a_large_job_compiles_and_says_so(fresh, caplog):
    kernel, calls = fresh
    assert kernel(np.arange(9.0)) == 8
    assert (calls, caplog.text) == ([], "")
    assert kernel(np.arange(50_000.0)) == 49_999
    assert calls == [50_000]
    assert "compiling" in caplog.text


def test_many_small_jobs_reach_the_compiled_form_from_any_thread(fresh):
    kernel, calls = fresh
    with ThreadPoolExecutor(4) as threads:
        sizes = set(threads.map(kernel, [np.arange(1000.0)] * 20_000))
    assert sizes == {999}
    assert calls


def test_a_first_forecast_compiles_nothing(tmp_path):
    script = """
from sktime.split import ExpandingGreedySplitter
from sktime_grey import DGM11, GM11, NGBM11, AutoGrey, compare, datasets
y, models = datasets.load_gdp(), [AutoGrey(), GM11(), DGM11(), NGBM11()]
for model in models:
    model.fit(y).forecast_table([1, 2, 3])
compare(y, models, ExpandingGreedySplitter(1, 3))
"""
    names = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "SKTIME_GREY_COMPILE": ""}
    subprocess.run([sys.executable, "-c", script], env=names, cwd=ROOT, check=True)
    assert not list(tmp_path.rglob("*.nbi"))
