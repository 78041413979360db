"""A deterministic global search over one parameter, for many problems at once."""

import numpy as np

from sktime_grey.optimize._swarm import Floats, Objective, worst_if_not_finite

_GRID_POINTS = 101
_BASINS = 3
_REFINEMENTS = 36  # narrows two grid cells to under 1e-9 of the range
_GOLDEN = (3 - np.sqrt(5)) / 2


def scan(objective: Objective, n_problems: int) -> tuple[Floats, Floats]:
    """The best point in [0, 1] of each problem, and its cost.

    Evaluates a grid, then narrows each of its best few dips by golden section.
    """

    def cost_at(points: Floats) -> Floats:
        return worst_if_not_finite(objective(points[..., None]))

    grid = np.linspace(0.0, 1.0, _GRID_POINTS)
    costs = cost_at(np.broadcast_to(grid, (n_problems, _GRID_POINTS)))
    dips = costs.copy()
    dips[:, 1:][costs[:, 1:] >= costs[:, :-1]] = np.inf
    dips[:, :-1][costs[:, :-1] > costs[:, 1:]] = np.inf
    cells = np.argsort(dips, axis=1, kind="stable")[:, :_BASINS]

    best, cost = grid[cells], np.take_along_axis(costs, cells, axis=1)
    low = grid[np.maximum(cells - 1, 0)]
    high = grid[np.minimum(cells + 1, _GRID_POINTS - 1)]
    for _ in range(_REFINEMENTS):
        upward = high - best > best - low
        trial = best + _GOLDEN * (np.where(upward, high, low) - best)
        trial_cost = cost_at(trial)
        better = trial_cost < cost
        loser = np.where(better, best, trial)
        best = np.where(better, trial, best)
        cost = np.minimum(trial_cost, cost)
        raises_low = better == upward
        low, high = np.where(raises_low, loser, low), np.where(raises_low, high, loser)

    rows, winner = np.arange(n_problems), cost.argmin(axis=1)
    return best[rows, winner], cost[rows, winner]
