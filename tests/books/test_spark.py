"""Real local Spark with two workers, on loopback. These skip unless the spark extra and Java are installed."""

import pickle

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import fracmort as fm
from books.test_rules import EXTRACT, RULES
from fracmort.books.interface import _spark
from local_spark import local_spark
from members import INDICES, OTHER_TABLES


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    with local_spark(
        tmp_path_factory.mktemp("spark"), {"spark.sql.execution.arrow.maxRecordsPerBatch": "50"}
    ) as session:
        yield session


@pytest.fixture
def upload(spark, tmp_path):
    def frame(book):
        book.write_parquet(tmp_path / "book.parquet")
        return spark.read.parquet((tmp_path / "book.parquet").as_uri())

    return frame


def collected(frame):
    return pl.DataFrame([row.asDict() for row in frame.collect()], infer_schema_length=None).sort("id")


@pytest.mark.parametrize("partitions", [1, 3])
def test_any_partitioning_gives_the_local_result_exactly(upload, wide_basis, curve, partitions):
    book = fm.synthetic_book(rows=300).rename({"amount": "Rente p.a."})
    options = {"columns": {"amount": "Rente p.a."}, "best_estimate": True}
    market = wide_basis.risk_neutral(gamma=-0.2)
    result = fm.value_spark(upload(book).repartition(partitions), market, curve, **options)
    assert collected(result).equals(fm.value_book(book, market, curve, **options))


@pytest.mark.filterwarnings("ignore:.* starts before age 50")
def test_scenarios_with_their_own_curves_tables_and_bad_rows(upload, basis, wide_basis, curve):
    book = pl.DataFrame({"id": ["a", "b", "c"], "sex": "M", "age": [65, 40, 70]})
    scenarios = {"narrow": basis, "wide": (wide_basis, fm.FlatCurve(0.04))}
    options = {"cash_flows": True, "bad_rows": "mark"}
    result = collected(fm.value_spark(upload(book).repartition(5), scenarios, curve, **options))
    for name, inputs in {"narrow": (basis, curve), "wide": scenarios["wide"]}.items():
        local = fm.value_book(book, *inputs, **options)
        assert result.filter(scenario=name).select(local.columns).equals(local)
    assert result.filter(scenario="narrow")["cash_flow_80"].to_list() == [0, None, 0]


def test_a_scenario_with_elasticity_adds_its_sensitivities_to_every_scenario(upload, basis, make_basis, curve):
    book = pl.DataFrame({"id": ["a"], "sex": "M", "age": [65], "dependant_sex": "F", "dependant_age": 62})
    book, elastic = book.with_columns(dependant_share=0.5), make_basis(elasticity=0.75, passing=0.03)
    result = collected(fm.value_spark(upload(book), {"paper": basis, "elastic": elastic}, curve, sensitivities=True))
    assert (
        result.filter(scenario="elastic")
        .drop("scenario")
        .equals(fm.value_book(book, elastic, curve, sensitivities=True))
    )
    assert result.filter(scenario="paper")["d_elasticity"][0] < 0  # Lives that move together leave fewer widows.


def test_bad_input_is_named(upload, basis, curve):
    book = upload(pl.DataFrame({"id": ["P2"], "sex": "M", "age": [5]}))
    with pytest.raises(fm.InputError, match="no column 'id'"):
        fm.value_spark(book.drop("id"), basis, curve)
    with pytest.raises(fm.InputError, match="Spark DataFrame"):
        fm.value_spark(pl.DataFrame(), basis, curve)
    with pytest.raises(Exception, match=r"(?s)BadRowsError.*\n +P2 +age"):
        fm.value_spark(book, basis, curve).collect()


def test_decimal_ids_keep_their_digits_and_headings_their_units(spark, basis, curve):
    book = spark.sql(
        "select cast('12345678901234567890' as decimal(38, 10)) id, 'M' sex, cast(65.25 as decimal(5, 2)) age, "
        "60 `Certain (months)`"
    )
    result = collected(fm.value_spark(book, basis, curve, columns={"guarantee": "Certain (months)"}))
    local = pl.DataFrame({"id": ["12345678901234567890"], "sex": "M", "age": 65.25, "guarantee": 5})
    assert result.equals(fm.value_book(local, basis, curve))


