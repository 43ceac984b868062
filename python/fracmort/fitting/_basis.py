"""A valuation basis: an anchored model for each sex and age, all moved by one driver."""

from dataclasses import dataclass, replace

import numpy as np

from .._checks import Array, Numbers, integer, number, numbers
from .._errors import InputError
from .._storage import PathLike, read_document, write_document
from .._values import Value
from ..data._life_table import MAX_AGE, MAX_YEAR, spans
from ..data._words import as_sex
from ..model import Model, StepPremium
from ..model._files import decode, encode
from ..model._jumps import Jumps


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Basis(Value):
    """Best estimates and their risk, for the cohorts alive on 1 January of `year + 1`. Print it for a summary.

    Build one with `estimate_basis`. Every cohort has the same Brownian motion and the same jumps.

    Attributes:
        year: The last calendar year of data.
        sexes, ages: The cohorts: each sex at each whole age.
        best_estimate: Yearly death probabilities, by sex, age and year ahead. Each path ends in ones.
        a, sigma: Each cohort's rate of ageing and scale of shocks, by sex and age.
        hurst, p1, jumps: The driver.
        gamma, theta: The prices of risk. Set by `risk_neutral`.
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
    gamma: float | StepPremium = 0.0
    theta: float = 0.0

    def __post_init__(self) -> None:
        self._set(
            year=integer("year", self.year, least=0, most=MAX_YEAR),
            sexes=tuple(as_sex(sex) for sex in self.sexes),
            ages=tuple(integer("age", age, least=0, most=MAX_AGE) for age in self.ages),
            best_estimate=numbers("best_estimate", self.best_estimate, least=0, most=1),
            a=numbers("a", self.a, least=0),
            sigma=numbers("sigma", self.sigma, least=0),
            hurst=number("hurst", self.hurst),
            p1=number("p1", self.p1),
            gamma=self.gamma if isinstance(self.gamma, StepPremium) else number("gamma", self.gamma),
            theta=number("theta", self.theta),
        )
        self.model(sex=self.sexes[0], age=self.ages[0])

    def model(self, *, sex: str, age: Numbers) -> Model:
        """Return the model of those aged exactly `age`, a whole number, on 1 January of `year + 1`."""
        sex, age = as_sex(sex), integer("age", age)
        if sex not in self.sexes:
            raise InputError(f"sex must be one that the basis has, {' or '.join(self.sexes)}, not {sex!r}")
        if age not in self.ages:
            raise InputError(
                f"age must be one that the basis has, {spans(np.array(self.ages))}, not {age}; build it with more ages"
            )
        cohort = self.sexes.index(sex), self.ages.index(age)
        q = self.best_estimate[cohort]
        return Model(
            mu0=-np.log1p(-q[0]),
            a=self.a[cohort],
            sigma=self.sigma[cohort],
            hurst=self.hurst,
            p1=self.p1,
            jumps=self.jumps,
            gamma=self.gamma,
            theta=self.theta,
            best_estimate=q[: np.argmax(q == 1) + 1],
        )

    def risk_neutral(self, *, gamma: float | StepPremium = 0.0, theta: float = 0.0) -> "Basis":
        """Return the basis with these prices of risk for every cohort. A second call replaces them.

        They mean what they do in `Model.risk_neutral`: negative values raise the price of an annuity.
        """
        return replace(self, gamma=gamma, theta=theta)

    def save(self, path: PathLike) -> None:
        """Write the basis as readable JSON, whole or not at all."""
        write_document(path, "basis", 1, {name: encode(part) for name, part in self._arguments().items()})

    @staticmethod
    def load(path: PathLike) -> "Basis":
        """Read a basis that `save` or `fracmort basis` wrote. No code is run."""
        return read_document(
            path, "basis", 1, lambda d: Basis(**{k: decode(v) for k, v in d.items() if k not in ("format", "version")})
        )
