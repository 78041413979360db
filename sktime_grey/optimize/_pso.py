"""Particle swarm optimisation."""

import numpy as np

from sktime_grey.optimize._swarm import Floats, Moves, Swarm

_ATTRACTION = 1.5


class PSO(Swarm):
    """Particle swarm: each particle is drawn to its own and the swarm's best point.

    Inertia falls from 0.9 to 0.4 over the rounds, and both attractions are 1.5.

    Parameters
    ----------
    n_agents : int, default=30
        The size of the population, at least 3.
    n_iter : int, default=100
        Rounds, the random start included: a search costs ``n_agents * n_iter``
        evaluations.
    random_state : int or None, default=0
        The seed. None gives another search each time.
    patience : int, optional
        Stop after this many rounds in a row that gain no more than ``tol``.
    tol : float, default=0
        The least fall in cost that counts as a gain.

    References
    ----------
    Kennedy, J. and Eberhart, R. (1995). Particle swarm optimization. Proceedings of
    ICNN'95.

    Examples
    --------
    >>> from sktime_grey import PSO
    >>> def cost(points):
    ...     return ((points - [1, -2]) ** 2).sum(axis=1)
    >>> PSO().minimize(cost, bounds=[(-5, 5), (-5, 5)]).x.round(1).tolist()
    [1.0, -2.0]
    """

    def _moves(self, start: Floats, rng: np.random.Generator) -> Moves:
        particles, velocity = start, np.zeros_like(start)
        best, best_costs = start, np.full(start.shape[:2], np.inf)
        for inertia in np.linspace(0.9, 0.4, self.n_iter):
            costs = yield particles
            best = np.where((costs < best_costs)[..., None], particles, best)
            best_costs = np.minimum(costs, best_costs)
            leader = best[np.arange(len(best)), best_costs.argmin(axis=1), None]
            own, social = _ATTRACTION * rng.random((2, *start.shape[1:]))
            pull = own * (best - particles) + social * (leader - particles)
            moved = (particles + inertia * velocity + pull).clip(-1, 1)
            particles, velocity = moved, moved - particles
