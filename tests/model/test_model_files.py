"""Models as values and as files."""

import dataclasses
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import fracmort as fm
from examples import LAWS, retiree

STORED = Path(__file__).parents[1] / "stored"
FULL = (
    retiree(jumps=LAWS[2], sigma=np.array([1e-4, 6e-4]))
    .anchored([0.01, 0.02, 0.05, 0.2, 1])
    .risk_neutral(gamma=fm.StepPremium(times=[2], values=[-0.1, 0.2]), theta=0.1)
    .given(t=1.5, mu=0.021, history=fm.IncrementHistory(times=[1, 1.5], increments=[0.2, 0.7]))
)
ELASTIC = retiree(elasticity=[0.5, 1], passing=3e-4)


@pytest.mark.parametrize("model", [*(retiree(jumps=law) for law in LAWS), FULL, ELASTIC])
def test_a_model_survives_a_file_a_pickle_and_its_repr(model, tmp_path):
    model.save(tmp_path / "model.json")
    names = {name: getattr(fm, name) for name in ("Model", "StepPremium", "IncrementHistory")}
    names |= {type(law).__name__: type(law) for law in LAWS}
    for copy in fm.Model.load(tmp_path / "model.json"), pickle.loads(pickle.dumps(model)), eval(repr(model), names):
        assert copy == model and hash(copy) == hash(model)
        assert np.array_equal(copy.survival(2), model.survival(2))


@pytest.mark.parametrize(("version", "model"), [(1, FULL), (2, ELASTIC)])
def test_each_version_opens_and_a_model_is_written_in_the_earliest_that_holds_it(version, model, tmp_path):
    stored = STORED / f"model-v{version}.json"
    assert fm.Model.load(stored) == model
    model.save(tmp_path / "model.json")
    written, expected = (json.loads(path.read_text()) for path in (tmp_path / "model.json", stored))
    assert (written["version"], written["model"]) == (version, expected["model"])


def test_a_version_1_file_gives_the_value_that_its_release_gave():
    assert fm.Model.load(STORED / "model-v1.json").survival(2)[1] == pytest.approx(0.8392557650911292, rel=1e-9)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_an_editor_opens(encoding, tmp_path):
    (tmp_path / "model.json").write_bytes((STORED / "model-v1.json").read_text().replace("\n", "\r\n").encode(encoding))
    assert fm.Model.load(tmp_path / "model.json") == FULL


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda d: d.update(version=3), "upgrade"),
        (lambda d: d.update(format="fracmort basis"), "not a fracmort model"),
        (lambda d: d.pop("model"), "missing"),
        (lambda d: d["model"].pop("sigma"), "sigma"),
        (lambda d: d["model"].update(hurst=1.5), "hurst"),
        (lambda d: d["model"].update(thetta=0.1), "thetta"),
        (lambda d: d["model"]["jumps"].update(kind="stable"), "kind"),
        (lambda d: d.update(model=[1]), "damaged"),
    ],
)
def test_a_damaged_file_is_refused(damage, cause, tmp_path):
    document = json.loads((STORED / "model-v1.json").read_text())
    damage(document)
    (tmp_path / "model.json").write_text(json.dumps(document))
    with pytest.raises(fm.InputError, match=cause):
        fm.Model.load(tmp_path / "model.json")


def test_a_model_cannot_be_changed_through_its_arguments():
    sigma = np.array([1e-4, 2e-4])
    model = retiree(sigma=sigma)
    before = model.survival(10)
    sigma[:] = 0
    assert np.array_equal(model.survival(10), before)
    with pytest.raises(ValueError, match="read-only"):
        model.sigma[0] = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.a = 1
