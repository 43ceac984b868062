"""Name the extra to install when an optional library is missing."""

from importlib.util import find_spec


def require(module: str, extra: str) -> None:
    """Raise `ImportError`, with the remedy, unless `module` can be imported."""
    if find_spec(module) is None:
        raise ImportError(f'this needs {module}: install the "{extra}" extra, with pip install ".[{extra}]"')
