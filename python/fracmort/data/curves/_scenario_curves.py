"""One curve in each of many scenarios, all of which share one heading and so one meaning."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array, choice
from ..._errors import InputError
from ..._vocabulary import CURVE_KINDS, CURVE_QUANTITIES, MEASURES, PLAIN_CURVE
from ...pricing import COMPOUNDINGS, Compounding, CurveKind, ZeroCurve
from ...tabular import UNITS, RateUnit
from ._curve_words import (
    CurveQuantity,
    compounding_of,
    is_plain_rate,
    kind_of,
    quantities_in,
    quantity_of,
)
from ._zero_rates import divisor_of, require_possible, zero_rates

_ORDINARY = (0.1, 0.9)  # The rates between these quantiles show the unit. A generator's extremes could be in either.


def kind_in_scenarios(heading: str, titles: str = "") -> CurveKind | None:
    """Return the kind of curve that a folded heading names, if every word of it is known to go with a curve.

    Words for nothing but a rate or a discount factor take the titles' kind, or else are nominal.
    """
    heading, titles = (re.sub(MEASURES, " ", text) for text in (heading, titles))
    known = "|".join([*CURVE_QUANTITIES.values(), *CURVE_KINDS.values()])
    others = [word for word in re.sub(rf"\b({known})\b", " ", heading).split() if word not in PLAIN_CURVE.split()]
    if not heading.strip() or not is_plain_rate(" ".join(others)):
        return None
    return kind_of(heading, titles) or "nominal"


class CurveConventions(NamedTuple):
    """What the user says that a file's numbers are, where the file does not."""

    quantity: CurveQuantity | None
    compounding: Compounding | None
    unit: RateUnit | None

    def checked(self) -> "CurveConventions":
        for name, allowed in zip(self._fields, (get_args(CurveQuantity), COMPOUNDINGS, UNITS), strict=True):
            if getattr(self, name) is not None:
                choice(name, getattr(self, name), allowed)
        return self

    def curves(
        self,
        place: str,
        heading: str,
        titles: str,
        kind: CurveKind,
        names: Sequence[str],
        scenarios: NDArray[np.intp],
        times: Array,
        values: Array,
        signed: NDArray[np.bool_],
    ) -> list[ZeroCurve]:
        """Return each scenario's curve, from points that are in order of scenario and then of maturity.

        Args:
            heading, titles: The folded words that describe these numbers, and all the file's.
            names: The scenarios', by the numbers in `scenarios`.
            signed: Whether each value had a per cent sign, and so is a decimal already.
        """
        # Beside rates that need `quantity`, a file may have discount factors or an index that say what they are.
        is_no_rate = {"discount", "index"} & set(quantities_in(heading)) and self.quantity in ("zero", "forward")
        held, _ = quantity_of(place, heading, titles, None if is_no_rate else self.quantity)
        words = f"{heading} | {titles}"
        compounding: Compounding = "continuous"
        if held in ("zero", "forward"):
            low, high = np.quantile(values, _ORDINARY)
            divisor = divisor_of(place, words, values.clip(low, high), signed.astype(float), self.unit)
            values = values / np.where(signed, 1, divisor)
            require_possible(place, times, values, "check the rates, and unit=")
            compounding = compounding_of(place, heading, titles, self.compounding)
        curves = []
        for name, (first, end) in zip(names, pairwise(np.searchsorted(scenarios, range(len(names) + 1))), strict=True):
            try:
                if not (times[first:end] > 0).any():
                    raise InputError(f"{place} has no value at a positive maturity")
                points = zero_rates(place, words, held, kind, compounding, times[first:end], values[first:end])
                curves.append(ZeroCurve(*points, compounding, kind=kind))
            except InputError as error:
                raise InputError(f"in the scenario {name!r:.40}, {error}") from None
        return curves
