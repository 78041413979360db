"""Hyperparameter tuning by GWO and PSO, for sktime and for scikit-learn."""

from sktime_grey.model_selection._sklearn import GWOSearchCV, PSOSearchCV
from sktime_grey.model_selection._sktime import (
    ForecastingGWOSearchCV,
    ForecastingPSOSearchCV,
)

__all__ = [
    "ForecastingGWOSearchCV",
    "ForecastingPSOSearchCV",
    "GWOSearchCV",
    "PSOSearchCV",
]
