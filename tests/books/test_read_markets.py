"""Scenarios of interest and inflation in long form. They are synthetic."""

import numpy as np
import polars as pl
import pytest

import fracmort as fm

TIMES = np.array([1.0, 2.0, 5.0])
RATES = {"up": np.array([0.03, 0.035, 0.04]), "down": np.array([0.01, 0.012, -0.002])}
PRICES = fm.FlatCurve(0.02)


@pytest.fixture(scope="module")
def market(basis):
    return fm.Market(basis, fm.FlatCurve(0.05), inflation={"RPI": PRICES, "CPI": PRICES}, inflation_volatility=0.01)


def long_form(**columns):
    """Return a row for each scenario and maturity. Each column is a function of the maturities and the rates."""
    parts = [
        {"scenario": name, **{key: each(TIMES, rates) for key, each in columns.items()}}
        for name, rates in RATES.items()
    ]
    return pl.concat(map(pl.DataFrame, parts))


PLAIN = long_form(maturity=lambda t, _: t, nominal=lambda _, r: r, RPI=lambda _, r: r / 2)
STACKED = PLAIN.unpivot(index=["scenario", "maturity"], value_name="spot rate")
ZERO = {"quantity": "zero", "compounding": "annual"}


def assert_curves(markets, with_rpi=True):
    assert list(markets) == list(RATES)
    for market, rates in zip(markets.values(), RATES.values(), strict=True):
        assert market.curve.discount(TIMES) == pytest.approx((1 + rates) ** -TIMES, rel=1e-12)
        expected = (1 + rates / 2) ** -TIMES if with_rpi else PRICES.discount(TIMES)
        assert market.inflation["RPI"].discount(TIMES) == pytest.approx(expected, rel=1e-12)
        assert (market.inflation["CPI"], market.inflation_volatility) == (PRICES, 0.01)


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (PLAIN, ZERO),
        (STACKED, {"compounding": "annual"}),
        (STACKED.sort("maturity", descending=True, maintain_order=True), {"compounding": "annual"}),
        (STACKED.rename({"scenario": "Trial", "variable": "Output", "maturity": "Term", "spot rate": "Value"}), ZERO),
        (PLAIN.with_columns(pl.col("nominal", "RPI") * 100), ZERO | {"unit": "percent"}),
        (
            STACKED.with_columns(pl.col("spot rate") * 100).rename({"spot rate": "Spot rate (%, annual compounding)"}),
            {},
        ),
        (PLAIN.with_columns(pl.col("maturity") * 12).rename({"maturity": "TermInMonths"}), ZERO),
        (
            PLAIN.rename({"nominal": "A", "RPI": "B", "scenario": "Pfad"}),
            ZERO | {"columns": {"curve": "a", "rpi": "B", "scenario": "pfad"}},
        ),
        (
            pl.concat([PLAIN.with_columns(Time=0.0), PLAIN.with_columns(Time=1.0, nominal=0.09)]),
            ZERO | {"where": {"time": 0}},
        ),
        (PLAIN.with_columns(Timestep=0), ZERO),
        (PLAIN.with_columns(maturity=pl.Series(["12M", "2y", "5"] * 2)), ZERO),
        (
            PLAIN.with_columns(pl.col("maturity") * 12).rename({"maturity": "TermMths"}),
            ZERO | {"columns": {"maturity": "TermMths"}},
        ),
        (
            long_form(
                maturity=lambda t, _: t,
                DiscountFactor=lambda t, r: (1 + r) ** -t,
                **{"RPI spot rate, continuous": lambda _, r: np.log1p(r / 2)},
            ),
            {},
        ),
    ],
)
def test_each_layout_gives_the_same_markets(market, frame, options):
    assert_curves(fm.read_markets(frame, market, **options))


def test_each_kind_of_file_gives_the_same_markets(market, tmp_path):
    PLAIN.write_parquet(tmp_path / "a.parquet")
    STACKED.write_excel(tmp_path / "b.xlsx")
    text = PLAIN.write_csv(separator=";").replace(".", ",").replace("up;2", "UP;2")
    (tmp_path / "c.csv").write_bytes(f"Synthetic scenarios\r\n\r\n{text}".encode("utf-16"))
    (tmp_path / "d.csv").write_text(
        STACKED.with_columns(pl.format("{}%", pl.col("spot rate") * 100).alias("spot rate")).write_csv()
    )
    for path in tmp_path.iterdir():
        assert_curves(fm.read_markets(path, market, **ZERO))


