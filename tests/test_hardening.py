"""Every public call, with each argument in turn replaced by something awkward."""

import json
import pickle
from dataclasses import is_dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fracmort as fm
from examples import retiree
from hardening import fault, numbers_in, outcome

AWKWARD = [
    *(np.nan, np.inf, -np.inf, -1, 0, 5e-324, 1e-300, 1 - 1e-16, 1e18, 1e308, -1e308, 10**400),
    *(None, True, "", "0.5", b"1", 1j, object(), {}, {"a": None}, np.datetime64("2020")),
    *(
        [],
        [[]],
        [None],
        ["x"],
        [[1], [1, 2]],
        [0.5, np.nan],
        [1e308, -1e308],
        [1e-320, 2e-320],
        np.full((2, 1, 3), 0.5),
    ),
    *(np.ma.array([0.5, 0.6], mask=[0, 1]), pd.Series([0.5, None], dtype="Float64")),
]
MODEL, CURVE, ANNUITY = retiree(), fm.FlatCurve(0.02), fm.Annuity(term=3)
Q = -np.expm1(-0.011 * np.exp(0.095 * np.arange(12)))
MODELS = [
    MODEL.risk_neutral(gamma=fm.StepPremium(times=[1], values=[1, 2]), theta=0.1)
    .anchored(Q)
    .given(t=2, mu=0.01, history=history)
    for history in (fm.JumpHistory(times=[1], sizes=[1]), fm.IncrementHistory(times=[1, 2], increments=[1, 2]))
]
SLOW = {"backtest", "estimate_basis", "table_basis", "calibrate", "compare_drivers"}
BENEFITS = {
    "deferral": 2.5,
    "revaluation": "CPI",
    "revaluation_cap": 0.05,
    "commuted_share": 0.2,
    "commutation_factor": 15,
}
BENEFITS |= {"escalation": "LPI5", "index": "CPI", "increase_date": "1 April", "first_increase": "proportionate"}
BENEFITS |= {"dependant_share": 0.5, "dependant_age_gap": 0, "reduction": "either_death", "table": "main"}
PRICED = {"contract": ANNUITY, "model": MODEL, "curve": CURVE}


def priced(kind, engine=None):
    return lambda **fields: fm.price(kind(**fields), MODEL, CURVE, engine=engine or fm.Exact())


def used(build):
    return lambda **fields: fm.price(fm.Caplet(maturity=2, strike=0.97), build(**fields), CURVE)


def as_jumps(kind):
    return used(lambda **fields: retiree(jumps=kind(**fields)))


def as_history(kind):
    return used(lambda **fields: MODEL.given(t=2, mu=0.01, history=kind(**fields)))


def as_engine(kind):
    return lambda **fields: fm.price(**PRICED, engine=kind(**fields))


def as_curve(kind):
    return lambda **fields: kind(**fields).discount([0, 1, 900])


