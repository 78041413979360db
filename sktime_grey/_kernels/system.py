"""The coupled system ``dZ/dt = A Z + B``. Values have one column for each variable.

A row of ``terms`` is A, row by row, then the system's first rate, ``A Z(1) + B``.
"""

import math

import numpy as np

from sktime_grey._kernels.common import Floats, Ints, kernel, longest

_TAYLOR_TERMS = 12  # enough for float64 once the matrix is scaled under 1/4


@kernel
def _multiply(left: Floats, right: Floats, out: Floats) -> None:
    for r in range(len(left)):
        for c in range(len(left)):
            total = 0.0
            for j in range(len(left)):
                total += left[r, j] * right[j, c]
            out[r, c] = total


@kernel
def _exponential(room: Floats) -> Floats:
    """The exponential of ``room[0]``, by scaling and squaring within ``room``."""
    matrix, result, spare = room[0], room[1], room[2]
    size, norm = len(matrix), 0.0
    for r in range(size):
        for c in range(size):
            norm += abs(matrix[r, c])
            result[r, c] = r == c
    halvings = min(max(math.frexp(norm)[1] + 2, 0), 64)
    for term in range(_TAYLOR_TERMS, 0, -1):
        _multiply(matrix, result, spare)
        factor = 0.5**halvings / term
        for r in range(size):
            for c in range(size):
                result[r, c] = (r == c) + spare[r, c] * factor
    for _ in range(halvings):
        _multiply(result, result, spare)
        result, spare = spare, result
    return result


@kernel
def _curve(path: Floats, first: Floats, terms: Floats, room: Floats) -> None:
    m = len(first)
    # With the first rate as an extra column, one exponential gives the step matrix
    # and the first increment, even where A is singular.
    for r in range(m):
        for c in range(m):
            room[0, r, c] = terms[r * m + c]
        room[0, r, m] = terms[m * m + r]
    step = _exponential(room)
    for r in range(m):
        path[0, r], path[1, r] = first[r], step[r, m]
    for k in range(2, len(path)):
        for r in range(m):
            total = 0.0
            for c in range(m):
                total += step[r, c] * path[k - 1, c]
            path[k, r] = total


@kernel
def loss(values: Floats, offsets: Ints, terms: Floats) -> Floats:
    """The mean relative error at ``terms[series, candidate]``, skipping zeros."""
    m = values.shape[1]
    out = np.empty((terms.shape[0], terms.shape[1]))
    paths, room = np.empty((longest(offsets), m)), np.zeros((3, m + 1, m + 1))
    for i in range(len(out)):
        x = values[offsets[i] : offsets[i + 1]]
        for j in range(terms.shape[1]):
            _curve(paths[: len(x)], x[0], terms[i, j], room)
            total, count = 0.0, 0
            for k in range(1, len(x)):
                for c in range(m):
                    if x[k, c] != 0.0:
                        total += abs(paths[k, c] / x[k, c] - 1)
                        count += 1
            out[i, j] = total / max(count, 1)
    return out


@kernel
def simulate(firsts: Floats, path_offsets: Ints, terms: Floats) -> Floats:
    """Paths, from each series' first row."""
    m = firsts.shape[1]
    paths, room = np.empty((path_offsets[-1], m)), np.zeros((3, m + 1, m + 1))
    for i in range(len(firsts)):
        _curve(paths[path_offsets[i] : path_offsets[i + 1]], firsts[i], terms[i], room)
    return paths
