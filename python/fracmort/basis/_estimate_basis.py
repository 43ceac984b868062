"""Estimate a valuation basis from life tables."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from .._checks import Array, instance, integer
from .._errors import InputError, ModelWarning, warn
from ..data import LifeTable
from ..data._life_table import MAX_YEAR, spans
from ..data._words import as_sex
from ..model._force import FEW_LEFT, probability_of
from ._assemble import assemble
from ._basis import Basis
from ._best_estimate import LAST_AGE, projected, tabulated
from ._country import Country, Seen
from ._experience import FEWEST_YEARS, YOUNGEST, Experience
from ._lee_carter import JUMP_OFF_YEARS
from ._risk_options import ELASTICITY, RiskOptions

Tables: TypeAlias = Mapping[str, LifeTable] | LifeTable

_DEFAULT_AGES = range(20, 111)
_LEAST_ERROR = 0.005
_NOISE_AGE, _MOST_NOISE = 70, 0.1  # That of one to two million people.
_CLOSING_AGE, _CLOSING_Q = 110, 0.5  # A table that is meant to close has passed one of these by then.


def estimate_basis(
    tables: Tables,
    *,
    year: int | None = None,
    ages: Iterable[int] | None = None,
    best_estimate: Tables | None = None,
    exclude: Iterable[int] = (),
    hurst: float | None = None,
    elasticity: float = ELASTICITY,
    keep_epidemics: bool = False,
    risk_scale: float = 1.0,
) -> Basis:
    """Build an anchored model for each sex and age, with its risk measured from past revisions and forecast errors.

    The same call gives the same basis, and a cohort's model does not depend on which other ages are asked for.

    Args:
        tables: Observed life tables by sex, such as `{"male": table}`, or one that states its sex. Each needs the
            ages 65 to 84 for at least 20 years; up to 65 years are used. Gaps and zeros are allowed. Their risk is
            pooled, so give one country's.
        year: The last year of data to see, by default the last that every table has. Cohorts start on the next
            1 January. It may be up to 10 years after the last usable year.
        ages: Whole ages from 15 to 119. By default 20 to 110, or from the first that the tables have.
        best_estimate: Your own projected tables, for some sexes or all, in place of the Lee-Carter projection.
            Risk is still that of the Lee-Carter projection's relative errors.
        exclude: Calendar years to leave out, beside the epidemics that are found.
        hurst: A value to hold H at, such as 0.5 for no long memory. It is no stress: the record sets the size
            of the risk, so a higher H moves risk from the run-off into the first year.
        elasticity: How the shocks grow with mortality, from 0 to 1. 0 is the paper's model, in which none passes.
        keep_epidemics: Learn from the years of epidemics too. By default they are left out, and the basis names them.
        risk_scale: A factor on the measured size of both kinds of shock, for your own view of the risk.
    """
    observed = by_sex("tables", tables)
    own = {} if best_estimate is None else by_sex("best_estimate", best_estimate)
    if unknown := own.keys() - observed.keys():
        raise InputError(
            f"best_estimate has a {min(unknown)} table, but tables has no observed one to measure its risk"
        )
    last = min(int(table.years[-1]) for table in observed.values())
    year = last if year is None else integer("year", year, least=0, most=MAX_YEAR)
    excluded = whole_numbers("exclude", exclude, 0, MAX_YEAR)
    options = RiskOptions.of(hurst, elasticity, risk_scale)
    instance("keep_epidemics", keep_epidemics, bool, "True or False")

    seen = Country(observed, {sex: f"the {sex} table" for sex in observed}, excluded, keep_epidemics).seen(year)
    firsts = {sex: max(YOUNGEST, int(own.get(sex, one.data).ages[0])) for sex, one in seen.records.items()}
    chosen = _ages(ages, max(firsts.values()))
    forces = {}
    notes = _kept_epidemics(seen, keep_epidemics)
    for sex, record in seen.records.items():
        if sex in own:
            forces[sex] = _own_forces(own[sex], f"the {sex} best estimate", year, chosen, notes)
        else:
            forces[sex] = [projected(record.projection, year, age, observed[sex]._lateness) for age in chosen]
        if np.nanmean(record.errors.relative**2) < _LEAST_ERROR**2:
            notes.append(
                f"the {sex} table's past is almost perfectly predictable, so the basis has almost no risk; "
                "give observed rates as the tables, and projected ones as the best estimate"
            )
    for note in notes:
        warn(note, ModelWarning)
    notes += _remarks(seen, options)

    provenance = {
        "tables": {sex: _origin(table, seen.records[sex].data) for sex, table in observed.items()},
        "best_estimate": {sex: _origin(own[sex], own[sex]) if sex in own else "Lee-Carter" for sex in observed},
        "options": {"exclude": excluded, "keep_epidemics": keep_epidemics, **options._asdict()},
        "epidemics": {"left_out": list(seen.left_out), "kept": list(seen.kept)},
        "notes": notes,
    }
    return assemble(seen, forces, year, chosen, options, provenance)


def by_sex(name: str, tables: Tables) -> dict[str, LifeTable]:
    """Return checked tables under the standard names of their sexes."""
    if isinstance(tables, LifeTable) and tables.sex:
        return {tables.sex: tables}
    if not isinstance(tables, Mapping) or not tables:
        raise InputError(f'{name} must give life tables by sex, such as {{"male": table}}, not {tables!r:.80}')
    checked = {}
    for key, table in tables.items():
        sex = as_sex(key)
        instance(f"{name}[{key!r}]", table, LifeTable, "a life table, from fm.read_life_table")
        if sex in checked:
            raise InputError(f"{name} has two {sex} tables; give one")
        if table.sex not in (None, "total", sex):
            raise InputError(f"{name}[{key!r}] is a {table.sex} table; give it under that sex")
        checked[sex] = table
    return checked


def whole_numbers(name: str, values: Any, least: int, most: int) -> list[int]:
    """Return one or several whole numbers, sorted and without repeats."""
    several = isinstance(values, Iterable) and not isinstance(values, str) and getattr(values, "shape", None) != ()
    return sorted({integer(name, value, least=least, most=most) for value in (values if several else [values])})


def _ages(ages: Iterable[int] | None, first: int) -> list[int]:
    chosen = [age for age in _DEFAULT_AGES if age >= first] if ages is None else ages
    chosen = whole_numbers("ages", chosen, YOUNGEST, LAST_AGE - 1)
    if not chosen or chosen[0] < first:
        raise InputError(f"ages must list some from {first}, the first that the tables cover, not {chosen!r:.60}")
    return chosen


def _own_forces(table: LifeTable, name: str, year: int, ages: Collection[int], notes: list[str]) -> list[Array]:
    paths, left = zip(*(tabulated(table, name, year, age) for age in ages), strict=True)
    if outliving := [age for age, share in zip(ages, left, strict=True) if share > FEW_LEFT]:
        notes.append(
            f"{name} ends in {table.years[-1]}, when over 1% of those aged {spans(np.array(outliving))} are still "
            "alive; that year's rates are held, with no more improvement"
        )
    ends = {age + path.size for age, path in zip(ages, paths, strict=True) if probability_of(path[-1]) < _CLOSING_Q}
    if ends and min(ends) < _CLOSING_AGE:
        notes.append(
            f"{name} jumps to a death probability of 1 at age {min(ends)}, so nobody outlives that birthday; "
            f"if that row is an open age group, write its age as {min(ends)}+"
        )
    return list(paths)


def _remarks(seen: Seen, options: RiskOptions) -> list[str]:
    """Return the notes that deserve no warning."""
    remarks = [f"the measured risk is scaled by {options.risk_scale:g}"] if options.risk_scale != 1 else []
    if seen.left_out:
        unfinished = max(seen.left_out) > max(record.projection.year for record in seen.records.values())
        advice = (
            "the data end in them, so keep them if you expect the change to last" if unfinished else "you can keep them"
        )
        remarks.append(f"the epidemic years {_described(seen.left_out)}, are left out; {advice} (keep_epidemics)")
    projections = (record.projection for record in seen.records.values())
    if (noise := np.sqrt(np.mean([one.noise[one.ages == _NOISE_AGE] for one in projections]))) > _MOST_NOISE:
        remarks.append(
            f"the population is so small that its rate at age {_NOISE_AGE} varies by {noise:.0%} by chance; much of "
            "the measured risk, and of H, comes from that and not from its trend"
        )
    return remarks


def _kept_epidemics(seen: Seen, as_asked: bool) -> list[str]:
    """Say so if the projection starts from an epidemic, or if one is kept although that was not asked for."""
    start = min(record.data.years[-JUMP_OFF_YEARS] for record in seen.records.values())
    kept = {year: excess for year, excess in seen.kept.items() if year >= start or not as_asked}
    if not kept:
        return []
    why = "as asked" if as_asked else f"since a basis needs {FEWEST_YEARS} recent years with few breaks"
    return [f"the epidemic years {_described(kept)}, are kept {why}, and so are taken for a lasting change"]


def _described(excess: Mapping[int, float]) -> str:
    furthest = max(excess.values(), key=abs)
    side = "above" if furthest > 0 else "below"
    return f"{spans(np.array(list(excess)), most=None)}, with mortality up to {abs(furthest):.0%} {side} its trend"


def _origin(table: LifeTable, used: LifeTable | Experience) -> dict[str, Any]:
    files = [source._asdict() for source in table.sources]
    return {"files": files, "read_as": list(table.notes), "years": spans(used.years), "ages": spans(used.ages)}
