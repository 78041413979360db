"""Particle swarm optimisation."""

import numpy as np

from sktime_grey.optimize._swarm import Floats, Moves, Swarm

_ATTRACTION = 1.7
_LOCAL_SHARE = 0.3
_TOP_SPEED = 1.0  # half the box in a round


class PSO(Swarm):
    """Particle swarm: each particle is drawn to its own and the swarm's best point.

    Inertia falls from 0.6 to 0.4 over the rounds, and both attractions are 1.7. Half
    the particles draw one random weight for all axes, which lets them follow a
    diagonal valley; the others draw one for each, which explores more. For the
    first 30% of the rounds a particle hears only from its two neighbours, so that an
    early lead does not draw in the whole swarm.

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
        particles = start
        velocity = (rng.uniform(-1, 1, start.shape[1:]) - start) / 2
        best, best_costs = start, np.full(start.shape[:2], np.inf)
        agents, problems = np.arange(self.n_agents), np.arange(len(start))[:, None]
        ring = (agents[:, None] + [-1, 0, 1]) % self.n_agents
        for turn, inertia in enumerate(np.linspace(0.6, 0.4, self.n_iter)):
            costs = yield particles
            best = np.where((costs < best_costs)[..., None], particles, best)
            best_costs = np.minimum(costs, best_costs)
            if turn < _LOCAL_SHARE * self.n_iter:
                leader = best[
                    problems, ring[agents, best_costs[:, ring].argmin(axis=2)]
                ]
            else:
                leader = best[problems, best_costs.argmin(axis=1, keepdims=True)]
            weights = _ATTRACTION * rng.random((2, *start.shape[1:]))
            weights[:, ::2] = weights[:, ::2, :1]
            own, social = weights
            pull = own * (best - particles) + social * (leader - particles)
            velocity = (inertia * velocity + pull).clip(-_TOP_SPEED, _TOP_SPEED)
            moved = particles + velocity
            # Stopping halfway to a wall keeps particles from sticking to it.
            moved = np.where(np.abs(moved) > 1, (particles + np.sign(moved)) / 2, moved)
            particles, velocity = moved, moved - particles
