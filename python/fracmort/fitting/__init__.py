"""Estimation: the paper's calibration, the valuation basis, and tests of their forecasts."""

from ._basis import Basis
from ._calibrate import calibrate
from ._calibration import Calibration
from ._drivers import DriverComparison, compare_drivers
from ._estimate_basis import estimate_basis
from ._forecast_tests import ForecastComparison, compare_forecasts
from ._shared_driver import RiskEvidence

__all__ = [
    "Basis",
    "Calibration",
    "DriverComparison",
    "ForecastComparison",
    "RiskEvidence",
    "calibrate",
    "compare_drivers",
    "compare_forecasts",
    "estimate_basis",
]
