"""The book's own level, and where capital comes from."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import fracmort as fm
from sampling import book_of

COUNT = 40_000
BOND = {"product": "bond", "term": 25, "amount": 150.0}


@pytest.mark.parametrize("error", [0.03, 0.3])
def test_the_level_costs_what_a_basis_at_that_level_does_and_no_index_follows_it(certain, curve, error):
    risk = fm.book_risk(book_of({}, BOND), certain, curve, level_error=error, scenarios=COUNT)
    assert risk.run_off.losses == pytest.approx(risk.unhedged.run_off.losses, abs=1e-12)
    for level in (0.9, 0.995):
        q = 1 - (1 - certain.best_estimate) ** np.exp(-error * stats.norm.ppf(level))
        values = [
            fm.value_book(book_of({}), each, curve)["value"][0] for each in (certain, replace(certain, best_estimate=q))
        ]
        for found in (risk.run_off.value_at_risk(level), risk.one_year.value_at_risk(level)):
            assert abs(found.value - np.diff(values)[0]) < 4 * found.error + error**2 / 9 * found.value  # The parabola.


def test_independent_normal_parts_contribute_by_their_variances_with_honest_errors():
    random, sizes, found = np.random.default_rng(0), np.array([3.0, 2.0, 1.0]), []
    for _ in range(300):
        trend, level, lives = sizes[:, None] * random.normal(size=(3, 10_000))
        outcomes = fm.Outcomes(today=0, losses=trend + level + lives, from_level=level, from_lives=lives)
        parts = outcomes.breakdown(0.99).values()
        assert sum(part["contribution"].value for part in parts) == pytest.approx(outcomes.value_at_risk(0.99).value)
        found.append([[(part[way].value, part[way].error) for part in parts] for way in ("alone", "contribution")])
    values, errors = np.moveaxis(found, -1, 0)
    exact = stats.norm.ppf(0.99) * np.array([sizes, sizes**2 / np.linalg.norm(sizes)])
    assert np.all(abs(values.mean(axis=0) - exact) < 4 * values.std(axis=0) / np.sqrt(300))
    assert errors.mean(axis=0) == pytest.approx(values.std(axis=0), rel=0.17)  # 300 samples fix a deviation to 4%.


def test_groups_contribute_what_their_own_books_lose_in_the_same_scenarios(basis, curve):
    basis = basis.correlated(sexes=0.6, ages=0.8).risk_neutral(gamma=-0.2)
    groups = {
        "North": [{"amount": 100.0}, {"age": 70.5, "amount": 50.0, "rating": 1.5}],
        "south": [{"sex": "female", "amount": 300.0}],
        None: [BOND, {"product": "caplet", "maturity": 10, "strike": 0.8, "amount": 500.0}],
    }
    book = book_of(
        *(row | {"Region": name} for name, rows in groups.items() for row in rows), {"Region": "SOUTH", "amount": 0.0}
    )
    options = {"scenarios": 4000, "level": 0.9, "level_error": 0.05}
    risk = fm.book_risk(book, basis, curve, by="region", **options)
    assert [(group["product"], group["region"], group["rows"]) for group in risk.groups] == [
        ("annuity", "North", 2), ("annuity", "SOUTH", 2), ("caplet", None, 1), ("longevity_bond", None, 1)
    ]  # fmt: skip
    assert sum(group["value"] for group in risk.groups) == pytest.approx(risk.value)
    own = [groups["North"], groups["south"], groups[None][1:], groups[None][:1]]
    own = [fm.book_risk(book_of(*rows), basis, curve, **options) for rows in own]
    for case in (risk, risk.unhedged):
        for view in ("one_year", "run_off"):
            whole = getattr(case, view)
            near = np.argsort(whole.losses)[3599 - 200 : 3599 + 201]
            scale = whole.value_at_risk(0.9).value / whole.losses[near].mean()
            expected = [scale * getattr(each, view).losses[near].mean() for each in own[: len(case.groups)]]
            assert [group[view] for group in case.groups] == pytest.approx(
                expected, rel=1e-3
            )  # The cut-off directions.
    assert json.loads(json.dumps(risk.to_dict()))["unhedged"]["groups"][0]["region"] == "North"
    assert "North" in str(risk) and "of which level" in str(risk)


@pytest.mark.parametrize("count", [1, 5000])
def test_groups_of_independent_lives_contribute_by_their_variances(certain, curve, count):
    rows = [{"part": name, "amount": amount, "count": 300 * count} for name, amount in (("a", 1.0), ("b", 2.0))]
    risk = fm.book_risk(book_of(*rows), certain, curve, lives=True, by="part", scenarios=10_000, level=0.9)
    total = risk.run_off.value_at_risk(0.9).value
    for group, share in zip(risk.groups, (0.2, 0.8), strict=True):
        assert abs(group["run_off"] - share * total) < 4 * group["run_off_error"]


def test_too_many_groups_are_refused(basis, curve):
    with pytest.raises(fm.InputError, match="over 100 groups"):
        fm.book_risk(book_of(*({"part": str(i)} for i in range(101))), basis, curve, by="part")


def test_the_plot_has_money_in_words_and_shares_of_the_best_estimate(basis, curve):
    risk = fm.book_risk(book_of({"amount": 1e8}), basis, curve, scenarios=2000)
    axes, point = risk.plot().axes[0], risk.one_year.value_at_risk().value
    assert axes.get_xlabel().endswith("(millions)")
    assert axes.lines[0].get_xdata()[0] == pytest.approx(point / 1e6)
    assert axes.lines[0].get_label() == f"99.5% point: {point / 1e6:.3g} million, or {point / risk.best_estimate:.1%}"
