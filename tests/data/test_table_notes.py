"""A table's fields steer its values, and its notes only describe it."""

import pickle
from dataclasses import replace
from pathlib import Path

import pytest

import fracmort as fm

# Release 0.2.0 read these from synthetic frames, pickled them, and gave the values below. It had only the notes.
STORED = Path(__file__).parents[1] / "stored" / "noted-tables-0.2.0"
OLD_VALUES = {"by_birth": 2.5696107976596942, "open_group": 1.6827364333028862, "open_base": 2.1766365034968795}

pytestmark = pytest.mark.filterwarnings("ignore::fracmort.ModelWarning")  # The tables are tiny.


def annuity(table):
    table = table.adjusted(age_offset=-1).projected(0.01) if isinstance(table, fm.BaseTable) else table
    basis = fm.table_basis({"male": table}, date="2024-12-31", ages=[98])
    return fm.price(fm.Annuity(), basis.model(sex="male", age=98), fm.FlatCurve(0.02)).value


@pytest.mark.parametrize("name", OLD_VALUES)
def test_an_old_pickle_gains_the_field_which_alone_moves_values(name):
    table = pickle.loads((STORED / f"{name}.pickle").read_bytes())
    assert annuity(table) == pytest.approx(OLD_VALUES[name], rel=1e-12)  # Only the CPU's rounding may differ.
    assert annuity(replace(table, notes=())) == annuity(table)
    only_noted = replace(table, **({"by_birth": False} if name == "by_birth" else {"open_age": None}))
    assert annuity(only_noted) == annuity(replace(only_noted, notes=())) != pytest.approx(annuity(table), rel=1e-3)
    assert pickle.loads(pickle.dumps(only_noted)) == only_noted


@pytest.mark.parametrize("wrong", [{"by_birth": "no"}, {"open_age": "100+"}, {"open_age": 151}])
def test_the_fields_are_checked(wrong):
    with pytest.raises(fm.InputError, match=f"{next(iter(wrong))} must be"):
        fm.LifeTable(years=[2000], ages=[60], probabilities=[[0.01]], **wrong)
