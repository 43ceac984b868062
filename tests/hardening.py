"""What every public call promises, whatever it is given."""

import copy
import dataclasses
import pickle
import warnings

import numpy as np
import pandas as pd
import polars as pl

import fracmort as fm

# Fields whose documented values include infinity or NaN.
UNBOUNDED = {"rising_from", "rising_age", "bounds", "probabilities", "_arrays"}


def outcome(function, *arguments, **options):
    """Return a call's result and the categories of its warnings. The result of a refusal is None."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = function(*arguments, **options)
        except fm.InputError as error:
            result = None
            assert str(pickle.loads(pickle.dumps(error))) == str(error) != ""
    if foreign := [w for w in caught if not issubclass(w.category, fm.FracmortWarning)]:
        raise AssertionError(f"{foreign[0].filename}:{foreign[0].lineno} warned: {foreign[0].message}")
    return result, {w.category for w in caught}


def numbers_in(value):
    """Yield every array of floats that a result holds."""
    if dataclasses.is_dataclass(value):
        value = {f.name: getattr(value, f.name) for f in dataclasses.fields(value) if f.name not in UNBOUNDED}
    if isinstance(value, dict | tuple | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from numbers_in(part)
    elif isinstance(value, pl.DataFrame):
        yield from (column.drop_nulls().to_numpy() for column in value if column.dtype.is_float())
    elif isinstance(value, float | complex | np.ndarray) and np.asarray(value).dtype.kind in "fc":
        yield np.asarray(value)


def is_finite(result):
    return all(np.isfinite(part).all() for part in numbers_in(result))


def fault(function, arguments):
    """Return how a call breaks the promise, or None."""
    arrays = {name: copy.deepcopy(v) for name, v in arguments.items() if isinstance(v, np.ndarray | pd.Series | list)}
    try:
        result, warned = outcome(function, **arguments)
        repr(result), str(result)
    except Exception as error:
        return f"{type(error).__name__}: {error}"[:200]
    if changed := [name for name, before in arrays.items() if repr(before) != repr(arguments[name])]:
        return f"changed {changed}"
    return None if warned or is_finite(result) else f"silently gave {result!r:.150}"
