"""`fracmort inspect`: show how a life table is understood."""

from ..data import read_life_table
from ._table_options import ByBirth, Exposures, File, Quantity, Sex, Sheet


def command(
    file: File,
    sex: Sex = None,
    quantity: Quantity = None,
    exposures: Exposures = None,
    sheet: Sheet = None,
    by_birth: ByBirth = None,
) -> None:
    """Show how a life table is understood: its quantity, sex, years, ages and gaps."""
    print(read_life_table(file, sex=sex, quantity=quantity, exposures=exposures, sheet=sheet, by_birth=by_birth))
