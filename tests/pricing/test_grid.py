"""The grid engines, against Euler's scheme written with matrices, and against the exact engine."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import gamma as gamma_function

import fracmort as fm
import reference
from examples import LAWS, NO_INTEREST

pytestmark = pytest.mark.filterwarnings("ignore::fracmort.ModelWarning")

CURVE = fm.FlatCurve(0.02)
CONTRACTS = [
    fm.Annuity(term=4, frequency="continuous", deferral=0.7, guarantee=1.2, escalation=0.03),
    fm.Annuity(term=4, frequency=12, timing="advance", deferral=0.3, guarantee=1),
    fm.LongevitySwap(times=[0.37, 2, 5], fixed=0.9),
    fm.QForward(maturity=4.3, fixed=0.02),
    fm.Caplet(maturity=5, strike=0.95),
    fm.Floorlet(maturity=3, strike=0.95),
    fm.Corridor(maturity=5, lower=0.94, upper=0.99),
]
TABLE = 0.01 * 1.1 ** np.arange(12)
each_law = pytest.mark.parametrize("jumps", LAWS, ids=["poisson", "gamma", "tempered_stable"])


def market(jumps, **changes):
    fields = {"mu0": 0.01, "a": 0.12, "sigma": 0.03, "hurst": 0.65, "p1": 0.2, "gamma": 0.3, "theta": 0.1}
    return fm.Model(jumps=jumps, **fields | changes)


def value(contract, model, engine, curve=CURVE):
    return fm.price(contract, model, curve, engine=engine).value


def cumulant(jumps, z):
    """Return log E[exp(z X_1)] under P, and its first two derivatives."""
    if isinstance(jumps, fm.Poisson):
        return jumps.intensity * (np.exp(z) - 1), *2 * [jumps.intensity * np.exp(z)]
    if isinstance(jumps, fm.Gamma):
        left = jumps.beta - z
        return -jumps.alpha * np.log(left / jumps.beta), jumps.alpha / left, jumps.alpha / left**2
    k, left, scale = jumps.kappa, jumps.tempering - z, jumps.c * gamma_function(-jumps.kappa)
    return scale * (left**k - jumps.tempering**k), -scale * k * left ** (k - 1), scale * k * (k - 1) * left ** (k - 2)


class Scheme:
    """Euler's scheme on a grid. A linear function of the intensities has the weights `on_mu`."""

    def __init__(self, model, horizon, steps, rank=None, correction=False):
        self.model, self.dt, self.correction = model, horizon / steps, correction
        self.ends = self.dt * np.arange(1, steps + 1)
        times = model.t + self.ends
        self.full = self.used = fm.kernel(times[:, None], times - self.dt / 2, hurst=model.hurst)
        if rank:
            left, values, right = np.linalg.svd(self.full)
            self.used = np.tril(left[:, :rank] * values[:rank] @ right[:rank])

    def until(self, time):
        return np.clip(time - self.ends + self.dt, 0, self.dt)

    def responses(self, on_mu):
        m, index = self.model, np.arange(self.ends.size)
        b = m.elasticity * m.a
        on_levels = on_mu @ np.tril((1 + m.a * self.dt) ** (index[:, None] - index))
        on_shocks = on_levels * np.exp(b * m.t) * (1 + b * self.dt) ** index
        loading = m.sigma * (1 - m.p1) / np.sqrt(cumulant(m.jumps, 0.0)[2])
        used, full = (loading * on_shocks @ np.diff(k, axis=0, prepend=0) for k in (self.used, self.full))
        return on_shocks, used, (full - used) * self.correction

    def moment(self, w, on_mu):
        m, dt, w = self.model, self.dt, np.asarray(w)[..., None]
        on_shocks, height, residual = self.responses(on_mu)
        noise, z, dz = -w * m.sigma * m.p1 * on_shocks, -w * height, -w * residual
        level, first, second = cumulant(m.jumps, m.theta + z)
        jumps = level - cumulant(m.jumps, m.theta)[0] + dz * first + dz**2 / 2 * second
        rates = noise * m.gamma + noise**2 / 2 + jumps - cumulant(m.jumps, 0.0)[1] * (z + dz)
        trend = (m.mu0 if m.mu is None else m.mu) * (1 + m.a * dt) * on_shocks[0] / np.exp(m.elasticity * m.a * m.t)
        return np.exp(dt * rates.sum(-1) - w[..., 0] * trend + w[..., 0] ** 2 * self.passing(on_mu) / 2)

    def passing(self, on_mu):
        """The variance of passing shocks, from the first to the last date that `on_mu` covers."""
        first = np.argmax(on_mu > 1e-12)
        start = self.ends[first] - (self.dt if first == 0 else on_mu[first])
        times = self.model.t + start + np.array([0, on_mu.sum()])
        return self.model.passing**2 * np.diff(reference.ageing(2 * self.model.a, times))[0]

    def caplet(self, strike, reach=260):
        """Between the poles, with a step at which the trapezoid rule's error is e^(-10 pi)."""
        w, on_mu = 0.5 + 0.1j * (np.arange(10 * reach) + 0.5), self.until(self.ends[-1])
        terms = self.moment(w, on_mu) * strike ** (1 - w) / (w * (w - 1))
        assert abs(terms[-1]) < 1e-14
        return self.moment(1.0, on_mu) + 0.1 / np.pi * terms.real.sum()


