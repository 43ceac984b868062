"""Books: a million mixed contracts, their risk, ten million rows streamed through the command, and Spark."""

import itertools
import json
import subprocess
import sys
import time

import numpy as np
import polars as pl
import pytest

import fracmort as fm
from local_spark import local_spark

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


def measured(line, folder):
    """Run a command on the folder's basis, and return what it printed, and its time and peak memory."""
    if sys.platform != "linux":
        pytest.skip("peak memory is read from /proc")
    words = [sys.executable, "-c", MEASURED, *f"{line} --basis basis.json --curve {RATE} --json".split()]
    start = time.perf_counter()
    done = subprocess.run(words, cwd=folder, capture_output=True, check=True)
    seconds, peak = time.perf_counter() - start, int(done.stderr.split()[-1]) / 1024
    return json.loads(done.stdout), f"{seconds:.1f} s, {peak:.0f} MiB"


def test_mixed_contracts(figure, timed, basis, tmp_path):
    book = fm.synthetic_book(rows=MILLION)
    seconds, result = timed(lambda: fm.value_book(book, basis, CURVE, threads=1), least=1)
    figure("a million mixed contracts, a quarter with dependants", seconds)
    basis.save(tmp_path / "basis.json")
    book.write_parquet(tmp_path / "book.parquet")
    for work, lives in itertools.product(("--scenarios 10000", "--precision 0.005"), ("--no-lives", "--lives")):
        risk, cost = measured(f"risk book.parquet {work} {lives}", tmp_path)
        figure(f"their risk with {work} {lives}, on all threads", cost)
        assert risk["unhedged"]["value"] == pytest.approx(result["value"].filter(book["product"] == "annuity").sum())


@pytest.mark.parametrize(("kind", "rated"), [("csv", False), ("parquet", False), ("parquet", True)])
def test_streaming(figure, basis, tmp_path, kind, rated):
    basis.save(tmp_path / "basis.json")
    part, random = fm.synthetic_book(rows=MILLION, members_at=basis.date), np.random.default_rng(0)
    for millions in (1, 10):
        names = ["rating", "dependant_rating"] * rated
        parts = [
            part.with_columns(**{name: random.uniform(0.8, 2.5, MILLION) for name in names}) for _ in range(millions)
        ]
        getattr(pl.concat(each.lazy() for each in parts), f"sink_{kind}")(tmp_path / f"book.{kind}")
        _, cost = measured(f"value book.{kind} -o values.{kind}", tmp_path)
        figure(f"fracmort value, {millions} million rows{', each rated' * rated}, {kind} to {kind}", cost)
        found = getattr(pl, f"scan_{kind}")(tmp_path / f"values.{kind}").select("value").tail(1000).collect()
        assert found["value"].to_numpy() == pytest.approx(
            fm.value_book(parts[-1][-1000:], basis, CURVE)["value"].to_numpy()
        )
    for path in tmp_path.iterdir():
        path.unlink()


def test_on_spark(figure, timed, basis, tmp_path):
    pytest.importorskip("pyspark")
    book = fm.synthetic_book(rows=MILLION, members_at=basis.date)
    book.write_parquet(tmp_path / "book.parquet", row_group_size=MILLION // 8)
    seconds, expected = timed(lambda: fm.value_book(tmp_path / "book.parquet", basis, CURVE)["value"].sum(), least=2)
    figure("a million members from Parquet to a total, in one process on all threads", seconds)
    with local_spark(tmp_path) as spark:
        members = spark.read.parquet((tmp_path / "book.parquet").as_uri())
        for run in ("first", "second"):
            start = time.perf_counter()
            total = fm.value_spark(members, basis, CURVE).groupBy().sum("value").first()[0]
            figure(f"the same on local Spark with two workers, {run} job", time.perf_counter() - start)
            assert total == pytest.approx(expected, rel=1e-10)
