"""Time the package beside a baseline, and print the ratios when the run ends."""

import time

import pytest
from threadpoolctl import threadpool_limits

import fracmort as fm
from fracmort._text import text_table

RACES = pytest.StashKey[list]()
FIGURES = pytest.StashKey[list]()


def duration(seconds):
    unit, scale = next(((u, s) for u, s in [("s", 1), ("ms", 1e-3), ("us", 1e-6)] if seconds >= s), ("ns", 1e-9))
    return f"{seconds / scale:.3g} {unit}"


def best_time(work, budget=1.0, least=3):
    """Return the shortest of several runs, in seconds, and the last result."""
    best, runs, deadline = float("inf"), 0, time.perf_counter() + budget
    while runs < least or time.perf_counter() < deadline:
        start = time.perf_counter()
        result = work()
        best, runs = min(best, time.perf_counter() - start), runs + 1
    return best, result


@pytest.fixture(autouse=True)
def one_blas_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def basis():
    return fm.estimate_basis({sex: fm.synthetic_life_table(sex=sex) for sex in ("male", "female")}, year=2019)


@pytest.fixture
def race(benchmark, request):
    """Return a function that times two callables, records their ratio and returns both results for checking.

    `ours` goes through the public interface with threads=1. `items` is the number of things that a call computes:
    one number, or a pair if the baseline takes a sample. Each side's best run counts. A test may race once:
    parametrise it for more.
    """

    def run(work, ours, theirs, *, against, items=1):
        our_items, their_items = items if isinstance(items, tuple) else (items, items)
        our_result = benchmark.pedantic(ours, rounds=2)
        if benchmark.disabled:
            return our_result, theirs()
        # The two take turns, so that a machine whose speed drifts treats them alike.
        our_time, their_time, rounds, deadline = float("inf"), float("inf"), 0, time.perf_counter() + 4
        while rounds < 2 or time.perf_counter() < deadline:
            seconds, their_result = best_time(theirs, budget=0.02, least=1)
            their_time, rounds = min(their_time, seconds), rounds + 1
            our_time = min(our_time, best_time(ours, budget=0.02, least=1)[0] / our_items)
        ratio = their_time / their_items / our_time
        shown = f"{ratio:,.0f}x" if ratio >= 20 else f"{ratio:.2f}x"
        row = work, against, duration(our_time), duration(their_time / their_items), shown
        request.config.stash.setdefault(RACES, []).append(row)
        return our_result, their_result

    return run


@pytest.fixture
def figure(request):
    """Return a function that records a figure with no baseline: text, or a time in seconds."""

    def record(what, value):
        request.config.stash.setdefault(FIGURES, []).append(
            (what, value if isinstance(value, str) else duration(value))
        )

    return record


@pytest.fixture
def timed():
    """Return `best_time`."""
    return best_time


def pytest_terminal_summary(terminalreporter, config):
    if races := config.stash.get(RACES, None):
        terminalreporter.section("ratios")
        terminalreporter.line(text_table(["work", "against", "fracmort", "other", "ratio"], races, left=2))
    if figures := config.stash.get(FIGURES, None):
        terminalreporter.section("other figures")
        terminalreporter.line(text_table(["what", "measured"], figures, left=2))
