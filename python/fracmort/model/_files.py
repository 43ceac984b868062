"""Models as JSON."""

from typing import Any

import numpy as np

from .._checks import choice
from .._storage import PathLike, read_document, write_document
from .._values import Value
from ._history import IncrementHistory, JumpHistory
from ._jumps import LAWS
from ._model import Model
from ._premium import StepPremium

_VERSION = 1
_KINDS: dict[str, type[Value]] = {**LAWS, "steps": StepPremium, "jumps": JumpHistory, "increments": IncrementHistory}
_NAMES = {kind: name for name, kind in _KINDS.items()}


def encode(value: object) -> Any:
    """Return a model, or a part of one, as plain lists and dictionaries."""
    if not isinstance(value, Value):
        return value.tolist() if isinstance(value, np.ndarray) else value
    parts = {name: encode(part) for name, part in value._arguments().items() if part is not None}
    return parts if isinstance(value, Model) else {"kind": _NAMES[type(value)], **parts}


def decode(stored: Any) -> Any:
    """Return the part of a model that `encode` stored."""
    if not isinstance(stored, dict):
        return stored
    parts = dict(stored)
    return _KINDS[choice("kind", parts.pop("kind"), _KINDS)](**parts)


def decode_model(stored: Any) -> Model:
    """Return the model that `encode` stored."""
    return Model(**{name: decode(part) for name, part in stored.items()})


def save_model(model: Model, path: PathLike) -> None:
    """Write a model file."""
    write_document(path, "model", _VERSION, {"model": encode(model)})


def load_model(path: PathLike) -> Model:
    """Read a model file."""
    return read_document(path, "model", _VERSION, lambda document: decode_model(document["model"]))
