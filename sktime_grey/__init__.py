"""Grey-system forecasting for very short series, as sktime forecasters."""

from sktime.forecasting.base import BaseForecaster as _BaseForecaster

from sktime_grey.forecasting._dgm import DGM11, ConformableDGM, DampedDGM
from sktime_grey.forecasting._dgsm import DGSM
from sktime_grey.forecasting._gm import GM11
from sktime_grey.forecasting._holt_winters import GreyHoltWinters
from sktime_grey.forecasting._ndgm import NDGM11
from sktime_grey.forecasting._seasonal_gm import DGGM, SFGM, SGM
from sktime_grey.model_selection import (
    ForecastingGWOSearchCV,
    ForecastingPSOSearchCV,
    GWOSearchCV,
    PSOSearchCV,
)
from sktime_grey.optimize import GWO, PSO

__version__ = "0.1.0"

__all__ = [
    "DGGM",
    "DGM11",
    "DGSM",
    "GM11",
    "GWO",
    "NDGM11",
    "PSO",
    "SFGM",
    "SGM",
    "ConformableDGM",
    "DampedDGM",
    "ForecastingGWOSearchCV",
    "ForecastingPSOSearchCV",
    "GWOSearchCV",
    "GreyHoltWinters",
    "PSOSearchCV",
    "all_forecasters",
]


def all_forecasters() -> list[type[_BaseForecaster]]:
    """List the grey forecasters, which sktime's registry does not see.

    Each can be built without arguments. The tuners cannot, and are left out.

    Returns
    -------
    list of classes

    Examples
    --------
    >>> from sktime_grey import GM11, all_forecasters
    >>> GM11 in all_forecasters()
    True
    """
    public = [globals()[name] for name in __all__]
    return [
        cls for cls in public if cls.__module__.startswith("sktime_grey.forecasting")
    ]