def test_one_curve_of_inflation_serves_a_market_that_names_none(basis):
    frame = PLAIN.rename({"RPI": "Inflation"}).drop("nominal")
    found = fm.read_markets(frame, fm.Market(basis, PRICES), **ZERO)["up"]
    assert found.curve == PRICES and found.inflation.rates == pytest.approx(RATES["up"] / 2)


@pytest.mark.parametrize(
    "name",
    [
        "Real spot rate",
        "Equity return",
        "HICP",
        "Inflation",
        "Credit spread",
        "RPI wedge",
        "RPI-CPI",
        "Change in nominal",
    ],
)
def test_a_series_that_is_not_surely_one_of_the_markets_is_left_out_with_a_warning(market, name):
    with pytest.warns(fm.FracmortWarning, match=f"not used: '{name}'; if one is the market's RPI"):
        assert_curves(fm.read_markets(PLAIN.rename({"RPI": name}), market, **ZERO), with_rpi=False)


def test_a_variable_that_is_kept_alone_keeps_its_meaning(market):
    found = fm.read_markets(STACKED, market, where={"variable": "rpi"}, compounding="annual")["up"]
    assert found.curve == market.curve and found.inflation["RPI"].rates == pytest.approx(RATES["up"] / 2)


def test_titles_say_what_the_numbers_are(market, tmp_path):
    def read(title):
        (tmp_path / "a.csv").write_text(f"{title}\nscenario,maturity,rate\n1,1,0.01\n1,2,0.03\n")
        return fm.read_markets(tmp_path / "a.csv", market, compounding="annual")["1"].curve

    assert read("Real-world one-year forward rates").discount(2) == pytest.approx(1 / 1.01 / 1.03)
    for title, message in [("Real yield curves", "no series"), ("Rates in per cent", "percentages")]:
        with pytest.raises(fm.InputError, match=message):
            read(title)


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (PLAIN.with_columns(Timestep=12), {}, "curves for the 'Timestep' '12'"),
        (STACKED.with_columns(unit=pl.lit("%")), {}, "columns that are not used: 'unit'"),
        (PLAIN.rename({"maturity": "Plazo"}), {"columns": {"maturity": "Plazo"}}, "taken to be in years"),
        ({"scenario": [*map(str, range(20)), "Mean"], "maturity": 1, "rate": 0.02}, {}, "and also 'Mean'"),
    ],
)
def test_what_might_mean_something_else_is_doubted(market, frame, options, message):
    with pytest.warns(fm.FracmortWarning, match=message):
        fm.read_markets(frame, market, **ZERO, **options)


def test_a_file_that_was_cut_short_is_doubted(market):
    with pytest.warns(fm.FracmortWarning, match="at 3 maturities in some scenarios, but at 2 in 'down'"):
        fm.read_markets(PLAIN.head(5), market, **ZERO)


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (STACKED, {}, "does not say how its rates are compounded"),
        (PLAIN, {"compounding": "annual"}, "does not say that it holds zero rates"),
        (PLAIN.with_columns(pl.col("nominal") * 100), ZERO, "unclear whether they are percentages"),
        (pl.concat([PLAIN.with_columns(Time=0), PLAIN.with_columns(Time=1)]), ZERO, r"second value.*where=\{'Time'"),
        (PLAIN.rename({"maturity": "Time"}), ZERO, "one column for the maturity.*A path of one-period rates"),
        (STACKED, ZERO | {"quantity": "forward"}, "is labelled as 'zero', not 'forward'"),
        (STACKED.rename({"spot rate": "Value (continuous)"}), ZERO, "has continuous compounding, not annual"),
        (
            PLAIN.drop("RPI").rename({"nominal": "rate"}).with_columns(Type=pl.lit("real")),
            ZERO | {"where": {"Type": "Real"}},
            "no series",
        ),
        (PLAIN.with_columns(Time=0), ZERO | {"where": {"Time": 9}}, "no rows that where="),
        (PLAIN.drop("scenario"), ZERO, "one column for the scenario"),
        (PLAIN.with_columns(nominal=pl.lit("n/a")), ZERO, "row 1: the 'nominal' 'n/a' is not a number"),
        (PLAIN.with_columns(pl.col("maturity") * 365), ZERO, "if these are months or days"),
        (STACKED.head(9), ZERO, "in the scenario 'down'.* has no value"),
        (PLAIN.with_columns(interest=0.01), ZERO, "must have one series for curve"),
        (PLAIN, ZERO | {"columns": {"HICP": "RPI"}}, "columns may name"),
    ],
)
def test_what_is_unclear_is_refused(market, frame, options, message):
    with pytest.raises(fm.InputError, match=message), pytest.MonkeyPatch.context() as patch:
        patch.setattr("warnings.warn", lambda *_, **__: None)
        fm.read_markets(frame, market, **options)
