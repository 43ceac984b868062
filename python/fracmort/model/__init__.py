"""The mortality model: its jump laws, its measures, anchoring and conditioning."""

from ._diagnostics import Diagnostics
from ._driver import checked_steps as checked_steps, driver_covariance, increment_correlation, kernel, kernel_matrix
from ._fan_chart import draw_fan as draw_fan
from ._files import (
    VERSION as VERSION,
    decode as decode,
    decode_parts as decode_parts,
    encode as encode,
    write_model as write_model,
)
from ._force import (
    FEW_LEFT as FEW_LEFT,
    force_of as force_of,
    heavier as heavier,
    probability_of as probability_of,
    scaled as scaled,
)
from ._history import IncrementHistory, JumpHistory
from ._jumps import LAWS as LAWS, Gamma, Jumps, LawName as LawName, Poisson, TemperedStable
from ._lift import KernelLift, LiftedPaths
from ._model import RISING as RISING, Model
from ._paths import Paths, simulate
from ._premium import StepPremium

__all__ = [
    "Diagnostics",
    "Gamma",
    "IncrementHistory",
    "JumpHistory",
    "Jumps",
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
