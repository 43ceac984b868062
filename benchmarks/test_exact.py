"""The exact engine beside SciPy, NumPy, Numba and two Fourier option libraries."""

from dataclasses import replace

import numpy as np
import pytest

import fracmort as fm
from baselines import exact, nested
from fracmort.studies import _published as paper
from workloads import NO_INTEREST, caplet_batch, survival_batch

ACCURACY = 1e-9
MILLION = 1_000_000


def test_survival_against_nested_quadrature(race):
    (model, t), sample = survival_batch(MILLION), 20
    ours, theirs = race(
        "survival probability",
        lambda: model.survival(t, threads=1),
        lambda: [
            nested.survival(model, *map(float, row)) for row in zip(model.a, model.sigma, t[:sample], strict=False)
        ],
        against="nested quad",
        items=(MILLION, sample),
    )
    np.testing.assert_allclose(ours[:sample], theirs, rtol=ACCURACY)


def baseline(name):
    return pytest.importorskip("baselines.compiled") if name == "Numba" else exact


@pytest.mark.parametrize("against", ["blocked NumPy", "Numba"])
def test_survival(race, against):
    (model, t), other = survival_batch(MILLION), baseline(against)
    ours, theirs = race(
        "survival probability",
        lambda: model.survival(t, threads=1),
        lambda: other.survival(model, t),
        against=against,
        items=MILLION,
    )
    np.testing.assert_allclose(ours, theirs, rtol=2 * ACCURACY)  # Each side may err by that.


def test_forwards(race):
    model, t = survival_batch(MILLION)
    forwards = fm.SForward(maturity=t, fixed=0)
    ours, theirs = race(
        "S-forward",
        lambda: fm.price(forwards, model, NO_INTEREST, threads=1).value,
        lambda: exact.survival(model, t),
        against="blocked NumPy",
        items=MILLION,
    )
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=ACCURACY)


@pytest.mark.parametrize("work", ["survival probability", "Gamma caplet"])
@pytest.mark.parametrize("kind", ["anchored", "elastic", "anchored and elastic"])
def test_the_models_that_users_run(race, work, kind):
    """The elastic ones have passing shocks too."""
    (papers, t), (one, caplets) = survival_batch(MILLION // 5), caplet_batch("Gamma", 10_000)
    papers = model = one if work == "Gamma caplet" else papers
    if "elastic" in kind:
        model = replace(model, sigma=model.sigma / 2, elasticity=0.75, passing=3e-4)
    if "anchored" in kind:
        model = replace(model, best_estimate=-np.expm1(-0.0105 * np.exp(0.1 * np.arange(55))))

    def run(each):
        if work == "Gamma caplet":
            return fm.price(caplets, each, NO_INTEREST, threads=1).value
        return each.survival(t, threads=1)

    items = 10_000 if work == "Gamma caplet" else t.size
    values, _ = race(
        f"{work}, {kind}", lambda: run(model), lambda: run(papers), against="the paper's model", items=items
    )
    assert np.all((values >= 0) & (values < 1))


@pytest.mark.parametrize("against", ["the same contour in NumPy", "Numba"])
@pytest.mark.parametrize("law", ["Gamma", "tempered stable"])
def test_caplets(race, law, against):
    (model, caplets), other = caplet_batch(law, 10_000), baseline(against)
    ours, theirs = race(
        f"{law} caplet",
        lambda: fm.price(caplets, model, NO_INTEREST, threads=1).value,
        lambda: other.caplets(model, caplets.maturity, caplets.strike),
        against=against,
        items=10_000,
    )
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=ACCURACY)


def test_caplets_a_call_each(race):
    model, caplets = caplet_batch("tempered stable", 2000)
    singles = [fm.Caplet(maturity=t, strike=k) for t, k in zip(caplets.maturity, caplets.strike, strict=True)]
    ours, theirs = race(
        "tempered stable caplet, a call each",
        lambda: [fm.price(single, model, NO_INTEREST).value for single in singles],
        lambda: exact.caplets(model, caplets.maturity, caplets.strike),
        against="NumPy's batch",
        items=2000,
    )
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=ACCURACY)


def cheapest(prices, settings, expected):
    """Return the peer's pricer at the first setting that agrees with ours, and fail if none does."""
    for setting in settings:
        if np.all(np.abs(prices(*setting) - expected) <= ACCURACY):
            return lambda: prices(*setting)
    pytest.fail("the peer did not reach the accuracy at any setting")


