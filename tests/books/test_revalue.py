"""Totals under many markets, against valuing the book under each."""

import numpy as np
import polars as pl
import pytest

import fracmort as fm
from fracmort.books.reading import _source
from fracmort.books.valuation import _revalue
from members import INDICES, MEMBER, OTHER_TABLES, SPOUSE, as_schemes_define, book_of

# The random rows provoke many warnings, which other tests are about.
pytestmark = pytest.mark.filterwarnings("ignore::fracmort.FracmortWarning")
YEARS = np.arange(1.0, 81)


@pytest.fixture(scope="module")
def market(make_basis):
    basis = make_basis(ages=tuple(range(40, 96)), other_tables=OTHER_TABLES)
    return fm.Market(basis, fm.FlatCurve(0.03), inflation=INDICES, inflation_volatility=0)


def walk(random, level, step=0.002, times=YEARS):
    return fm.ZeroCurve(
        times, level + step * np.cumsum(random.normal(size=len(times))) / np.sqrt(1 + np.arange(len(times)))
    )


def walks(market, count=10, **shape):
    random = np.random.default_rng(count)
    return [
        market.replace(
            curve=walk(random, 0.03, **shape), inflation={name: walk(random, 0.028, **shape) for name in INDICES}
        )
        for _ in range(count)
    ]


@pytest.fixture
def pooled_only(monkeypatch):
    """Fail if any market is valued row by row, which would make a comparison empty."""
    monkeypatch.delattr(_revalue.Revaluation, "_one_by_one")
    monkeypatch.setattr(_revalue, "_FEW_MARKETS", 0)


def assert_totals(book, markets, by=None, **options):
    found = book.revalue(markets, by=by, **options)
    each = [fm.total_values(book.value(market, by=by, **options), by=by or []) for market in markets]
    expected = pl.concat(total.select(pl.lit(i, pl.Int64).alias("scenario"), pl.all()) for i, total in enumerate(each))
    assert found.drop("value", "error").equals(expected.select(found.drop("value", "error").columns))
    assert (abs(found["value"] - expected["value"]) <= found["error"] + expected["error"]).all()
    assert (found["error"] <= 1e-5 * abs(found["value"]) + 1e-9).all()  # An option may be worth 0.
    return found


@pytest.mark.parametrize("seed", range(3))
def test_every_kind_of_pension_alone(market, pooled_only, seed):
    rows = book_of(as_schemes_define(60, seed, frequencies=(1, 2, 12, 52))).with_row_index("id")
    priced = market.replace(basis=market.basis.risk_neutral(gamma=-0.1 * seed), inflation_volatility=0.01 * seed)
    assert_totals(fm.read_book(rows), walks(priced), by="id")


def test_continuous_and_certain_pensions_and_every_hedge(market, pooled_only):
    linked = MEMBER | SPOUSE | {"escalation": "RPI", "revaluation": "CPI", "deferral": 3.3, "dependant_start": "death"}
    rows = [linked | {"frequency": "continuous"}, {"amount": 10.0, "term": 8, "guarantee": 8, "escalation": "CPI"}]
    rows.append(
        MEMBER | {"age": 94.0, "frequency": "continuous", "escalation": "RPI", "increase_date": "6 April", "rating": 3}
    )
    rows.append(linked | {"frequency": "12", "amount": -300.0})
    hedges = (
        fm.synthetic_book(rows=200)
        .filter(pl.col("product") != "annuity")
        .unique("product", keep="first", maintain_order=True)
    )
    assert hedges.height >= 5
    assert_totals(fm.read_book(book_of(rows).with_row_index("id")), walks(market), by="id")
    assert_totals(fm.read_book(hedges), walks(market), by="product")


@pytest.mark.parametrize("starts", ["spread", "in one fortnight"])
@pytest.mark.parametrize("step", [0.0005, 0.004])
def test_pooled_starts_stay_within_the_stated_error(market, pooled_only, starts, step):
    random, count = np.random.default_rng(0), 6000
    deferral = random.uniform(0, 4, count) if starts == "spread" else random.uniform(7.3, 7.34, count)
    rows = {"sex": "M", "age": random.uniform(55, 58, count), "amount": random.lognormal(9, 1, count), "frequency": 12}
    rows |= {
        "deferral": deferral,
        "revaluation": "CPI",
        "index": "RPI",
        "commuted_share": 0.2,
        "commutation_factor": 15,
    }
    rows |= {"escalation": random.choice(["level", "RPI", "LPI2.5", "rpi_catchup"], count)}
    assert_totals(fm.read_book(rows), walks(market, step=step), by="escalation")


