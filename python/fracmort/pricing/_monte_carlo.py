"""Prices from simulated paths: the engine, the contract that needs it, and revaluation along paths."""

from dataclasses import dataclass

import numpy as np

from .. import _core
from .._checks import Array, Given, Seed, instance, integer, seed_number, thread_count
from .._errors import InputError
from ..model import Model, Paths
from ._contracts import Annuity, Contract
from ._curves import Curve, FlatCurve, checked_curve
from ._engines import Engine
from ._price import Price, warn_of_survivors


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MonteCarlo(Engine):
    """The average over simulated paths, for every contract. The price's `error` is one standard error.

    Where that would look too small, it is widened and there is a warning: when the sample holds few of the jumps or
    of the outcomes that matter, or when the steps' bias exceeds it. Memory does not grow with the number of paths.
    Every member of a batch meets the same random numbers.

    Attributes:
        paths: From 2 to a billion.
        steps: The equal steps, at most 4,096, up to the last date at which a path is needed. The contract's dates
            need not lie on them.
        seed: A whole number, or a NumPy `Generator`, from which one is drawn at once.
    """

    paths: int = 100_000
    steps: int = 120
    seed: Seed = 0
    _doubt = (
        "the standard error cannot be relied on, and was widened to {:.1e}: too few paths hold the jumps or outcomes "
        "that matter, or the steps are too long; raise paths or steps, or use the exact engine"
    )

    def __post_init__(self) -> None:
        paths = integer("paths", self.paths, least=2, most=_core.MOST_PATHS)
        steps = integer("steps", self.steps, least=1, most=_core.MOST_STEPS)
        seed = seed_number(self.seed)
        self._set(paths=paths, steps=steps, seed=seed, _native=_core.monte_carlo_engine(paths, steps, seed))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class IndexHedge(Contract):
    """A call spread on what an annuity turns out to cost. Only `MonteCarlo` prices it.

    At `maturity` the index is the annuity's payments so far, accumulated at the curve's forward rates, plus the value
    of its remainder given the path, under the model's measure. The hedge then pays `notional` times the index's excess
    over `attachment`, up to `exhaustion`. Both points are in the money of the annuity's `amount`, at maturity.
    """

    annuity: Annuity
    maturity: Given
    attachment: Given
    exhaustion: Given
    notional: Given = 1.0

    @property
    def _for_life(self) -> bool:
        return self.annuity._for_life

    def __post_init__(self) -> None:
        annuity = instance("annuity", self.annuity, Annuity, "an annuity, such as fm.Annuity(term=20)")
        self._check(annuity=np.broadcast_to(0.0, annuity.shape))
        self._set(_native=annuity._native.hedged(self.maturity, self.attachment, self.exhaustion, self.notional))


def revalue(
    contract: Contract,
    paths: Paths,
    curve: Curve,
    *,
    t: float,
    model: Model | None = None,
    rank: int | None = None,
    threads: int | None = None,
) -> Price[Array]:
    """Return a contract's value at `t` on every path, per survivor at `t`, with no nested simulation.

    On path i it equals `price(contract, paths.given(i, t), curve)`: the contract's and the curve's times count from
    `t`. Multiply by the survival index at `t` for the value per life at the start.

    Args:
        contract: One annuity, bond, swap or S-forward.
        paths: What `simulate` returned.
        curve: The discount curve as seen at `t`.
        t, model, rank, threads: As for `Paths.survival_curves`. With a `rank`, the result's `error` is the typical
            size, at most the root mean square, of what the lifted states miss.
    """
    instance("contract", contract, Contract, "a contract, such as fm.Annuity(term=20)")
    instance("paths", paths, Paths, "what fm.simulate returned")
    checked_curve(curve)
    if contract.shape or (isinstance(curve, FlatCurve) and np.ndim(curve.rate)):
        raise InputError("revalue takes one contract and one curve, not a batch; call it for each")
    values = paths._native.values(*paths._state(t, model, rank), contract._native, curve._native, thread_count(threads))
    if contract._for_life:
        warn_of_survivors(paths.model)
    return Price(*values)