def engine_for(steps, rank, correction):
    return fm.Lifted(rank=rank, steps=steps, correction=correction) if rank else fm.Grid(steps=steps)


@each_law
@pytest.mark.parametrize(("rank", "correction"), [(None, False), (3, False), (3, True)])
@pytest.mark.parametrize("start", [0, 2.5])
@pytest.mark.parametrize("shape", [{}, {"elasticity": 0.7, "passing": 0.01}], ids=["papers", "elastic"])
def test_prices_are_those_of_the_scheme(jumps, rank, correction, start, shape):
    model = market(jumps, **shape).given(t=start, mu=0.013, history=None) if start else market(jumps, **shape)
    scheme, engine = Scheme(model, 5, 21, rank, correction), engine_for(21, rank, correction)

    def survival(time, since=0):
        return scheme.moment(1.0, scheme.until(time) - scheme.until(since))

    cuts = np.array([0.7, *scheme.ends[scheme.ends > 0.7]])
    expected = {
        fm.LongevityBond(times=[0.1, 2.2, 5]): survival(0.1) + survival(2.2) + survival(5),
        fm.Annuity(term=4.3, frequency="continuous", deferral=0.7): np.diff(cuts) @ [survival(t) for t in cuts[1:]],
        fm.QForward(maturity=5, fixed=1): survival(5, since=4),
    }
    for contract, price in expected.items():
        assert value(contract, model, engine, NO_INTEREST) == pytest.approx(price, abs=1e-13)
    for strike in (0.5, 0.95, 1.2):  # The engine inverts to 1e-10.
        found = value(fm.Caplet(maturity=5, strike=strike), model, engine, NO_INTEREST)
        assert found == pytest.approx(scheme.caplet(strike), abs=2e-10)


@pytest.mark.parametrize("hurst", [0.5, 0.85, 0.95])
def test_order_of_convergence(hurst):
    """With small shocks and no trend only the variance is left, and midpoints sum the kernel's square to this order."""
    model = market(LAWS[1], mu0=0, sigma=1e-5, hurst=hurst, p1=0, gamma=0, theta=0)
    forward = fm.SForward(maturity=5, fixed=1)
    exact = value(forward, model, fm.Exact(tol=1e-13))
    coarse, fine = (value(forward, model, fm.Grid(steps=n)) - exact for n in (500, 2000))
    assert np.log(coarse / fine) / np.log(4) == pytest.approx(2 - 2 * hurst, abs=0.05)  # The next order.


def first_order(contract):
    """Each payment is a step of 0.01 years late in its ageing, or its discounting: 0.01 times a force of 0.03."""
    return 3e-4 * {fm.Annuity: 4, fm.LongevitySwap: 3}.get(type(contract), 1)


