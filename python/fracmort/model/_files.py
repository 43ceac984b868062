"""A model and its parts as plain JSON values."""

import datetime as dt
from typing import Any

import numpy as np

from .._checks import choice
from .._storage import PathLike, write_document
from .._values import Value
from ._history import IncrementHistory, JumpHistory
from ._jumps import LAWS
from ._premium import StepPremium

VERSION = 2
_ADDED = ("elasticity", "passing")  # In version 2.
_KINDS: dict[str, type[Value]] = {**LAWS, "steps": StepPremium, "jumps": JumpHistory, "increments": IncrementHistory}
_NAMES = {kind: name for name, kind in _KINDS.items()}


def encode(value: object) -> Any:
    """Return a model, or a part of one, as plain lists and dictionaries."""
    if isinstance(value, dt.date):
        return value.isoformat()
    if not isinstance(value, Value):
        return value.tolist() if isinstance(value, np.ndarray) else value
    parts = {name: encode(part) for name, part in value._arguments().items() if part is not None}
    return {"kind": _NAMES[type(value)], **parts} if isinstance(value, tuple(_NAMES)) else parts


def write_model(path: PathLike, model: Value, **more: Any) -> None:
    """Store a model in the earliest version that holds it, so that earlier releases can read the paper's model."""
    parts = {name: part for name, part in encode(model).items() if name not in _ADDED or part != 0}
    write_document(path, "model", VERSION if parts.keys() & _ADDED else 1, {"model": parts, **more})


def decode(stored: Any) -> Any:
    """Return the part of a model that `encode` stored."""
    if not isinstance(stored, dict):
        return stored
    parts = dict(stored)
    return _KINDS[choice("kind", parts.pop("kind"), _KINDS)](**parts)


def decode_parts(stored: Any) -> dict[str, Any]:
    """Return the arguments of the model that `encode` stored."""
    return {name: decode(part) for name, part in stored.items()}
