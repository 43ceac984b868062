"""The table in a printed basis: some cohorts' parameters, and the capital that they imply."""

from collections.abc import Mapping

import numpy as np

from .._checks import Array
from .._errors import InputError
from .._text import text_table
from ..model import Model
from ._pension import LEVEL, expected_value, lighter, one_year_losses, run_off_losses

_HEADER = ("sex", "age", "q", "life expectancy", "a", "sigma", "passing", "one year", "run-off", "20% shock")
_KEY = (
    "The last three are shares of a yearly pension's best estimate at 2%: the 99.5% points of the loss over\n"
    "one year and in run-off, and the rise under the standard formula's 20% fall in mortality."
)


def cohort_table(models: Mapping[tuple[str, int], Model]) -> str:
    """Return a row for each sex and age."""
    rows = ((*cohort, *_parameters(model), *_capital(model.risk_neutral())) for cohort, model in models.items())
    return f"{text_table(_HEADER, rows)}\n{_KEY}"


def life_expectancy(q: Array) -> float:
    """Return it for yearly death probabilities, with deaths in mid-year."""
    return float(0.5 + np.cumprod(1 - q).sum())


def _parameters(model: Model) -> tuple[str, ...]:
    q = np.asarray(model.best_estimate)
    return f"{q[0]:.5f}", f"{life_expectancy(q):.1f}", f"{model.a:.3f}", f"{model.sigma:.2e}", f"{model.passing:.2e}"


def _capital(model: Model) -> list[str]:
    try:
        points = [f"{np.quantile(losses(model), LEVEL):.1%}" for losses in (one_year_losses, run_off_losses)]
    except InputError:  # A basis built by hand may be too wild to simulate, and must still print.
        points = ["-", "-"]
    shocked = model.anchored(lighter(np.asarray(model.best_estimate)))
    return [*points, f"{expected_value(shocked) / expected_value(model) - 1:.1%}"]