@each_law
def test_convergence_to_the_exact_engine_within_the_stated_error(jumps):
    plain = market(jumps, sigma=0.01)
    anchored = replace(plain.anchored(TABLE), gamma=fm.StepPremium(times=[1.3, 4], values=[0.3, -0.5, 1]))
    history = fm.JumpHistory(times=[0.7, 1.9], sizes=[1, 1])
    for model in (plain, anchored, *(m.given(t=2.5, mu=0.015, history=history) for m in (plain, anchored))):
        for contract in CONTRACTS:
            exact = fm.price(contract, model, CURVE).value
            fine = fm.price(contract, model, CURVE, engine=fm.Grid(steps=500))
            assert abs(fine.value - exact) <= fine.error <= abs(fine.value - exact) + 1e-6
            assert abs(fine.value - exact) < first_order(contract)


@each_law
def test_convergence_in_rank_and_the_third_order_remainder(jumps):
    swap, ranks = fm.SForward(maturity=5, fixed=0), (4, 8, 16, 32)

    def errors(model, correction):
        full = value(swap, model, fm.Grid())
        return np.array([abs(value(swap, model, fm.Lifted(rank=r, correction=correction)) - full) for r in ranks])

    plain, corrected = errors(market(jumps), False), errors(market(jumps), True)
    assert np.all(np.diff(plain) < 0)
    assert np.all(corrected < plain / 500)  # What is left is of third order in a residual of a few per cent.
    # The residual is proportional to sigma, and at so small a sigma the cumulant's derivatives hardly move.
    larger, smaller = (errors(market(jumps, sigma=sigma), True)[0] for sigma in (0.002, 0.001))
    assert larger / smaller == pytest.approx(8, rel=0.05)
    for contract in CONTRACTS:
        assert value(contract, market(jumps), fm.Lifted(rank=30, steps=30)) == value(
            contract, market(jumps), fm.Grid(steps=30)
        )


@each_law
@pytest.mark.parametrize("engine", [fm.Grid(steps=7), fm.Lifted(rank=2, steps=7)])
def test_physical_survival_stays_on_the_table(jumps, engine):
    model = market(jumps, gamma=0, theta=0).anchored([*TABLE, 1])
    for contract in (fm.Annuity(frequency=12), fm.LongevityBond(times=[0.3, 12, 30])):
        assert value(contract, model, engine) == pytest.approx(value(contract, model, fm.Exact()), rel=1e-13)
    assert value(fm.Caplet(maturity=13, strike=0.1), model, engine) == 0


def test_edges():
    engine, model = fm.Lifted(rank=2, steps=10), market(LAWS[1])
    assert value(fm.Caplet(maturity=0, strike=0.4), model, engine) == pytest.approx(0.6)
    forward = value(fm.SForward(maturity=5, fixed=0), model, engine)
    assert value(fm.Caplet(maturity=5, strike=0), model, engine) == forward
    certain = np.exp(-0.005 * np.sum(1.06 ** np.arange(1, 11)))
    found = value(fm.Caplet(maturity=5, strike=0.9), replace(model, sigma=0), engine, NO_INTEREST)
    assert found == pytest.approx(certain - 0.9, abs=1e-15)


def test_a_correction_that_diverges_only_beyond_the_frequencies_summed_is_refused():
    # Under Poisson jumps it takes away a variance at every frequency, and here there is no Brownian one to take.
    model = fm.Model(mu0=0.01, a=0.1, sigma=1e-3, hurst=0.8, p1=0, jumps=fm.Poisson(intensity=2))
    with pytest.raises(fm.InputError, match="integrand diverge"):
        value(fm.Caplet(maturity=5, strike=0.93), model, fm.Lifted(rank=4, steps=10))


def test_a_diverging_correction_is_refused():
    model, corridor = market(LAWS[0], p1=1e-4), CONTRACTS[-1]
    for rank in (1, 16):
        with pytest.raises(fm.InputError, match=r"integrand diverge.*correction=False"):
            value(corridor, model, fm.Lifted(rank=rank))
    # The grid and the truncation each cost up to about a per cent.
    assert value(corridor, model, fm.Lifted(rank=16, correction=False)) == pytest.approx(
        value(corridor, model, fm.Exact()), rel=0.02
    )


