"""AutoGrey, the forecaster to start with."""

from typing import Any

import numpy as np

from sktime_grey._base.batch import Batch, Params
from sktime_grey._base.calendar import LONGEST_TUNED_CYCLE
from sktime_grey._base.forecaster import GreyForecaster
from sktime_grey._kernels import blend, shrunk_seasons
from sktime_grey._kernels.common import Floats
from sktime_grey.forecasting._periodic import period_of, seasonal_terms

# A value this far below the largest is as good as zero, and would overflow a factor.
_WIDEST_RATIO = 1e-30


class AutoGrey(GreyForecaster):
    """A blend of grey forecasts that needs no tuning, from 4 observations up.

    It takes out as much of the season as the data supports, then weighs three
    estimates of growth by their own one-step errors: a drift, a fading momentum and a
    recency-weighted DGM(1,1). Each is shrunk and damped as far as it is uncertain, and
    continues from a smoothed recent level. Zeros and negative values are fine, and
    non-negative data gets non-negative forecasts and intervals.

    Parameters
    ----------
    sp : int, optional
        The seasonal period. If None, it is read from the frequency of the index, and
        is 1 for an integer index. A series of under two cycles gets no season.

    Attributes
    ----------
    weights_, trust_, growth_ : ndarray of shape (3,)
        For the drift, the momentum and the DGM: the share in the forecast, the part of
        the growth that is kept, and the growth itself (a step's change, or DGM's rate).
    level_weights_ : ndarray of shape (5,)
        The shares of the levels with memory 0, 0.5, 0.75, 0.875 and 0.9375.
    seasons_ : ndarray of shape (sp,)
        The seasonal terms, from the phase of the first observation.
    multiplicative_ : bool
        Whether they are factors, as for positive data, or are added.
    sp_ : int
        The seasonal period.

    Examples
    --------
    >>> import pandas as pd
    >>> from sktime_grey import AutoGrey
    >>> y = pd.Series([10, 12, 14, 16, 18], index=range(2020, 2025))
    >>> AutoGrey().fit(y).predict([1, 2]).round(6).to_dict()
    {2025: 20.0, 2026: 22.0}
    """

    _keeps_sign = True
    _recipe = blend.Recipe()

    def __init__(self, sp: int | None = None) -> None:
        self.sp = sp
        super().__init__()

    def _equation(self) -> str:
        return (
            "x(n+h) = season of (level + sum over members of weight * damped, trusted "
            "growth)\nmembers, in order: drift, momentum, DGM(1,1)\n"
            f"level: a blend of smoothed levels with memories {blend.LEVEL_MEMORIES}"
        )

    def _estimate(self, batch: Batch) -> Params:
        period, recipe = period_of(self.sp, batch), self._recipe
        lowest = batch.reduce(np.minimum, batch.values)
        positive = lowest > _WIDEST_RATIO * batch.reduce(
            np.maximum, np.abs(batch.values)
        )
        params = {"multiplicative": positive, "sp": np.full(len(batch), period)}
        params["seasons"] = shrunk_seasons.fit(
            batch.values,
            batch.offsets,
            positive,
            period,
            recipe.season_memory,
            recipe.season_doubt,
        )
        weights, trust, growth, level_weights = blend.fit(
            _deseasonalised(batch, params),
            batch.offsets,
            lowest < 0,
            min(period, LONGEST_TUNED_CYCLE),
            recipe,
        )
        return {
            "weights": weights,
            "trust": trust,
            "growth": growth,
            "level_weights": level_weights,
        } | params

    def _simulate(self, batch: Batch, params: Params, horizon: int) -> Floats:
        paths = blend.simulate(
            _deseasonalised(batch, params),
            batch.offsets,
            params["weights"],
            params["trust"],
            params["growth"],
            params["level_weights"],
            self._recipe,
            horizon,
        )
        lengths = batch.lengths + horizon
        if params["seasons"].shape[1] > 1:
            seasons = seasonal_terms(params["seasons"], lengths)
            multiplied = np.repeat(params["multiplicative"], lengths)
            paths = np.where(multiplied, paths * seasons, paths + seasons)
        floor = np.where(batch.reduce(np.minimum, batch.values) >= 0, 0.0, -np.inf)
        return np.maximum(paths, np.repeat(floor, lengths))

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Settings for sktime's estimator checks."""
        return [{}, {"sp": 3}]


def _deseasonalised(batch: Batch, params: Params) -> Floats:
    if params["seasons"].shape[1] == 1:
        return batch.values
    seasons = seasonal_terms(params["seasons"], batch.lengths)
    multiplied = batch.per_row(params["multiplicative"])
    return np.where(multiplied, batch.values / seasons, batch.values - seasons)