@pytest.mark.parametrize("interval", ["'5' year", "'60' month", "'1825' day"])
def test_an_interval_is_not_taken_for_years(spark, basis, curve, interval):
    with pytest.raises(fm.InputError, match=r"'term' .* holds an interval"):
        fm.value_spark(spark.sql(f"select 1 id, 'M' sex, 65 age, interval {interval} term"), basis, curve)


def test_a_task_keeps_polars_to_one_thread(upload, basis, curve):
    def pool_sizes(batches):
        import polars
        import pyarrow

        yield from (pyarrow.record_batch({"size": [polars.thread_pool_size()]}) for _ in list(batches))

    book = upload(pl.DataFrame({"id": ["a", "b"], "sex": "M", "age": 65})).repartition(2)
    for _ in range(2):  # The second stage may get either worker, so both must have valued a row.
        fm.value_spark(book, basis, curve).collect()
    assert {row.size for row in book.mapInArrow(pool_sizes, "size long").collect()} == {1}


def test_a_schemes_members_and_their_totals(upload, basis, curve):
    births = ["02/07/1963", "03/04/1964", "25/12/1963", "01/01/1959"]  # Only the third shows the order.
    members = {"id": list("abcd"), "sex": "F", "dob": births, "rating": [1.0, 1.5, 1.0, 2.0], "retirement_age": 65}
    book = pl.DataFrame(
        members | {"escalation": ["inflation", "0.02"] * 2, "St. kind": ["Active", "active", "Deferred", None]}
    )
    options = {"inflation": fm.FlatCurve(0.03), "by": "St. kind", "sensitivities": "inflation"}
    result, local = (
        fm.value_spark(upload(book).repartition(4), basis, curve, **options),
        fm.value_book(book, basis, curve, **options),
    )
    assert collected(result).equals(local)
    totals = pl.DataFrame([row.asDict() for row in fm.total_values(result).collect()]).sort("St. kind", nulls_last=True)
    assert_frame_equal(totals, fm.total_values(local))


def test_a_worker_keeps_its_job_from_task_to_task(basis, curve):
    job = pickle.dumps(_spark._Job(None, {"": fm.Market(basis, curve)}, None, "stop", {}))
    assert _spark._job(job).markets[""] is _spark._job(bytes(bytearray(job))).markets[""]


def test_an_extract_with_rules_on_a_market_of_several_tables_and_indices(upload, make_basis):
    basis = make_basis(ages=tuple(range(40, 96)), other_tables=OTHER_TABLES)
    market = fm.Market(basis, fm.SegmentCurve([0.04, 0.05, 0.06]), inflation=INDICES, inflation_volatility=0.015)
    extract = pl.DataFrame({"index": range(4), "note": "x"} | EXTRACT, strict=False)
    rules = RULES | {"tranches": {"Pre 97": {"table": "heavy"}, "Post 97": {"escalation": "LPI5", "index": "CPI"}}}
    rules["when"] = {"status": RULES["when"]["status"] | {"Active": {"retirement_age": 60}}}
    options = {"by": ["tranche", "status"], "sensitivities": "inflation_CPI"}
    said = "are not used|the rule when.status.Active matches no row"
    with pytest.warns(fm.FracmortWarning, match=said) as on_driver:
        result = fm.value_spark(upload(extract).repartition(3), market, rules=rules, **options)
    with pytest.warns(fm.FracmortWarning, match=said) as locally:
        local = fm.read_book(extract, rules=rules).value(market, **options)
    assert collected(result).sort("id", "tranche").equals(local.sort("id", "tranche"))
    for caught in (on_driver, locally):
        assert sum("Active matches no row" in str(each.message) for each in caught) == 1


@pytest.mark.parametrize("by", [None, "status"])
def test_partitions_totals_under_many_markets_are_merged(upload, wide_basis, by):
    book = fm.synthetic_book(rows=100, members_at=wide_basis.date).drop(r"^dependant_.*$")
    markets = {f"at {rate}%": fm.Market(wide_basis, fm.FlatCurve(rate / 100)) for rate in range(12, 0, -1)}
    merged, local = (
        fm.revalue_spark(upload(book).repartition(3), markets, by=by),
        fm.read_book(book).revalue(markets, by=by),
    )
    assert_frame_equal(merged, local)
