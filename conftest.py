"""Draw without a screen, and offer a quick selection of the tests."""

import gc
import os
from pathlib import Path

import pytest

os.environ["MPLBACKEND"] = "Agg"
# sktime and numba keep so many objects that frequent collections are slow.
gc.set_threshold(100_000, 20, 50)

# These check many combinations, or start other processes.
_SLOW = (
    "tests/drop_in",
    "tests/files/test_command",
    "tests/test_backtest",
    "tests/test_conformance",
    "tests/test_distributed",
    "tests/test_docs",
    "tests/test_inputs_offsets",
    "tests/test_inputs_panels",
    "tests/test_inputs_values",
    "tests/test_tuner",
)


def pytest_addoption(parser: pytest.Parser) -> None:
    """Add ``--quick`` and ``--all-cases``."""
    parser.addoption("--quick", action="store_true", help="leave out the slow tests")
    parser.addoption(
        "--all-cases", action="store_true", help="run every case of the sampled tests"
    )


def pytest_ignore_collect(collection_path: Path, config: pytest.Config) -> bool | None:
    """With ``--quick``, pass over the slow files."""
    name = Path(os.path.relpath(collection_path, config.rootpath)).as_posix()
    return (config.getoption("quick") and name.startswith(_SLOW)) or None


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """Compile first, so that no other test waits for it in plain Python."""
    items.sort(key=lambda item: item.path.name != "test_compiling.py")
    gc.freeze()  # all that the imports made
