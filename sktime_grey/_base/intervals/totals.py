"""Intervals of a sum of forecasts, from the quantiles of its steps."""

from typing import Any

import numpy as np
from scipy.special import ndtri

from sktime_grey._kernels.common import Floats

# The correlation between two steps' errors, for a model that does not know its own
USUALLY_TOGETHER = 0.8
# Quantiles, and the weights with which they come near the mean
TO_MEAN = {0.025: 0.06, 0.1: 0.17, 0.5: 0.54, 0.9: 0.17, 0.975: 0.06}


def alpha_for(coverage: list[float]) -> list[float]:
    """The quantiles that `bounds` needs, ascending."""
    return sorted({*TO_MEAN, *_ends(coverage)})


def bounds(
    total: Floats, quantiles: Floats, coverage: list[float], together: Any
) -> list[Floats]:
    """Each lower and upper bound. ``quantiles`` is (series, steps, `alpha_for`).

    Means add up where medians do not, so the steps' errors are counted from those.
    """
    at = dict(zip(alpha_for(coverage), np.moveaxis(quantiles, 2, 0), strict=True))
    mean, found = sum(weight * at[p] for p, weight in TO_MEAN.items()), []
    deviation = np.sqrt(sum(w * (at[p] - mean) ** 2 for p, w in TO_MEAN.items()))
    for p in _ends(coverage):
        side = 1 if p > 0.5 else -1
        gaps = (side * (at[p] - mean)).clip(min=0)
        # Where outcomes pile up on a limit, as at zero, its gap understates the spread.
        piled = at[0.975] == at[0.9] if side > 0 else at[0.025] == at[0.1]
        furthest = gaps.sum(axis=1)
        gaps = np.where(piled, np.maximum(gaps, side * ndtri(p) * deviation), gaps)
        apart, as_one = np.hypot.reduce(gaps, axis=1), gaps.sum(axis=1)
        reach = np.hypot(np.sqrt(1 - together) * apart, np.sqrt(together) * as_one)
        bound = np.sum(mean, axis=1) + side * np.minimum(reach, furthest)
        found.append(np.maximum(bound, total) if side > 0 else np.minimum(bound, total))
    return found


def _ends(coverage: list[float]) -> list[float]:
    return [round(0.5 + side * c, 12) for c in coverage for side in (-0.5, 0.5)]
