"""Calibration, bases, backtests and implied premiums in one place, where programs of 0.1.0 seek them."""

from .backtesting import Backtest, backtest
from .basis import Basis, RiskEvidence, estimate_basis
from .calibration import (
    Calibration,
    DriverComparison,
    ForecastComparison,
    calibrate,
    compare_drivers,
    compare_forecasts,
)
from .pricing import ImpliedPremium, implied_premium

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
