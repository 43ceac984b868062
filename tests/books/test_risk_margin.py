"""The risk margin, against a projection of every payment from each later year."""

import numpy as np
import pytest

import fracmort as fm
import projection
from sampling import book_of

PRICES = fm.FlatCurve(0.03, "annual")
SPOUSE = {"dependant_sex": "female", "dependant_age": 60.6, "dependant_share": 0.6}


@pytest.fixture(scope="module")
def gaussian(make_basis):
    return make_basis(p1=1.0, elasticity=0.3)


def projected(row, basis, curve, years):
    capital, row = np.zeros(years), {"sex": "male", "age": 65} | row
    terms = zip(*(projection.terms(row, each, PRICES) for each in (basis, projection.lighter(basis))), strict=True)
    for (times, amounts, lives), (_, _, lighter_lives) in terms:
        paid, both = amounts * curve.discount(times), (lives, lighter_lives)
        expected, shocked = map(projection.expectation, both)
        for t in range(years):
            now, then = (
                projection.expectation([each._replace(times=each.times.clip(0, t)) for each in of]) for of in both
            )
            gain = np.divide(now * shocked, then, out=np.zeros_like(now), where=then > 0) - expected
            capital[t] += paid @ gain / curve.discount(t)
    return capital


@pytest.mark.parametrize(
    ("row", "tolerance"),
    [
        ({"frequency": 4, "escalation": "inflation", "timing": "advance"}, 1e-8),  # The values' own accuracy.
        (SPOUSE | {"age": 61.5, "deferral": 4, "dependant_start": "death", "count": 3}, 1e-8),
        (SPOUSE | {"rating": 2.0, "dependant_rating": 0.7, "deferral": 2.3}, 1e-8),
        ({"deferral": 3.3, "guarantee": 10, "frequency": 2}, 1e-4),  # Payments between months are shared between them.
        # The product of two gains is left out: his 2.5% by the start, and her 0.8% after it, on a guarantee worth 2.2.
        (SPOUSE | {"deferral": 8, "guarantee": 5}, 0.025 * 0.008 * 2.2),
    ],
)
def test_capital_in_each_year(gaussian, curve, row, tolerance):
    margin = fm.risk_margin(book_of(row), gaussian.risk_neutral(gamma=-0.3), curve, inflation=PRICES)
    expected = projected(row, gaussian, curve, 62)
    assert np.pad(margin.capital, (0, 62 - margin.capital.size)) == pytest.approx(
        expected.clip(0), abs=tolerance * expected[0]
    )


@pytest.mark.parametrize(
    ("options", "constants"),
    [
        ({}, (0.06, 1, 0)),
        ({"regime": "eu_2027"}, (0.0475, 0.96, 0.5)),
        ({"regime": "UK"}, (0.04, 0.9, 0.25)),
        ({"regime": "uk", "floor": 0}, (0.04, 0.9, 0)),
    ],
)
def test_the_regimes(basis, curve, options, constants):
    margin, (cost, taper, floor) = fm.risk_margin(book_of({}), basis, curve, **options), constants
    years = enumerate(margin.capital)
    assert margin.value == pytest.approx(cost * sum(max(taper**t, floor) * c * curve.discount(t + 1) for t, c in years))
    assert "longevity alone" in str(margin)


def test_swaps_and_bought_annuities_count_but_options_do_not(basis, curve):
    rows = [{"amount": 10.0}, {"amount": -2.0}, {"product": "swap", "term": 20, "fixed": 0.7, "amount": 3.0}]
    margin = fm.risk_margin(book_of(*rows), basis, curve)
    assert margin.capital[0] == pytest.approx(
        fm.book_risk(book_of(*rows), basis, curve, scenarios=2000).longevity_shock
    )
    with pytest.warns(fm.FracmortWarning, match="row 4: the risk margin gives no credit"):
        more = fm.risk_margin(book_of(*rows, {"product": "floorlet", "maturity": 9, "strike": 0.9}), basis, curve)
    assert more == margin
    assert fm.risk_margin(book_of(rows[2]), basis, curve).value == 0


@pytest.mark.parametrize(("options", "words"), [({"cost": 6}, "write 6% as 0.06"), ({"regime": "us"}, "eu_2027")])
def test_bad_constants_are_refused(basis, curve, options, words):
    with pytest.raises(fm.InputError, match=words):
        fm.risk_margin(book_of({}), basis, curve, **options)
