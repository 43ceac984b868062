"""Estimation: the paper's calibration, the valuation basis, and tests of their forecasts."""

from ._backtest import backtest
from ._backtest_result import Backtest
from ._basis import Basis
from ._calibrate import calibrate
from ._calibration import Calibration
from ._drivers import DriverComparison, compare_drivers
from ._estimate_basis import estimate_basis
from ._forecast_tests import ForecastComparison, compare_forecasts
from ._implied_premium import ImpliedPremium, implied_premium
from ._shared_driver import RiskEvidence

__all__ = [
    "Backtest",
    "Basis",
    "Calibration",
    "DriverComparison",
    "ForecastComparison",
    "ImpliedPremium",
    "RiskEvidence",
    "backtest",
    "calibrate",
    "compare_drivers",
    "compare_forecasts",
    "estimate_basis",
    "implied_premium",
]
