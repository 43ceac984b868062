"""Scenarios against exact laws. A sampled figure may miss by four standard errors, unless a test says otherwise."""

import pickle
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
from scipy import integrate, special, stats

import fracmort as fm
import projection
from sampling import assert_mean, assert_variance, book_of, one_payment

FLAT = fm.FlatCurve(0.0)
COUNT = 40_000


def gaussian_responses(model, times, v):
    """Of log survival to each time, to standard shocks in the equal cells around v: lasting ones, then passing ones."""
    ahead = np.maximum(np.asarray(times)[:, None] - v, 0)
    lasting = model.sigma * np.exp(model.elasticity * model.a * v) * np.expm1(model.a * ahead) / model.a
    return np.hstack([lasting, model.passing * np.exp(model.a * v) * (ahead > 0)]) * np.sqrt(v[1] - v[0])


@pytest.mark.parametrize("time", [1, 9, 25.5])
@pytest.mark.parametrize(
    "driver",
    [
        {},
        {"hurst": 0.9, "p1": 0.0, "jumps": fm.Gamma(alpha=50.0, beta=1.0)},
        {"hurst": 0.5, "jumps": fm.Poisson(intensity=0.3)},
        {"jumps": fm.TemperedStable(c=0.5, kappa=0.4, tempering=2.0)},
        {"elasticity": 0.75, "passing": 0.05},
    ],
)
@pytest.mark.slow
def test_one_payment_runs_off_with_the_exact_law_of_the_index(make_basis, driver, time):
    basis = make_basis(ages=(65,), **driver)
    outcomes = fm.book_risk(book_of(one_payment(time)), basis, FLAT, scenarios=COUNT).run_off
    for level in (0.01, 0.5, 0.995):
        reached = basis.model(sex="male", age=65).cdf(outcomes.today + outcomes.value_at_risk(level).value, time)
        assert abs(reached - level) < 4 * np.sqrt(level * (1 - level) / COUNT)


