import json
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

import fracmort as fm

COHORT = fm.synthetic_life_table().cohort(born=1935, age=65, years=23)
STORED = Path(__file__).parents[1] / "stored" / "calibration-1.json"


@pytest.fixture(scope="module")
def fit():
    return fm.calibrate(COHORT, train=14)


def error(model, train=14):
    return np.mean((model.survival(np.arange(1, train + 1)) - COHORT.survival[:train]) ** 2)


def test_rivals_fit_nearly_as_well_and_are_admissible(fit):
    assert len(fit.rivals) == 12
    for model in fit.rivals:
        assert error(model) <= 1.1 * fit.mse_in * (1 + 1e-5)  # Survival is good to 1e-9, and the errors are 1e-3.
        assert np.all(np.diff(model.forward_force(np.arange(14, 46))) >= 0)
    assert {"sigma", "p1"} <= set(fit.unidentified)
    low, high = fit.forecast_range([14, 24])
    assert np.all((low <= fit.model.survival([14, 24])) & (fit.model.survival([14, 24]) <= high))
    assert high[1] - low[1] > 5 * (high[0] - low[0])


def test_the_range_of_one_parameter_is_where_the_error_has_risen_by_a_tenth():
    fit = fm.calibrate(COHORT, train=14, fixed={"sigma": 0})
    ends = [brentq(lambda a: error(replace(fit.model, a=a)) - 1.1 * fit.mse_in, fit.model.a, far) for far in (0, 0.3)]
    # The barrier stops a search inside the limit, never outside it.
    assert ends[0] <= fit.ranges["a"][0] < fit.model.a < fit.ranges["a"][1] <= ends[1]
    assert np.diff(fit.ranges["a"]) > 0.9 * np.diff(ends) and fit.unidentified == ()


def test_the_report_says_whether_to_trust_the_fit(fit):
    text = " ".join(str(fit).split())
    for part in ("born in 1935", "ages 65-78 in 2000-2013", "Converged", "not identified", f"{fit.mse_out:.3g}"):
        assert part in text
    assert "{:.4g} to {:.4g}".format(*fit.forecast_range(24)) in text
    assert text.count("bound") == len(fit.at_bound) and "POOR" not in text
    assert "NOT CONVERGED" in str(replace(fit, converged=False))
    assert "POOR FIT" in str(fm.calibrate([0.2] + [0.01] * 9, age=60, starts=1))


def test_a_curve_that_overflows_has_an_infinite_error():
    with pytest.warns(fm.ModelWarning):
        fit = fm.calibrate([0.02] * 60, age=50, train=8, fixed={"a": 0.3, "sigma": 1e-3, "p1": 1}, admissible=False)
    assert fit.mse_out == np.inf and np.isfinite(fit.mse_in) and "inf" in str(fit)


def test_it_is_an_immutable_value(fit):
    assert pickle.loads(pickle.dumps(fit)) == fit and hash(replace(fit)) == hash(fit) and "gamma" in repr(fit)
    with pytest.raises(TypeError):
        fit.bounds["a"] = (0, 1)
    assert not fit.errors.flags.writeable


def test_it_saves_and_loads(fit, tmp_path):
    fit.save(path := tmp_path / "fit.json")
    assert fm.Calibration.load(path) == fit and fm.Model.load(path) == fit.model
    fit.model.save(path)
    with pytest.raises(fm.InputError, match=r"Model\.load"):
        fm.Calibration.load(path)


def test_a_version_1_file_still_loads():
    fit = fm.Calibration.load(STORED)
    assert (fit.train, fit.cohort.born, fit.model.jumps.kind, fit.model.hurst) == (10, 1935, "poisson", 0.6)
    assert fit.bounds["hurst"] == (0.6, 0.6) and fit.errors.size == 12


@pytest.mark.parametrize("damage", [{"train": 99}, {"bounds": {}}, {"cohort": None}, {"converged": "yes"}, {"x": 1}])
def test_a_damaged_file_is_refused(damage, tmp_path):
    document = json.loads(STORED.read_text())
    document["calibration"] |= damage
    (path := tmp_path / "fit.json").write_text(json.dumps(document))
    with pytest.raises(fm.InputError, match="damaged"):
        fm.Calibration.load(path)


def test_the_plot_shows_the_data_the_fit_and_the_errors(fit):
    curves, errors = fit.plot().axes
    observed, fitted = curves.lines
    assert np.array_equal(observed.get_xydata(), np.column_stack([np.arange(66, 89), COHORT.survival]))
    assert fitted.get_ydata() == pytest.approx(fit.model.survival(np.arange(1, 24)))
    assert np.array_equal(errors.lines[-1].get_ydata(), fit.errors)