@cache
def calls():
    """Return, by public name, a function and arguments that it accepts."""
    table, lift = fm.synthetic_life_table(), fm.KernelLift(hurst=0.7, horizon=2, steps=4)
    paths = fm.simulate(MODEL, horizon=2, paths=3, steps=4)
    tables = {sex: fm.synthetic_life_table(sex=sex) for sex in ("male", "female")}
    basis = fm.estimate_basis(tables, ages=[70, 71])
    book = pd.DataFrame({"id": ["a"], "sex": ["male"], "age": [70], "amount": [1.0], "term": [3]})
    booked = {"book": book, "basis": basis, "curve": CURVE, "columns": None, "sheet": None, "bad_rows": "stop"}
    market = fm.Market(basis, CURVE)
    held = {"hurst": 0.7, "p1": 0.5, "sigma": 1e-4}
    fit = fm.calibrate(Q, age=65, train=9, fixed=held, starts=1)
    fitted = {"cohort": Q, "train": 9, "age": 65, "admissible": True, "fixed": held, "bounds": None, "starts": 1}
    few = {"scenarios": 200, "level": 0.9}
    risk = fm.book_risk(**booked, **few)
    base = fm.BaseTable(year=2012, ages=[60, 61], probabilities=[0.01, 0.02])
    standard = {"source": pd.DataFrame({"age": [60, 61], "qx": 0.01, "improvement": 0.02}), "sex": "male"}
    standard |= {"where": None, "sheet": None, "encoding": None}
    option = {"maturity": 2, "strike": 0.9, "notional": 2}
    revalued = {"t": 1, "model": None, "rank": 2, "threads": 1}
    annuity = {"term": 2, "frequency": 2, "timing": "advance", "deferral": 1, "guarantee": 1, "escalation": 0.5}
    return {
        "Model": (used(fm.Model), MODEL._arguments()),
        "Model.risk_neutral": (used(MODEL.risk_neutral), {"gamma": 0.25, "theta": 0.25}),
        "Model.anchored": (used(MODEL.anchored), {"q": Q}),
        "Model.given": (used(MODEL.given), {"t": 2, "mu": 0.01, "history": fm.JumpHistory(times=[], sizes=[])}),
        "Model.given_rates": (used(MODEL.given_rates), {"q": Q[:2], "noise": 0.01}),
        "Model.survival": (MODEL.survival, {"t": [1, 2], "threads": 1}),
        "Model.forward_force": (MODEL.forward_force, {"t": [1, 2]}),
        "Model.cdf": (MODEL.cdf, {"x": [0.9, 0.98], "t": 2}),
        "Model.quantile": (MODEL.quantile, {"p": [0.25, 0.5], "t": 2}),
        "Model.characteristic_function": (MODEL.characteristic_function, {"u": [1, 2], "t": 2}),
        "Model.diagnose": (MODEL.diagnose, {"t": [1, 2]}),
        "Model.save": (lambda path: MODEL.save(path) or fm.Model.load(path), {"path": "model.json"}),
        "Model.load": (fm.Model.load, {"path": Path(__file__).parent / "stored" / "model-v1.json"}),
        "Poisson": (as_jumps(fm.Poisson), {"intensity": 2}),
        "Gamma": (as_jumps(fm.Gamma), {"alpha": [1, 2], "beta": 1}),
        "TemperedStable": (as_jumps(fm.TemperedStable), {"c": 1, "kappa": 0.5, "tempering": 1}),
        "JumpHistory": (as_history(fm.JumpHistory), {"times": [1, 2], "sizes": [1, 2]}),
        "IncrementHistory": (as_history(fm.IncrementHistory), {"times": [1, 2], "increments": [1, 2]}),
        "StepPremium": (used(lambda **f: retiree(gamma=fm.StepPremium(**f))), {"times": [1], "values": [1, 2]}),
        "kernel": (fm.kernel, {"t": [2, 3], "v": 1, "hurst": 0.75}),
        "kernel_matrix": (fm.kernel_matrix, {"hurst": 0.75, "horizon": 2, "steps": 3}),
        "driver_covariance": (fm.driver_covariance, {"s": [1, 2], "t": 2, "hurst": 0.75, "p1": 0.5}),
        "increment_correlation": (fm.increment_correlation, {"lag": [1, 2], "hurst": 0.75, "p1": 0.5, "length": 1}),
        "KernelLift": (lambda **f: fm.KernelLift(**f).matrix(), lift._arguments()),
        "KernelLift.advance": (lift.advance, {"increments": [1, 2], "start": 1, "states": 0}),
        "KernelLift.rank_for": (lift.rank_for, {"energy": 0.5}),
        "KernelLift.truncated": (lift.truncated, {"rank": 2}),
        "KernelLift.rescaled": (lift.rescaled, {"horizon": 3}),
        "simulate": (
            lambda **f: fm.simulate(**f).survival,
            {
                "model": MODEL,
                "horizon": 2,
                "paths": 2,
                "steps": 4,
                "seed": 1,
                "rank": 2,
                "first": 1,
                "keep": "survival",
            },
        ),
        "Paths.given": (paths.given, {"path": 1, "t": 1}),
        "Paths.survival_curves": (paths.survival_curves, {"maturities": [1, 2], **revalued}),
        "revalue": (fm.revalue, {"contract": ANNUITY, "paths": paths, "curve": CURVE, **revalued}),
        "Annuity": (priced(fm.Annuity), {**annuity, "amount": [1, 2]}),
        "Annuity.continuous": (priced(partial(fm.Annuity, frequency="continuous")), {"term": 2, "deferral": 1}),
        "LongevitySwap": (priced(fm.LongevitySwap), {"times": [1, 2], "fixed": [0.75, 0.5], "notional": 2}),
        "LongevityBond": (priced(fm.LongevityBond), {"times": [1, 2], "notional": 2}),
        "SForward": (priced(fm.SForward), {"maturity": [1, 2], "fixed": 0.5, "notional": 2}),
        "QForward": (priced(fm.QForward), {"maturity": [1, 2], "fixed": 0.5, "settlement": 3, "notional": 2}),
        "Caplet": (priced(fm.Caplet), option),
        "Floorlet": (priced(fm.Floorlet), option),
        "Corridor": (priced(fm.Corridor), {"maturity": [1, 2], "lower": 0.5, "upper": 1, "notional": 2}),
        "IndexHedge": (
            priced(fm.IndexHedge, fm.MonteCarlo(paths=16, steps=4)),
            {"annuity": ANNUITY, "maturity": 1, "attachment": 2, "exhaustion": 3, "notional": 2},
        ),
        "FlatCurve": (as_curve(fm.FlatCurve), {"rate": 0.02, "compounding": "annual"}),
        "FlatCurve.discount": (fm.FlatCurve(-0.01).discount, {"t": [1, 2]}),
        "ZeroCurve": (as_curve(fm.ZeroCurve), {"times": [1, 2], "rates": [0.01, 0.02], "compounding": "annual"}),
        "SegmentCurve": (as_curve(fm.SegmentCurve), {"rates": [0.01, 0.02], "ends": [1.5]}),
        "ZeroCurve.from_discounts": (as_curve(fm.ZeroCurve.from_discounts), {"times": [1, 2], "discounts": [1, 0.5]}),
        "Exact": (as_engine(fm.Exact), {"tol": 1e-6}),
        "Grid": (as_engine(fm.Grid), {"steps": 4}),
        "Lifted": (as_engine(fm.Lifted), {"rank": 2, "steps": 4, "correction": True, "lift": lift}),
        "MonteCarlo": (as_engine(fm.MonteCarlo), {"paths": 16, "steps": 4, "seed": 1}),
        "price": (fm.price, {**PRICED, "engine": fm.Exact(), "threads": 1}),
        "sensitivities": (fm.sensitivities, {**PRICED, "to": "a"}),
        "implied_premium": (
            fm.implied_premium,
            {**PRICED, "quote": 2.816, "solve": "gamma", "times": None, "weights": 1},
        ),
        "compare_forecasts": (fm.compare_forecasts, {"errors": [1, 3, 2], "benchmark": [2, 1, 5], "lag": 0}),
        "calibrate": (fm.calibrate, {**fitted, "jumps": "gamma", "start": None}),
        "compare_drivers": (
            partial(fm.compare_drivers, age=65, fixed=held, starts=1),
            {"cohort": Q, "train": 9, "lag": 0},
        ),
        "Calibration.forecast_range": (fit.forecast_range, {"t": [1, 2]}),
        "estimate_basis": (
            partial(fm.estimate_basis, ages=[70]),
            {"tables": table, "year": 2019, "best_estimate": None, "exclude": (), "hurst": 0.7}
            | {"elasticity": 0.5, "keep_epidemics": False, "risk_scale": 2},
        ),
        "Basis.model": (basis.model, {"sex": "male", "age": 70}),
        "Basis.risk_neutral": (basis.risk_neutral, {"gamma": 0.25, "theta": 0}),
        "Basis.save": (lambda path: basis.save(path) or fm.Basis.load(path), {"path": "basis.json"}),
        "Calibration.save": (lambda path: fit.save(path) or fm.Calibration.load(path), {"path": "fit.json"}),
        "backtest": (
            partial(fm.backtest, years=[2000]),
            {"tables": table, "age": 70, "horizon": 2, "level": 0.9},
        ),
        "value_book": (fm.value_book, {**booked, "sensitivities": False, "threads": 1}),
        "value_book.scheme": (
            partial(
                fm.value_book,
                book.drop(columns="age").assign(dob="02/07/" + str(basis.year - 70)[2:], escalation="inflation"),
                basis,
                CURVE,
            ),
            {"inflation": CURVE, "by": "sex", "day_first": True, "born_from": 1925},
        ),
        "read_book": (fm.read_book, {"source": {"age": [70]}, "columns": None, "sheet": None, "born_from": 1900}),
        "read_book.cells": (lambda **cells: fm.read_book(cells).value(market), {"sex": "M", "age": [70], "count": 2}),
        "Market": (lambda **fields: fm.Market(**fields).quote(sex="F", age=70), {"basis": basis, "curve": CURVE}),
        "Market.replace": (market.replace, {"basis": basis, "curve": CURVE, "inflation": CURVE}),
        "Market.indices": (
            lambda index, **more: market.replace(inflation={"RPI": index}, **more).quote(
                sex="F", age=70, escalation="LPI5"
            ),
            {"index": CURVE, "inflation_volatility": 0.01},
        ),
        "Market.quote.benefits": (
            partial(market.replace(inflation=CURVE, inflation_volatility=0.01).quote, sex="F", age=70),
            BENEFITS
            | {"leaving_date": "2010-01-01", "amount_at_leaving": 0.9, "entry_date": "2000-01-01", "death_date": None},
        ),
        "read_book.rules": (
            partial(fm.read_book, {"sex": "F", "age": [70], "x": 1}),
            {"rules": {"tranches": {"x": {}}}},
        ),
        "read_book.rule": (
            lambda **terms: fm.read_book({"sex": "F", "age": 70, "amount": 1}, rules={"all": terms}).value(
                market.replace(inflation=CURVE)
            ),
            BENEFITS,
        ),
        "Basis.other_tables": (partial(replace, basis), {"other_tables": {}}),
        "Market.quote": (
            market.quote,
            {"sex": "F", "age": 70, "frequency": 12, "escalation": "3%", "birth_date": None},
        ),
        "Market.quote.hedge": (
            partial(market.quote, sex="F", age=70),
            {"product": "swap", "times": [1, 2], "fixed": 0.5},
        ),
        "Book.payments": (fm.read_book(book).payments, {"market": market, "id": "a"}),
        "total_values": (fm.total_values, {"values": fm.value_book(**booked, by="sex"), "by": "sex"}),
        "table_basis": (
            partial(fm.table_basis, ages=[70]),
            {"tables": basis.projection[0], "date": basis.date, "risk": basis, "risk_scale": 2},
        ),
        "Basis.stressed": (basis.stressed, {"mortality": 0.75, "improvement": 0.0625}),
        "Basis.stressed.life": (basis.stressed, {"life_expectancy_change": 1, "age": 70}),
        "Basis.stress": (lambda **f: replace(basis, **f).at("2024-03-31"), {"stress": ()}),
        "Basis.simulate": (basis.simulate, {"horizon": 2, "paths": 3, "ages": [70], "seed": 1, "threads": 1}),
        "CohortPaths": (
            lambda **f: fm.CohortPaths(**f).to_frame(),
            basis.simulate(horizon=2, paths=1)._arguments(),
        ),
        "FlatCurve.shifted": (CURVE.shifted, {"by": 0.0625}),
        "Book.revalue": (
            fm.read_book(book).revalue,
            {"markets": dict.fromkeys("abcdefghi", market), "by": "sex", "bad_rows": "stop"},
        ),
        "read_markets": (
            fm.read_markets,
            {"source": {"scenario": [1, 1], "maturity": [1, 2], "rate": 0.02}, "market": market, "columns": None}
            | {"where": None, "quantity": "zero", "compounding": "annual", "unit": "decimal", "sheet": None},
        ),
        "Book.risk": (partial(fm.read_book(book).risk, market, scenarios=2048), {"precision": 0.125, "level": 0.875}),
        "Basis.at": (basis.at, {"date": "2024-03-31"}),
        "write_values": (partial(fm.write_values, **booked), {"output": "values.csv", "sources": None}),
        "book_risk": (partial(fm.book_risk, **booked), {"level": 0.9, "scenarios": 200, "seed": 1}),
        "book_risk.sources": (
            partial(fm.book_risk, **booked, **few),
            {"lives": True, "level_error": 0.25, "by": "sex"},
        ),
        "risk_margin": (partial(fm.risk_margin, **booked), {"regime": "uk", "cost": 0.25, "taper": 0.5, "floor": 0.25}),
        "size_hedges": (
            partial(fm.size_hedges, **booked, **few),
            {"candidates": book.assign(product="bond"), "view": "one_year", "long_only": True},
        ),
        "write_report": (partial(fm.write_report, **booked, **few), {"output": "report.html", "sources": None}),
        "Correlation": (fm.Correlation, {"sexes": 0.5, "ages": 0.75}),
        "Basis.correlated": (basis.correlated, {"sexes": 0.5, "ages": 0.75}),
        "Outcomes.breakdown": (risk.run_off.breakdown, {"level": 0.9}),
        "Outcomes.value_at_risk": (risk.run_off.value_at_risk, {"level": 0.9}),
        "Outcomes.expected_shortfall": (risk.run_off.expected_shortfall, {"level": 0.9}),
        "synthetic_book": (fm.synthetic_book, {"rows": 3, "seed": 1}),
        "synthetic_life_table": (fm.synthetic_life_table, {"sex": "male", "seed": 1}),
        "Cohort": (lambda **f: fm.Cohort(**f).survival, {"q": Q, "age": 65, "born": 1900, "sex": "male"}),
        "LifeTable": (fm.LifeTable, {"years": [2000, 2001], "ages": [60, 61], "probabilities": np.full((2, 2), 0.5)}),
        "LifeTable.q": (table.q, {"year": [2000, 2001], "age": 60}),
        "LifeTable.cohort": (table.cohort, {"born": 1930, "age": 60, "years": 3}),
        "read_curve": (
            fm.read_curve,
            {"source": pd.DataFrame({"maturity": [1, 2], "rate": [0.01, 0.02]}), "name": None, "sheet": None}
            | {"compounding": "annual", "quantity": "zero", "unit": "decimal"},
        ),
        "read_life_table": (
            fm.read_life_table,
            {"source": pd.DataFrame({"year": 2000, "age": [60, 61], "qx": [0.01, 0.02]}), "sex": "male"}
            | {"quantity": "qx", "exposures": None, "sheet": None, "by_birth": None, "columns": None, "where": None},
        ),
        "BaseTable": (fm.BaseTable, {"year": 2012, "ages": [60, 61], "probabilities": [0.25, 0.5], "sex": "male"}),
        "BaseTable.projected": (base.projected, {"improvements": 0.0625}),
        "BaseTable.adjusted": (base.adjusted, {"percent": 95, "age_offset": 1}),
        "BaseTable.joined": (base.joined, {"younger": base, "age": 61}),
        "Improvements": (
            lambda **f: base.projected(fm.Improvements(**f)),
            {"ages": [60, 61], "years": [2013], "rates": np.full((1, 2), 0.0625), "sex": None},
        ),
        "read_base_table": (fm.read_base_table, {**standard, "year": 2012, "column": 2}),
        "read_improvements": (fm.read_improvements, {**standard, "unit": "decimal", "column": 3}),
    }


