"""The three laws of jumps and a plain Gompertz law, fitted to one cohort and compared on the years held out."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias, get_args

from numpy.typing import ArrayLike

from .._checks import choice, integer
from .._errors import InputError
from .._progress import progress_bar
from .._text import text_table
from .._values import Value
from ..data import Cohort
from ._calibrate import STARTS, as_cohort, calibrate
from ._calibration import Calibration, to_draw
from ._forecast_tests import FEWEST_ERRORS, ForecastComparison, checked_lag, compare_forecasts
from ._plot import plot_fits
from ._report import paragraph, title_of, who, window
from ._space import named_items, names_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PapersLaw: TypeAlias = Literal["poisson", "gamma", "tempered_stable"]
COMPARED_LAWS: tuple[_PapersLaw, ...] = get_args(_PapersLaw)
"""The paper's three, for which `DriverComparison` has fields."""
Compared: TypeAlias = Literal[_PapersLaw, "gompertz"]
COMPARED: tuple[Compared, ...] = get_args(Compared)

DEPENDENCE = (
    "The errors of one extrapolated curve are strongly dependent, so the Diebold-Mariano (DM) test overstates "
    "significance, and can call a trivial gap significant. A lag allows for some of that dependence, not all."
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DriverComparison(Value):
    """Four fits of one cohort, from `compare_drivers`. Print it for a table.

    Attributes:
        poisson, gamma, tempered_stable: The fit with each law of jumps.
        gompertz: The fit with no shocks: the force is mu0 e^(a t), and only `a` is fitted.
        lag: The autocorrelation lag of the tests.
    """

    poisson: Calibration
    gamma: Calibration
    tempered_stable: Calibration
    gompertz: Calibration
    lag: int = 0

    @property
    def fits(self) -> dict[str, Calibration]:
        """The four fits, by name."""
        return {name: getattr(self, name) for name in COMPARED}

    def against(self, benchmark: Compared = "gompertz") -> dict[str, ForecastComparison]:
        """Compare each other fit's forecast with the benchmark's. The paper's benchmark is "poisson"."""
        errors = {name: fit.errors[fit.train :] for name, fit in self.fits.items()}
        base = errors.pop(choice("benchmark", benchmark, COMPARED))
        return {name: compare_forecasts(each, base, lag=self.lag) for name, each in errors.items()}

    def plot(self) -> "Figure":
        """Return a Matplotlib figure of the four curves and their errors."""
        return plot_fits(to_draw(self.fits))

    def __str__(self) -> str:
        cohort = self.gompertz.cohort
        train = self.gompertz.train
        title = (
            f"Fitted to {who(cohort)}, {window(cohort, 0, train)}; tested on {window(cohort, train, cohort.q.size)}."
        )
        fits = [
            (
                title_of(name),
                remarks(fit),
                f"{fit.mse_in:.3g}",
                f"{fit.mse_out:.3g}",
                f"{abs(fit.errors[train:]).max():.3g}",
            )
            for name, fit in self.fits.items()
        ]
        tests = [
            (title_of(name), title_of(base), f"{test.r_squared:.3g}", f"{test.statistic:.2f}", f"{test.p_value:.2g}")
            for base in ("gompertz", "poisson")
            for name, test in self.against(base).items()
            if name != "gompertz"
        ]
        parts = [
            paragraph(title),
            text_table(("law", "note", "MSE in", "MSE out", "largest out"), fits, left=2),
            text_table(("forecast", "against", "R squared", f"DM, lag {self.lag}", "p-value"), tests, left=2),
            paragraph(f"Positive figures favour the forecast. {DEPENDENCE}"),
        ]
        return "\n\n".join(parts)


def remarks(fit: Calibration) -> str:
    """Say briefly what is amiss with a fit."""
    notes = [] if fit.converged else ["NOT CONVERGED"]
    notes += [] if (age := fit.rising_age) is None else [f"RISES from age {age:.0f}"]
    notes += [f"at a bound: {', '.join(fit.at_bound)}"] if fit.at_bound else []
    return "; ".join(notes)


def compare_drivers(
    cohort: Cohort | ArrayLike,
    *,
    train: int,
    age: int | None = None,
    admissible: bool = True,
    lag: int = 0,
    fixed: Mapping[str, float] | None = None,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    starts: int = STARTS,
    progress: bool = False,
) -> DriverComparison:
    """Fit the three laws of jumps and a plain Gompertz law to the first `train` years, and compare their forecasts.

    `lag` is that of `compare_forecasts`, and the other arguments are those of `calibrate`. Each entry of `fixed` and
    `bounds` applies to the laws that have that parameter.
    """
    cohort = as_cohort(cohort, age)
    train = integer("train", train, least=1)
    if (years := cohort.q.size) < train + FEWEST_ERRORS:
        raise InputError(
            f"train is {train}, but a comparison needs {FEWEST_ERRORS} years held out, and the cohort has {years} in "
            f"all, from {cohort.where(0)} to {cohort.where(-1)}; train on fewer"
        )
    lag = checked_lag(lag, years - train)
    fits = {}
    known = list(dict.fromkeys(name for law in COMPARED_LAWS for name in names_of(law)))
    held = dict(named_items("fixed", fixed, known))
    moved = dict(named_items("bounds", bounds, known))
    with progress_bar("Calibrating", len(COMPARED), show=progress) as advance:
        for law in COMPARED:
            names, calm = (names_of(law), {}) if law in COMPARED_LAWS else (["mu0", "a"], {"sigma": 0.0})
            fits[law] = calibrate(
                cohort,
                jumps=law if law in COMPARED_LAWS else "poisson",
                train=train,
                admissible=admissible,
                fixed={name: held[name] for name in names if name in held} | calm,
                bounds={name: moved[name] for name in names if name in moved},
                starts=starts,
            )
            advance(1)
    return DriverComparison(**fits, lag=lag)
