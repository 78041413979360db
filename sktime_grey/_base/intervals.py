"""Predictive distributions from out-of-sample errors, for every model."""

import numpy as np
from scipy.special import stdtrit

from sktime_grey._base.batch import Batch, Params
from sktime_grey._base.model import BatchModel
from sktime_grey._kernels.common import Floats, Ints


def quantiles(
    model: BatchModel, batch: Batch, params: Params, steps: Ints, alpha: Floats
) -> Floats:
    """Quantiles, (series, steps, [columns,] alpha)."""
    raise NotImplementedError(stdtrit, np)


def variance(model: BatchModel, batch: Batch, params: Params, steps: Ints) -> Floats:
    """Variances, (series, steps, [columns])."""
    raise NotImplementedError
