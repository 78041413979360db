"""GWO and PSO on functions whose minimum is known."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sktime_grey import GWO, PSO

pytestmark = pytest.mark.parametrize("cls", [GWO, PSO])


def sphere(x):
    return (x**2).sum(axis=1)


def rastrigin(x):
    return (x**2 + 10 - 10 * np.cos(2 * np.pi * x)).sum(axis=1)


def rosenbrock(x):
    return 100 * (x[:, 1] + 1 - (x[:, 0] + 1) ** 2) ** 2 + x[:, 0] ** 2


@pytest.mark.parametrize("function", [sphere, rastrigin, rosenbrock])
@pytest.mark.parametrize("optimum", [(0, 0), (2.3, -3.1)])
def test_finds_the_minimum_on_and_off_the_origin(cls, function, optimum):
    found = [
        cls(random_state=seed)
        .minimize(lambda x: function(x - optimum), [(-5, 5)] * 2)
        .x
        for seed in range(9)
    ]
    assert_allclose(np.median(found, axis=0), optimum, atol=0.05)


def test_keeps_to_its_bounds_and_budget_and_records_the_best(cls):
    seen = []

    def objective(x):
        seen.append(x)
        return x.sum(axis=1)

    found = cls(7, 40).minimize(objective, [(1000, 1001), (-3, -2)])
    assert np.shape(seen) == (40, 7, 2)
    assert ((np.array(seen) >= [1000, -3]) & (np.array(seen) <= [1001, -2])).all()
    assert_array_equal(found.history, np.minimum.accumulate(np.sum(seen, 2).min(1)))
    assert_allclose([*found.x, found.fun], [1000, -3, 997])


def test_the_seed_decides_the_search(cls):
    a, b, c = (cls(5, 5, seed).minimize(sphere, [(-1, 2)]).fun for seed in (1, 1, 2))
    assert a == b != c


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_a_cost_that_is_not_finite_is_the_worst(cls, bad):
    found = cls().minimize(lambda x: np.where(x[:, 0] < 1, bad, x[:, 0]), [(-3, 3)])
    assert found.fun == pytest.approx(1, abs=0.01)


def test_stops_early(cls):
    assert len(cls(patience=4).minimize(lambda x: 0 * x[:, 0], [(0, 1)]).history) == 5
    assert len(cls(patience=4, tol=10).minimize(sphere, [(0, 1)]).history) == 5


def test_bad_input(cls):
    with pytest.raises(ValueError, match="low first"):
        cls().minimize(sphere, [(1, 0)])
    with pytest.raises(ValueError, match="one cost for each"):
        cls().minimize(np.sum, [(0, 1)])
    with pytest.raises(ValueError, match="n_agents must be"):
        cls(2).minimize(sphere, [(0, 1)])
