"""How good the searches are: against mealpy, and against random search."""

import warnings
from collections.abc import Callable, Iterator
from typing import Any

import mealpy
import numpy as np
from scipy.stats import loguniform, mannwhitneyu, randint
from sklearn.datasets import load_diabetes
from sklearn.model_selection import RandomizedSearchCV
from sklearn.svm import SVR
from sktime.datasets import load_airline
from sktime.forecasting.model_selection import ForecastingRandomizedSearchCV
from sktime.split import ExpandingWindowSplitter

import sktime_grey as grey
from benchmarks.report import print_table
from sktime_grey import baselines

AGENTS, ROUNDS, SEEDS = 30, 100, 30
TUNER_AGENTS, TUNER_ROUNDS, TUNER_SEEDS = 8, 8, 30
SOLVED = 1e-8  # smaller minima count as equal
BUDGET = TUNER_AGENTS * TUNER_ROUNDS
PAIRS = {
    "GWO": (grey.GWO, mealpy.GWO.OriginalGWO),
    "PSO": (grey.PSO, mealpy.PSO.OriginalPSO),
}


def sphere(x: np.ndarray) -> np.ndarray:
    return (x**2).sum(axis=-1)


def rosenbrock(x: np.ndarray) -> np.ndarray:
    x = x + 1
    return (100 * (x[..., 1:] - x[..., :-1] ** 2) ** 2 + (x[..., :-1] - 1) ** 2).sum(
        axis=-1
    )


def rastrigin(x: np.ndarray) -> np.ndarray:
    return (x**2 + 10 - 10 * np.cos(2 * np.pi * x)).sum(axis=-1)


def ackley(x: np.ndarray) -> np.ndarray:
    bowl = 20 - 20 * np.exp(-0.2 * np.sqrt((x**2).mean(axis=-1)))
    return bowl + np.e - np.exp(np.cos(2 * np.pi * x).mean(axis=-1))


def run_mealpy(cls: Any, objective: Callable, bounds: list, seed: int) -> float:
    """Its epochs do not count the random start, which our rounds do."""
    low, high = zip(*bounds, strict=True)
    problem = {
        "obj_func": objective,
        "bounds": mealpy.FloatVar(lb=low, ub=high),
        "minmax": "min",
        "log_to": None,
    }
    return (
        cls(epoch=ROUNDS - 1, pop_size=AGENTS).solve(problem, seed=seed).target.fitness
    )


def verdict(ours: np.ndarray, theirs: np.ndarray) -> str:
    """By the Mann-Whitney test at the 5% level."""
    test = mannwhitneyu(ours, theirs)
    if not test.pvalue < 0.05:
        return "tie"
    return "better" if test.statistic < len(ours) * len(theirs) / 2 else "worse"


def standard_functions() -> Iterator[list]:
    for function, reach in [
        (sphere, 100),
        (rosenbrock, 5),
        (rastrigin, 5.12),
        (ackley, 32),
    ]:
        for where in ("origin", "shifted"):
            shift = reach * np.linspace(-0.7, 0.6, 5) * (where == "shifted")
            bounds = [(-reach, reach)] * len(shift)

            def objective(x: np.ndarray, f: Callable = function, s: Any = shift) -> Any:
                return f(x - s)

            row = [f"{function.__name__}, {where}"]
            for ours, theirs in PAIRS.values():
                found = [
                    (
                        ours(AGENTS, ROUNDS, seed).minimize(objective, bounds).fun,
                        run_mealpy(theirs, objective, bounds, seed),
                    )
                    for seed in range(SEEDS)
                ]
                row += [f"{median:.2g}" for median in np.median(found, axis=0)]
                row.append(verdict(*np.clip(found, SOLVED, None).T))
            yield row


def as_distributions(space: dict[str, tuple]) -> dict[str, Any]:
    return {
        name: loguniform(low, high) if log else randint(low, high + 1)
        for name, (low, high, *log) in space.items()
    }


def svr_space(prefix: str, largest_c: float) -> dict[str, tuple]:
    ranges = {"C": (1e-2, largest_c), "gamma": (1e-3, 1e2), "epsilon": (1e-3, 1e1)}
    return {prefix + name: (*ends, "log") for name, ends in ranges.items()}


def mean_best(make: Callable[[int], Any], *data: Any) -> float:
    return np.mean(
        [abs(make(seed).fit(*data).best_score_) for seed in range(TUNER_SEEDS)]
    )


def tuners() -> Iterator[list]:
    swarm = {"n_agents": TUNER_AGENTS, "n_iter": TUNER_ROUNDS}

    def row(
        title: str, classes: list, problem: tuple, data: tuple, **options: Any
    ) -> list:
        *head, space = problem
        arguments = [(space, swarm)] * 2 + [
            (as_distributions(space), {"n_iter": BUDGET})
        ]
        return [title] + [
            mean_best(
                lambda seed, c=cls, s=searched, b=budget: c(
                    *head, s, random_state=seed, **b, **options
                ),
                *data,
            )
            for cls, (searched, budget) in zip(classes, arguments, strict=True)
        ]

    yield row(
        "SVR on the diabetes data, RMSE",
        [grey.GWOSearchCV, grey.PSOSearchCV, RandomizedSearchCV],
        (SVR(), svr_space("", 1e4)),
        load_diabetes(return_X_y=True),
        scoring="neg_root_mean_squared_error",
        cv=3,
    )
    y = load_airline().reset_index(drop=True)
    cv = ExpandingWindowSplitter(list(range(1, 13)), 120, 12)
    space = svr_space("estimator__regressor__", 1e2) | {"window_length": (2, 15)}
    yield row(
        "reduced SVR on the airline data, MAPE",
        [
            grey.ForecastingGWOSearchCV,
            grey.ForecastingPSOSearchCV,
            ForecastingRandomizedSearchCV,
        ],
        (baselines.svr(), cv, space),
        (y,),
    )


def main() -> None:
    warnings.simplefilter("ignore")
    print_table(
        f"Median minimum of {SEEDS} seeds, 5 dimensions, {AGENTS * ROUNDS} evaluations",
        ["Function", "GWO", "mealpy's", "ours is", "PSO", "mealpy's", "ours is"],
        standard_functions(),
    )
    print_table(
        f"Best cross-validated error of {BUDGET} candidates, over {TUNER_SEEDS} seeds",
        ["Problem", "GWO", "PSO", "random search"],
        tuners(),
        digits=4,
    )


if __name__ == "__main__":
    main()
