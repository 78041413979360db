"""The search loop of all four tuners."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from tqdm import tqdm

from sktime_grey._kernels.common import Floats
from sktime_grey.model_selection._space import Dimension
from sktime_grey.optimize._swarm import Swarm

Candidate = dict[str, Any]


def run_search(
    tuner: Any,
    space: dict[str, Dimension],
    costs_of: Callable[[list[Candidate]], Sequence[float]],
) -> Floats:
    """Search with the tuner's optimiser, and return the best cost after each round.

    ``costs_of`` gets each round's candidates that were not scored before.
    """
    optimizer: Swarm = tuner._optimizer(
        tuner.n_agents, tuner.n_iter, tuner.random_state, patience=tuner.patience
    )
    known: dict[tuple[float, ...], float] = {}

    def numbers_at(position: Floats) -> tuple[float, ...]:
        return tuple(map(Dimension.number, space.values(), position.tolist()))

    def candidate(numbers: tuple[float, ...]) -> Candidate:
        values = map(Dimension.value, space.values(), numbers)
        return dict(zip(space, values, strict=True))

    def objective(positions: Floats) -> Floats:
        asked = [numbers_at(position) for position in positions]
        fresh = [numbers for numbers in dict.fromkeys(asked) if numbers not in known]
        if fresh:
            costs = costs_of([candidate(numbers) for numbers in fresh])
            known.update(zip(fresh, costs, strict=True))
        bar.update()
        return np.array([known[numbers] for numbers in asked])

    optimizer._check_settings()
    title, silent = type(tuner).__name__, not tuner.progress
    with tqdm(desc=title, total=tuner.n_iter, unit="round", disable=silent) as bar:
        return optimizer.minimize(objective, [(0, 1)] * len(space)).history


def all_failed(tuner: Any, first_cause: str) -> ValueError:
    """The error for a search in which no candidate got through every fold."""
    return ValueError(
        f"{type(tuner).__name__}: every candidate failed on at least one fold. Check "
        "param_space, and that each fold has enough data. The first cause: "
        f"{first_cause}"
    )
