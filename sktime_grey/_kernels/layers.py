"""From the layers between intervals back to the intervals."""

import numpy as np

from sktime_grey._kernels.common import Floats, Ints, kernel


@kernel
def unlayer(layers: Floats, offsets: Ints, firsts: Floats, smooth: bool) -> Floats:
    """Values whose neighbouring means are ``layers``: as many as there are layers."""
    out = np.empty(len(layers))
    for i in range(len(firsts)):
        out[offsets[i]] = firsts[i]
        for k in range(offsets[i] + 1, offsets[i + 1]):
            if smooth:
                out[k] = 0.5 * layers[k - 1] + 0.5 * layers[k]
            else:
                out[k] = 2 * layers[k - 1] - out[k - 1]
    return out
