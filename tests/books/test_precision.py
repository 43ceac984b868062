"""Capital to a stated precision: against exact laws, against plain samples, and against its own spread over seeds."""

import json
import pickle
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from scipy import stats

import fracmort as fm
from fracmort.books.risk.losses import LossPart, SumOfParts, Weighting
from sampling import book_of, one_payment

CURVE = fm.FlatCurve(0.03)
VIEWS = ("one_year", "run_off")
SEEDS = 24  # A deviation is then known to 15%, so a true ratio of 1 lies from 0.5 to 1.55 but for one time in 4,000.
SWAP = {"product": "longevity_swap", "sex": "male", "age": 65.0, "term": 30.0, "fixed": "0.5"}
CAPLET = {"product": "caplet", "sex": "male", "age": 65.0, "maturity": 20.0, "strike": 0.5}


def members(count):
    random = np.random.default_rng(count)
    return pl.DataFrame(
        {
            "id": [f"m{i}" for i in range(count)],
            "sex": random.choice(["male", "female"], count),
            "age": random.choice([60.0, 65.0, 70.0], count),
            "amount": random.lognormal(9, 0.8, count),
        }
    )


def scheme(count, hedge=None, share=0.0):
    """Return a book of members, and perhaps a hedge whose notional is a share of their pensions."""
    rows = members(count)
    held = [pl.DataFrame([hedge | {"amount": share * rows["amount"].sum()}])] if hedge else []
    return fm.read_book(pl.concat([rows, *held], how="diagonal_relaxed"))


@pytest.fixture(scope="module")
def market(make_basis):
    return fm.Market(make_basis(passing=0.02).correlated(sexes=0.7, ages=0.95), CURVE)


def scenarios_of(outcomes):
    return outcomes._law.scenarios


@pytest.mark.parametrize(
    "jumps", [fm.Gamma(2.0, 1.5), fm.Gamma(0.02), fm.Poisson(3.0), fm.TemperedStable(0.2, 0.4, 1.2)], ids=repr
)
@pytest.mark.parametrize("side", [1, -1], ids=["owed", "held"])
def test_one_payment_has_the_quantiles_of_the_exact_engine(make_basis, jumps, side):
    """A held payment loses when mortality jumps, so its scenarios are tilted towards more jumps and not fewer."""
    basis = make_basis(jumps=jumps, hurst=0.6)
    book, model = fm.read_book(book_of(one_payment(10) | {"amount": float(side)})), basis.model(sex="male", age=65)
    found = book.risk(fm.Market(basis, fm.FlatCurve(0.0)), lives=False, precision=0.02).run_off.value_at_risk()
    exact = side * (model.quantile(0.995 if side > 0 else 0.005, 10) - model.survival(10))
    assert abs(found.value - exact) < 4 * found.error + 0.005 * exact  # The cells and the dates cost up to 0.4%.


CASES = {
    "twelve lives": (lambda: scheme(12), {}, {"lives": True, "precision": 0.02}),
    "thousands": (lambda: scheme(3000), {}, {"lives": True, "level_error": 0.03, "precision": 0.01}),
    "a swap": (lambda: scheme(50, SWAP, 0.6), {}, {"lives": False, "precision": 0.01}),
    "an option": (
        lambda: scheme(50, CAPLET, 8),
        {"correlation": fm.Correlation()},
        {"lives": False, "precision": 0.02},
    ),
    "rare large jumps": (
        lambda: scheme(50),
        {"correlation": fm.Correlation(), "p1": 0.1, "jumps": fm.Poisson(0.03)},
        {"lives": False, "precision": 0.01},
    ),
}


