"""Books: a million annuities beside heavylight, their risk, and ten million rows streamed through the command."""

import json
import subprocess
import sys
import time

import numpy as np
import polars as pl
import pytest

import fracmort as fm

MILLION, RATE = 1_000_000, 0.02
SAMPLE = 20_000  # Near heavylight's best: fewer policies cost more in calls, and more cost more in memory.
CURVE = fm.FlatCurve(RATE)

# The command reports its own peak, since a child's rusage starts from its parent's size.
MEASURED = """
import atexit, pathlib, re, sys
from fracmort.cli import main
status = pathlib.Path("/proc/self/status")
atexit.register(lambda: print(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1], file=sys.stderr))
main()
"""


@pytest.fixture(scope="module")
def basis():
    return fm.estimate_basis({sex: fm.synthetic_life_table(sex=sex) for sex in ("male", "female")}, year=2019)


def annuities(rows, fractional=False):
    """Return monthly life annuities, each with its own escalation, deferred by whole months to a retirement age."""
    random = np.random.default_rng(0)
    age = random.uniform(45, 95, rows)
    columns = {
        "id": pl.int_range(rows, eager=True).cast(pl.String),
        "sex": pl.Series(["male", "female"]).gather(random.integers(0, 2, rows)),
        "age": age if fractional else np.floor(age),
        "amount": random.uniform(1e3, 3e4, rows),
        "frequency": np.full(rows, 12),
        "deferral": np.ceil(12 * np.maximum(random.uniform(60, 68, rows) - age, 0)) / 12,
        "escalation": random.uniform(0, 0.05, rows),
    }
    return pl.DataFrame(columns)


@pytest.mark.parametrize("ages", ["whole", "fractional"])
def test_a_million_annuities(race, basis, ages):
    pytest.importorskip("heavylight")
    from baselines.books import life_annuities

    book = annuities(MILLION, ages == "fractional")
    sample = book.head(SAMPLE)
    age, terms = sample["age"].to_numpy(), [sample[name].to_numpy() for name in ("amount", "deferral", "escalation")]
    sex = np.array([basis.sexes.index(word) for word in sample["sex"]])
    cohort = sex * len(basis.ages) + np.searchsorted(basis.ages, np.floor(age))
    q = basis.best_estimate.reshape(-1, basis.best_estimate.shape[-1])

    def theirs():
        below = life_annuities(q, cohort, *terms, RATE)
        return below if ages == "whole" else below + age % 1 * (life_annuities(q, cohort + 1, *terms, RATE) - below)

    ours, expected = race(
        f"a million monthly life annuities, {ages} ages",
        lambda: fm.value_book(book, basis, CURVE, threads=1),
        theirs,
        against="heavylight",
        target=20,
        items=(MILLION, SAMPLE),
    )
    assert ours["value"][:SAMPLE].to_numpy() == pytest.approx(expected, rel=1e-9)


def test_harder_books(figure, timed, basis):
    book = annuities(MILLION // 10, True).with_columns(deferral=(96 - pl.col("age")) / 7)
    seconds, result = timed(lambda: fm.value_book(book, basis, CURVE, threads=1), least=1)
    figure("an annuity whose deferral is no whole number of months", seconds / book.height)
    assert (result["error"] < 1e-9 * result["value"]).all()

    book = fm.synthetic_book(rows=MILLION)
    seconds, result = timed(lambda: fm.value_book(book, basis, CURVE, threads=1), least=1)
    figure("a million mixed contracts, a quarter with dependants", seconds)
    seconds, risk = timed(lambda: fm.book_risk(book, basis, CURVE), least=1)
    figure("their risk in 100,000 scenarios, on all threads", seconds)
    assert risk.unhedged.value == pytest.approx(result["value"].filter(book["product"] == "annuity").sum())


@pytest.mark.skipif(sys.platform != "linux", reason="peak memory is read from /proc")
@pytest.mark.parametrize("kind", ["csv", "parquet"])
def test_streaming(figure, basis, tmp_path, kind):
    basis.save(tmp_path / "basis.json")
    part = annuities(MILLION, True)
    total = fm.value_book(part, basis, CURVE)["value"].sum()
    for millions in (1, 10):
        getattr(pl.concat([part.lazy()] * millions), f"sink_{kind}")(tmp_path / f"book.{kind}")
        line = f"value book.{kind} --basis basis.json --curve {RATE} -o values.{kind} --json"
        start = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-c", MEASURED, *line.split()], cwd=tmp_path, capture_output=True, check=True
        )
        seconds, peak = time.perf_counter() - start, int(done.stderr.split()[-1]) / 1024
        figure(f"fracmort value, {millions} million rows, {kind} to {kind}", f"{seconds:.1f} s, {peak:.0f} MiB")
        assert json.loads(done.stdout)["totals"]["all"]["value"] == pytest.approx(millions * total, rel=1e-10)
    for path in tmp_path.iterdir():
        path.unlink()
