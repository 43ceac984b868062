"""`fracmort reproduce`, as a user runs it."""

import math
import re

from matplotlib import image

from fracmort.studies._robustness import Comparison, sweep_report


def test_tables_sweep_and_figures(run, tmp_path):
    code, out, err = run(["reproduce", "--figures", tmp_path / "new"])
    assert (code, err) == (0, "")
    assert re.search(r"1 +3\.943650 +3\.943625 +0\.87858\d +0\.878583", out)
    # The paper's own kernel is off in the fifth digit, which moves its small differences by a few parts in 1,000.
    gaps = [float(gap) for gap in re.findall(r"difference from the paper is ([\d.]+)%", out)]
    assert len(gaps) == 2
    assert max(gaps) < 0.5
    helps, total, harms, diverges = map(int, re.search(r"helps in (\d+) of (\d+)\D+(\d+)\D+(\d+)", out).groups())
    assert helps + harms + diverges == total == 972
    assert helps == 972  # As the paper reports.
    pictures = sorted((tmp_path / "new").iterdir())
    assert [path.stem for path in pictures] == ["increment-correlation", "residual-correction", "sensitivity"]
    assert all(image.imread(path).std() > 0.01 for path in pictures)


def test_harm_and_divergence_are_counted():
    comparisons = [
        Comparison(driver, contract, 1, 1e-3, corrected)
        for driver in ("Poisson", "Gamma", "TS")
        for contract in ("annuity", "corridor", "swap")
        for corrected in (1e-5, 0.0, 1e-2, math.inf)
    ]
    assert "helps in 18 of 36 comparisons, does not in 9, and diverges in 9." in sweep_report(comparisons)


def test_a_file_in_place_of_the_folder_is_refused_first(run, tmp_path):
    (tmp_path / "taken").touch()
    code, out, err = run(["reproduce", "--figures", tmp_path / "taken"])
    assert (code, out) == (1, "")
    assert "cannot make the folder" in err