def figures(risk, view):
    outcomes, group = getattr(risk, view), risk.groups[-1]
    found = {"point": outcomes.value_at_risk(), "shortfall": outcomes.expected_shortfall()}
    found |= {"90%": outcomes.value_at_risk(0.9), "group": fm.Price(group[view], group[f"{view}_error"])}
    found |= {f"trend {way}": each for way, each in outcomes.breakdown()["trend"].items()}
    return found | ({"saved": getattr(risk.unhedged, view)._fall_to(outcomes, 0.995)} if risk.unhedged else {})


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_stated_errors_are_the_spread_over_seeds_and_plain_samples_agree(market, case):
    make_book, changes, options = CASES[case]
    book, market = make_book(), market.replace(basis=replace(market.basis, **changes))
    runs = [book.risk(market, by="sex", seed=seed, **options) for seed in range(SEEDS)]
    plain = book.risk(market, by="sex", seed=SEEDS, **options | {"precision": None, "scenarios": 60_000})
    for view in VIEWS:
        found = [figures(run, view) for run in runs]
        assert all(each["point"].error <= options["precision"] * each["point"].value for each in found)
        for name, sampled in figures(plain, view).items():
            values, errors = np.array([(each[name].value, each[name].error) for each in found]).T
            error = np.sqrt(np.mean(errors**2))
            assert 0.5 < values.std(ddof=1) / error < 1.55, (view, name)
            assert abs(values.mean() - sampled.value) < 4 * np.hypot(sampled.error, error / np.sqrt(SEEDS)), (
                view,
                name,
            )


def test_independent_normal_parts_have_their_exact_law():
    """One part is drawn from three shifted laws in turn, one is plain, and one is a quadrature."""
    sizes, shifts, points = np.array([3.0, 2.0, 1.0]), np.array([[0.0], [1.5], [3.0]]), np.linspace(-7, 7, 4001)
    random, found = np.random.default_rng(0), []
    for _ in range(100):
        tilted = random.normal(size=1500) + np.tile(shifts[:, 0], 500)
        law = SumOfParts(
            [
                LossPart("trend", sizes[0] * tilted, Weighting.of_mixture(shifts * tilted - shifts**2 / 2)),
                LossPart("lives", sizes[1] * random.normal(size=2000), Weighting.equal(2000)),
                LossPart("level", sizes[2] * points, Weighting.exact(stats.norm.pdf(points))),
            ]
        )
        prices = [law.value_at_risk(0.995), law.expected_shortfall(0.995)]
        found.append(
            [(each.value, each.error) for each in (*prices, *(share for _, share in law.breakdown(0.995).values()))]
        )
    values, errors = np.moveaxis(found, -1, 0)
    point, whole = stats.norm.ppf(0.995), np.linalg.norm(sizes)
    exact = [point * whole, stats.norm.pdf(point) / 0.005 * whole, *(point * sizes**2 / whole)]
    assert np.all(abs(values.mean(axis=0) - exact) < 4 * values.std(axis=0) / np.sqrt(100))
    assert values.std(axis=0) / errors.mean(axis=0) == pytest.approx(1, abs=0.28)  # Four standard errors.


def test_a_linear_book_needs_few_scenarios_and_an_option_gets_plain_ones(market):
    linear, optioned = (book.risk(market, lives=False, precision=0.02) for book in (scheme(50), scheme(50, CAPLET, 8)))
    assert scenarios_of(linear.run_off) == linear.to_dict()["scenarios"] == 1024
    assert np.ptp(optioned.run_off._law.parts[0].weighting.weights) == 0


def test_the_default_is_half_a_per_cent_but_for_the_released_functions(market):
    book, inputs = scheme(50), (market.basis.correlated(sexes=1, ages=1), CURVE)
    risk = book.risk(market, lives=False)
    assert risk.precision == 0.005 and "drawn for a precision of 0.5%" in str(risk)
    assert all((point := getattr(risk, view).value_at_risk()).error <= 0.005 * point.value for view in VIEWS)
    plain = fm.book_risk(book_of(one_payment(2)), *inputs, lives=False)
    assert (plain.precision, plain.run_off.losses.size) == (None, 100_000)
    assert fm.book_risk(book, *inputs, lives=False, precision=0.05).precision == 0.05


def test_results_depend_on_the_seed_and_not_on_the_threads(market):
    options = {"lives": True, "level_error": 0.05, "by": "sex", "precision": 0.02}
    one, two, other = (
        scheme(30, SWAP, 0.3).risk(market, seed=seed, threads=threads, **options)
        for seed, threads in [(1, 1), (1, 2), (2, 2)]
    )
    assert one.to_dict() == two.to_dict() != other.to_dict() and one == two
    for case in (one, one.unhedged):
        assert sum(group["run_off"] for group in case.groups) == pytest.approx(case.run_off.value_at_risk().value)


