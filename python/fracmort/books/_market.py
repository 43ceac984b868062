"""What a book is valued on, and the core's valuers for it and for small changes to it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from .. import _core
from .._checks import instance
from .._errors import FracmortWarning, warn
from ..basis import Basis
from ..basis._pension import lightened
from ..model import Model
from ..pricing._curves import Curve, shifted
from ..pricing._sensitivities import RATE_STEP, bumps

WeightedSum: TypeAlias = list[tuple[float, _core.BookValuer]]
"""Valuers whose values are added up with these weights."""

_MOST_DAYS_APART = 31  # EIOPA publishes a curve for the end of each month.


@dataclass(frozen=True, eq=False)
class Market:
    """A basis, a discount curve, and perhaps one of inflation."""

    basis: Basis
    curve: Curve
    inflation: Curve | None

    def __post_init__(self) -> None:
        instance("basis", self.basis, Basis, "a basis, from fm.estimate_basis, fm.table_basis or fm.Basis.load")
        instance("curve", self.curve, Curve, "a curve, such as fm.FlatCurve(0.02)")
        if self.inflation is not None:
            instance("inflation", self.inflation, Curve, "a curve, such as fm.FlatCurve(0.03, 'annual')")

    def __reduce__(self) -> tuple[Any, ...]:
        return Market, (self.basis, self.curve, self.inflation)

    def warn(self) -> list[str]:
        """Warn of a curve of another date, and return the words."""
        said = []
        for name, curve in {"curve": self.curve, "curve of inflation": self.inflation}.items():
            date = getattr(curve, "date", None)
            if date and abs((date - self.basis.date).days) > _MOST_DAYS_APART:
                said.append(
                    f"the {name} is of {date}, but the valuation date is {self.basis.date}; "
                    "use that date's curve, or move the basis with basis.at(date) (--date)"
                )
                warn(said[-1], FracmortWarning)
        return said

    @cached_property
    def _models(self) -> list[Model]:
        return [self.basis.model(sex=sex, age=age) for sex in self.basis.sexes for age in sorted(self.basis.ages)]

    def _mortality(self, models: Sequence[Model]) -> _core.Mortality:
        return _core.Mortality([model._native for model in models], np.array(sorted(self.basis.ages), float))

    @cached_property
    def priced(self) -> _core.Mortality:
        """Under the basis's prices of risk."""
        return self._mortality(self._models)

    @cached_property
    def physical(self) -> _core.Mortality:
        if self.basis.theta == 0 and self.basis.gamma == 0:
            return self.priced
        return self._mortality([model.risk_neutral() for model in self._models])

    def shocked(self) -> _core.Mortality:
        """Return the physical one after the standard formula's shock."""
        return self._mortality([lightened(model.risk_neutral()) for model in self._models])

    @cached_property
    def _main(self) -> _core.BookValuer:
        return self._valuer(self.priced, self.curve, self.inflation)

    def valuer(self, mortality: _core.Mortality | None = None, curve: Curve | None = None) -> _core.BookValuer:
        """Return the valuer, with another mortality or curve if one is given."""
        if mortality in (None, self.priced) and curve is None:
            return self._main
        return self._valuer(mortality or self.priced, curve or self.curve, self.inflation)

    @staticmethod
    def _valuer(mortality: _core.Mortality, curve: Curve, inflation: Curve | None) -> _core.BookValuer:
        return _core.BookValuer(mortality, curve._native, inflation._native if inflation else None)

    def derivative(self, name: str) -> WeightedSum:
        """Return that by a parameter of `fm.sensitivities`, by "inflation", or by the "force of interest"."""
        steps = (-0.5 / RATE_STEP, -RATE_STEP), (0.5 / RATE_STEP, RATE_STEP)
        if name == "inflation":
            assert self.inflation
            return [(w, self._valuer(self.priced, self.curve, shifted(self.inflation, by))) for w, by in steps]
        if name in ("rate", "force of interest"):
            compounding = None if name == "rate" else "continuous"
            return [(w, self.valuer(curve=shifted(self.curve, by, compounding))) for w, by in steps]
        return [(weight, self.valuer(self._mortality(models))) for weight, models in self._bumped(name)]

    def _bumped(self, name: str) -> Iterator[tuple[float, list[Model]]]:
        """Each cohort's `a` moves by one amount, and its scales by one factor."""
        models = self._models
        if name not in ("a", "sigma", "passing"):
            for terms in zip(*(bumps(model, self.curve, name) for model in models), strict=True):
                yield terms[0].weight, [term.model for term in terms]
            return
        probe = replace(models[0], a=min(model.a for model in models), sigma=1.0, passing=1.0)
        for weight, by, _ in bumps(probe, self.curve, name):
            yield (
                weight,
                [
                    replace(m, a=m.a - probe.a + by.a, sigma=m.sigma * by.sigma, passing=m.passing * by.passing)
                    for m in models
                ],
            )
