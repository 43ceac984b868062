"""A basis's fields as a JSON document, and back."""

from typing import Any

import numpy as np

from .._checks import instance, integer, vector
from .._dates import year_end
from .._errors import InputError
from ..data.tables import MAX_AGE, MAX_YEAR, LifeTable
from ..model import decode, encode
from ._correlation import ONE_DRIVER, Correlation
from ._diagonals import padded
from ._evidence import RiskEvidence

# By format version, the stored numbers that all cohorts share, and each cohort's own.
_SHARED = ("year", "hurst", "p1", "jumps", "gamma", "theta")
_FIELDS = {1: (_SHARED, ("a", "sigma")), 2: ((*_SHARED, "elasticity"), ("a", "sigma", "passing"))}
VERSION = 3  # It adds the other tables to version 2.


def document_of(basis: Any) -> tuple[int, dict[str, Any]]:
    """Return the earliest version that holds it, and the content. A reader of version 1 ignores the projection.

    One that ignores a stress still has the stressed best estimates, and sees that the projection does not give them.
    """
    models = {(sex, age): basis._model(sex, age) for sex in basis.sexes for age in basis.ages}
    has_one_driver = basis.correlation == ONE_DRIVER
    version = 1 if basis._is_papers and has_one_driver and basis.date == year_end(basis.year) else 2
    shared, own = _FIELDS[2 if basis.other_tables else version]
    others = {
        name: {sex: _encode_table(table) for sex, table in by_sex.items()}
        for name, by_sex in basis.other_tables.items()
    }
    return VERSION if others else version, {
        **{name: encode(getattr(basis, name)) for name in (*shared, "date")},
        **({} if has_one_driver else {"correlation": basis.correlation._arguments()}),
        "evidence": basis.evidence and basis.evidence._arguments(),
        "provenance": basis.provenance,
        "cohorts": [
            {"sex": sex, "age": age, **{name: getattr(model, name) for name in own}, "q": encode(model.best_estimate)}
            for (sex, age), model in models.items()
        ],
        **({"projection": list(map(_encode_table, basis.projection))} if basis.projection else {}),
        **({"stress": list(map(list, basis.stress))} if basis.stress else {}),
        **({"other_tables": others} if others else {}),
    }


def fields_in(document: dict[str, Any]) -> dict[str, Any]:
    """Return the arguments of the basis that a document holds."""
    listed = instance("cohorts", document["cohorts"], list, "a list")
    cohorts = {(one["sex"], integer("age", one["age"], least=0, most=MAX_AGE)): one for one in listed}
    sexes = tuple({sex: 0 for sex, _ in cohorts})
    ages = tuple({age: 0 for _, age in cohorts})
    if not 0 < len(listed) == len(cohorts) == len(sexes) * len(ages):
        raise InputError("cohorts must list each sex once at each age")
    grid = [[cohorts[sex, age] for age in ages] for sex in sexes]
    paths = [[vector("q", one["q"]) for one in row] for row in grid]
    if any(q[-1] != 1 or q.size > MAX_AGE + 2 for row in paths for q in row):
        raise InputError(f"each q must end in 1, by age {MAX_AGE}")
    shared, own = _FIELDS[2 if "elasticity" in document else min(document["version"], 2)]
    others = document["other_tables"] if document["version"] >= VERSION else {}
    return {
        **{name: decode(document[name]) for name in shared},
        **{name: np.array([[one[name] for one in row] for row in grid]) for name in own},
        "date": document.get("date"),
        "correlation": _correlation(document["correlation"]) if "correlation" in document else ONE_DRIVER,
        "sexes": sexes,
        "ages": ages,
        "best_estimate": padded(paths),
        "evidence": None if document["evidence"] is None else RiskEvidence(**document["evidence"]),
        "provenance": document["provenance"],
        "projection": list(map(_decode_table, instance("projection", document.get("projection", []), list, "a list"))),
        "stress": document.get("stress", ()),
        "other_tables": {
            name: {sex: _decode_table(table) for sex, table in by_sex.items()} for name, by_sex in others.items()
        },
    }


def _correlation(stored: dict[str, float]) -> Correlation:
    return Correlation(sexes=stored["sexes"], ages=stored["ages"])


def _encode_table(table: LifeTable) -> dict[str, Any]:
    """Return it as a list for each age, from the first year to that age's last."""
    rows = [q[: np.flatnonzero(~np.isnan(q)).max(initial=-1) + 1] for q in table.probabilities.T]
    cells = [np.where(np.isnan(q), np.array(None), q).tolist() for q in rows]
    return {"sex": table.sex, "first_year": int(table.years[0]), "first_age": int(table.ages[0]), "q": cells}


def _decode_table(stored: dict[str, Any]) -> LifeTable:
    """Return the table that `_encode_table` stored."""
    rows = instance("a projection's q", stored["q"], list, "a list")
    year, age = (integer(name, stored[name], least=0, most=MAX_YEAR) for name in ("first_year", "first_age"))
    length = max(map(len, rows))
    if len(rows) > MAX_AGE + 1 or length > MAX_YEAR:
        raise InputError("a projection has too many ages or years")
    q = np.array([row + [None] * (length - len(row)) for row in rows], float).T
    return LifeTable(
        years=range(year, year + length), ages=range(age, age + len(rows)), probabilities=q, sex=stored["sex"]
    )
