"""Rank-aware least squares for each series of a panel."""

import math

import numpy as np

from sktime_grey._kernels.common import Floats, Ints, kernel

_RANK_TOLERANCE = 1e-9  # of the largest singular value


@kernel
def _triangularise(rows: Floats, offsets: Ints) -> Floats:
    """Each series' R of a QR factorisation, by Givens rotations.

    The normal equations would square the condition number, which accumulation has
    already made large.
    """
    width = rows.shape[1]
    out, row = np.zeros((len(offsets) - 1, width, width)), np.empty(width)
    for i in range(len(out)):
        for k in range(offsets[i], offsets[i + 1]):
            for j in range(width):
                row[j] = rows[k, j]
            for j in range(width):
                if row[j] == 0.0:
                    continue
                radius = math.hypot(out[i, j, j], row[j])
                cos, sin = out[i, j, j] / radius, row[j] / radius
                for c in range(j, width):
                    upper = out[i, j, c]
                    out[i, j, c] = cos * upper + sin * row[c]
                    row[c] = cos * row[c] - sin * upper
    return out


def solve(design: Floats, targets: Floats, offsets: Ints) -> tuple[Floats, Floats]:
    """Coefficients, (series, regressors, targets), and condition numbers.

    Columns are scaled first, so their units do not matter. Collinear columns share
    their effect. A series whose rows overflowed gets NaN.
    """
    p = design.shape[1]
    triangles = _triangularise(np.hstack([design, targets]), offsets)
    finite = np.isfinite(triangles).all(axis=(1, 2))
    triangles[~finite] = 0.0
    scales = np.abs(triangles[:, :p, :p]).max(axis=1, keepdims=True)
    scales[scales == 0] = 1.0
    left, singular, right = np.linalg.svd(triangles[:, :p, :p] / scales)
    kept = singular > _RANK_TOLERANCE * singular[:, :1]
    inverse = np.divide(1, singular, out=np.zeros_like(singular), where=kept)
    projected = inverse[..., None] * (left.mT @ triangles[:, :p, p:])
    coefficients = right.mT @ projected / scales.mT
    coefficients[~finite] = np.nan
    return coefficients, np.where(kept[:, -1], singular[:, 0] * inverse[:, -1], np.inf)
