"""One linear grey model with forcing terms, which covers many published ones."""

from collections.abc import Callable, Sequence
from typing import Any, Self

from sktime_grey._base.models.objectives import Objective
from sktime_grey._base.models.own_accumulation import Accumulation
from sktime_grey.forecasting._with_forcing.equation import ForcedEquation
from sktime_grey.forecasting._with_forcing.names import settings_of
from sktime_grey.optimize._parameter import Setting


class ForcedGM(ForcedEquation):
    r"""The linear grey model with forcing terms: NGM, GMP, DGSTM, OGM(1,N) and others.

    Least squares finds the coefficients below. The F come from functions of the time t,
    which is 1 at the first point. Drivers in ``X`` are accumulated as the series is,
    and join them. It needs 4 observations, and 2 more than there are F.

    .. math:: z(k) - z(k-1) = -a\,g(k) + \sum_j b_j F_j(k)

    Use it to reproduce one of the published models, which `named` gives, or to try a
    term of your own. With its defaults it forecasts like `GM11`. Each further power of
    time fits better and forecasts worse, and can explode.

    Parameters
    ----------
    solution : {"trapezoid", "continuous", "discrete"}, default="trapezoid"
        "trapezoid" runs the regression's own equation forward. "continuous" solves
        ``dz/dt + a z = sum of b[j] f_j(t)`` exactly, and takes no drivers. "discrete"
        fits and runs ``z(k) = beta z(k-1) + sum of b[j] F_j(k)``.
    powers : list of float, default=(0,)
        Adds ``(t - origin)^p`` for each p; 0 is the constant. One entry may be None,
        and is searched in [0.01, 4], or a range ``(low, high)``. None alone stands for
        ``[None]``.
    origin : float, default=0
        The time that the powers count from.
    rates : list of float, default=()
        Adds ``exp(r t)`` for each r.
    harmonics : int, default=0
        Adds the cosine and sine of ``2 pi i t / sp`` for i from 1 to this number.
    phases : bool, default=False
        Adds an indicator of each phase of the season, in place of the constant.
    sp : int, optional
        The seasonal period, which only ``harmonics`` and ``phases`` use. If None, it
        is read from the frequency of the index.
    functions : list of callable, default=()
        Adds your own functions. Each takes an array of times and returns their values.
    sampling : {"point", "mean"}, default="point"
        ``F_j(k)`` is the function's value at k, or its mean over [k - 1, k].
    background, accumulation, order
        As in `GM11`. The discrete solution has no background.
    anchor : {"first", "last", "optimal"}, default="first"
        The curve starts at the first observation. With "last", forecasts restart from
        the newest accumulated value. "optimal" moves the start for the least squared
        error in z, and is not for the continuous solution.
    shift, optimizer, objective
        As in `GM11`.

    Attributes
    ----------
    a_ or beta_ : float
        The coefficient of z: ``beta_`` in the discrete solution, ``a_`` in the others.
    b_ : ndarray
        The coefficients of the powers, rates, harmonics, phases, functions and
        drivers, in that order.
    background_, order_, power_ : float
        The weight, the order and the searched power, where the model has them.
    delta_ : float
        What ``anchor="optimal"`` adds to the first value.
    sp_ : int
        The seasonal period, if there are harmonics or phases.
    shift_ : float
        The translation that was applied.

    References
    ----------
    The manual's page on forcing terms gives the source of each published model. The
    first of the family is Cui, Liu, Zeng and Xie (2013). Applied Mathematical Modelling
    37, 4399.

    Examples
    --------
    >>> import pandas as pd
    >>> from sktime_grey import ForcedGM
    >>> squares = pd.Series([1, 4, 9, 16, 25, 36, 49])
    >>> ForcedGM(powers=[0, 1, 2]).fit(squares).predict([1, 2]).round(6).tolist()
    [64.0, 81.0]
    """

    def __init__(
        self,
        solution: str = "trapezoid",
        powers: Sequence[Setting] | None = (0,),
        *,
        origin: float = 0,
        rates: Sequence[float] = (),
        harmonics: int = 0,
        phases: bool = False,
        sp: int | None = None,
        functions: Sequence[Callable[..., Any]] = (),
        sampling: str = "point",
        background: Setting = 0.5,
        accumulation: str | Accumulation = "ordinary",
        order: Setting = None,
        anchor: str = "first",
        shift: str | float = "auto",
        optimizer: Any = None,
        objective: Objective = "mape",
    ) -> None:
        self.solution = solution
        self.powers = powers
        self.origin = origin
        self.rates = rates
        self.harmonics = harmonics
        self.phases = phases
        self.sp = sp
        self.functions = functions
        self.sampling = sampling
        self.background = background
        self.accumulation = accumulation
        self.order = order
        self.anchor = anchor
        self.shift = shift
        self.optimizer = optimizer
        self.objective = objective
        super().__init__()

    @classmethod
    def named(cls, name: str, **settings: Any) -> Self:
        """A published model, by its name.

        Parameters
        ----------
        name : str
            Such as "NGM(1,1,k,c)", "GMP(1,1,3)" or "DGSTM". Case, spaces and
            punctuation do not matter. The error for an unknown name lists all.
        **settings
            Any settings of `ForcedGM`, which override the published ones.

        Returns
        -------
        ForcedGM

        Examples
        --------
        >>> from sktime_grey import ForcedGM
        >>> ForcedGM.named("DGSTM", sp=4)
        ForcedGM(phases=True, powers=(1,), solution='discrete', sp=4)
        """
        return cls(**settings_of(name) | settings)

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Settings for sktime's estimator checks."""
        seasonal = {"powers": [], "phases": True, "sp": 2, "anchor": "last"}
        return [{}, {"solution": "discrete"} | seasonal]
