"""The paper's calibration: least squares on one cohort's survival curve."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, as_array, choice, instance, integer
from .._errors import InputError, ModelWarning, warn
from .._progress import progress_bar
from ..data import Cohort, LifeTable
from ..model import LAWS, LawName, Model, force_of
from ._calibration import Calibration
from ._search import ADMISSIBLE_TO_AGE, Problem
from ._space import LEAST_MU0, Space, all_bounds, checked_values, parameters_of

STARTS = 8
_MOST_STARTS = 1000
_LAST_AGE = 120


def calibrate(
    cohort: Cohort | ArrayLike,
    *,
    jumps: LawName = "gamma",
    train: int | None = None,
    age: int | None = None,
    admissible: bool = True,
    fixed: Mapping[str, float] | None = None,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    start: Mapping[str, float] | Model | None = None,
    starts: int = STARTS,
    progress: bool = False,
) -> Calibration:
    """Fit the model to a cohort by minimising the mean squared error of cumulative survival.

    The parameters are `a`, `sigma`, `hurst`, `p1`, and the jumps' `intensity`, `alpha`, or `c` and `kappa`. `mu0` is
    -log(1 - q) at the starting age unless it is named in `fixed` or `bounds`. Beta and the tempering are 1. One curve
    says little about so many parameters: print the result before using it. The same call gives the same fit.

    Args:
        cohort: From `LifeTable.cohort`, or a plain array of yearly death probabilities.
        jumps: "poisson", "gamma" or "tempered_stable".
        train: How many years to fit, by default all. The rest are held out to test the forecast.
        age: The starting age, for a plain array.
        admissible: Require that up to age 110 survival does not rise, and that from the end of training to that age
            the force of mortality does not fall. `False` is the paper's problem, and warns if the curve rises.
        fixed: Parameters to hold, such as `{"hurst": 0.5}`.
        bounds: Changes to the bounds, such as `{"sigma": (0, 0.01)}`.
        start: A first guess, for some parameters or as a model, to be tried beside the usual starts.
        starts: How many usual starts to try. With 0, only `start` is followed.
        progress: Show a progress bar, if on a terminal.
    """
    cohort = as_cohort(cohort, age)
    choice("jumps", jumps, LAWS)
    instance("admissible", admissible, bool, "True or False")
    starts = integer("starts", starts, least=1 if start is None else 0, most=_MOST_STARTS)
    fit = calibrate_quietly(cohort, jumps, train, admissible, fixed, bounds, start, starts, progress)
    if (rising := fit.rising_age) is not None:
        warn(
            f"the fitted {jumps} survival curve rises from age {rising:.1f}; an admissible fit would not",
            ModelWarning,
        )
    return fit


def calibrate_quietly(
    cohort: Cohort,
    jumps: str,
    train: int | None,
    admissible: bool,
    fixed: object = None,
    bounds: object = None,
    start: object = None,
    starts: int = STARTS,
    progress: bool = False,
) -> Calibration:
    """Do the work of `calibrate` on a usable cohort, with no warning if the curve rises."""
    mu0 = max(float(force_of(cohort.q[0])), LEAST_MU0)
    box = all_bounds(jumps, mu0, fixed, bounds)
    space = Space(jumps, box)
    train = _checked_train(cohort, train, len(space.free))
    points = space.starts(starts, mu0) if starts else []
    if start is not None:
        points.insert(0, space.locate(_checked_start(start, jumps, box), space.starts(1, mu0)[0]))

    problem = Problem(space, cohort.survival[:train], cohort.age, admissible)
    with progress_bar(f"Calibrating ({jumps})", len(points), show=progress) as advance:
        best = problem.best(points, advance)
    if best is None:
        raise InputError(
            f"no admissible curve was found: within these bounds survival rises, or the force of mortality falls, "
            f"before age {ADMISSIBLE_TO_AGE}; fix fewer parameters, allow a smaller sigma or p1, or pass "
            "admissible=False"
        )
    model = space.model(problem.settle(best.x))
    return Calibration(
        model=model, cohort=cohort, train=train, admissible=admissible, bounds=box, converged=best.converged
    )


def as_cohort(cohort: Cohort | ArrayLike, age: int | None) -> Cohort:
    """Return a cohort whose every year can be used."""
    if isinstance(cohort, LifeTable):
        raise InputError("cohort must be one cohort, not a whole life table: pass table.cohort(born=, age=, years=)")
    if not isinstance(cohort, Cohort):
        if age is None:
            raise InputError("age, the starting age, is needed with a plain array of death probabilities")
        age = integer("age", age)
        q = as_array("cohort", cohort)
        if q.ndim == 1 and np.isnan(q).any():
            gap = int(np.isnan(q).argmax())
            raise InputError(f"the death probability at age {age + gap} is missing; {_before(gap, age)}")
        cohort = Cohort(q=q, age=age)
    elif age is not None and integer("age", age) != cohort.age:
        raise InputError(f"age is {age}, but the cohort starts at age {cohort.age}; leave age out")
    if (count := _usable_years(cohort.q, cohort.age)) < cohort.q.size:
        q = cohort.q[count]
        fault = f"is {q:g}, and must be above 0 and below 1" if q in (0, 1) else f"lies past the limit, age {_LAST_AGE}"
        raise InputError(f"the death probability at {cohort.where(count)} {fault}; {_before(count, cohort.age)}")
    return cohort


def longest_cohort(table: LifeTable, *, born: int, age: int, least: int | None) -> Cohort:
    """Follow a cohort until its data end, or have a gap, a zero or a certain death, but for at least `least` years."""
    first = table.cohort(born=born, age=age, years=1 if least is None else integer("train", least, least=1))
    path = table.probabilities[born + age - table.years[0] :, age - table.ages[0] :].diagonal()
    return table.cohort(born=born, age=age, years=max(first.q.size, _usable_years(path, age)))


def _usable_years(q: Array, age: int) -> int:
    return int(np.cumprod((q > 0) & (q < 1) & (age + np.arange(q.size) <= _LAST_AGE)).sum())


def _before(count: int, age: int) -> str:
    return f"use at most the first {count} years, from age {age}" if count else "start at another age"


def _checked_train(cohort: Cohort, train: int | None, free: int) -> int:
    years = cohort.q.size
    train = years if train is None else integer("train", train, least=1)
    available = f"the cohort has {years} years, from {cohort.where(0)} to {cohort.where(-1)}"
    if train > years:
        raise InputError(f"train is {train}, but {available}; train on at most {years}")
    if train <= free:
        raise InputError(
            f"{train} years are too few to fit {free} parameters: train on at least {free + 1}, or fix some "
            f"({available})"
        )
    return train


def _checked_start(start: object, jumps: str, box: Mapping[str, tuple[float, float]]) -> dict[str, float]:
    if isinstance(start, Model):
        if start.jumps.kind != jumps or start.shape:
            raise InputError(f"start must be a single model with {jumps} jumps, like the fit")
        return parameters_of(start)
    guess = checked_values("start", start, jumps)
    for name, value in guess.items():
        if not box[name][0] <= value <= box[name][1]:
            raise InputError(f"start[{name!r}] is {value:g}, outside its bounds {box[name]}; change one or the other")
    return guess
