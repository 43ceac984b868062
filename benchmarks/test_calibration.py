"""The paper's nine fits: three windows and three laws of jumps, unconstrained, every start included.

They run on synthetic cohorts of the same shapes, unless FRACMORT_FRANCE names the user's French HMD file.
"""

import os
from unittest import mock

import numpy as np
import pytest

import fracmort as fm
from baselines import calibration as baseline
from fracmort import _core

LAWS = ("poisson", "gamma", "tempered_stable")
WINDOWS = [(50, 40, 20), (50, 40, 30), (65, 23, 14)]


@pytest.fixture(scope="module")
def study():
    if path := os.environ.get("FRACMORT_FRANCE"):
        label, table, born = "France", fm.read_life_table(path, sex="male"), {50: 1885, 65: 1935}
    else:
        label, table, born = "synthetic", fm.synthetic_life_table(), {50: 1890, 65: 1935}
    return label, [(table.cohort(born=born[age], age=age, years=years), train) for age, years, train in WINDOWS]


@pytest.mark.filterwarnings("ignore::fracmort.ModelWarning")
def test_nine_fits(race, study):
    label, windows = study

    def ours():
        return [fm.calibrate(cohort, jumps=law, train=n, admissible=False) for cohort, n in windows for law in LAWS]

    def theirs():
        with mock.patch.multiple(_core, FitSpace=baseline.FitSpace, FitSurface=baseline.FitSurface):
            return ours()

    fits, others = race(f"nine calibrations ({label})", ours, theirs, against="the same optimiser on NumPy")
    # The valleys are flat, so rounding decides where on them each side stops.
    assert [fit.mse_in for fit in fits] == pytest.approx([fit.mse_in for fit in others], rel=5e-3)


@pytest.mark.parametrize("family", ["poisson", "gamma", "tempered_stable"])
def test_the_baseline_computes_the_same_rows(family):
    arguments = family, np.arange(1.0, 21), np.zeros(20), np.array([10.0, 20, 30, 45]), 20, 1e-11, 0.0
    at = np.array([0.016, 0.12, 0.07, 0.67, 2e-4, 2.4e-4, 0.3 * (family == "tempered_stable")])
    box = np.zeros(7), np.ones(7), [(slot, 1e-12, 1.0) for slot in np.flatnonzero(at)]
    ours, theirs = (side.FitSurface(side.FitSpace(*box), *arguments) for side in (_core, baseline))
    x = _core.FitSpace(*box).coordinates(at)
    assert ours.values(x) == pytest.approx(theirs.values(x), abs=1e-9)
    assert ours.derivatives(x) == pytest.approx(theirs.derivatives(x).ravel(), abs=1e-5)
