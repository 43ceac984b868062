"""Values beside those of lifelib's UK pension annuity, which others wrote, on its own sample policies and table."""

from pathlib import Path

import numpy as np
import pytest

import fracmort as fm

lifelib, modelx = pytest.importorskip("lifelib"), pytest.importorskip("modelx")

RATE = 0.04
POINTS = {
    5: "level, monthly in advance",
    8: "rated at 135%",
    2: "rising by 3%, with a dependant",
    3: "the same with a ten-year guarantee",
    6: "RPI with catch-up, with a dependant",
    7: "LPI, with a dependant",
}

# Its table has columns for what is not modelled here, such as value protection. Only the annuity's payments count.
pytestmark = pytest.mark.filterwarnings("ignore::fracmort.FracmortWarning")


@pytest.fixture(scope="module")
def peer():
    model = modelx.read_model(Path(lifelib.__file__).parent / "libraries/uklib/products/pension_annuity/PA_UK_S")
    yield model
    model.close()


def projected_tables(peer):
    settings, tables = peer.Projection, {}
    for sex in ("male", "female"):
        rates = peer.Data.mort_table().loc[sex[0].upper(), "mort_rate"]
        ages, taper = rates.index.to_numpy(), [settings.improve_flat_age, settings.improve_taper_age]
        q = np.where(ages < settings.omega_age, settings.annuitant_adj * rates, 1)
        scale = fm.Improvements(ages=ages, rates=np.interp(ages, taper, [settings.improve_rate_base, 0]))
        tables[sex] = fm.BaseTable(year=settings.mort_table_year, ages=ages, probabilities=q).projected(scale)
    return tables


@pytest.mark.parametrize("point", POINTS)
def test_a_policy(figure, peer, point):
    policy = peer.Projection[point]
    policy.mort_basis[()] = "table"  # Some of its samples name a month of death instead.
    months = range(policy.proj_len() + 1)  # Its own projection stops just before a payment on the 115th birthday.
    theirs = sum(policy.annuity_payments(t) * (1 + RATE) ** (-policy.payment_surv_mth(t) / 12) for t in months)

    row, tables = peer.Data.model_point_table().loc[[point]], projected_tables(peer)
    curve, inflation = (fm.FlatCurve(rate, "annual") for rate in (RATE, policy.rpi_rate))
    bases = (fm.table_basis(tables, date="2025-12-31", ages=[62, 65], risk_scale=scale) for scale in (0, 1))
    certain, risky = (fm.value_book(row, basis, curve, inflation=inflation)["value"][0] for basis in bases)
    gaps = f"ours differs by {certain / theirs - 1:.0e} with no risk, and by {risky / theirs - 1:.1e} with it"
    figure(f"lifelib, {POINTS[point]}", f"{theirs:,.2f}; {gaps}")
    assert certain == pytest.approx(theirs, rel=1e-9)  # With no risk, two lives are independent, as theirs are.
