"""Value longevity risk under a Gompertz intensity driven by Brownian motion and a fractional Lévy process."""

import sys as _sys
from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._errors import AccuracyWarning, FracmortWarning, InputError, ModelWarning
from ._values import publish as _publish
from .model import *
from .pricing import *

if TYPE_CHECKING:
    from .backtesting import *
    from .basis import *
    from .books import *
    from .calibration import *
    from .data import *

    __version__: str
else:

    def __getattr__(name: str) -> object:
        """Import the layers that need SciPy or Polars on first use, the lightest first."""
        if name == "__version__":
            return _import_module(f"{__name__}._version").installed_version()
        layers = "data", "basis", "books", "calibration", "backtesting"
        if name in (*layers, "fitting", "reports"):
            return _import_module(f"{__name__}.{name}")
        for layer in layers if name in __all__ else ():
            if name in (module := _import_module(f"{__name__}.{layer}")).__all__:
                return getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


__all__ = [
    "AccuracyWarning",
    "Annuity",
    "Backtest",
    "BadRowsError",
    "BaseTable",
    "Basis",
    "Book",
    "BookRisk",
    "BookSummary",
    "Calibration",
    "Caplet",
    "Cohort",
    "CohortPaths",
    "Contract",
    "Correlation",
    "Corridor",
    "Curve",
    "Diagnostics",
    "DriverComparison",
    "Engine",
    "Exact",
    "FlatCurve",
    "Floorlet",
    "ForecastComparison",
    "FracmortWarning",
    "Gamma",
    "Grid",
    "Hedging",
    "ImpliedPremium",
    "Improvements",
    "IncrementHistory",
    "IndexHedge",
    "InputError",
    "JumpHistory",
    "Jumps",
    "KernelLift",
    "LifeTable",
    "Lifted",
    "LiftedPaths",
    "LongevityBond",
    "LongevitySwap",
    "Market",
    "Model",
    "ModelWarning",
    "MonteCarlo",
    "Outcomes",
    "Paths",
    "Poisson",
    "Price",
    "QForward",
    "RiskEvidence",
    "RiskMargin",
    "SForward",
    "SegmentCurve",
    "Source",
    "StepPremium",
    "TemperedStable",
    "ZeroCurve",
    "backtest",
    "book_risk",
    "calibrate",
    "compare_drivers",
    "compare_forecasts",
    "driver_covariance",
    "estimate_basis",
    "implied_premium",
    "increment_correlation",
    "instruction_set",
    "kernel",
    "kernel_matrix",
    "price",
    "read_base_table",
    "read_book",
    "read_curve",
    "read_improvements",
    "read_life_table",
    "read_markets",
    "revalue",
    "revalue_spark",
    "risk_margin",
    "sensitivities",
    "simulate",
    "size_hedges",
    "synthetic_book",
    "synthetic_life_table",
    "table_basis",
    "total_values",
    "value_book",
    "value_spark",
    "write_report",
    "write_values",
]
_publish(globals())

# Pickles of 0.1.0 seek public names in private modules that have since moved. This module stands in for each of them.
_MOVED = {
    "books": "outcomes problems risk spark synthetic value write",
    "data": "life_table read_curve read_life_table synthetic",
    "fitting": "backtest backtest_result basis calibrate calibration drivers estimate_basis forecast_tests "
    "implied_premium shared_driver",
}
for _package, _modules in _MOVED.items():
    _sys.modules.update({f"{__name__}.{_package}._{module}": _sys.modules[__name__] for module in _modules.split()})
