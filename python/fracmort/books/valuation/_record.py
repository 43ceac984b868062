"""What identifies a run's inputs."""

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ..._errors import InputError
from ..._storage import PathLike, as_path
from ...basis import ONE_DRIVER, Basis
from ...model import encode
from ...tabular.formats import opened_file


def input_files(book: object, sources: Mapping[str, PathLike] | None) -> dict[str, Path]:
    """Return them by role, with the book first if it is one."""
    files = {"book": book} if isinstance(book, str | os.PathLike) else {}
    if not isinstance(sources, Mapping | None):
        raise InputError(f'sources must name files by role, as in {{"basis": "basis.json"}}, not {sources!r:.60}')
    return {role: as_path(role, path) for role, path in (files | dict(sources or {})).items()}


def digest(path: Path) -> str:
    """Return a file's SHA-256."""
    hashed = hashlib.sha256()
    with opened_file(path) as file:
        while block := file.read(1 << 20):
            hashed.update(block)
    return hashed.hexdigest()


def basis_digest(basis: Basis) -> str:
    """Identify a basis, even one that never was a file, by its mortality and risk, but not its date or premiums."""
    driver = [basis.sexes, basis.ages, basis.hurst, basis.p1, encode(basis.jumps)]
    by_cohort = [basis.best_estimate, basis.a, basis.sigma]
    if not basis._is_papers:
        driver.append(basis.elasticity)
        by_cohort.append(basis.passing)
    if basis.correlation != ONE_DRIVER:
        driver.append(basis.correlation._arguments())
    arrays = (np.asarray(array, "<f8").tobytes() for array in by_cohort)
    return hashlib.sha256(b"".join([json.dumps(driver).encode(), *arrays])).hexdigest()
