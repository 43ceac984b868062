"""What a book is valued on, and the core's valuers for it and for small changes to it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from .. import _core
from .._checks import Array, instance
from .._errors import FracmortWarning, warn
from ..basis import Basis, lighter
from ..model import Model, heavier
from ..pricing import RATE_STEP, Curve, bumps, checked_curve, shifted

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
        checked_curve(self.curve)
        if self.inflation is not None:
            instance("inflation", self.inflation, Curve, "a curve, such as fm.FlatCurve(0.03, 'annual')")

    def __reduce__(self) -> tuple[Any, ...]:
        return Market, (self.basis, self.curve, self.inflation)

    def warn(self) -> None:
        """Warn of a curve of another date."""
        for name, curve in {"curve": self.curve, "curve of inflation": self.inflation}.items():
            date = getattr(curve, "date", None)
            if date and abs((date - self.basis.date).days) > _MOST_DAYS_APART:
                warn(
                    f"the {name} is of {date}, but the valuation date is {self.basis.date}; "
                    "use that date's curve, or move the basis with basis.at(date) (--date)",
                    FracmortWarning,
                )

    @cached_property
    def _probe(self) -> Model:
        """The driver, in a model whose `mu0`, `sigma` and `passing` are factors on every cohort's."""
        model = self.basis.model(sex=self.basis.sexes[0], age=self.basis.ages[0])
        return replace(model, mu0=1.0, a=self.basis.a.min(), sigma=1.0, passing=1.0, best_estimate=None)

    def _mortality(
        self, probe: Model, q: Array | None = None, alike: _core.RiskCorrections | None = None
    ) -> _core.RiskCorrections:
        """Return the cohorts as a change to the probe leaves them. Each one's `a` moves by the same amount."""
        basis, order = self.basis, np.argsort(self.basis.ages)
        q = basis.best_estimate if q is None else q
        a = basis.a if probe.a == self._probe.a else basis.a - self._probe.a + probe.a
        ages, q = np.array(basis.ages, float)[order], (q if probe.mu0 == 1 else heavier(q, probe.mu0))[:, order]
        sigma, passing = (basis.sigma * probe.sigma)[:, order], (basis.passing * probe.passing)[:, order]
        return _core.RiskCorrections(
            probe._native,
            ages,
            a[:, order],
            sigma,
            passing,
            q,
            (basis.correlation.sexes, basis.correlation.ages),
            alike,
        )

    @cached_property
    def priced(self) -> _core.RiskCorrections:
        """Under the basis's prices of risk."""
        return self._mortality(self._probe)

    @cached_property
    def physical(self) -> _core.RiskCorrections:
        return self.priced if self.basis._is_physical else self._mortality(self._probe.risk_neutral())

    @cached_property
    def shocked(self) -> _core.RiskCorrections:
        """The physical one after the standard formula's shock."""
        return self._mortality(self._probe.risk_neutral(), lighter(self.basis.best_estimate))

    def at_level(self, factor: float) -> _core.RiskCorrections:
        """Return the physical one with every force of mortality multiplied."""
        return self._mortality(replace(self._probe.risk_neutral(), mu0=factor), alike=self.physical)

    @cached_property
    def _main(self) -> _core.BookValuer:
        return self._valuer(self.priced, self.curve, self.inflation)

    def valuer(self, mortality: _core.RiskCorrections | None = None, curve: Curve | None = None) -> _core.BookValuer:
        """Return the valuer, with another mortality or curve if one is given."""
        if mortality in (None, self.priced) and curve is None:
            return self._main
        return self._valuer(mortality or self.priced, curve or self.curve, self.inflation)

    @staticmethod
    def _valuer(mortality: _core.RiskCorrections, curve: Curve, inflation: Curve | None) -> _core.BookValuer:
        return _core.BookValuer(mortality, curve._native, inflation._native if inflation else None)

    def derivative(self, name: str) -> WeightedSum:
        """Return that by a parameter of `fm.sensitivities`, by "inflation", or by the "force of interest"."""
        steps = (-0.5 / RATE_STEP, -RATE_STEP), (0.5 / RATE_STEP, RATE_STEP)
        if name == "inflation":
            assert self.inflation
            return [(w, self._valuer(self.priced, self.curve, shifted(self.inflation, by))) for w, by in steps]
        if name in ("rate", "force of interest"):
            return [(w, self.valuer(curve=shifted(self.curve, by, continuous=name != "rate"))) for w, by in steps]
        alike = self.priced if name in ("level", "gamma") else None  # These leave two lives' dependence as it is.
        return [
            (w, self.valuer(self._mortality(probe, alike=alike)))
            for w, probe, _ in bumps(self._probe, self.curve, name)
        ]
