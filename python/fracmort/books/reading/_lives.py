"""Who a batch's rows are: the sexes and ages of members and dependants, and the years until each member retires."""

from contextlib import suppress

import numpy as np

from ..._checks import Array
from ..._dates import ONE_DAY, years_between
from ..._errors import InputError
from ..._text import spans
from ...basis import Basis
from ...data.tables import sex_of
from ...tabular import fold, key_of
from ...tabular.records import NOWHERE, Mask, as_dates, as_text, why_no_date
from .._columns import COLUMNS, products_using
from ._terms import EVERY_ROW, Terms, filled

# A deferral of 50 years or more that ends past 75 reads like a retirement age, and so does any long one past 100.
_DOUBTFUL_DEFERRALS = ((50, 75), (10, 100))
_SAME_AGE = 0.02  # In years: rounding to two decimals, and other ways to count days.


def _stage(status: str) -> float | None:
    """The first kind outranks the second, as in "deferred pensioner"."""
    letters = key_of(status).replace("inactive", "")
    kinds = COLUMNS["status"].words.items()
    return next((code for code, words in kinds if any(word in letters for word in words.split())), None)


class Lives:
    """Reads them into the terms."""

    def __init__(self, terms: Terms, basis: Basis) -> None:
        self._terms = terms
        self._basis = basis
        self.sex_words = set[tuple[str, str]]()
        """Each column for a sex, with each word in it."""

    def read_members(self) -> None:
        self._read_sex("sex", EVERY_ROW)
        self._read_age("age", "birth_date", EVERY_ROW)

    def read_dependants(self) -> None:
        terms = self._terms
        share = terms.given["dependant_share"]
        may_exist = terms.columns["dependant_probability"] > 0
        needed = (share > 0) & may_exist & terms.holding(products_using("dependant_share"))
        self._read_sex("dependant_sex", needed)
        stated = self._read_age("dependant_age", "dependant_birth_date", needed)
        terms.read_number("dependant_rating", needed)
        remedy = "write 0 if there is no such pension"
        if (unshared := np.isnan(share) & may_exist).any():
            terms.flag(unshared & (stated > 0), "dependant_share", f"is needed with a dependant's age; {remedy}")
            named = (terms.columns["dependant_age"] > 0) | (terms.given["dependant_probability"] > 0)
            terms.doubts.append(
                (f"the dependant has no dependant_share, and so gets nothing; {remedy}", unshared & named)
            )

    def read_retirement(self) -> None:
        """A deferral that is given holds."""
        terms = self._terms
        age, deferral = terms.columns["age"], terms.given["deferral"]
        doubtful = NOWHERE
        for least, oldest in _DOUBTFUL_DEFERRALS:
            if (long := deferral >= least).any():
                doubtful = doubtful | (long & (age + deferral > oldest))
        meaning = "it is the years until payments begin, not the age at which they do"
        terms.doubts.append((f"the deferral ends at an unlikely age; {meaning}", doubtful))
        if terms.cells("retirement_age") is None:
            return
        retirement = terms.values("retirement_age", EVERY_ROW)
        terms.flag_misplaced(retirement > 0, "retirement_age")
        wait = np.fmax(retirement - age, 0)
        terms.columns["deferral"] = filled(deferral, wait)
        self._doubt_overruled("deferral", "retirement_age", np.where(retirement > 0, deferral - wait, 0))
        self._doubt_stage(np.isnan(deferral), retirement, wait)

    def _doubt_stage(self, undeferred: Mask, retirement: Array, wait: Array) -> None:
        """Doubt what contradicts a retirement age, in the rows that give no deferral."""
        terms = self._terms
        status = terms.codes("status", _stage)[0]
        has_age = retirement > 0
        spent = np.fmin(*(np.where(terms.given[name] > 0, terms.given[name], np.nan) for name in ("guarantee", "term")))
        doubts = {
            "the status says that the pension is in payment, but it is deferred to the retirement age; "
            "leave that empty": (status == 1) & (wait > 0),
            "the status says that the pension is still to come, but with no retirement age it is paid from today": (
                status == 0
            )
            & ~has_age,
            "the guarantee or term would be over if it began at the retirement age, but it runs from today; give the "
            "years that remain, and no retirement age": has_age & (terms.columns["age"] >= retirement + spent),
        }
        terms.doubts += [(message, where & undeferred) for message, where in doubts.items()]

    def _doubt_overruled(self, name: str, other: str, gap: Array) -> None:
        given = f"{name} is used, though {other} gives another on {self._basis.date}"
        remedy = f"to use that, pass columns={{{name!r}: None}} (--column {name}=)"
        self._terms.doubts.append((f"{given}; {remedy}", np.abs(gap) > _SAME_AGE))

    def _read_sex(self, name: str, needed: Mask) -> None:
        terms, sexes = self._terms, self._basis.sexes

        def index(word: str) -> int | None:
            self.sex_words.add((name, fold(word)))
            with suppress(ValueError):
                return sexes.index(sex_of(word))
            return None

        # A dependant is seldom of the member's sex, so only a unisex basis supplies one.
        is_implied = len(sexes) == 1 and terms.cells(name) is None and (name == "sex" or sexes == ("total",))
        terms.columns[name] = sex = np.zeros(1) if is_implied else terms.codes(name, index)[0]
        terms.flag(needed & np.isnan(sex), name, f"must be one that the basis has: {' or '.join(sexes)}")

    def _read_age(self, name: str, birth_name: str, needed: Mask) -> Array:
        """An age that is given holds. Return those."""
        terms, ages = self._terms, np.sort(self._basis.ages)
        age = stated = terms.values(name, needed)
        by_birth = NOWHERE
        if terms.cells(birth_name) is not None:
            exact = self._ages_from(birth_name, needed & np.isnan(stated))
            by_birth = np.isnan(stated) & (~np.isnan(exact) | (terms.cells(name) is None))
            age = filled(stated, exact)
            self._doubt_overruled(name, birth_name, np.where(needed, stated - exact, 0))
        covered = (age >= ages[0]) & (age <= ages[-1])
        if ages.size <= np.ptp(ages):
            covered &= np.isin(np.floor(age), ages) & np.isin(np.ceil(age), ages)
        if (wrong := needed & ~covered).any():
            lifeless = np.isnan(age) & (np.isnan(terms.columns["sex"]) | (terms.cells("sex") is None)) & (name == "age")
            sources = (name, ~by_birth, "be an age"), (birth_name, by_birth, f"give an age on {self._basis.date}")
            for column, where, what in sources:
                uncovered = f"must {what} that the basis covers: {spans(ages)}"
                terms.flag(wrong & where & lifeless, column, f"{uncovered}; if this is a row of totals, remove it")
                terms.flag(wrong & where, column, uncovered)
        terms.columns[name] = age
        return stated

    def _ages_from(self, name: str, needed: Mask) -> Array:
        terms = self._terms
        cells, day_first = terms.cells(name), terms.layout.day_first.get(name)
        assert cells is not None
        dates = as_dates(cells, day_first, terms.layout.born_from)
        questions = {
            "may have the day or the month first, like all its column; pass day_first=True or day_first=False "
            "(--day-first or --month-first)": dates.either_way,
            "has no century; write it in full, or pass a year before all births and within a century of them, "
            "as in born_from=1915 (--born-from 1915)": dates.no_century,
        }
        for question, where in questions.items():
            if (at := terms.aligned(where & needed)).size:
                raise InputError(f"{terms.layout.file}: the {name} {as_text(cells)[int(at[0])]!r:.40} {question}")
        if (at := terms.aligned(dates.unreadable & needed)).size:
            terms.refuse(at, name, [why_no_date(text.strip(), day_first) for text in as_text(cells.gather(at))])
        return years_between(dates.days, np.datetime64(self._basis.date) + ONE_DAY)
