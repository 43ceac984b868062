"""Value longevity risk under a Gompertz intensity driven by Brownian motion and a fractional Lévy process."""

from importlib import import_module
from typing import Any

from ._errors import AccuracyWarning, FracmortWarning, InputError, ModelWarning

__all__ = ["AccuracyWarning", "FracmortWarning", "InputError", "ModelWarning"]


def __getattr__(name: str) -> Any:
    for package in () if name.startswith("_") else ("data", "model", "pricing", "fitting", "books"):
        module = import_module(f"{__name__}.{package}")
        if name in getattr(module, "__all__", ()):
            return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
