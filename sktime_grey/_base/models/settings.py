"""Checks of an estimator's settings, with one form of message."""

import math
from collections.abc import Callable, Collection
from numbers import Integral, Real
from typing import Any, NoReturn

import numpy as np

from sktime_grey._base.models.objectives import MEASURES
from sktime_grey.optimize._foreign import is_optimizer
from sktime_grey.optimize._parameter import is_range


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
    if not _is_in(value, interval):
        refuse(owner, name, f"a number in {interval}" + " or None" * optional)


def check_searched(owner: object, name: str, interval: str, other: str = "") -> None:
    """Require a number, a range of them to search, or None."""
    if not is_searchable(getattr(owner, name), interval):
        ways = f"a range (low, high) of such numbers{other and ', '}{other} or None"
        refuse(owner, name, f"a number in {interval}, {ways}")


def is_searchable(value: Any, interval: str) -> bool:
    """Whether this is None, a number in the interval, or a rising pair of them."""
    if is_range(value):
        return all(_is_in(end, interval) for end in value) and value[0] < value[1]
    return value is None or _is_in(value, interval)


def _is_in(value: Any, interval: str) -> bool:
    low, high = map(float, interval[1:-1].split(","))
    return (
        is_number(value)
        and (value >= low if interval[0] == "[" else value > low)
        and (value <= high if interval[-1] == "]" else value < high)
    )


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


def check_shift(owner: Any) -> None:
    """Require "auto" or a number."""
    shift = owner.shift
    if not is_number(shift) and not (isinstance(shift, str) and shift == "auto"):
        refuse(owner, "shift", "'auto' or a number")


def _check_optimizer(owner: Any) -> None:
    optimizer = getattr(owner, "optimizer", None)
    if optimizer is not None and not is_optimizer(optimizer):
        kinds = "GWO(), PSO(), one of mealpy's such as WOA.OriginalWOA(100, 30)"
        refuse(owner, "optimizer", f"{kinds}, a function f(cost, bounds), or None")


def _check_objective(owner: Any) -> None:
    objective = owner.objective
    if not callable(objective) and objective not in list(MEASURES):
        names = ", ".join(map(repr, MEASURES))
        refuse(owner, "objective", f"one of {names}, or a function f(actual, fitted)")


_STANDARD: dict[str, Callable[[Any], None]] = {
    "shift": check_shift,
    "optimizer": _check_optimizer,
    "objective": _check_objective,
    "sp": lambda owner: check_count(owner, "sp", 1),
    "damping": lambda owner: check_number(owner, "damping", "(0, 1]"),
}


def check_settings(model: Any) -> None:
    """Check the settings that a model declares, then run its own check."""
    _check_declarations(model)
    for name in model._standard_settings:
        _STANDARD[name](model)
    for name in model._searched:
        check_searched(model, name, "(-inf, inf)")
        _check_optimizer(model)
    ranges = {n: v for n in model._searched if is_range(v := getattr(model, n))}
    if not ranges:
        model._check_settings()
    for ends in zip(*ranges.values(), strict=True):  # its own check expects numbers
        with_settings(model, dict(zip(ranges, ends, strict=True)))._check_settings()


def with_settings(model: Any, settings: dict[str, Any]) -> Any:
    """A copy of a model for its hooks. `clone` would take most of a search's time."""
    copy = object.__new__(type(model))
    copy.__dict__ = vars(model) | settings
    return copy


def _check_declarations(model: Any) -> None:
    owner, standard = type(model).__name__, model._standard_settings
    if isinstance(standard, str) or not set(standard) <= set(_STANDARD):
        raise ValueError(
            f"{owner}._standard_settings must be a tuple of names from "
            f"{', '.join(map(repr, _STANDARD))}, not {standard!r}."
        )
    for name, ends in model._searched.items():
        if np.shape(ends) != (2,) or not all(map(is_number, ends)) or ends[0] > ends[1]:
            raise ValueError(
                f"{owner}._searched must give {name!r} a finite range (low, high), "
                f"not {ends!r}."
            )
    for name in (*standard, *model._searched):
        if not hasattr(model, name):
            raise ValueError(
                f"{owner} declares the setting {name!r}, but has none. Take it in "
                f"__init__, and set self.{name}."
            )


def fractions(levels: Any, name: str) -> list[float]:
    """Probabilities as sktime takes them."""
    given = np.ravel(levels).tolist()
    wrong = [level for level in given if not (is_number(level) and 0 < level < 1)]
    if wrong or not given:
        percent = wrong and is_number(wrong[0]) and 1 <= wrong[0] < 100
        remedy = f"For {wrong[0]:g}%, pass {wrong[0] / 100:g}" if percent else "Try 0.9"
        raise ValueError(
            f"{name} must lie strictly between 0 and 1, but is {levels!r}. {remedy}."
        )
    return given
