"""Contracts, curves, engines, and the function that brings them together."""

from ._contracts import Annuity, Caplet, Corridor, Floorlet, LongevityBond, LongevitySwap, QForward, SForward
from ._curves import FlatCurve, ZeroCurve
from ._engines import Exact, instruction_set
from ._grid import Grid, Lifted
from ._monte_carlo import IndexHedge, MonteCarlo, revalue
from ._price import Price, price
from ._sensitivities import sensitivities

__all__ = [
    "Annuity",
    "Caplet",
    "Corridor",
    "Exact",
    "FlatCurve",
    "Floorlet",
    "Grid",
    "IndexHedge",
    "Lifted",
    "LongevityBond",
    "LongevitySwap",
    "MonteCarlo",
    "Price",
    "QForward",
    "SForward",
    "ZeroCurve",
    "instruction_set",
    "price",
    "revalue",
    "sensitivities",
]
