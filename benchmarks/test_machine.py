"""Figures with no rival: instruction sets, growth with size, import time and the floor. Each runs in a new process."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from fracmort import _core

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="peak memory is read from /proc")

MEASURE = """
import json, re, sys, time, pathlib
import fracmort as fm
from workloads import NO_INTEREST, caplet_batch, survival_batch

def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1]) / 1024

work, size = sys.argv[1], int(sys.argv[2])
model, items = survival_batch(size) if work == "survival" else caplet_batch(work, size)
times = []
for _ in range(5):
    start = time.perf_counter()
    if work == "survival":
        values = model.survival(items, threads=1)
    else:
        values = fm.price(items, model, NO_INTEREST, threads=1).value
    times.append(time.perf_counter() - start)
print(json.dumps([min(times) / size, peak(), values.mean()]))
"""
SIZES = {"survival": 1_000_000, "Gamma": 10_000, "tempered stable": 10_000, "Poisson": 2000}


def python(*arguments, **environment):
    command, folder = [sys.executable, "-c", *map(str, arguments)], Path(__file__).parent
    return subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, check=True).stdout


def label(work):
    return "survival probability" if work == "survival" else f"{work} caplet"


@pytest.mark.parametrize("work", SIZES)
def test_instruction_sets(work, figure):
    means = []
    for name in _core.instruction_sets():
        seconds, _, mean = json.loads(python(MEASURE, work, SIZES[work], FRACMORT_ISA=name))
        figure(f"{label(work)}, {name}", seconds)
        means.append(mean)
    assert max(means) - min(means) < 1e-9


@pytest.mark.parametrize("work", ["survival", "Gamma"])
def test_ten_times_the_size(work, figure):
    means = []
    for size in SIZES[work], 10 * SIZES[work]:
        seconds, megabytes, mean = json.loads(python(MEASURE, work, size))
        figure(
            f"{label(work)}, batch of {size:,}", f"{seconds * 1e9:,.0f} ns each, {megabytes:,.0f} MB for the process"
        )
        means.append(mean)
    assert means[0] == pytest.approx(means[1], rel=0.1)  # Two samples of one distribution.


def test_import_time(figure):
    code = "import time; start = time.perf_counter(); import {}; print(time.perf_counter() - start)"
    pairs = [[float(python(code.format(name))) for name in ("fracmort", "numpy")] for _ in range(10)]
    ours, numpy = map(min, zip(*pairs, strict=True))
    figure("import", f"{ours * 1e3:.0f} ms, {ours / numpy:.2f}x NumPy's")
    assert python("import sys, fracmort; print('scipy' in sys.modules)").strip() == b"False"  # What keeps it short.


FLAGS = {"baseline": [], "avx2": ["-mavx2", "-mfma"], "avx512": ["-mavx512f", "-mavx512cd", "-mavx512dq", "-mfma"]}

# Real logarithms, real exponentials and complex ones. Survival has 16 nodes and a power. A caplet has that, another
# power, and 24 nodes, twice to find its contour and once for its series; then 24 points, each with both exponentials.
CALLS = {"survival": (17, 2, 0), "Gamma": (90, 27, 24), "tempered stable": (90, 115, 24)}


@pytest.mark.parametrize("name", [name for name in _core.instruction_sets() if name in FLAGS])
def test_the_floor(name, figure, tmp_path):
    """What an element's logarithms and exponentials alone would take."""
    headers, here = Path(pytest.importorskip("pythran").__file__).parent, Path(__file__).parent
    flags = "-std=c++17", "-O3", *FLAGS[name], f"-I{here.parent / 'cpp'}", f"-isystem{headers}"
    subprocess.run(["c++", *flags, here / "floor.cpp", "-o", tmp_path / "floor"], check=True)
    lines = subprocess.run([tmp_path / "floor"], capture_output=True, text=True, check=True).stdout.splitlines()
    nanoseconds, values = np.loadtxt(lines).T
    z = np.exp(0.5 + 0.5j)
    np.testing.assert_allclose(values, [np.log(1.5), np.exp(0.5), z.real + z.imag], rtol=1e-14)
    for work, calls in CALLS.items():
        figure(f"floor of a {label(work)}, {name}", 1e-9 * nanoseconds @ calls)
