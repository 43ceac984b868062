"""Capital to a precision, a thousand markets, rated lives, exported scenarios and the demo."""

import subprocess
import sys

import numpy as np
import polars as pl
import pytest

import fracmort as fm
from baselines import capital, schemes
from fracmort._dates import ONE_DAY, years_between

MILLION, RATE = 1_000_000, 0.02
CURVE, YEARS = fm.FlatCurve(RATE), np.arange(1.0, 101)
PLAIN_SCENARIOS, SAMPLED = 144_000, 36_000  # The first gives a normal loss's 99.5% point to 0.5%.


@pytest.fixture(scope="module")
def book(basis):
    return fm.synthetic_book(rows=MILLION, members_at=basis.date)


@pytest.mark.parametrize("lives", [False, True])
def test_capital(race, basis, book, lives):
    scheme, day = book[:2000], np.datetime64(basis.date) + ONE_DAY
    ages = [years_between(scheme[name].to_numpy(), day) for name in ("birth_date", "dependant_birth_date")]
    risk, losses = race(
        f"both values at risk of 2,000 members to 0.5%, with set-up{' and who dies' * lives}",
        lambda: fm.read_book(scheme).risk(fm.Market(basis, CURVE), lives=lives, threads=1),
        lambda: capital.run_off_losses(basis, schemes.Scheme(basis, scheme, *ages, RATE), SAMPLED),
        against="plain NumPy, for the trend in run-off",
        items=(1, SAMPLED / PLAIN_SCENARIOS),
    )
    # The peer's point has an error of 1%, and it is Gaussian, by whole years, and linear in a couple's two lives.
    assert risk.run_off.breakdown()["trend"]["alone"].value == pytest.approx(np.quantile(losses, 0.995), rel=0.08)


def test_capital_of_a_hedged_book(figure, timed, basis, book):
    option = {"product": "caplet", "sex": "M", "age": 65.0, "maturity": 20.0, "strike": 0.55, "amount": 1e8}
    rows = pl.concat([book[:2000], pl.DataFrame([option])], how="diagonal_relaxed")
    seconds, risk = timed(lambda: fm.read_book(rows).risk(fm.Market(basis, CURVE), lives=True, threads=1), least=1)
    figure(f"the same with an option, in {risk.to_dict()['scenarios']:,} plain scenarios", seconds)
    assert risk.run_off.value_at_risk().error <= 0.005 * risk.run_off.value_at_risk().value


@pytest.mark.parametrize("rows", [2000, MILLION])
def test_a_thousand_markets(race, basis, book, rows):
    random = np.random.default_rng(0)
    rules = pl.Series(random.choice(["level", "0.03", "inflation", "LPI5", "LPI2.5"], rows))
    deferred = pl.when(pl.col("status") == "deferred").then(pl.lit("inflation"))
    frame = book[:rows].with_columns(escalation=rules, revaluation=deferred)
    walks = 0.002 * np.cumsum(random.normal(size=(1000, 2, YEARS.size)), axis=-1) / np.sqrt(YEARS)
    pairs = [(fm.ZeroCurve(YEARS, 0.03 + one), fm.ZeroCurve(YEARS, 0.025 + other)) for one, other in walks]

    def first_market():
        return fm.Market(basis, pairs[0][0], inflation=pairs[0][1], inflation_volatility=0)

    def revalued():
        market = first_market()
        return fm.read_book(frame).revalue([market.replace(curve=a, inflation=b) for a, b in pairs], threads=1)

    totals, values = race(
        f"each of 1,000 markets, on {rows:,} members",
        revalued,
        lambda: fm.read_book(frame).value(first_market(), threads=1),
        against="one valuation",
        items=(1000, 1),
    )
    assert abs(totals["value"][0] - values["value"].sum()) <= totals["error"][0] <= 1e-5 * totals["value"][0]


@pytest.mark.parametrize("work", ["value", "risk"])
def test_rated_lives(figure, timed, basis, book, work):
    random = np.random.default_rng(0)
    narrow, wide = random.uniform(0.8, 2.5, (2, MILLION)), random.lognormal(0.2, 0.4, (2, MILLION)).clip(0.3, 6)
    books = {
        "plain": book,
        "members rated from 0.8 to 2.5": book.with_columns(rating=narrow[0]),
        "dependants too": book.with_columns(rating=narrow[0], dependant_rating=narrow[1]),
        "both from 0.3 to 6": book.with_columns(rating=wide[0], dependant_rating=wide[1]),
    }
    options, found = {"lives": False} if work == "risk" else {}, {}
    for name, rows in books.items():
        run = getattr(fm.Book, work)
        seconds, result = timed(
            lambda r=rows, f=run: f(fm.read_book(r), fm.Market(basis, CURVE), threads=1, **options), least=2
        )
        found[name] = seconds, result.value if work == "risk" else result["value"].sum()
        figure(f"a million members' {work}, {name}", f"{seconds:.2f} s, {seconds / found['plain'][0]:.1f} times plain")
    plain, members, both, _ = (value for _, value in found.values())
    assert plain > members > both


def test_exported_scenarios(figure, timed, basis):
    seconds, drawn = timed(lambda: basis.simulate(horizon=30, paths=5000, ages=range(55, 96), threads=1))
    figure("a path of 82 cohorts over 30 years", seconds / 5000)
    assert drawn.survival[:, 0, 10, 20].mean() == pytest.approx(basis.model(sex="male", age=65).survival(20), rel=0.005)


def test_demo(figure, timed, tmp_path):
    words = [sys.executable, "-m", "fracmort", "demo"]
    seconds, _ = timed(lambda: subprocess.run(words, cwd=tmp_path, check=True, capture_output=True))
    figure("fracmort demo, on all threads", seconds)
    assert (tmp_path / "synthetic_scheme" / "report.html").exists()
