"""Estimation: the paper's calibration, the valuation basis, and tests of their forecasts."""

from ._basis import Basis
from ._estimate_basis import estimate_basis

__all__ = ["Basis", "estimate_basis"]
