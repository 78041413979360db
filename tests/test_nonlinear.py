"""The Bernoulli, Verhulst, second-order and uneven models."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from sktime.forecasting.base import ForecastingHorizon

from sktime_grey import DGM21, GM11, NGBM11, GreyVerhulst, UnevenGM
from tests.support import (
    GROWING,
    assert_reproduces,
    fitted_and_forecast,
    forecast,
    noisy_growth,
    peer_outputs,
    published,
    solve_ode,
    yearly,
)


@pytest.mark.parametrize("case", published("NGBM(1,1)") + published("grey Verhulst"))
def test_published_bernoulli_cases(case):
    assert_reproduces(NGBM11(**case["settings"]), case)


def test_bernoulli_through_the_last_point_gives_the_printed_forecasts():
    # doi:10.1155/2019/1731262, table 6, model M2
    gdp = [53.858, 59.2963, 64.128, 68.5992, 74.006]
    ahead = NGBM11(0.01001, anchor="last").fit(gdp).predict(2)
    assert ahead.tolist() == pytest.approx([79.388, 85.250], abs=5e-4)


def test_dgm21_agrees_with_other_software():
    (case,) = peer_outputs("DGM(2,1)")
    assert_reproduces(DGM21(), case)


@given(st.integers(0, 999), st.integers(4, 20))
def test_special_cases_are_gm11(seed, n):
    y = yearly(noisy_growth(n, seed))
    expected = fitted_and_forecast(GM11().fit(y), 5)
    for model in (NGBM11(0), UnevenGM(), GM11(accumulation="fractional", order=1)):
        assert_allclose(fitted_and_forecast(model.fit(y), 5), expected)


def generated(a, b, power, start, n):
    """An accumulation that satisfies the grey equation exactly."""
    z = [start]
    for _ in range(n - 1):
        z.append(z[-1])
        for _ in range(200):
            g = (z[-2] + z[-1]) / 2
            z[-1] = z[-2] - a * g + b * g**power
    return np.array(z)


@pytest.mark.parametrize(
    ("a", "b", "power"), [(0.1, 2, 0.6), (-0.1, 9, -0.4), (-0.5, -0.02, 1.6)]
)
def test_bernoulli_recovers_its_parameters_and_solves_its_equation(a, b, power):
    y = pd.Series(np.diff(generated(a, b, power, 10.0, 12), prepend=0))
    model = NGBM11(power).fit(y)
    assert_allclose([model.a_, model.b_], [a, b])
    z = solve_ode(lambda t, z: -a * z + b * z**power, [10.0], 16)[:, 0]
    assert_allclose(fitted_and_forecast(model, 4), np.diff(z, prepend=0), rtol=1e-6)
    assert NGBM11().fit(y).power_ == pytest.approx(power, abs=0.05)


def test_power_one_is_refused():
    with pytest.raises(ValueError, match="other than 1"):
        NGBM11(1).fit(yearly(GROWING))


def test_verhulst_recovers_its_ceiling_and_solves_its_equation():
    y = pd.Series(generated(-0.6, -0.003, 2, 5.0, 10))
    model = GreyVerhulst().fit(y)
    assert_allclose([model.a_, model.b_, model.ceiling_], [-0.6, -0.003, 200])
    curve = solve_ode(lambda t, x: 0.6 * x - 0.003 * x**2, [5.0], 30)[:, 0]
    assert_allclose(fitted_and_forecast(model, 20), curve, rtol=1e-6)
    shifted = GreyVerhulst(shift=50).fit(y - 50)
    assert shifted.ceiling_ == pytest.approx(150)


def test_verhulst_says_when_it_has_no_answer():
    with pytest.warns(UserWarning, match="no ceiling"):
        model = GreyVerhulst().fit(pd.Series([1, 1.2, 1.5, 2.1, 3.6]))
    assert model.ceiling_ == np.inf
    with pytest.warns(UserWarning, match="is negative"):
        model.predict(10)
    with pytest.warns(UserWarning, match="starts at zero"):
        GreyVerhulst().fit(pd.Series([0, 1, 3, 6, 8]))


@pytest.mark.parametrize("a", [0.3, 1e-9, -0.1])
def test_dgm21_recovers_its_parameters_and_solves_its_equation(a):
    x = [4.0]
    for _ in range(7):
        x.append((x[-1] + 5) / (1 + a))
    model = DGM21().fit(pd.Series(x))
    assert_allclose([model.a_, model.b_], [a, 5], atol=1e-12)
    z = solve_ode(lambda t, s: [s[1], 5 - a * s[1]], [4.0, 4.0], 11)[:, 0]
    assert_allclose(fitted_and_forecast(model, 3), np.diff(z, prepend=0), rtol=1e-6)


def test_uneven_recovers_its_parameters_and_solves_its_equation():
    a, b, times = -0.05, 20.0, np.array([0, 1, 4, 6, 7, 12])
    x, z = [15.0], 15.0
    for gap in np.diff(times):
        x.append((b - a * z) / (1 + a * gap / 2))
        z += x[-1] * gap
    model = UnevenGM().fit(pd.Series(x, times + 2000))
    assert_allclose([model.a_, model.b_], [a, b])
    curve = solve_ode(lambda t, z: b - a * z, [15.0], 13)[times, 0]
    fitted = x - model.predict_residuals()
    assert_allclose(fitted.iloc[1:], np.diff(curve) / np.diff(times), rtol=1e-6)


def test_uneven_on_every_fifth_year_is_gm11():
    y = pd.Series(GROWING, range(1960, 2020, 5))
    fh = ForecastingHorizon([2020, 2025, 2030], is_relative=False)
    model = UnevenGM().fit(y)
    assert_allclose(model.predict(fh), forecast(GM11(), yearly(GROWING)))
    regular = GM11().fit(pd.Series(GROWING)).predict_interval([1, 2, 3])
    assert_allclose(model.predict_interval(fh), regular, rtol=0.02)


def test_missing_values_gaps_and_irregular_dates_are_alike():
    days = pd.Series(GROWING, pd.date_range("2024-01-01", periods=12))
    holes = days.mask(days.isin([61, 70, 69, 104]))
    expected = forecast(UnevenGM(), holes.reset_index(drop=True).dropna())
    for y in (holes, holes.dropna()):
        y_pred = forecast(UnevenGM(), y)
        assert_allclose(y_pred, expected)
        assert y_pred.index[0] == pd.Timestamp("2024-01-13")
    model = UnevenGM().fit(holes)
    assert model.predict(days.index)[1:].is_monotonic_increasing
    assert np.isfinite(model.predict_interval([1, 9])).all(axis=None)


def in_sample_mape(model, y):
    return (model.fit(y).predict_residuals() / y)[1:].abs().mean()


@pytest.mark.parametrize("seed", range(3))
def test_searched_power_beats_a_grid(seed):
    y = pd.Series(noisy_growth(6, seed))
    grid = [in_sample_mape(NGBM11(power), y) for power in np.linspace(-0.5, 0.5, 101)]
    assert in_sample_mape(NGBM11(), y) <= min(grid) * (1 + 1e-6)


def test_searched_power_avoids_a_curve_that_passes_through_infinity():
    def blows_up(model):
        growing = model.b_ * 10 ** (model.power_ - 1) > model.a_
        return model.power_ > 1 and model.b_ > 0 and growing

    y = pd.Series(np.diff(generated(-0.1, 0.01, 1.6, 10.0, 7), prepend=0))
    exact, searched = NGBM11(1.6), NGBM11()
    assert in_sample_mape(exact, y) < in_sample_mape(searched, y)
    assert blows_up(exact)
    assert not blows_up(searched)