FITTED = fm.Model(mu0=0.016136, a=0.126, sigma=0.0755, hurst=0.67, p1=2.06e-4, jumps=fm.Gamma(2.4e-4))
CORRIDORS = {
    "Gamma corridor, test point": (paper.market("Gamma"), fm.Corridor(maturity=5, lower=0.94, upper=0.99)),
    "Gamma corridor, fitted model": (FITTED, fm.Corridor(maturity=10, lower=0.75, upper=0.82)),
    "Poisson corridor, test point": (paper.market("Poisson"), fm.Corridor(maturity=5, lower=0.94, upper=0.99)),
}


@pytest.mark.parametrize("case", CORRIDORS)
@pytest.mark.parametrize("tuned", [False, True], ids=["default", "tuned"])
def test_one_corridor_against_the_contour_pricer(race, case, tuned):
    """The peer's transform is built beforehand. Tuned, the peer also gets the loosest tolerance that is enough."""
    peer = pytest.importorskip("foureng.pricers.contour")
    model, corridor = CORRIDORS[case]
    transforms = {
        nodes: exact.forward_moments(model, corridor.maturity, nodes) for nodes in (24, 32, 48, 64, 96, 128, 192)
    }

    def theirs(nodes, grid):
        mean, moment = transforms[nodes]
        forward = peer.ForwardSpec(S0=mean, r=0.0, q=0.0, T=corridor.maturity)
        strikes = [corridor.lower, corridor.upper]
        return -np.diff(peer.contour_price_at_strikes(lambda u: moment(1j * u), forward, strikes, grid=grid))[0]

    def ours():
        return fm.price(corridor, model, NO_INTEREST, threads=1).value

    grids = [peer.ContourGrid(rel_tol=tol) for tol in (1e-5, 1e-7, 1e-9)] if tuned else [None]
    pricer = cheapest(theirs, [(nodes, grid) for nodes in transforms for grid in grids], ours())
    against = "fourier-option-pricer" + (", tuned" if tuned else "")
    race(case, ours, pricer, against=against)


def test_many_strikes_against_the_cos_method(race):
    peer = pytest.importorskip("pyfeng.sv_cos")
    model, strikes = paper.market("Gamma"), np.linspace(0.7, 1.2, 1000)
    caplets, (mean, moment) = fm.Caplet(maturity=5, strike=strikes), exact.forward_moments(model, 5, 32)

    class Cos(peer.BsmCos):
        pricing_formula = "lefloch"

        def logp_mgf(self, uu, texp):
            return moment(uu)

        def _truncation_range(self, texp):
            return -self.depth, 0.5

    def theirs(terms, depth):
        pricer = Cos(sigma=0.1)
        pricer.n_cos, pricer.depth = terms, depth
        return pricer.price(strikes, mean, 5.0)

    def ours():
        return fm.price(caplets, model, NO_INTEREST, threads=1).value

    settings = [(terms, depth) for terms in (128, 192, 256, 384, 512, 768, 1024, 2048) for depth in (4, 6, 8, 12)]
    race("1,000 strikes", ours, cheapest(theirs, settings, ours()), against="PyFENG's COS")


def test_one_swap(benchmark, figure):
    model, swap = paper.market("Gamma"), fm.LongevitySwap(times=[1, 2, 3, 4, 5], fixed=0.9)
    value = benchmark(lambda: fm.price(swap, model, NO_INTEREST).value)
    assert value == pytest.approx(
        sum(nested.survival(model, 0.12, 0.03, t) - 0.9 for t in swap.times), abs=5 * ACCURACY
    )
    if not benchmark.disabled:
        figure("one scalar swap, median", benchmark.stats.stats.median)


@pytest.mark.parametrize("work", ["survival probability", "Gamma caplet"])
def test_two_threads(race, work):
    (models, t), (model, caplets) = survival_batch(MILLION), caplet_batch("Gamma", 50_000)

    def run(threads):
        if work == "Gamma caplet":
            return fm.price(caplets, model, NO_INTEREST, threads=threads).value
        return models.survival(t, threads=threads)

    items = 50_000 if work == "Gamma caplet" else MILLION
    results = race(f"{work}, two threads", lambda: run(2), lambda: run(1), against="one thread", items=items)
    assert np.array_equal(*results)
