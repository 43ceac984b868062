"""What a release pickled opens in every later one."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import fracmort as fm
from stored.make_pickles import computed_values, written_values

RELEASES = sorted((Path(__file__).parent / "stored").glob("pickles-*"))
STORED = {"pickles-0.1.0": 46, "pickles-0.2.0": 51}  # Files, so that a lost one is noticed.
CLASSES = {name for name in fm.__all__ if isinstance(getattr(fm, name), type)}
CLASSES -= {"Contract", "Curve", "Engine", "Jumps"}  # These serve only for annotations.


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def stored(request):
    return {path.stem: pickle.loads(path.read_bytes()) for path in request.param.glob("*.pickle")}


def test_the_next_release_would_store_every_public_class():
    assert {folder.name: len(list(folder.iterdir())) for folder in RELEASES} == STORED
    assert written_values().keys() | computed_values().keys() == CLASSES


def test_each_pickle_opens_as_its_public_class_or_function(stored):
    functions = stored.pop("functions")
    assert len(functions) >= 23  # What the first release had.
    assert all(type(value) is getattr(fm, name) for name, value in stored.items())
    assert all(function is getattr(fm, name) for name, function in functions.items())


def test_values_are_whole(stored):
    written = written_values()
    for name in stored.keys() - computed_values().keys() - {"functions"}:
        assert stored[name] == written[name], name


def test_results_and_errors_are_whole(stored):
    paths, lifted, error = stored["Paths"], stored["LiftedPaths"], stored["BadRowsError"]
    assert paths.survival.shape == (3, 5) and paths.increments.shape == (3, paths.cell_ends.size)
    # The stored increments must still fall in the cells that they were drawn for. Only rounding may differ.
    np.testing.assert_allclose(paths.increments, fm.simulate(paths.model, horizon=2, paths=3, steps=4).increments, 1e-9)
    np.testing.assert_allclose(lifted.driver, stored["KernelLift"].matrix()[:2, :2] @ [0.5, -0.5], 1e-12)
    assert (error.count, error.problems["id"].to_list(), error.problems["column"].to_list()) == (1, ["A1"], ["age"])
    assert str(stored["InputError"]) == str(stored["ModelWarning"]) == "a message"
