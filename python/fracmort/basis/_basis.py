"""A valuation basis: an anchored model for each sex and age, and how they move together."""

import datetime as dt
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Seed, instance, integer, number, numbers, require
from .._dates import DateLike, as_date, year_end
from .._errors import FracmortWarning, InputError, warn
from .._storage import COUNT, PathLike, read_document, write_document
from .._text import spans
from .._values import Value
from ..data import LifeTable
from ..data.tables import MAX_AGE, MAX_YEAR, as_sex
from ..model import Jumps, Model, StepPremium, force_of
from ._cohort_paths import CohortPaths, CohortSimulator
from ._correlation import ONE_DRIVER, Correlation
from ._diagonals import LAST_AGE
from ._evidence import RiskEvidence
from ._files import VERSION, document_of, fields_in
from ._moving import moved_fields
from ._other_tables import MAIN, OtherTables, TablePaths, ages_of, checked_tables, table_paths
from ._stress import checked_stress, in_words, stressed_fields, stresses_of
from ._summary import cohort_table

_SHOWN_AGES = (20, 45, 60, 70, 85)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Basis(Value):
    """Best estimates and their risk, for the cohorts alive at the end of `date`. Print it for a summary.

    Build one with `estimate_basis` or `table_basis`. Every cohort's driver has the same law.

    Attributes:
        year: The last calendar year of data, or without data the last before the date that it was made for.
        date: The valuation date, by default 31 December of `year`. Set by `at`.
        sexes, ages: The cohorts: each sex at each whole age.
        best_estimate: Yearly death probabilities, by sex, age and year ahead. Each path ends in ones.
        a, sigma, passing: Each cohort's rate of ageing, and scales of lasting and passing shocks, by sex and age.
        hurst, p1, jumps, elasticity: The driver, and how its shocks grow.
        gamma, theta: The prices of risk. Set by `risk_neutral`.
        correlation: How far cohorts share their shocks, by default wholly. Set by `correlated`.
        evidence: How well the data determine the driver.
        provenance: The files, hashes, years and options behind the estimate, and notes on it, as plain JSON values.
        projection: Each sex's projected table, from which `at` takes the best estimates of another date.
        other_tables: Further projected tables, by name and then by sex, which a book's rows may ask for. Each shares
            its sex's shocks, in proportion to its mortality. Beside these the main table may lack some ages, at which
            `best_estimate` holds an extrapolation that no row is valued on.
        stress: For each sex, the factor on mortality and the further improvement that turn those tables into the best
            estimates, or nothing. Set by `stressed`.
    """

    year: int
    sexes: tuple[str, ...]
    ages: tuple[int, ...]
    best_estimate: Array
    a: Array
    sigma: Array
    hurst: float
    p1: float
    jumps: Jumps
    elasticity: float = 0.0
    passing: Array = 0.0  # type: ignore[assignment]
    gamma: float | StepPremium = 0.0
    theta: float = 0.0
    evidence: RiskEvidence | None = None
    provenance: dict[str, Any] = field(default_factory=dict)
    date: dt.date = None  # type: ignore[assignment]
    projection: tuple[LifeTable, ...] = ()
    correlation: Correlation = ONE_DRIVER
    other_tables: OtherTables = field(default_factory=dict)
    stress: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        self._set(
            year=integer("year", self.year, least=0, most=MAX_YEAR),
            sexes=tuple(as_sex(sex) for sex in np.ravel(self.sexes).tolist()),
            ages=tuple(integer("age", age, least=0, most=MAX_AGE) for age in np.ravel(self.ages)),
            best_estimate=numbers("best_estimate", self.best_estimate, least=0, most=1),
            a=numbers("a", self.a, least=0),
            sigma=numbers("sigma", self.sigma, least=0),
            hurst=number("hurst", self.hurst),
            p1=number("p1", self.p1),
            elasticity=number("elasticity", self.elasticity),
            passing=numbers("passing", self.passing, least=0),
            gamma=self.gamma if isinstance(self.gamma, StepPremium) else number("gamma", self.gamma),
            theta=number("theta", self.theta),
            provenance=deepcopy(instance("provenance", self.provenance, dict, "a dictionary")),
        )
        tables = instance("projection", self.projection, tuple | list, "a life table for each sex")  # type: ignore[arg-type]
        self._set(
            date=year_end(self.year) if self.date is None else as_date("date", self.date),
            projection=tuple(instance("projection", table, LifeTable, "a life table for each sex") for table in tables),
            other_tables=checked_tables(self.other_tables, self.sexes),
            stress=checked_stress(self.stress, self.sexes),
        )
        instance("the provenance's notes", self.provenance.get("notes", []), list, "a list")
        instance("correlation", self.correlation, Correlation, "an fm.Correlation")
        if self.evidence is not None:
            instance("evidence", self.evidence, RiskEvidence, "an fm.RiskEvidence or None")
        shape = len(set(self.sexes)), len(set(self.ages))
        found = np.shape(self.a), np.shape(self.sigma), np.shape(self.best_estimate)[:-1]
        if not all(shape) or {*found, (len(self.sexes), len(self.ages))} != {shape}:
            raise InputError("a, sigma and best_estimate must have one entry for each of some distinct sexes and ages")
        if np.shape(self.passing) not in ((), shape):
            raise InputError("passing must be one number, or have an entry for each sex and age")
        self._set(passing=np.broadcast_to(self.passing, shape))
        certain = self.best_estimate == 1
        closes = certain.any(axis=2) & (certain == np.logical_or.accumulate(certain, axis=2)).all(axis=2)
        message = "each best estimate must start below 1, and then reach 1 and stay there"
        require(closes & ~certain.all(axis=2), message, age=np.array(self.ages))
        if self._model(self.sexes[0], self.ages[0]).shape:
            raise InputError("jumps must be one law, which all cohorts share, not a batch")

    def model(self, *, sex: str, age: float | np.integer[Any]) -> Model:
        """Return the main table's model of those aged exactly `age`, a whole number, on the valuation date."""
        sex, age = as_sex(sex), integer("age", age)
        self._require_cohort(sex, age)
        return self._model(sex, age)

    def _require_cohort(self, sex: str, age: int) -> None:
        if sex not in self.sexes:
            raise InputError(f"sex must be one that the basis has, {' or '.join(self.sexes)}, not {sex!r}")
        if age not in self.ages:
            raise InputError(
                f"age must be one that the basis has, {spans(np.sort(self.ages))}, not {age}; build it with more ages"
            )
        if not self._main_covers(sex, age):
            raise InputError(
                f"age must be one that the main {sex} table has for life, not {age}; {self._tables_in_words[0]}"
            )

    def _model(self, sex: str, age: int) -> Model:
        cohort = self.sexes.index(sex), self.ages.index(age)
        q = self.best_estimate[cohort]
        return Model(
            mu0=force_of(q[0]),
            a=self.a[cohort],
            sigma=self.sigma[cohort],
            hurst=self.hurst,
            p1=self.p1,
            jumps=self.jumps,
            elasticity=self.elasticity,
            passing=self.passing[cohort],
            gamma=self.gamma,
            theta=self.theta,
            best_estimate=q[: np.argmax(q == 1) + 1],
        )

    def risk_neutral(self, *, gamma: float | StepPremium = 0.0, theta: float = 0.0) -> "Basis":
        """Return the basis with these prices of risk for every cohort. A second call replaces them.

        They mean what they do in `Model.risk_neutral`: negative values raise the price of an annuity.
        """
        return replace(self, gamma=gamma, theta=theta)

    def correlated(self, *, sexes: float | None = None, ages: float | None = None) -> "Basis":
        """Return the basis with either part of its `Correlation` replaced. With both at 1, all cohorts move as one."""
        given = {name: value for name, value in {"sexes": sexes, "ages": ages}.items() if value is not None}
        return replace(self, correlation=replace(self.correlation, **given))

    def at(self, date: DateLike) -> "Basis":
        """Return the basis for another valuation date, such as "2026-03-31", with no new estimate.

        The best estimates come from the same projection. It reaches ten years each way from the date that it was made
        for, but not back into the data or before the table begins. Each age's shocks keep their size relative to its
        mortality.
        """
        day = as_date("date", date)
        return self if day == self.date else replace(self, **moved_fields(self, day))

    def stressed(
        self,
        *,
        mortality: float | None = None,
        improvement: float = 0.0,
        life_expectancy_change: float | None = None,
        age: int | None = None,
    ) -> "Basis":
        """Return the basis with every table's future stressed. The years up to the valuation date are left alone.

        The death probability in the k-th year from that date is multiplied by `mortality` (1 - `improvement`)^k. A
        probability of 1 stays 1. Shocks keep their size relative to mortality. A second call adds to the first.

        Args:
            mortality: A factor on every death probability, as in 0.8 for 20% lighter.
            improvement: A further yearly rate of improvement, as in 0.0025.
            life_expectancy_change: In place of `mortality`, the years to add to the life expectancy of those now aged
                `age`, by default 65, on the main table. Each sex gets the factor that does so.
        """
        return replace(self, **stressed_fields(self, mortality, improvement, life_expectancy_change, age))

    def simulate(
        self,
        *,
        horizon: int,
        paths: int,
        ages: ArrayLike | None = None,
        seed: Seed = 0,
        threads: int | None = None,
    ) -> CohortPaths:
        """Draw the survival of every cohort together, with the basis's correlation, under the physical measure.

        These are the scenarios of the trend that `Book.risk` draws, on the main table. Each path is the same, to 1e-6,
        whatever other paths and ages are drawn with it.

        Args:
            horizon: The whole years to go on for.
            paths: How many to draw.
            ages: The cohorts, by their whole ages on the valuation date. By default all.
            seed: A number, or a NumPy `Generator`.
            threads: The most to use, by default every CPU. It never changes a result.
        """
        return CohortSimulator(self, horizon, paths, ages, seed, threads).whole()

    @property
    def _is_papers(self) -> bool:
        return not (self.elasticity or self.passing.any())

    @property
    def _is_physical(self) -> bool:
        return self.gamma == 0 and self.theta == 0

    @cached_property
    def _paths(self) -> TablePaths:
        return table_paths(self)

    @property
    def _tables(self) -> dict[str, dict[str, LifeTable]]:
        """Every table by name and sex, the main one first."""
        return {MAIN: dict(zip(self.sexes, self.projection, strict=False)), **self.other_tables}

    @property
    def _tables_in_words(self) -> list[str]:
        return [
            f"{name!r} has " + " and ".join(f"{sex} ages {ages_of(table)}" for sex, table in by_sex.items())
            for name, by_sex in self._tables.items()
        ]

    @property
    def _stress_in_words(self) -> str:
        return in_words(self.sexes, stresses_of(self)) if self.stress else ""

    def _main_covers(self, sex: str, age: int) -> bool:
        cohort = 0, self.sexes.index(sex), self.ages.index(age)
        return bool(self._paths.first_ages[cohort] <= age and self._paths.end_ages[cohort] == np.inf)

    def _nearest_age(self, age: float) -> int:
        return min(self.ages, key=lambda own: abs(own - age))

    def save(self, path: PathLike) -> None:
        """Write the basis as readable JSON, whole or not at all, in the earliest version that holds it."""
        write_document(path, "basis", *document_of(self))

    @staticmethod
    def load(path: PathLike) -> "Basis":
        """Read a basis that `save` or `fracmort basis` wrote. No code is run."""
        return read_document(path, "basis", VERSION, partial(_build, path))

    def __repr__(self) -> str:
        end = self.year if self.date == year_end(self.year) else self.date
        return f"<Basis at the end of {end}: {' and '.join(self.sexes)}, ages {spans(np.sort(self.ages))}>"

    def __str__(self) -> str:
        shown = self.ages if len(self.ages) <= 8 else [age for age in self.ages if age in _SHOWN_AGES] or self.ages[:1]
        cohorts = [(sex, age) for sex in self.sexes for age in shown]
        lines = [
            repr(self)[1:-1],
            f"Valuation date: {self.date}",
            f"Driver: H = {self.hurst:.2f}, p1 = {self.p1:.2f}, {self.jumps!r}, elasticity = {self.elasticity:g}",
            f"Correlation: {self.correlation}",
            f"Prices of risk: gamma = {self.gamma!r}, theta = {self.theta!r}",
            *(f"Table {words}" for words in self._tables_in_words if self.other_tables),
            *([str(self.evidence)] if self.evidence else []),
            *(f"Note: {note}" for note in self.provenance.get("notes", ())),
            "",
            cohort_table({cohort: self._model(*cohort) for cohort in cohorts if self._main_covers(*cohort)}),
        ]
        return "\n".join(lines)


def _build(path: PathLike, document: dict[str, Any]) -> Basis:
    basis = Basis(**fields_in(document))
    if COUNT not in document and (loss := _loss(basis)):
        warn(f"{path} may have lost part of its content: {loss}; if that is meant, save it again", FracmortWarning)
    return basis


def _loss(basis: Basis) -> str:
    """Compare the cohorts with their provenance, which is the only check on a file that has no count of its values."""
    origins = basis.provenance.get("best_estimate")
    for sex, origin in origins.items() if isinstance(origins, dict) else ():
        if sex not in basis.sexes:
            return f"it was estimated from a {sex} table, but has no {sex} cohorts"
        ends = basis.ages + np.argmax(basis.best_estimate[basis.sexes.index(sex)] == 1, axis=1)
        if origin == "Lee-Carter" and ends.min() < LAST_AGE:
            return f"the {sex} cohort aged {basis.ages[ends.argmin()]} ends at {ends.min()}, and not at {LAST_AGE}"
    return ""
