"""A valuation basis from projected tables alone."""

from collections.abc import Iterable

from ..._checks import instance
from ..._dates import DateLike, as_date, last_whole_year
from ..._errors import InputError, ModelWarning, warn
from ...data import BaseTable
from .._basis import Basis
from .._diagonals import LAST_AGE
from .._risk_options import ELASTICITY, RiskOptions
from ..projection._best_estimate import checked_forces, completed
from ..risk._assemble import assemble
from ..risk._borrowed_risk import POOLED, borrowed_risk, pooled_risk
from ._inputs import Tables, by_sex, chosen_ages, origin


def table_basis(
    tables: Tables,
    *,
    date: DateLike,
    ages: Iterable[int] | None = None,
    risk: Basis | None = None,
    risk_scale: float = 1.0,
) -> Basis:
    """Build an anchored model for each sex and age from your own projected tables. It needs no national history.

    Args:
        tables: Projected life tables by sex, such as `{"male": base.projected(scale)}`, or one that states its sex.
        date: The valuation date, such as "2025-12-31". The valuation is at the end of that day.
        ages: Whole ages from 15 to 119. By default those from 20 to 110 that every table has.
        risk: A basis whose driver, correlation and shocks relative to mortality to take. Its nearest cohort stands in
            for any that it lacks. By default the risk is pooled from eight countries' records, which the basis names.
        risk_scale: A factor on the size of both kinds of shock, for your own view of the risk.
    """
    if any(isinstance(table, BaseTable) for table in (tables.values() if isinstance(tables, dict) else [tables])):
        raise InputError("tables must be projected: use base.projected(scale), or base.projected(0) for no improvement")
    given, day = by_sex("tables", tables), as_date("date", date)
    if risk is not None:
        instance("risk", risk, Basis, "a basis, from fm.estimate_basis or fm.Basis.load")
    options = RiskOptions.of(None, ELASTICITY if risk is None else risk.elasticity, risk_scale)
    for sex, table in given.items():
        if last_whole_year(day) + 1 < table.years[0]:
            raise InputError(f"the {sex} table starts in {table.years[0]}, after the date {day}; give a later date")
    closing = [age for table in given.values() for age in table.ages[(table.probabilities == 1).any(axis=0)]]
    first = max(int(table.ages[0]) for table in given.values())
    chosen = chosen_ages(ages, first, min(closing, default=LAST_AGE))
    projection = {sex: completed(table, sex, day, chosen[0]) for sex, table in given.items()}
    notes = list[str]()
    forces = {sex: checked_forces(given[sex], projection[sex], f"the {sex} table", day, chosen, notes) for sex in given}
    for note in notes:
        warn(note, ModelWarning)
    source = POOLED if risk is None else f"that of another basis, of {risk.date}"
    notes += [f"the {sex} table: {'; '.join(table.notes)}" for sex, table in given.items() if table.notes]
    notes += [f"the relative risk is {source}", *options.remarks]
    provenance = {
        "best_estimate": {sex: origin(table, table) for sex, table in given.items()},
        "risk": source if risk is None else risk.provenance,
        "options": options._asdict(),
        "notes": notes,
    }
    relative = pooled_risk(list(given), chosen) if risk is None else borrowed_risk(risk, list(given), chosen)
    fields = {"year": last_whole_year(day), "date": day, "projection": list(projection.values())}
    return assemble(relative, forces, chosen, options, provenance, **fields)