@each_law
def test_a_batch_gives_the_bits_of_its_members_on_any_threads(jumps):
    hursts, maturities, strikes = np.array([0.6, 0.8]), np.array([2, 5]), np.linspace(0.8, 1.1, 9)
    engine, model = fm.Lifted(rank=4, steps=40), market(jumps, hurst=hursts[:, None, None])
    batch = fm.Floorlet(maturity=maturities[:, None], strike=strikes)
    one, two = (fm.price(batch, model, CURVE, engine=engine, threads=n) for n in (1, 2))
    assert one == two
    for i, j, k in np.ndindex(one.value.shape):
        member = fm.Floorlet(maturity=maturities[j], strike=strikes[k])
        assert value(member, market(jumps, hurst=hursts[i]), engine) == one.value[i, j, k]


def test_a_prepared_lift_changes_only_rounding():
    prepared = fm.Lifted(rank=3, steps=40, lift=fm.KernelLift(hurst=0.65, horizon=1, steps=40))
    assert pickle.loads(pickle.dumps(prepared)) == prepared
    fitting = market(LAWS[1])
    for model in (fitting, replace(fitting, hurst=0.8), fitting.given(t=1, mu=0.01, history=None)):
        expected = value(CONTRACTS[2], model, fm.Lifted(rank=3, steps=40))
        assert value(CONTRACTS[2], model, prepared) == pytest.approx(expected, abs=1e-14)


@pytest.mark.slow
def test_random_cases_equal_the_scheme_or_are_refused():
    random, means, options = np.random.default_rng(4), 0, 0
    for _ in range(150):
        model = market(
            LAWS[random.integers(3)],
            sigma=10 ** random.uniform(-5, -1),
            hurst=random.choice([0.5, random.uniform(0.5, 0.999)]),
            p1=random.choice([0, 1e-4, random.uniform(), random.uniform(), 1]),
            a=random.choice([0, random.uniform(0, 0.3)]),
        )
        steps = random.integers(1, 40)
        rank, correction = random.integers(steps + 1), random.random() < 0.5
        scheme, engine = Scheme(model, 5, steps, rank, correction), engine_for(steps, rank, correction)
        bond, caplet = fm.LongevityBond(times=5), fm.Caplet(maturity=5, strike=0.93)
        try:
            mean, option = (fm.price(contract, model, NO_INTEREST, engine=engine) for contract in (bond, caplet))
        except fm.InputError as error:
            assert "diverge" in str(error)
            continue
        expected = scheme.moment(1.0, scheme.until(5))
        assert mean.value == pytest.approx(expected, rel=1e-11)  # Two SVDs differ by rounding.
        # The stated error is the scheme's own, plus at most twice the 1e-7 to which the engine takes the exact value.
        assert mean.error == pytest.approx(abs(expected - model.survival(5)), abs=2e-7 * max(1, expected))
        means += 1
        # The plain inversion needs a Brownian part to damp it: e^-40 at this frequency.
        deviation = model.sigma * model.p1 * np.sqrt(scheme.dt) * np.linalg.norm(scheme.responses(scheme.until(5))[0])
        if deviation > 9 / 3000:
            assert option.value == pytest.approx(
                scheme.caplet(0.93, int(9 / deviation) + 1), abs=2e-10 * max(1, expected)
            )
            options += 1
    assert means > 130 and options > 25


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fm.Grid(steps=0), "at least 1"),
        (lambda: fm.Grid(steps=10**7), "at most 8,192"),
        (lambda: fm.Lifted(rank=161), "at most 160"),
        (lambda: fm.Lifted(rank=300, steps=4000), "at most 256"),
        (lambda: fm.Lifted(rank=2, correction="no"), "True or False"),
        (lambda: fm.Lifted(rank=2, lift=fm.KernelLift(hurst=0.6, horizon=1, steps=9)), "160 steps"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(fm.InputError, match=message):
        make()
