"""Roll the last year of data back, forecast a cohort's survival, and compare with what happened."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from .._checks import Array, instance, integer, number
from .._errors import InputError
from .._progress import progress_bar
from .._text import spans
from ..basis import ELASTICITY, RiskOptions
from ..basis.build import whole_numbers
from ..basis.projection import WINDOW, YOUNGEST
from ..basis.risk import Country
from ..data import LifeTable
from ..data.tables import MAX_YEAR
from ._backtest_result import HORIZONS, Backtest
from ._benchmarks import classical_lee_carter, papers_calibration
from ._each_year import LAST_FOLLOWED_AGE, PastBases, YearsOutcome, each_year
from ._populations import countries

Population: TypeAlias = LifeTable | Mapping[str, LifeTable]

_STEP = 5
_DEFAULT_COUNT = 8


def backtest(
    tables: LifeTable | Sequence[Population] | Mapping[str, Population],
    *,
    age: int = 70,
    horizon: int = 20,
    years: Iterable[int] | None = None,
    exclude: Iterable[int] = (),
    level: float = 0.9,
    elasticity: float = ELASTICITY,
    keep_epidemics: bool = False,
    risk_scale: float = 1.0,
    progress: bool = False,
) -> Backtest:
    """Test the basis's intervals and one-year risk, and compare its forecasts with three other ways to make them.

    Those are the basis at H = 1/2, Lee-Carter and the paper's calibration. Each case is one table and one last year of
    data, and sees nothing later. A table takes about five seconds.

    Args:
        tables: One life table, a list, or a dictionary by name. Each entry is a population of its own. An entry, or the
            whole, may be a country's tables by sex, as `estimate_basis` takes them. Their risk is then pooled.
        age: The cohort's age on the 1 January after the last year.
        horizon: How many years to follow it in the comparison.
        years: The last years to try. One whose outcome a table lacks is refused. By default the comparison takes up to
            eight, five years apart, ending with the latest whose outcome is known, and the basis's own tests take each
            of the last 40.
        exclude: Calendar years to leave out. The basis's own tests have neither those nor epidemics in an outcome, and
            by default nor has the comparison.
        level: The probability that each interval should hold the outcome.
        elasticity, keep_epidemics, risk_scale: As for `estimate_basis`.
        progress: Show a progress bar, if on a terminal.
    """
    age = integer("age", age, least=YOUNGEST, most=LAST_FOLLOWED_AGE)
    level = number("level", level, least=0.5, most=0.99)
    horizon = integer("horizon", horizon, least=1, most=LAST_FOLLOWED_AGE + 1 - age)
    excluded = whole_numbers("exclude", exclude, 0, MAX_YEAR)
    chosen = None if years is None else whole_numbers("years", years, 0, MAX_YEAR)
    if chosen == []:
        raise InputError("years must list at least one last year of data")
    options = RiskOptions.of(None, elasticity, risk_scale)
    instance("keep_epidemics", keep_epidemics, bool, "True or False")
    plans = [
        _Plan(PastBases(country, age, options), horizon, chosen)
        for country in countries(tables, excluded, keep_epidemics)
    ]

    forecasts = []
    outcomes: list[YearsOutcome] = []
    with progress_bar(
        "Backtesting", sum(len(plan.cases) + len(plan.years) for plan in plans), show=progress
    ) as advance:
        for plan in plans:
            for forecast in plan.forecasts(np.array([1 - level, 1 + level]) / 2):
                forecasts.append(forecast)
                advance(1)
            outcomes += each_year(plan.bases, plan.years, plan.unusual, advance)
    expected, low, high = np.transpose(forecasts, (2, 1, 0, 3))
    revisions, deviations, capital = np.reshape([outcome.one_year for outcome in outcomes], (-1, 3)).T
    return Backtest(
        age=age,
        level=level,
        cases=tuple((plan.bases.country.names[sex], year) for plan in plans for sex, year in plan.cases),
        observed=np.concatenate([plan.observed for plan in plans]),
        expected=expected,
        low=low,
        high=high,
        yearly_cases=tuple(outcome.case for outcome in outcomes),
        ranks=np.reshape([outcome.ranks for outcome in outcomes], (-1, len(HORIZONS))),
        revisions=revisions,
        deviations=deviations,
        capital=capital,
    )


class _Plan:
    """A country's `cases` for the comparison, and `years` for the basis's own tests. Bad ones are refused at once."""

    def __init__(self, bases: PastBases, horizon: int, chosen: list[int] | None) -> None:
        country, age, ahead = bases.country, bases.age, np.arange(horizon)
        self.bases = bases
        self._horizon = horizon
        self.unusual = country.unusual_years()
        self.cases = [
            (sex, year)
            for sex, table in country.tables.items()
            for year in chosen or _default_years(table, country.names[sex], age, horizon, self.unusual)
        ]
        if chosen is None:  # A year that suits one sex's table may not suit the other's.
            self.cases = [case for case in self.cases if not _refusal(country, case[1], age)] or self.cases
        self.observed = np.array(
            [np.cumprod(1 - country.tables[sex].q(year=year + 1 + ahead, age=age + ahead)) for sex, year in self.cases]
        )
        for _, year in self.cases:
            if refusal := _refusal(country, year, age):
                raise refusal
        known = {year for table in country.tables.values() for year in _last_years(table, age, 1, self.unusual)}
        wanted = chosen or sorted(known)[-_STEP * _DEFAULT_COUNT :]
        self.years = [year for year in wanted if not (_refusal(country, year, age) or _refusal(country, year + 1, age))]

    def forecasts(self, tails: Array) -> Iterator[list[Array]]:
        """Yield each case's forecast and bounds, by method."""
        t = np.arange(1, self._horizon + 1)
        for sex, year in self.cases:
            models = (self.bases.models(year, hurst)[sex] for hurst in (None, 0.5))
            question = year, self.bases.age, self._horizon, tails
            yield [
                *(np.vstack([model.survival(t), model.quantile(tails[:, None], t)]) for model in models),
                classical_lee_carter(self.bases.seen(year).records[sex].data, *question),
                papers_calibration(self.bases.country.tables[sex], *question),
            ]


def _refusal(country: Country, year: int, age: int) -> InputError | None:
    """Return why no basis for this age can be made at the end of the year, if none can."""
    try:
        firsts = {country.names[sex]: data.ages[0] for sex, data in country.data(year).items()}
    except InputError as error:
        return error
    name = max(firsts, key=firsts.__getitem__)
    message = f"age must be at least {firsts[name]}, the first that {name} covers, not {age}"
    return InputError(message) if age < firsts[name] else None


def _last_years(table: LifeTable, age: int, horizon: int, excluded: list[int]) -> list[int]:
    """Return those that follow a full window of data, and whose outcome is known and has no excluded year."""
    ahead = np.arange(horizon)
    lasts = table.years[WINDOW - 1 :]
    outcome = lasts[:, None] + 1 + ahead
    known = np.isfinite(table._look_up(outcome, age + ahead)) & ~np.isin(outcome, excluded)
    return [int(year) for year in lasts[known.all(axis=1)]]


def _default_years(table: LifeTable, name: str, age: int, horizon: int, excluded: list[int]) -> list[int]:
    if not (usable := _last_years(table, age, horizon, excluded)):
        raise InputError(
            f"{name} has no {horizon} years of outcomes from age {age} after {WINDOW} years of data (it covers "
            f"{spans(table.years)}, ages {spans(table.ages)}); shorten the horizon, or choose the years"
        )
    return [year for year in usable if usable[-1] - year in range(0, _STEP * _DEFAULT_COUNT, _STEP)]