def test_a_budget_that_is_too_small_is_said(market):
    with pytest.warns(fm.AccuracyWarning, match="short of the precision of 0.01% within the budget of 3,000") as said:
        risk = scheme(50).risk(market, lives=False, precision=1e-4, scenarios=3000)
    assert len(said) == 2 and 2900 < scenarios_of(risk.run_off) <= 3000
    assert risk.run_off.value_at_risk().error > 1e-4 * risk.run_off.value_at_risk().value


def test_a_book_with_no_risk_needs_no_more_scenarios(market, certain):
    riskless = scheme(5).risk(fm.Market(certain, CURVE), lives=False)
    covered = fm.read_book(book_of({"id": "a"}, {"id": "b", "member": "a", "amount": -1.0})).risk(market, lives=True)
    for risk in (riskless, covered):
        assert abs(risk.run_off.value_at_risk().value) < 1e-9 and scenarios_of(risk.run_off) < 5000
        json.dumps(risk.to_dict(), allow_nan=False)


def test_the_losses_are_equally_likely_picks_and_a_pickle_keeps_the_weights(market):
    outcomes = scheme(200).risk(market, lives=True, level_error=0.05).run_off
    point = outcomes.value_at_risk()
    assert np.mean(outcomes.losses > point.value) == pytest.approx(0.005, abs=0.002)  # Four deviations of 100 picks.
    assert b"risk.losses" not in (stored := pickle.dumps(outcomes))
    assert pickle.loads(stored).value_at_risk() == point and pickle.loads(stored).breakdown() == outcomes.breakdown()
    doubled = replace(outcomes, losses=2 * outcomes.losses).value_at_risk()
    assert doubled.value == pytest.approx(2 * point.value, abs=4 * doubled.error)


def test_a_level_that_no_scenario_is_near_is_refused(market):
    outcomes = scheme(50).risk(market, lives=False, precision=0.05).run_off
    with pytest.raises(fm.InputError, match="measure the risk again with level=1e-07"):
        outcomes.value_at_risk(1e-7)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"precision": 0.5}, r"write 0\.5% as 0\.005"), ({"precision": 0.01, "scenarios": 500}, "at least 1,?024")],
)
def test_bad_options_are_refused(market, options, message):
    with pytest.raises(fm.InputError, match=message):
        scheme(5).risk(market, **options)


def test_sized_hedges_save_what_the_hedged_book_shows(market):
    offered = book_of({"product": "s_forward", "maturity": 20, "fixed": 0.5})
    hedging = scheme(50).size_hedges(market, offered, lives=False, precision=0.01)
    hedged = fm.read_book(pl.concat([members(50), hedging.rows], how="diagonal_relaxed"))
    risk = hedged.risk(market, lives=False, precision=0.01, seed=1)
    saved, expected = hedging.capital_saved("run_off"), risk.unhedged.run_off._fall_to(risk.run_off, 0.995)
    assert abs(saved.value - expected.value) < 4 * np.hypot(saved.error, expected.error)
    assert hedging.after.value == pytest.approx(risk.value) and (hedging.before.rows, hedging.after.rows) == (50, 51)


@pytest.mark.filterwarnings("ignore:.*short of the precision")
def test_an_option_that_is_seldom_exercised_is_sought_out_or_warned_of(basis):
    """Its value at risk is exact, since nearly every scenario keeps the premium."""
    model, market = basis.model(sex="male", age=65), fm.Market(basis, fm.FlatCurve(0.0))

    def sold(chance, **options):
        row = {"product": "caplet", "maturity": 2.0, "strike": float(model.quantile(1 - chance, 2)), "amount": -1e8}
        return fm.read_book(book_of(row)).risk(market, lives=False, **options)

    risk = sold(5e-4, precision=0.2)
    found = risk.run_off.expected_shortfall()
    assert abs(found.value - risk.value * (1 / 0.005 - 1)) < 4 * found.error < 1.2 * found.value
    with pytest.warns(fm.AccuracyWarning, match="few of the 20,000 scenarios lose more than the run-off"):
        sold(1e-5, precision=0.2, scenarios=20_000)
