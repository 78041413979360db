"""The one rule for when a kernel is compiled.

Compiling takes seconds, and plain Python forecasts a short series in milliseconds. So a
kernel's twin serves until a job is large, or until the small ones have taken about half
as long as compiling would. Each call decides for itself.
"""

import logging
import os
import sys
import time
from collections.abc import Callable
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import typeof_impl

from sktime_grey._kernels.twins import twin_of

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Plain Python and the compiler both take longer over more code, so one size suits all.
_LARGE = 20_000  # values in an argument that has a row for each value or series
_SECONDS_TO_COMPILE, _SECONDS_PER_BYTE = 0.5, 6e-4  # of bytecode
_SECONDS_TO_LOAD = 0.2  # from numba's cache


class Kernel:
    """A function of arrays that runs as plain Python, or compiled once that pays."""

    def __init__(self, function: FunctionType) -> None:
        update_wrapper(self, function)
        self.function = function
        options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
        try:
            self.compiled = numba.njit(cache=True, **options)(function)
        except RuntimeError:  # numba found no writable folder for its cache
            self.compiled = numba.njit(**options)(function)
        # Threads may lose an update of these, which only puts off compiling a little.
        self._seconds, self._values, self._is_compiled = 0.0, 0, False

    def __call__(self, *arguments: Any) -> Any:
        """Run whichever is due. Both give the same result."""
        choice = os.environ.get("SKTIME_GREY_COMPILE")
        if choice != "never" and (self._is_compiled or choice == "always"):
            return self.compiled(*arguments)
        values = getattr(arguments[0], "size", 1)
        if choice != "never" and self._is_worth_compiling(values):
            if not self._is_cached:
                _announce()
            self._is_compiled = True
            return self.compiled(*arguments)
        twin, started = self.twin, time.thread_time()
        with np.errstate(all="ignore"):
            result = twin(*arguments)
        self._seconds += time.thread_time() - started
        self._values += values
        return result

    def __reduce__(self) -> str:
        return self.function.__name__

    @cached_property
    def twin(self) -> Callable[..., Any]:
        """The plain function, which calls the twins of other kernels."""
        used = self._used(self.function.__globals__)
        return twin_of(self.function, {n: self._plain(v) for n, v in used.items()})

    def _is_worth_compiling(self, values: int) -> bool:
        expected = self._seconds * (1 + values / max(self._values, 1))
        # Another process may have compiled it since the last call.
        kept = expected > _SECONDS_TO_LOAD / 2 and self._is_cached
        return values >= _LARGE or kept or expected > self._cost / 2

    @cached_property
    def _cost(self) -> float:
        size = sum(len(k.function.__code__.co_code) for k in self._reached)
        return _SECONDS_TO_COMPILE + _SECONDS_PER_BYTE * size

    @property
    def _is_cached(self) -> bool:
        """Whether numba has kept this kernel, by the name of its index file."""
        code, folder = self.function.__code__, self.compiled.stats.cache_path
        source, python = Path(code.co_filename), "{}{}".format(*sys.version_info)
        python += getattr(sys, "abiflags", "")
        name = f"{source.stem}.{code.co_name}-{code.co_firstlineno}.py{python}.nbi"
        try:
            return Path(folder, name).stat().st_mtime >= source.stat().st_mtime
        except (OSError, TypeError):  # there is no such file, or no folder for it
            return False

    @cached_property
    def _reached(self) -> set["Kernel"]:
        """The kernel itself, and all that it calls."""
        found = list(self._used(self.function.__globals__).values())
        found += [
            v for m in filter(_is_ours, found) for v in self._used(vars(m)).values()
        ]
        called = (k._reached for k in found if isinstance(k, Kernel) and k is not self)
        return {self}.union(*called)

    def _used(self, names: dict[str, Any]) -> dict[str, Any]:
        return {n: names[n] for n in self.function.__code__.co_names if n in names}

    def _plain(self, value: Any) -> Any:
        if _is_ours(value):
            used = self._used(vars(value))
            return SimpleNamespace(**{n: self._plain(v) for n, v in used.items()})
        return value.twin if isinstance(value, Kernel) and value is not self else value


def kernel(function: _Function) -> _Function:
    """Make a `Kernel`. Division by zero gives inf or NaN in it, as in numpy."""
    return cast(_Function, Kernel(cast(FunctionType, function)))


@typeof_impl.register(Kernel)
def _as_numba_sees_it(value: Kernel, context: Any) -> Any:
    return typeof_impl(value.compiled, context)


def _is_ours(value: Any) -> bool:
    return isinstance(value, ModuleType) and value.__name__.startswith("sktime_grey.")


@cache
def _announce() -> None:
    logging.getLogger("sktime_grey").warning(
        "sktime-grey is compiling its models for this much work. That takes up to a "
        "minute, and is kept for later runs."
    )
