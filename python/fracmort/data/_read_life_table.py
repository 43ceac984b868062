"""Read the period life tables and death rates of the Human Mortality Database."""

import hashlib

import numpy as np

from .._errors import InputError
from .._storage import PathLike, as_path
from ._life_table import LifeTable, Source, probability_from_rate
from ._words import as_sex


def read_life_table(source: PathLike, *, sex: str | None = None) -> LifeTable:
    """Read one sex from an HMD period life table or file of death rates."""
    path = as_path("source", source)
    raw = path.read_bytes()
    title, _, header, *lines = raw.decode().splitlines()
    names = header.lower().split()
    sex = as_sex(sex) if sex else "female" if "Females" in title else "male" if "Males" in title else None
    if "(period 1x1)" not in title or not ("qx" in names or ("Death rates" in title and sex)):
        raise InputError(f"{path} must be an HMD period life table, or death rates with sex=")
    column = names.index("qx" if "qx" in names else str(sex))
    rows = [line.split() for line in lines]
    values = np.array([np.nan if row[column] == "." else float(row[column]) for row in rows]).reshape(-1, 111)
    return LifeTable(
        years=[int(row[0]) for row in rows[::111]],
        ages=np.arange(111),
        probabilities=values if "qx" in names else probability_from_rate(values),
        sex=sex,
        sources=(Source(path.name, hashlib.sha256(raw).hexdigest()),),
    )
