"""GM(1,1) on unequal time steps. The series here have no missing values."""

import math

import numpy as np

from sktime_grey._kernels.common import Floats, Ints, kernel, longest, magnitude, phi1
from sktime_grey._kernels.first_order import NO_VARIATION


@kernel
def fit(
    values: Floats, offsets: Ints, ticks: Ints, stride: int
) -> tuple[Floats, Floats]:
    """The a and b of ``x(k) = -a g(k) + b``, where z adds each value times its gap."""
    a, b = np.empty(len(offsets) - 1), np.empty(len(offsets) - 1)
    background = np.empty(longest(offsets))
    for i in range(len(a)):
        x, t = values[offsets[i] : offsets[i + 1]], ticks[offsets[i] : offsets[i + 1]]
        m, scale = len(x) - 1, magnitude(x)
        z, mean_level, mean_x = x[0] / scale, 0.0, 0.0
        for k in range(1, m + 1):
            area = x[k] / scale * ((t[k] - t[k - 1]) / stride)
            background[k] = z + 0.5 * area
            z += area
            mean_level += background[k] / m
            mean_x += x[k] / scale / m
        squares, products = 0.0, 0.0
        for k in range(1, m + 1):
            squares += (background[k] - mean_level) ** 2
            products += (background[k] - mean_level) * (x[k] / scale - mean_x)
        rate = products / squares if squares > NO_VARIATION * m * z**2 else 0.0
        a[i], b[i] = -rate, (mean_x - rate * mean_level) * scale
    return a, b


@kernel
def curve_at(
    values: Floats,
    offsets: Ints,
    ticks: Ints,
    stride: int,
    a: Floats,
    b: Floats,
    wanted: Ints,
    wanted_offsets: Ints,
) -> Floats:
    """The mean of dz/dt over the gap that ends at each wanted tick.

    An observation has its own gap. Any other time takes the mean gap, so that a
    value does not depend on which other times are wanted.
    """
    out = np.empty(len(wanted))
    for i in range(len(a)):
        first, t = values[offsets[i]], ticks[offsets[i] : offsets[i + 1]]
        mean_gap = (t[-1] - t[0]) / stride / (len(t) - 1)
        for j in range(wanted_offsets[i], wanted_offsets[i + 1]):
            k = min(np.searchsorted(t, wanted[j]), len(t) - 1)
            if wanted[j] == t[0]:
                out[j] = first
                continue
            gap = (t[k] - t[k - 1]) / stride if wanted[j] == t[k] else mean_gap
            since = (wanted[j] - t[0]) / stride - gap
            out[j] = (b[i] - a[i] * first) * math.exp(-a[i] * since) * phi1(-a[i] * gap)
    return out
