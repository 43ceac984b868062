"""Living in someone else's process: forks, daemon threads and Ctrl-C. A hang fails at the time-out."""

import subprocess
import sys

import pytest

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="needs fork and signals")]

START = """
import multiprocessing, os, signal, threading, time
import numpy as np, pandas as pd
import fracmort as fm
model = fm.Model(mu0=0.01, a=0.1, sigma=3e-4, hurst=0.7, p1=0.3, jumps=fm.Gamma(alpha=0.5))
basis = fm.Basis(year=2024, sexes=("male",), ages=(100,), best_estimate=[[[0.3, 0.5, 1]]], a=[[0.1]], sigma=[[0.005]],
                 hurst=0.7, p1=0.3, jumps=model.jumps)
curve = fm.FlatCurve(0.02)
def value():
    return fm.value_book(pd.DataFrame({"age": [100] * 1000}), basis, curve)["value"][0]
"""


def run(script):
    done = subprocess.run([sys.executable, "-c", START + script], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def test_a_forked_worker_answers_or_names_spawn():
    before, parent, after = run("""
import polars
def in_a_fork():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            return pool.apply(value)
        except RuntimeError as error:
            return error
print(in_a_fork(), value(), in_a_fork(), sep="\\n")
""")
    assert before == parent
    assert after == parent or "spawn" in after


def test_a_book_in_a_forked_worker_answers_or_names_spawn():
    parent, *workers = run("""
market, inherited = fm.Market(basis, curve), fm.read_book({"age": [100] * 1000, "part": "a"})
def by_part(sent):
    return fm.total_values((sent or inherited).value(market, by="part"))["value"][0]
print(by_part(None))
for sent in (None, inherited):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            print(pool.apply(by_part, [sent]))
        except RuntimeError as error:
            print(error)
""")
    assert len(workers) == 2 and all(each == parent or "spawn" in each for each in workers)


@pytest.mark.parametrize(
    "work",
    [
        "fm.price(fm.Caplet(maturity=np.linspace(5, 25, 300), strike=0.7), model, curve, threads=1)",
        "model.cdf(0.7, np.linspace(5, 25, 3_000_000))",
        "fm.KernelLift(hurst=0.7, horizon=1, steps=300, rank=300)",
    ],
)
def test_python_exits_cleanly_while_a_daemon_thread_is_in_the_core(work):
    script = f"""
def work():
    while True:
        {work}
threading.Thread(target=work, daemon=True).start()
time.sleep(0.5)
print("done")
"""
    assert run(script) == ["done"]


def test_ctrl_c_stops_a_full_svd():
    # Had it run to its end first, its thread would be gone.
    assert run("""
threads = lambda: len(os.listdir("/proc/self/task"))
idle = threads()
def interrupt_once_it_has_begun(*_):
    if threads() > idle:
        signal.setitimer(signal.ITIMER_REAL, 0)
        raise KeyboardInterrupt
signal.signal(signal.SIGALRM, interrupt_once_it_has_begun)
signal.setitimer(signal.ITIMER_REAL, 0.02, 0.02)
try:
    fm.KernelLift(hurst=0.7, horizon=1, steps=2048, rank=2048)
except KeyboardInterrupt:
    print(threads() - idle)
""") == ["1"]
