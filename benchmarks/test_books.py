"""Books: a million mixed contracts, their risk, and ten million rows streamed through the command."""

import json
import subprocess
import sys
import time

import polars as pl
import pytest

import fracmort as fm

MILLION, RATE = 1_000_000, 0.02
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


def test_mixed_contracts(figure, timed, basis):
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
    part = fm.synthetic_book(rows=MILLION, members_at=basis.date)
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
