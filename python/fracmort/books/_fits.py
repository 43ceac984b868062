"""The core's objects for a market and for small changes to it, each made when first needed and then kept.

Each object fits more curves as rows meet more cohorts. A fit is the same whatever was fitted before it, so keeping one
or dropping it changes no result.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

from .. import _core
from ..basis import Basis, native_cohorts, probe_of
from ..model import Model
from ..pricing import RATE_STEP, Curve, FlatCurve, bumps, shifted
from ._checker import row_checker
from ._names import Indices, MarketNames
from ._time_value import USUAL_VOLATILITY

MOST_KEPT_BYTES = 256 << 20  # A million members' plain values need about a tenth of this.
DURATION = "force of interest"
"""The parameter whose derivative gives a duration."""
INFLATION = "inflation"
"""The parameter that moves every index. With "_" and the name of an index after it, it moves that one alone."""

_Kept = TypeVar("_Kept")


class MarketFits:
    """What one market keeps. Threads may share it: two that race each make an object, and both use the first."""

    def __init__(self, basis: Basis, curve: Curve, indices: Indices) -> None:
        self._basis, self._curve, self.indices = basis, curve, indices
        self._kept: dict[tuple[Hashable, ...], Any] = {}
        self._counted = 0

    def _keep(self, key: tuple[Hashable, ...], make: Callable[[], _Kept]) -> _Kept:
        found: _Kept = self._kept.get(key) or self._kept.setdefault(key, make())
        return found

    def inherit(self, earlier: "MarketFits") -> None:
        """Share whatever another market keeps that holds for this one too."""
        if self._basis is not earlier._basis and self._basis.risk_neutral() != earlier._basis.risk_neutral():
            return
        earlier.priced, earlier.physical  # noqa: B018  # Made now, so that every market replaced from it shares them.
        kinds = ("checker", "mortality", "valuer") if self._curve == earlier._curve else ("checker", "mortality")
        self._kept = {key: kept for key, kept in earlier._kept.copy().items() if key[0] in kinds}

    @property
    def bytes(self) -> int:
        """The memory that is kept."""
        return sum(getattr(kept, "bytes", 0) for kept in self._kept.copy().values())

    def trim(self) -> None:
        """Drop everything if it has outgrown the bound. Work in progress keeps what it is using."""
        if self._counted != (counted := _core.bytes_ever_fitted()):
            self._counted = counted
            if self.bytes > MOST_KEPT_BYTES:
                self._kept = {}

    @property
    def checker(self) -> _core.RowChecker:
        return self._keep(self.checker_key, lambda: row_checker(self._basis, self.indices))

    @cached_property
    def checker_key(self) -> tuple[Hashable, ...]:
        """All that the checks on rows take from a market, beside its basis."""
        return "checker", *self.indices.curves, bool(self.indices.volatility)

    @cached_property
    def names(self) -> MarketNames:
        return MarketNames(self._basis, self.indices)

    @property
    def main_valuer(self) -> _core.BookValuer:
        """The market's own valuer, found in one look-up, as a quote has no time for more."""
        return self._keep(("main",), lambda: [self.valuer()])[0]  # In a list, so that its bytes are not counted twice.

    @property
    def volatile_valuer(self) -> _core.BookValuer:
        """The main valuer, but under the usual volatility of inflation."""
        return self._keep(
            ("volatile",), lambda: [self.valuer(indices=self.indices._replace(volatility=USUAL_VOLATILITY))]
        )[0]

    @cached_property
    def _probe(self) -> Model:
        return probe_of(self._basis)

    @cached_property
    def _physical_probe(self) -> Model:
        return self._probe if self._basis._is_physical else self._probe.risk_neutral()

    def _mortality(
        self, probe: Model, *, shocked: bool = False, alike: _core.RiskCorrections | None = None
    ) -> _core.RiskCorrections:
        return self._keep(
            ("mortality", probe, shocked, alike),
            lambda: native_cohorts(self._basis, probe, shocked=shocked, alike=alike),
        )

    @property
    def priced(self) -> _core.RiskCorrections:
        """The mortality under the basis's prices of risk."""
        return self._mortality(self._probe)

    @property
    def physical(self) -> _core.RiskCorrections:
        """The mortality with no prices of risk."""
        return self._mortality(self._physical_probe)

    @property
    def shocked(self) -> _core.RiskCorrections:
        """The physical mortality after the standard formula's shock."""
        return self._mortality(self._physical_probe, shocked=True)

    def at_level(self, factor: float) -> _core.RiskCorrections:
        """Return the physical mortality with every force multiplied."""
        return self._mortality(replace(self._physical_probe, mu0=factor), alike=self.physical)

    def valuer(
        self, mortality: _core.RiskCorrections | None = None, curve: Curve | None = None, indices: Indices | None = None
    ) -> _core.BookValuer:
        """Return the market's valuer, with any other mortality or curves that are given in place of its own."""
        cohorts, rates, prices = mortality or self.priced, curve or self._curve, indices or self.indices
        valuer = self._keep(("valuer", cohorts, curve), lambda: _core.BookValuer(cohorts, rates._native))
        return valuer.with_inflation(*prices.native)

    @property
    def curves(self) -> tuple[_core.Curves, list[_core.Curves], float]:
        """The discount curve, the indices' curves and their volatility, as the core takes them."""
        return self._curve._native, *self.indices.native

    def passing_valuer(self, other: "MarketFits") -> _core.BookValuer:
        """Return a valuer of this mortality under another market's curves, which neither market keeps."""
        return _core.BookValuer(self.priced, other._curve._native).with_inflation(*other.indices.native)

    def undiscounted(self) -> _core.BookValuer:
        """Return a valuer whose values are expected payments under the physical measure."""
        return self.valuer(self.physical, FlatCurve(0.0))

    def sensitivities(self, names: Sequence[str]) -> _core.Sensitivities:
        """Return the derivatives by parameters of `fm.sensitivities`, by `INFLATION`, or by `DURATION`."""
        return self._keep(
            ("sensitivities", *names), lambda: _core.Sensitivities(self.valuer(), list(map(self._bumps, names)))
        )

    def _bumps(self, name: str) -> list[tuple[float, _core.BookValuer]]:
        """Return valuers whose values add up to a derivative, with their weights."""
        steps = (-0.5 / RATE_STEP, -RATE_STEP), (0.5 / RATE_STEP, RATE_STEP)
        if name.startswith(INFLATION):
            only = name.removeprefix(f"{INFLATION}_") if name != INFLATION else None
            return [(weight, self.valuer(indices=self.indices.shifted(by, only))) for weight, by in steps]
        if name in ("rate", DURATION):
            return [(w, self.valuer(curve=shifted(self._curve, by, continuous=name == DURATION))) for w, by in steps]
        alike = self.priced if name in ("level", "gamma") else None  # These leave two lives' dependence as it is.
        moves = bumps(self._probe, self._curve, name)
        return [(weight, self.valuer(self._mortality(probe, alike=alike))) for weight, probe, _ in moves]
