"""Which models the command offers and backtests."""

from sktime.forecasting.base import BaseForecaster

import sktime_grey as grey
from sktime_grey import baselines
from sktime_grey._backtests.rules import Drift, Naive
from sktime_grey._base.estimators.forecaster import GreyForecaster
from sktime_grey.forecasting._bases.periodic import PeriodicForecaster


class SeasonalNaive(Naive):
    """`Naive`, which the command gives the file's period."""


_RULES: dict[str, type[GreyForecaster]] = {
    "drift": Drift,
    "naive": Naive,
    "seasonal naive": SeasonalNaive,
}
# These search for nothing, so they are quick.
_FEW = (grey.AutoGrey, grey.GM11, grey.DGM11, grey.NDGM11, grey.DGSM)


def choosable() -> dict[str, type[GreyForecaster]]:
    """The models that forecast a plain series, with intervals, and need no drivers."""
    return {
        cls.__name__: cls
        for cls in grey.all_forecasters()
        if cls.get_class_tag("capability:pred_int")
        and (
            cls in (grey.AutoGrey, grey.ForcedGM)
            or not cls.get_class_tag("capability:exogenous")
        )
    } | _RULES


def name_of(model: BaseForecaster) -> str:
    """The model as ``--model`` and the ranking name it."""
    rules = {cls: name for name, cls in _RULES.items()}
    return rules.get(type(model), type(model).__name__)


def rivals(seasonal: bool, every: bool) -> dict[str, BaseForecaster]:
    """The grey models to backtest: a few, or every one that suits the data."""
    return {
        name: cls()
        for name, cls in choosable().items()
        if (cls in _FEW or (every and name not in _RULES))
        and cls is not grey.UnevenGM  # without gaps it is GM11
        and (seasonal or not issubclass(cls, PeriodicForecaster))
    }


def interval_rivals() -> dict[str, BaseForecaster]:
    """The same for a series of lower and upper bounds."""
    return {"IntervalGrey, smooth": grey.IntervalGrey(restore="smooth")}


def opponents(sp: int) -> dict[str, BaseForecaster]:
    """The papers' models that are not grey, which are too slow for a panel."""
    return {"SARIMA": baselines.sarima(sp), "SVR": baselines.svr(sp)}