def test_curves_of_every_kind_share_a_pass(market, pooled_only):
    random, months = np.random.default_rng(0), np.append(np.arange(1, 25) / 12, [2.7, 5, 10, 30, 60])
    curves = [fm.SegmentCurve([0.04, 0.05, 0.06]), fm.SegmentCurve([0.02, 0.07], [3.25]), fm.FlatCurve(-0.01)]
    curves += [fm.FlatCurve(0.6), *(walk(random, 0.03, times=months) for _ in range(6))]
    book = fm.read_book(book_of(as_schemes_define(40, 5)))
    assert_totals(book, [market.replace(curve=curve) for curve in curves])


def test_curves_with_too_many_maturities_between_them_are_valued_one_by_one(market):
    random = np.random.default_rng(0)
    markets = [market.replace(curve=walk(random, 0.03, times=np.sort(random.uniform(0, 70, 300)))) for _ in range(9)]
    assert_totals(fm.read_book(book_of([MEMBER | {"frequency": 12}])), markets)


def test_markets_keep_their_order_and_names_whatever_their_bases(market):
    lighter = market.replace(basis=market.basis.stressed(mortality=0.8))
    markets = [each for pair in zip(walks(market), walks(lighter, 11), strict=False) for each in pair]
    markets.insert(3, market.replace(inflation=fm.FlatCurve(0.02)))
    book = fm.read_book(book_of(as_schemes_define(10, 1)))
    found = assert_totals(book, markets)
    named = book.revalue({f"s{-i}": each for i, each in enumerate(markets)})
    assert named.equals(found.with_columns(scenario=pl.Series([f"s{-i}" for i in range(len(markets))])))


def test_batches_bad_rows_and_threads(market, monkeypatch):
    rows = book_of(as_schemes_define(50, 2)).with_columns(kind=pl.Series(["a"] * 30 + ["B"] * 10 + ["b"] * 9 + [None]))
    book, markets = fm.read_book(rows.with_columns(age=rows["age"].scatter([3, 44], 300.0))), walks(market)
    with pytest.raises(fm.BadRowsError, match="2 bad rows"):
        book.revalue(markets)
    monkeypatch.setattr(_source, "BATCH_ROWS", 16)
    for some in (markets, markets[:2]):
        found = assert_totals(book, some, by="kind", bad_rows="skip")
        assert found["rows"].to_list()[:3] == [18, 29, 1]
        assert found.equals(book.revalue(some, by="kind", bad_rows="skip", threads=1))


def test_a_row_that_only_a_later_market_refuses_is_in_no_total(market):
    book = fm.read_book(book_of([MEMBER, MEMBER | {"amount": 1e300}]))
    found = book.revalue([market, market.replace(curve=fm.FlatCurve(-0.9))], bad_rows="skip")
    assert found["rows"].to_list() == [1, 1] and found["value"][0] == market.quote(**MEMBER).value


def test_pools_that_outgrow_their_memory_are_valued_as_they_fill(market, pooled_only):
    """Each row has a pool of its own, since its cap runs from its own amount at leaving."""
    count, random = 40_000, np.random.default_rng(0)
    rows = {"sex": "F", "age": 45, "amount": 1000, "deferral": 15.5, "escalation": "RPI", "frequency": 12}
    rows |= {"revaluation": "CPI", "revaluation_cap": 0.02, "leaving_date": "2010-01-01"}
    assert_totals(fm.read_book(rows | {"amount_at_leaving": random.uniform(760, 990, count)}), walks(market, 9))


def test_a_covered_book_is_worth_nothing(market, pooled_only):
    row = MEMBER | {"deferral": 2.2, "escalation": "LPI5", "index": "RPI"}
    covered = fm.read_book(book_of([row, row | {"amount": -row["amount"]}])).revalue(walks(market))
    assert covered["value"].to_list() == [0] * 10 and covered["rows"].to_list() == [2] * 10


@pytest.mark.filterwarnings("error::fracmort.FracmortWarning")
def test_the_shortest_curve_is_warned_of_once(market):
    markets = [*walks(market), market.replace(curve=fm.ZeroCurve([1, 3], [0.02, 0.03]))]
    with pytest.warns(fm.FracmortWarning, match="last") as said:
        fm.read_book(book_of([MEMBER])).revalue(markets)
    assert len(said) == 1


@pytest.mark.parametrize("markets", [[], {}, "base", None, [0.03], {1: None}])
def test_what_is_no_list_of_markets_is_refused(markets):
    with pytest.raises(fm.InputError, match=r"market|scenario"):
        fm.read_book(book_of([MEMBER])).revalue(markets)
