"""Memory stays flat over many calls, refused ones included."""

import gc
import os
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import pytest

import fracmort as fm
from examples import LAWS, NO_INTEREST, retiree

STATUS = Path("/proc/self/statm")


def resident_after(rounds):
    for i in rounds:
        model = retiree(hurst=0.6 + i * 1e-7, jumps=LAWS[1 + i % 2]).anchored([0.01, 0.02, 1])
        later = model.given(t=0.5, mu=0.01, history=fm.JumpHistory(times=[0.25], sizes=[1]))
        fm.price(fm.Caplet(maturity=1 + i * 1e-7, strike=0.98), later, NO_INTEREST)
        fm.price(fm.Annuity(), model, fm.ZeroCurve([1, 2], [0.01, 0.02]), engine=fm.Lifted(rank=2, steps=4))
        fm.simulate(model, horizon=1, steps=2, paths=2)
        with suppress(fm.InputError):
            retiree().survival(1e6)
    gc.collect()
    return int(STATUS.read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


@pytest.mark.skipif(not STATUS.exists(), reason="needs Linux's count of resident pages")
def test_memory_stays_flat():
    sizes = [resident_after(range(start, start + 300)) for start in range(0, 1200, 300)]
    # A leak grows in every stretch, while the allocator grows now and then. This finds one of 220 bytes a round.
    assert min(after - before for before, after in pairwise(sizes)) < 1 << 16
