"""The mortality model: its jump laws, its measures, anchoring and conditioning."""

from ._diagnostics import Diagnostics
from ._driver import driver_covariance, increment_correlation, kernel, kernel_matrix
from ._history import IncrementHistory, JumpHistory
from ._jumps import Gamma, Poisson, TemperedStable
from ._lift import KernelLift, LiftedPaths
from ._model import Model
from ._paths import Paths, simulate
from ._premium import StepPremium

__all__ = [
    "Diagnostics",
    "Gamma",
    "IncrementHistory",
    "JumpHistory",
    "KernelLift",
    "LiftedPaths",
    "Model",
    "Paths",
    "Poisson",
    "StepPremium",
    "TemperedStable",
    "driver_covariance",
    "increment_correlation",
    "kernel",
    "kernel_matrix",
    "simulate",
]
