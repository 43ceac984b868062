"""The SVD lift beside NumPy and SciPy. Nothing is kept between runs but what both sides are given."""

import numpy as np
import pytest

import fracmort as fm
from baselines import lift as baseline
from fracmort.studies import _published as paper

FINE = {"hurst": 0.65, "horizon": 5, "steps": 2000}


def test_kernel_matrix(race):
    ours, theirs = race(
        "kernel matrix, N = 2,000",
        lambda: fm.kernel_matrix(**FINE),
        lambda: baseline.kernel_matrix(**FINE),
        against="SciPy's hyp2f1",
    )
    np.testing.assert_allclose(ours, theirs, rtol=1e-11)


def test_truncated_svd(race):
    operator = fm.kernel_matrix(**FINE) * 5 / 2000
    ours, (_, theirs, _) = race(
        "lift, N = 2,000, r = 16, with its matrix",
        lambda: fm.KernelLift(**FINE, rank=16),
        lambda: np.linalg.svd(operator),
        against="numpy.linalg.svd",
    )
    np.testing.assert_allclose(ours.singular_values, theirs[:16], rtol=1e-12)


@pytest.mark.parametrize("steps", [160, 2000])
@pytest.mark.parametrize("against", ["the recursion in NumPy", "a matrix product"])
def test_recursion(race, steps, against):
    lift = fm.KernelLift(**FINE | {"steps": steps}, rank=16)
    increments = np.random.default_rng(0).normal(size=(2_000_000 // steps, steps))
    by_step, matrix = increments.T.copy(), lift.matrix()
    loadings, right = lift.left * lift.singular_values * steps / 5, np.ascontiguousarray(lift.right)
    ours, theirs = race(
        f"a step of a lifted path, N = {steps:,}, r = 16",
        lambda: lift.advance(increments, threads=1).driver,
        lambda: matrix @ by_step if against == "a matrix product" else baseline.recursion(loadings, right, by_step),
        against=against,
        items=increments.size,
    )
    np.testing.assert_allclose(ours, theirs.T, rtol=0, atol=1e-10)


def test_corrected_sums(race):
    lift, model, annuity = (
        fm.KernelLift(**FINE | {"steps": 160}, rank=5),
        paper.market("Gamma"),
        paper.contracts()["annuity"],
    )
    engine, scheme, used = fm.Lifted(rank=5, steps=160, lift=lift), baseline.Scheme(160), lift.matrix()
    left_out = fm.kernel_matrix(**FINE | {"steps": 160}) - used
    ours, theirs = race(
        "corrected Gamma annuity, N = 160",
        lambda: fm.price(annuity, model, paper.CURVE, engine=engine, threads=1).value,
        lambda: scheme.corrected_annuity(scheme.ageing @ used, scheme.ageing @ left_out),
        against="NumPy",
    )
    assert ours == pytest.approx(theirs, abs=1e-9)


def test_the_papers_study(race):
    models, contracts = [paper.market(driver) for driver in baseline.LAWS], paper.contracts().values()

    def study():
        lift = fm.KernelLift(hurst=0.65, horizon=5, steps=160, rank=80)
        engines = (fm.Lifted(rank=rank, steps=160, correction=False, lift=lift) for rank in paper.RANKS)
        return [
            [[fm.price(c, model, paper.CURVE, engine=engine, threads=1).value for c in contracts] for model in models]
            for engine in engines
        ]

    ours, theirs = race(
        "the paper's N = 160 study: matrix, SVD, 45 prices",
        study,
        lambda: baseline.study(160, paper.RANKS),
        against="NumPy and SciPy",
    )
    np.testing.assert_allclose(ours, theirs, atol=1e-9, rtol=0)
