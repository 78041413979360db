"""Particle swarm optimisation."""

import numpy as np

from sktime_grey.optimize._swarm import Floats, Moves, Swarm

_ATTRACTION = 1.5


class PSO(Swarm):
    """Particle swarm: each particle is drawn to its own and the swarm's best point."""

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
