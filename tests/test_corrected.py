"""The Fourier and Markov corrections."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.trend import TrendForecaster

from sktime_grey import GM11, FourierCorrected, MarkovCorrected
from tests.support import (
    assert_reproduces,
    fitted_and_forecast,
    forecast,
    noisy_growth,
    peer_outputs,
)


@pytest.mark.parametrize(
    ("n", "harmonics"), [(9, None), (12, None), (12, 2), (4, None)]
)
def test_fourier_is_least_squares_on_sines_and_cosines(n, harmonics):
    y = pd.Series(noisy_growth(n))
    plain = fitted_and_forecast(GM11().fit(y), 15)
    orders = np.arange(1, (harmonics or (n - 1) // 2 - 1) + 1)
    angles = 2 * np.pi * np.outer(np.arange(2, n + 16), orders) / (n - 1)
    design = np.column_stack([np.ones(n + 14), np.cos(angles), np.sin(angles)])
    weights = np.linalg.lstsq(design[: n - 1], (y - plain[:n])[1:])[0]
    ours = fitted_and_forecast(FourierCorrected(n_harmonics=harmonics).fit(y), 15)
    assert_allclose(ours, plain + np.append(0, design @ weights))


def test_markov_agrees_with_other_software():
    (case,) = peer_outputs("grey-Markov")
    assert_reproduces(MarkovCorrected(states=case["settings"]["breaks"]), case)


def test_both_learn_a_pattern_that_another_librarys_forecaster_misses():
    y = pd.Series([100.0, *[90, 110, 110, 90] * 3])
    assert_allclose(forecast(FourierCorrected(TrendForecaster()), y), [90, 110, 110])
    zigzag = pd.Series([90.0, 110] * 6)
    markov = MarkovCorrected(TrendForecaster(), states=2)
    assert np.sign(np.diff(forecast(markov, zigzag))).tolist() == [1, -1]
    # The first point has no error, which puts it in the upper state, like the second.
    assert_allclose(markov.transitions_, [[0, 1], [5 / 6, 1 / 6]])
    assert np.isfinite(markov.predict_interval([1, 2])).all(axis=None)


@pytest.mark.parametrize(
    "model",
    [
        MarkovCorrected(states=[0.1, 0.0]),
        MarkovCorrected(states=[0.0, 1.0]),
        MarkovCorrected(states=0),
        FourierCorrected("GM11"),
        FourierCorrected(NaiveForecaster().set_tags(**{"capability:insample": False})),
    ],
)
def test_bad_settings(model):
    with pytest.raises(ValueError, match="must be"):
        model.fit(pd.Series(noisy_growth(8)))
