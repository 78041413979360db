"""Grey operators as sktime transformers, and a scikit-learn feature selector."""

from sktime_grey.transformations._accumulator import Accumulator
from sktime_grey.transformations._aggregator import IntervalAggregator
from sktime_grey.transformations._buffer import BufferOperator
from sktime_grey.transformations._selector import GreyRelationalSelector

__all__ = [
    "Accumulator",
    "BufferOperator",
    "GreyRelationalSelector",
    "IntervalAggregator",
]