@pytest.mark.parametrize(("start", "guarantee"), [(0.3, 0), (12, 20)])
@pytest.mark.parametrize("view", ["run_off", "one_year"])
@pytest.mark.parametrize("shape", [{}, {"elasticity": 0.75, "passing": 0.1}], ids=["papers", "elastic"])
def test_a_gaussian_book_with_a_dependant_has_the_lognormal_variance(make_basis, curve, view, start, guarantee, shape):
    basis = make_basis(p1=1.0, **shape)
    member, spouse = basis.model(sex="male", age=70), basis.model(sex="female", age=62)
    times = start + np.arange(1, 4 * 58) / 4
    lived = np.where(times <= start + guarantee, start, times)  # How long the member must live to be paid.
    v = (np.arange(3000) + 0.5) / 50
    x, y = gaussian_responses(member, lived, v), gaussian_responses(spouse, times, v)
    paid = 1.03 ** (np.arange(times.size) // 4) / 4 * curve.discount(times)
    both = member.survival(lived) * spouse.survival(times) * np.exp((x * y).sum(axis=1))
    weights = np.concatenate([paid * member.survival(lived), 0.8 * paid * spouse.survival(times), -0.8 * paid * both])
    loadings = np.vstack([x, y, x + y])[:, np.tile(v < (1 if view == "one_year" else 99), 2)]
    row = {"age": 70, "frequency": 4, "deferral": start, "guarantee": guarantee, "escalation": 0.03}
    row |= {"dependant_sex": "F", "dependant_age": 62, "dependant_share": 0.8}
    outcomes = getattr(fm.book_risk(book_of(row), basis, curve, scenarios=COUNT), view)
    assert outcomes.today == pytest.approx(weights.sum(), rel=1e-6)  # The midpoint rule's error above.
    assert_mean(outcomes.losses, 0)
    assert_variance(outcomes.losses, weights @ np.expm1(loadings @ loadings.T) @ weights)


def test_a_caplet_between_ages_pays_what_its_forward_gains_in_every_scenario(basis):
    terms = {"age": 70.5, "maturity": 5}
    strike = np.mean([basis.model(sex="male", age=age).survival(5) for age in (70, 71)])
    rows = [{"product": "caplet", "strike": strike}, {"product": "floorlet", "strike": strike, "amount": -1.0}]
    cap, both = (fm.book_risk(book_of(*(terms | row for row in rows[:n])), basis, FLAT, scenarios=4000) for n in (1, 2))
    payoff = np.maximum(-both.run_off.today - both.run_off.losses, 0)
    # The cubic between a scenario's dates, and the two cohorts' slight independence, against a deviation of 2e-3.
    assert -cap.run_off.today - cap.run_off.losses == pytest.approx(payoff, abs=2e-5)


def test_a_generator_may_be_the_seed(basis):
    one, same, other = (
        fm.book_risk(book_of({}), basis, FLAT, scenarios=2000, seed=np.random.default_rng(seed)) for seed in (1, 1, 2)
    )
    assert one == same != other


def test_two_lives_that_share_the_driver_gain_nothing_on_average(make_basis):
    basis = make_basis(ages=(65,), p1=1.0)
    basis = replace(basis, sigma=3 * basis.sigma)  # So that their covariance stands well above the sampling error.
    row = one_payment(20) | {"dependant_sex": "M", "dependant_age": 65, "dependant_share": 1.0}
    assert_mean(fm.book_risk(book_of(row), basis, FLAT, scenarios=5 * COUNT).run_off.losses, 0)


@pytest.mark.parametrize(("shape", "maturity"), [({}, 8), ({"elasticity": 1, "passing": 0.2}, 8.5)])
def test_a_gaussian_q_forward_has_the_lognormal_variance_of_its_one_year(make_basis, shape, maturity):
    basis = make_basis(ages=(65,), p1=1.0, **shape)
    model = basis.model(sex="male", age=65)
    early, late = gaussian_responses(model, [maturity - 1, maturity], (np.arange(9000) + 0.5) / 1000)
    survived = 1 + fm.price(fm.QForward(maturity=maturity, fixed=0), model, FLAT).value
    book = book_of({"product": "q_forward", "maturity": maturity, "fixed": 0.02})
    losses = fm.book_risk(book, basis, FLAT, scenarios=COUNT).run_off.losses
    assert_mean(losses, 0)
    assert_variance(losses, survived**2 * np.expm1(((late - early) ** 2).sum()))


@pytest.mark.parametrize("maturities", [(31, 32), (10.5, 11.5), (10.25, 10.75)])
def test_q_forwards_on_one_cell_of_time_share_only_the_passing_shocks_of_their_overlap(make_basis, maturities):
    basis = replace(make_basis(ages=(50,), passing=0.05), sigma=np.zeros((2, 1)))
    model, times = basis.model(sex="male", age=50), np.array(maturities)
    early, late = (gaussian_responses(model, ends, (np.arange(3200) + 0.5) / 100) for ends in (times - 1, times))
    weights = [1, -1] * fm.price(fm.QForward(maturity=times, fixed=1), model, FLAT).value
    terms = {"product": "q_forward", "age": 50, "fixed": 0.02}
    book = book_of(*(terms | {"maturity": t, "amount": sign} for t, sign in zip(maturities, (1.0, -1.0), strict=True)))
    losses = fm.book_risk(book, basis, FLAT, scenarios=COUNT).run_off.losses
    assert_mean(losses, 0)
    assert_variance(losses, weights @ np.expm1((late - early) @ (late - early).T) @ weights)


def test_a_year_of_jumps_is_carried_forward_by_the_memory_and_valued_under_q(make_basis):
    basis = make_basis(ages=(65,), p1=0.0).risk_neutral(theta=-0.5)
    model, d, (alpha, beta) = basis.model(sex="male", age=65), basis.hurst - 0.5, (2.0, 1.5)
    scale = np.sqrt(basis.hurst * (2 * basis.hurst - 1) / special.beta(2 - 2 * basis.hurst, d)) / d

    def exposure(v):
        def felt(u):
            return scale * (u - v) ** d * special.hyp2f1(-d, d, d + 1, 1 - u / v) * np.exp(model.a * (20 - u))

        return model.sigma * beta / np.sqrt(alpha) * integrate.quad(felt, v, 20, epsrel=1e-6)[0]

    roots, weights = special.roots_sh_legendre(20)
    h = np.array([exposure(root**3) for root in roots])  # The cube takes out the pole at 0.

    def moment(power, rate):
        return np.exp(-alpha * (3 * roots**2 * weights) @ np.log1p(power * h / rate))

    outcomes = fm.book_risk(book_of(one_payment(20)), basis, FLAT, scenarios=COUNT).one_year
    ratio = 1 + outcomes.losses / model.survival(20)
    assert_mean(ratio, moment(1, beta) / moment(1, beta + 0.5))
    assert_variance(ratio, (moment(2, beta) - moment(1, beta) ** 2) / moment(1, beta + 0.5) ** 2)


@pytest.mark.parametrize("gamma", [-0.4, fm.StepPremium(times=[0.5], values=[-0.7, -0.1])])
@pytest.mark.slow
def test_an_option_is_revalued_by_blacks_formula_in_each_gaussian_scenario(make_basis, gamma):
    basis = make_basis(ages=(65,), p1=1.0).risk_neutral(gamma=gamma)
    model = basis.model(sex="male", age=65)
    strike = float(model.survival(10))
    book = book_of(one_payment(10), {"product": "caplet", "maturity": 10, "strike": strike})
    risk = fm.book_risk(book, basis, FLAT, scenarios=COUNT)
    forward = risk.unhedged.one_year.today + risk.unhedged.one_year.losses
    caplet = forward - (risk.one_year.today + risk.one_year.losses)

    def response(v):
        return model.sigma * np.expm1(model.a * (10 - v)) / model.a

    spread = np.sqrt(integrate.quad(lambda v: response(v) ** 2, 1, 10)[0])
    d1 = np.log(forward / strike) / spread + spread / 2
    assert caplet == pytest.approx(forward * stats.norm.cdf(d1) - strike * stats.norm.cdf(d1 - spread), abs=1e-7)
    first, second = (gamma, gamma) if isinstance(gamma, float) else gamma.values
    released = first * integrate.quad(response, 0, 0.5)[0] + second * integrate.quad(response, 0.5, 1)[0]
    assert_mean(forward, strike * np.exp(released))


@pytest.mark.parametrize(
    "hedge",
    [
        {"product": "corridor", "maturity": 15, "lower": 0.64, "upper": 0.67},
        {"product": "floorlet", "maturity": 0.5, "strike": 0.994},
        {"product": "caplet", "maturity": 70, "strike": 0.0, "notional": 1.0},
        {"product": "q_forward", "maturity": 8, "fixed": 0.02, "settlement": 9},
        {"product": "swap", "term": 20, "frequency": 4, "fixed": 0.7, "age": 65.5},
    ],
)
def test_without_a_premium_no_hedge_gains_or_loses_on_average(basis, curve, hedge):
    risk = fm.book_risk(book_of(hedge), basis, curve, scenarios=20_000)
    assert risk.value == -fm.value_book(book_of(hedge), basis, curve)["value"][0]
    for losses in (risk.run_off.losses, risk.one_year.losses):
        assert abs(losses.mean()) <= 4 * losses.std() / np.sqrt(losses.size)  # One hedge has no risk.
        assert (losses.std() > 0) == (hedge.get("maturity") != 70)


@pytest.mark.parametrize(
    ("annuity", "hedge"),
    [
        (
            {"term": 20, "frequency": 12},
            {"product": "swap", "term": 20, "frequency": 12, "fixed": 0.8, "amount": 1 / 12},
        ),
        ({"guarantee": 5, "escalation": 0.02}, {"guarantee": 5, "escalation": 0.02, "amount": -1.0}),
    ],
)
def test_a_matching_hedge_removes_all_risk(basis, curve, annuity, hedge):
    risk = fm.book_risk(book_of(annuity, hedge), basis.risk_neutral(gamma=-0.2), curve, scenarios=2000)
    for view in ("run_off", "one_year"):
        assert np.abs(getattr(risk, view).losses).max() < 1e-12 < 1e-2 < getattr(risk.unhedged, view).losses.std()
    assert risk.longevity_shock < 1e-9 < 0.1 < risk.unhedged.longevity_shock


def test_guarantees_and_continuous_payment_carry_the_risk_of_their_parts(basis, curve):
    def losses(*rows):
        return fm.book_risk(book_of(*rows), basis, curve, scenarios=2000).run_off.losses

    sure = curve.discount([5, 6, 7]).sum() / curve.discount(4)
    parts = losses(one_payment(4) | {"amount": sure}, {"deferral": 7.0})
    assert losses({"deferral": 4, "guarantee": 3}) == pytest.approx(parts, abs=1e-9)
    daily = losses({"frequency": 1000, "guarantee": 2.3, "term": 30.1})
    # Mid-month payment and payment a day late each move the weights by about 1e-4.
    assert losses({"frequency": "continuous", "guarantee": 2.3, "term": 30.1}) == pytest.approx(
        daily, abs=1e-3 * daily.std()
    )


def test_the_shock_lowers_death_probabilities_on_policies_whose_value_rises(basis, curve):
    market = basis.risk_neutral(gamma=-0.3)
    model = basis.model(sex="male", age=65)
    lighter = model.anchored([*(0.8 * model.best_estimate[:-1]), 1])
    rise = np.diff([fm.price(fm.Annuity(), each, curve).value for each in (model, lighter)])[0]
    assert fm.book_risk(book_of({}), market, curve, scenarios=2000).longevity_shock == pytest.approx(rise, rel=1e-9)
    shocked = projection.lighter(basis)
    book = book_of({"dependant_sex": "F", "dependant_age": 60.5, "dependant_share": 1.0}, {"age": 119})
    rises = fm.value_book(book, shocked, curve)["value"] - fm.value_book(book, basis, curve)["value"]
    assert fm.book_risk(book, market, curve, scenarios=2000).longevity_shock == pytest.approx(rises.clip(0).sum())


@pytest.mark.slow
def test_scenarios_depend_on_the_seed_alone(wide_basis, curve):
    book = fm.synthetic_book(rows=60)
    risk = fm.book_risk(book, wide_basis, curve, scenarios=2000, seed=5, threads=1)
    longer = fm.book_risk(book, wide_basis, curve, scenarios=2010, seed=5, threads=2)
    assert np.array_equal(risk.run_off.losses, longer.run_off.losses[:2000])
    assert np.array_equal(risk.one_year.losses, longer.one_year.losses[:2000])
    assert risk.run_off != fm.book_risk(book, wide_basis, curve, scenarios=2000, seed=6).run_off
    assert pickle.loads(pickle.dumps(risk)) == risk


def test_tail_measures_and_their_errors_match_the_exponential_law():
    samples = [fm.Outcomes(today=0, losses=row) for row in np.random.default_rng(0).exponential(size=(400, 10_000))]
    for measure, exact in (("value_at_risk", np.log(100)), ("expected_shortfall", np.log(100) + 1)):
        values, errors = np.array([(tail.value, tail.error) for tail in (getattr(s, measure)(0.99) for s in samples)]).T
        assert_mean(values, exact)
        assert errors.mean() == pytest.approx(values.std(), rel=0.15)  # 400 samples fix a deviation to 3.5%.
        assert getattr(samples[0], measure)(Decimal("0.99")) == getattr(samples[0], measure)(0.99)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"scenarios": 1999}, "at least 2,000 scenarios"),
        ({"scenarios": 10**9}, "at most"),
        ({"level": 1}, "level"),
        ({"seed": -1}, "seed"),
    ],
)
def test_a_request_that_cannot_be_served_is_refused(basis, curve, options, words):
    with pytest.raises(fm.InputError, match=words):
        fm.book_risk(book_of({}), basis, curve, **options)
