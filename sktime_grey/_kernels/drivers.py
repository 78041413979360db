"""Time responses of the models with drivers.

``inputs`` is laid out like the paths, and holds the drivers' combined effect.
"""

import math

import numpy as np

from sktime_grey._kernels.common import Floats, Ints, kernel, phi1, phi2


@kernel
def discrete(firsts: Floats, offsets: Ints, ratios: Floats, inputs: Floats) -> Floats:
    """The increments of ``z(k) = ratio z(k-1) + input(k)``."""
    out = np.empty(len(inputs))
    for i in range(len(firsts)):
        start = offsets[i]
        out[start] = firsts[i]
        out[start + 1] = (ratios[i] - 1) * firsts[i] + inputs[start + 1]
        for k in range(start + 2, offsets[i + 1]):
            out[k] = ratios[i] * out[k - 1] + (inputs[k] - inputs[k - 1])
    return out


@kernel
def convolved(firsts: Floats, offsets: Ints, a: Floats, inputs: Floats) -> Floats:
    """The increments of ``dz/dt + a z = input(t)``, exact for straight-line inputs."""
    ratios, pushes = np.empty(len(a)), np.zeros(len(inputs))
    for i in range(len(a)):
        ratios[i], level, slope = math.exp(-a[i]), phi1(-a[i]), phi2(-a[i])
        for k in range(offsets[i] + 1, offsets[i + 1]):
            pushes[k] = level * inputs[k - 1] + slope * (inputs[k] - inputs[k - 1])
    return discrete(firsts, offsets, ratios, pushes)


@kernel
def approximate(firsts: Floats, offsets: Ints, a: Floats, inputs: Floats) -> Floats:
    """The classical response, which takes each input to have held from the start."""
    out = np.empty(len(inputs))
    for i in range(len(firsts)):
        out[offsets[i]] = previous = firsts[i]
        for k in range(offsets[i] + 1, offsets[i + 1]):
            time = k - offsets[i]
            z = firsts[i] * math.exp(-a[i] * time) + inputs[k] * time * phi1(
                -a[i] * time
            )
            out[k], previous = z - previous, z
    return out
