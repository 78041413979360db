"""Bounded, derivative-free minimisers that work on whole arrays."""

from sktime_grey.optimize._gwo import GWO
from sktime_grey.optimize._pso import PSO

__all__ = ["GWO", "PSO"]
