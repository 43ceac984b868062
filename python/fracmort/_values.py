"""The base of immutable values whose fields may be arrays."""

import sys
from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields
from importlib import import_module
from typing import Any, NoReturn

import numpy as np

from ._errors import InputError


@dataclass(frozen=True, eq=False, repr=False)
class Value:
    """Equality, hashing, a short `repr` and pickling, all by the dataclass's `init` fields.

    Subclasses are declared `@dataclass(frozen=True, eq=False, repr=False)`. They check their fields in
    `__post_init__` and store the checked ones, and anything derived, with `_set`. Unpickling runs the constructor
    again, so derived native objects are never stored.
    """

    def _refuse_base(self) -> NoReturn:
        """For a class that is public only for annotations, and whose docstring says what to build."""
        raise InputError(f"{type(self).__name__} cannot be built itself. {str(type(self).__doc__).splitlines()[0]}")

    def _set(self, **attributes: object) -> None:
        self.__dict__.update(attributes)

    def _arguments(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self) if field.init}

    @classmethod
    def _upgraded(cls, arguments: dict[str, Any]) -> dict[str, Any]:
        """Complete the arguments in an earlier release's pickle, where the defaults of newer fields would be wrong."""
        return arguments

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        assert isinstance(other, Value)
        return all(map(_same, self._arguments().values(), other._arguments().values()))

    def __hash__(self) -> int:
        parts = (v.shape if isinstance(v, np.ndarray) else v for v in self._arguments().values())
        return hash((type(self), *(part for part in parts if not isinstance(part, dict | list))))

    def __repr__(self) -> str:
        shown = (
            f"{field.name}={_show(getattr(self, field.name))}"
            for field in fields(self)
            if field.init and field.repr
            if field.default is MISSING or not _same(getattr(self, field.name), field.default)
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (type(self), self._arguments())


def publish(namespace: dict[str, Any]) -> None:
    """Make a package's exports those of `fracmort` itself, so that pickles and tracebacks name no private one."""
    for name in namespace["__all__"]:
        if name in namespace:
            namespace[name].__module__ = __package__
            setattr(sys.modules[__package__], name, namespace[name])


def deferred(namespace: dict[str, Any], **modules: str) -> Callable[[str], Any]:
    """Return a package's `__getattr__`, which imports each public name on first use from the module given for it."""

    def imported(name: str) -> Any:
        if name not in modules:
            raise AttributeError(f"module {namespace['__name__']!r} has no attribute {name!r}")
        module = import_module(modules[name], namespace["__name__"])
        namespace.update({each: getattr(module, each) for each in modules if modules[each] == modules[name]})
        publish(namespace)
        return namespace[name]

    return imported


# Pickles name this function, so it must stay in this module.
def _rebuild(kind: type[Value], arguments: dict[str, Any]) -> Value:
    return kind(**kind._upgraded(arguments))


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, np.ndarray) and isinstance(other, np.ndarray):
        return np.array_equal(one, other, equal_nan=one.dtype.kind == other.dtype.kind == "f")
    return not isinstance(one, np.ndarray) and not isinstance(other, np.ndarray) and bool(one == other)


def _show(value: object) -> str:
    if not isinstance(value, np.ndarray):
        return repr(value.item() if isinstance(value, np.generic) else value)
    return repr(value.tolist()) if value.size <= 8 else f"<array of shape {value.shape}>"
