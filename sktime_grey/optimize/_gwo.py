"""The grey wolf optimiser."""

import numpy as np

from sktime_grey.optimize._swarm import Floats, Moves, Swarm

_LEADERS = 3


class GWO(Swarm):
    """Grey wolf optimiser: each wolf moves towards the three best points so far."""

    def _moves(self, start: Floats, rng: np.random.Generator) -> Moves:
        wolves = start
        leaders, leader_costs = start[:, :0], np.empty((len(start), 0))
        for reach in np.linspace(2.0, 0.0, self.n_iter + 1):
            costs = yield wolves
            pool = np.concatenate([leaders, wolves], axis=1)
            pool_costs = np.concatenate([leader_costs, costs], axis=1)
            top = np.argsort(pool_costs, axis=1, kind="stable")[:, :_LEADERS]
            leaders = np.take_along_axis(pool, top[..., None], axis=1)
            leader_costs = np.take_along_axis(pool_costs, top, axis=1)
            a, c = 2 * rng.random((2, _LEADERS, *start.shape[1:]))
            prey = leaders[:, :, None]
            distance = np.abs(c * prey - wolves[:, None])
            wolves = (prey - reach * (a - 1) * distance).mean(axis=1).clip(-1, 1)
