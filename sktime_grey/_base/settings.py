"""Checks of an estimator's settings, with one form of message."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any, NoReturn

from sktime_grey.optimize._swarm import Swarm


def refuse(owner: object, name: str, expected: str) -> NoReturn:
    """Say what the setting ``name`` should have been."""
    raise ValueError(
        f"{type(owner).__name__}: {name} must be {expected}, "
        f"not {getattr(owner, name)!r}."
    )


def is_number(value: Any) -> bool:
    """Whether this is a finite real number."""
    real = isinstance(value, Real) and not isinstance(value, bool)
    return real and math.isfinite(value)


def check_number(
    owner: object, name: str, interval: str, optional: bool = True
) -> None:
    """Require a number in an interval written like ``"(0, 1]"``."""
    value = getattr(owner, name)
    if value is None and optional:
        return
    low, high = map(float, interval[1:-1].split(","))
    inside = (
        is_number(value)
        and (value >= low if interval[0] == "[" else value > low)
        and (value <= high if interval[-1] == "]" else value < high)
    )
    if not inside:
        refuse(owner, name, f"a number in {interval}" + " or None" * optional)


def check_count(owner: object, name: str, least: int, optional: bool = True) -> None:
    """Require a whole number of at least ``least``."""
    value = getattr(owner, name)
    if value is None and optional:
        return
    if not (is_number(value) and isinstance(value, Integral) and int(value) >= least):
        refuse(
            owner, name, f"a whole number of at least {least}" + " or None" * optional
        )


def check_choice(owner: object, name: str, choices: Collection[Any]) -> None:
    """Require one of a few values."""
    if getattr(owner, name) not in list(choices):
        refuse(owner, name, "one of " + ", ".join(map(repr, choices)))


def check_shared(owner: Any) -> None:
    """Check those of the settings common to many models that ``owner`` has."""
    shift = getattr(owner, "shift", "auto")
    if not is_number(shift) and not (isinstance(shift, str) and shift == "auto"):
        refuse(owner, "shift", "'auto' or a number")
    optimizer = getattr(owner, "optimizer", None)
    if optimizer is not None and not isinstance(optimizer, Swarm):
        refuse(owner, "optimizer", "GWO(...), PSO(...) or None")
    if hasattr(owner, "sp"):
        check_count(owner, "sp", 1)
    if hasattr(owner, "damping"):
        check_number(owner, "damping", "(0, 1]")
