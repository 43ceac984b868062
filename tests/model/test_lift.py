"""The SVD lift, against LAPACK and plain matrix products."""

import pickle

import numpy as np
import pytest

import fracmort as fm

GRID = {"hurst": 0.65, "horizon": 5, "steps": 61}


@pytest.mark.parametrize("hurst", [0.5, 0.5001, 0.65, 0.9, 0.999])
@pytest.mark.parametrize("steps", [1, 2, 3, 7, 16, 33, 130])
def test_factors_are_those_of_lapack(hurst, steps):
    grid = {"hurst": hurst, "horizon": steps, "steps": steps}
    left, values, right = np.linalg.svd(fm.kernel_matrix(**grid))
    for rank in {1, max(steps // 8, 1), (steps + 1) // 2, max(steps - 1, 1), steps}:
        lift = fm.KernelLift(**grid, rank=rank)
        # A vector is known to rounding times the largest value over its own gap, which is up to 1e7 here.
        np.testing.assert_allclose(lift.singular_values, values[:rank], rtol=1e-11)
        np.testing.assert_allclose(lift.energy, (np.cumsum(values**2) / np.sum(values**2))[:rank], rtol=1e-13)
        signs = np.sign(right[:rank, 0])
        np.testing.assert_allclose(lift.right, right[:rank].T * signs, rtol=0, atol=1e-8)
        np.testing.assert_allclose(lift.left, left[:, :rank] * signs, rtol=0, atol=1e-8)
        np.testing.assert_allclose(
            lift.matrix(), np.tril(left[:, :rank] * values[:rank] @ right[:rank]), rtol=0, atol=1e-9
        )


def test_eckart_young():
    whole, operator = fm.KernelLift(**GRID), fm.kernel_matrix(**GRID) * 5 / 61
    for rank in (1, 5, 30):
        lift = fm.KernelLift(**GRID, rank=rank)
        rest = operator - lift.left * lift.singular_values @ lift.right.T
        assert np.linalg.norm(rest, 2) == pytest.approx(whole.singular_values[rank], rel=1e-12)
        assert np.sum(rest**2) == pytest.approx((1 - lift.energy[-1]) * np.sum(operator**2), rel=1e-10)


def test_one_decomposition_serves_every_horizon_and_lower_rank():
    derived, direct = fm.KernelLift(**GRID).rescaled(40).truncated(6), fm.KernelLift(**GRID | {"horizon": 40}, rank=6)
    assert derived == direct == pickle.loads(pickle.dumps(derived))
    assert repr(derived) == "KernelLift(hurst=0.65, horizon=40.0, steps=61, rank=6)"
    np.testing.assert_allclose(derived.matrix(), direct.matrix(), rtol=0, atol=1e-12)


def test_rank_for_energy():
    lift = fm.KernelLift(**GRID)
    assert [lift.rank_for(x) for x in (0.1, lift.energy[4], lift.energy[4] + 1e-12, 1)] == [1, 5, 6, 61]


@pytest.mark.parametrize("rank", [1, 4, 11, 61])
@pytest.mark.parametrize("paths", [(), (0,), (3, 7), (300,)])
def test_recursion_is_the_masked_product(rank, paths):
    lift, increments = fm.KernelLift(**GRID, rank=rank), np.random.default_rng(2).normal(size=(*paths, 61))
    driver, states = lift.advance(increments)
    np.testing.assert_allclose(driver, increments @ lift.matrix().T, rtol=0, atol=1e-12)
    np.testing.assert_allclose(states, increments @ lift.right, rtol=0, atol=1e-13)


def test_states_are_markov_and_paths_independent():
    lift, increments = fm.KernelLift(**GRID, rank=5), np.random.default_rng(3).normal(size=(5000, 61))
    whole, early = lift.advance(increments, threads=1), lift.advance(increments[:, :20])
    kept = early.states.copy()
    late = lift.advance(increments[:, 20:], start=20, states=early.states, threads=2)
    assert np.array_equal(np.hstack([early.driver, late.driver]), whole.driver)
    assert np.array_equal(late.states, whole.states)
    assert np.array_equal(early.states, kept)
    assert np.array_equal(lift.advance(increments[13]).driver, whole.driver[13])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda _: fm.KernelLift(**GRID | {"steps": 10**9}), "at most 8,192"),
        (lambda _: fm.KernelLift(**GRID | {"steps": 5000}), "rank must be at most 256"),
        (lambda _: fm.KernelLift(**GRID | {"hurst": [0.6, 0.7]}), "one number"),
        (lambda _: fm.KernelLift(**GRID, rank=62), "at most 61"),
        (lambda lift: lift.truncated(6), "at most 5"),
        (lambda lift: lift.rescaled(0), "horizon must be"),
        (lambda lift: lift.rank_for(0.9999), "raise the rank"),
        (lambda lift: lift.advance(1.0), "last axis"),
        (lambda lift: lift.advance(np.ones(61), start=1), "at most 60"),
        (lambda lift: lift.advance([np.nan]), "finite"),
        (lambda lift: lift.advance(np.full(61, 1e308)), "overflows"),
        (lambda lift: lift.advance(np.ones(3), states=np.ones(4)), "states must have the shape"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(fm.InputError, match=message):
        call(fm.KernelLift(**GRID, rank=5))
