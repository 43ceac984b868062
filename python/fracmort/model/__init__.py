"""The mortality model: its jump laws, its measures, anchoring and conditioning."""

from ._diagnostics import Diagnostics
from ._history import IncrementHistory, JumpHistory
from ._jumps import Gamma, Poisson, TemperedStable
from ._model import Model
from ._premium import StepPremium

__all__ = [
    "Diagnostics",
    "Gamma",
    "IncrementHistory",
    "JumpHistory",
    "Model",
    "Poisson",
    "StepPremium",
    "TemperedStable",
]
