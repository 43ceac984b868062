"""The paper's World War II and COVID-19 studies, refitted to the user's French data and set beside its figures."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import TypeAlias

from .._errors import InputError
from .._plotting import new_figure, save_figure
from .._progress import progress_bar
from .._text import text_table
from ..calibration import (
    COMPARED_LAWS,
    DEPENDENCE,
    FEWEST_ERRORS,
    Calibration,
    ForecastComparison,
    as_cohort,
    calibrate_quietly,
    compare_forecasts,
    draw,
    longest_cohort,
    paragraph,
    remarks,
    title_of,
    to_draw,
    window,
)
from ..data import Cohort, LifeTable
from . import _stress_published as paper
from ._stress_published import Design

Study: TypeAlias = dict[tuple[Design, str], dict[str, Calibration]]
"""By design and problem, the fit with each law of jumps."""

_PROBLEMS = {"unconstrained": False, "admissible": True}
_FRENCH_Q = {1885: 0.0160, 1935: 0.0176}  # Each cohort's first death probability in the Human Mortality Database.
_WHY = (
    "Unconstrained fits solve the paper's problem; admissible ones, this package's default, also keep the curve "
    "plausible to age 110. Many parameter sets fit these data almost equally well and extrapolate differently, so "
    "parameters and errors out of sample depend on where an optimiser stops, and differ from the paper's."
)


def stress_tests(table: LifeTable, *, progress: bool = False) -> Study:
    """Make the paper's nine fits, unconstrained and admissible."""
    cohorts = {design: _cohort(table, design) for design in paper.FITS}
    study: Study = {key: {} for key in product(cohorts, _PROBLEMS)}
    with progress_bar("Stress tests", len(study) * len(COMPARED_LAWS), show=progress) as advance:
        for (design, problem), law in product(study, COMPARED_LAWS):
            study[design, problem][law] = calibrate_quietly(cohorts[design], law, design.train, _PROBLEMS[problem])
            advance(1)
    return study


def _cohort(table: LifeTable, design: Design) -> Cohort:
    """Return the design's cohort. An older release of the data gives fewer years out of sample."""
    least = design.train + FEWEST_ERRORS
    try:
        cohort = as_cohort(longest_cohort(table, born=design.born, age=design.age, least=least), None)
    except InputError as error:
        raise InputError(
            f"the study '{design.title}' needs French men born in {design.born}, for at least {least} years from age "
            f"{design.age}, but {str(error).partition(';')[0]}; use France's Mx_1x1.txt or mltper_1x1.txt"
        ) from None
    return replace(cohort, q=cohort.q[: design.years])


def stress_tables(study: Study) -> str:
    """Return the parameter, Diebold-Mariano and prediction tables as text."""
    parts = [paragraph(text) for text in (_WHY, *_cautions(study))]
    for design in paper.FITS:
        cohort = _cohort_of(study, design)
        fitted, tested = window(cohort, 0, design.train), window(cohort, design.train, cohort.q.size)
        header = ["law", "fit", "a", "sigma", "H", "p1", "jumps", "kappa", "MSE in", "MSE out", "note"]
        parts += [f"{design.title}: fitted to {fitted}, tested on {tested}"]
        parts += [text_table(header, _parameter_rows(study, design), left=len(header))]
    parts += [
        "Diebold-Mariano tests against Poisson, with lag 0. A positive statistic favours the law named.",
        text_table(["study", "law", "fit", "DM", "p-value"], _test_rows(study), left=3),
        paragraph(DEPENDENCE),
        "Prediction through COVID-19. R squared is against Poisson.",
        text_table(["law", "fit", "MSE in", "MSE out", "largest out", "R squared"], _prediction_rows(study), left=2),
    ]
    return "\n\n".join(parts)


def _cohort_of(study: Study, design: Design) -> Cohort:
    return study[design, "admissible"]["poisson"].cohort


def _cautions(study: Study) -> Iterator[str]:
    cohorts = {design: _cohort_of(study, design) for design in paper.FITS}
    if any(abs(cohort.q[0] / _FRENCH_Q[design.born] - 1) > 0.02 for design, cohort in cohorts.items()):
        yield "THESE DATA DO NOT LOOK LIKE FRENCH MEN'S, so the paper's figures are no guide to the others."
    for design, cohort in cohorts.items():
        if missing := design.years - cohort.q.size:
            yield f"{design.title}: the data end early, without the last {missing} of the paper's years."


def _against_poisson(fits: dict[str, Calibration], law: str) -> ForecastComparison:
    train = fits[law].train
    return compare_forecasts(fits[law].errors[train:], fits["poisson"].errors[train:])


def _parameter_rows(study: Study, design: Design) -> Iterator[list[str]]:
    for law in COMPARED_LAWS:
        rows = [("paper", *paper.FITS[design][law], "")]
        for problem in _PROBLEMS:
            fit = study[design, problem][law]
            assert fit.mse_out is not None
            rows.append((problem, tuple(fit.parameters.values())[1:], fit.mse_in, fit.mse_out, remarks(fit)))
        for source, values, *errors, note in rows:
            shown = [*(f"{value:.3g}" for value in values), ""][:6]
            yield [title_of(law), source, *shown, *(f"{error:.2e}" for error in errors), note]


def _test_rows(study: Study) -> Iterator[list[str]]:
    for design, published in paper.DIEBOLD_MARIANO.items():
        for law, figures in published.items():
            tests = {problem: _against_poisson(study[design, problem], law) for problem in _PROBLEMS}
            rows = {"paper": figures} | {problem: (test.statistic, test.p_value) for problem, test in tests.items()}
            for source, (statistic, p_value) in rows.items():
                yield [design.title, title_of(law), source, f"{statistic:.2f}", f"{p_value:.2e}"]


def _prediction_rows(study: Study) -> Iterator[list[str]]:
    for law in COMPARED_LAWS:
        rows: dict[str, tuple[float | None, ...]] = {"paper": paper.FITS[paper.COVID][law][1:] + paper.PREDICTION[law]}
        for problem in _PROBLEMS:
            fits = study[paper.COVID, problem]
            test = _against_poisson(fits, law)
            rows[problem] = fits[law].mse_in, fits[law].mse_out, test.max_error, test.r_squared
        for source, (*errors, share) in rows.items():
            yield [title_of(law), source, *(f"{x:.2e}" for x in errors), "" if law == "poisson" else f"{share:.2%}"]


def save_stress_figures(study: Study, folder: Path) -> list[Path]:
    """Write each study's figure into a folder, with a row of panels per window and problem, and return their paths."""
    designs = {folder / "world-war-2.png": (paper.WAR_20, paper.WAR_30), folder / "covid-19.png": (paper.COVID,)}
    for path, shown in designs.items():
        rows = list(product(shown, _PROBLEMS))
        figure = new_figure(len(rows), 2)
        for (design, problem), curves, errors in zip(rows, figure.axes[::2], figure.axes[1::2], strict=True):
            draw(curves, errors, to_draw(study[design, problem]))
            curves.set_title(f"{design.title}, {problem}")
            errors.set_title(f"Men born in {design.born}")
        save_figure(figure, path)
    return list(designs)