def disguises(value):
    """Return the same numbers in other containers and types."""
    plain = np.array(value, dtype=float)
    frozen, spaced = plain.copy(), np.repeat(plain[..., None], 2, axis=-1)[..., 0]
    frozen.flags.writeable = False
    forms = [plain, frozen, spaced, plain.astype(">f8"), plain.astype(object), np.ma.array(plain)]
    forms += [plain.astype(kind) for kind in (np.float32, np.int64, np.uint8) if np.all(plain.astype(kind) == plain)]
    if plain.ndim == 1:
        forms += [tuple(plain), plain[::-1].copy()[::-1], pd.Series(plain, index=np.arange(plain.size, 0, -1))]
    return forms if plain.ndim else [form[()] for form in forms]


@pytest.fixture
def each_call(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    yield [(name, *call) for name, call in calls().items()]
    assert capfd.readouterr() == ("", "")


def test_every_public_name_is_tried():
    public = {name for name in fm.__all__ if not name.endswith(("Warning", "InputError"))}
    results = {"Backtest", "BookRisk", "BookSummary", "Diagnostics", "DriverComparison", "ForecastComparison"}
    results |= {"ImpliedPremium", "LiftedPaths", "Price", "RiskEvidence", "Source", "BadRowsError"}
    results |= {"Hedging", "RiskMargin"}
    bases = {"Contract", "Curve", "Engine", "Jumps"}  # For annotations. Their subclasses are tried.
    results |= {"Contract", "Curve", "Engine", "Jumps"}  # Those that cannot be built.
    assert public - results - bases - {name.split(".")[0] for name in calls()} == {
        "instruction_set",
        "value_spark",
        "revalue_spark",
    }


def test_an_awkward_argument_gives_finite_numbers_a_warning_or_a_refusal(each_call):
    faults = [
        f"{name}({key}={value!r:.40}): {found}"
        for name, function, arguments in each_call
        for key in arguments
        for value in AWKWARD
        if (found := fault(function, arguments | {key: value}))
    ]
    assert not faults, "\n".join(faults)


def test_the_container_of_a_number_never_changes_a_result(each_call):
    for name, function, arguments in each_call:
        expected = list(numbers_in(outcome(function, **arguments)[0]))
        for key, value in arguments.items():
            if type(value) in (int, float, list, np.ndarray) and name not in SLOW:
                for form in disguises(value):
                    result, _ = outcome(function, **arguments | {key: form})
                    assert result is not None, (name, key, form)
                    np.testing.assert_equal(list(numbers_in(result)), expected, err_msg=f"{name}({key}={form!r})")
                    assert np.array_equal(form, value)


def test_every_argument_and_result_survives_pickling(each_call):
    values = [fm.Grid(4), fm.Lifted(rank=2), fm.MonteCarlo(), fm.QForward(maturity=[1, 2], fixed=0), *MODELS]
    values += [fm.IndexHedge(annuity=ANNUITY, maturity=1, attachment=0, exhaustion=1)]
    for name, function, arguments in each_call:
        result, _ = outcome(function, **arguments)
        assert result is not None, name
        values += [result, *arguments.values()]
    for value in values:
        back = pickle.loads(pickle.dumps(value))
        assert repr(back) == repr(value)
        if is_dataclass(value):
            assert back == value
            assert hash(back) == hash(value)


def test_bad_rows_survive_pickling():
    function, arguments = calls()["value_book"]
    with pytest.raises(fm.BadRowsError) as caught:
        function(**arguments | {"book": arguments["book"].assign(age=-1)})
    back = pickle.loads(pickle.dumps(caught.value))
    assert (str(back), back.count) == (str(caught.value), 1)
    assert back.problems.equals(caught.value.problems)


def test_a_batch_too_large_to_serve_is_refused():
    row = np.linspace(0.5, 0.9, 200_000)
    for request in (
        lambda: retiree(p1=row).survival(row[:, None]),
        lambda: MODEL.cdf(row, row[:, None]),
        lambda: fm.kernel(row, row[:, None], hurst=0.7),
        lambda: fm.driver_covariance(row, row[:, None], hurst=0.7, p1=0.5),
        lambda: fm.FlatCurve(row).discount(row[:, None]),
        lambda: fm.Corridor(maturity=1, lower=row, upper=1 + row[:, None]),
        lambda: fm.QForward(maturity=1 + row, settlement=2 + row[:, None], fixed=0),
        lambda: fm.Annuity(term=np.ones_like(row), frequency=np.ones_like(row)[:, None]),
        lambda: retiree(theta=row, jumps=fm.Gamma(1, 1 + row[:, None])),
        lambda: fm.price(fm.Caplet(maturity=row, strike=row[:, None]), MODEL, CURVE),
        lambda: fm.synthetic_life_table().q(year=np.full(row.size, 2000), age=np.full((row.size, 1), 60)),
        lambda: MODEL.survival(np.broadcast_to(1.0, (10**6, 10**6))),
    ):
        with pytest.raises(fm.InputError, match="at most"):
            request()


def damaged(node):
    """Yield copies of a JSON tree with one part missing or replaced. A list stands or falls with its first entry."""
    yield from (None, "x", -1, 1e308, float("nan"), [], {}, [[1]], True)
    if isinstance(node, dict):
        yield node | {"surplus": 1}
        for key, part in node.items():
            yield {other: kept for other, kept in node.items() if other != key}
            yield from (node | {key: changed} for changed in damaged(part))
    elif isinstance(node, list) and node:
        yield node[1:]
        yield from ([changed, *node[1:]] for changed in damaged(node[0]))


@pytest.mark.parametrize("kind", ["Model", "Basis", "Calibration"])
def test_a_damaged_file_is_refused_or_still_usable(kind, tmp_path):
    path, load = tmp_path / "file.json", getattr(fm, kind).load
    (MODELS[-1] if kind == "Model" else calls()[f"{kind}.save"][0](path)).save(path)
    text = path.read_text("utf-8")

    def use(path):
        found = load(path)
        model = found.model(sex="male", age=70) if kind == "Basis" else getattr(found, "model", found)
        return str(found), model.survival(1)

    faults = []
    for changed in [text[: len(text) // 2], "", *map(json.dumps, damaged(json.loads(text)))]:
        path.write_text(changed, "utf-8")
        faults.append(fault(use, {"path": path}))
    assert set(faults) == {None}
    path.write_text(json.dumps(json.loads(text) | {"version": 99}), "utf-8")
    with pytest.raises(fm.InputError, match="upgrade"):
        load(path)
