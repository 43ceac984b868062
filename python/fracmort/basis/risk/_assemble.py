"""Put risk around best estimates."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._checks import Array
from ..._text import spans
from ...model import probability_of
from .._basis import Basis
from .._correlation import Correlation
from .._diagonals import padded
from .._risk_options import RiskOptions
from ._cohort_risk import CohortRisk, cohort_risk, safe_premium
from ._correlation import estimate_correlation
from ._country import KnownRecord
from ._relative_risk import RelativeRisk, relative_risks
from ._shared_driver import DriverEstimate, estimate_driver


class Risk(NamedTuple):
    """The driver, the relative risk by sex and age, and how those move together."""

    driver: DriverEstimate
    cohorts: dict[str, Sequence[RelativeRisk]]
    correlation: Correlation


def measured_risk(seen: KnownRecord, year: int, ages: Sequence[int], options: RiskOptions) -> Risk:
    """Return what a country's record shows, for those of these ages at the end of `year`."""
    records = list(seen.records.values())
    by_sex = zip(*(relative_risks(records, age, year) for age in ages), strict=True)
    driver = estimate_driver(records, seen.changes, options.elasticity, options.hurst)
    return Risk(
        driver,
        dict(zip(seen.records, by_sex, strict=True)),
        estimate_correlation([record.errors for record in records]),
    )


def assemble(
    risk: Risk,
    forces: Mapping[str, list[Array]],
    ages: list[int],
    options: RiskOptions,
    provenance: dict[str, Any],
    **fields: Any,
) -> Basis:
    """Fit each cohort's parameters around the given forces, which are by sex and age."""
    driver = risk.driver
    risks = {
        sex: [cohort_risk(path, each, driver, options) for path, each in zip(forces[sex], by_age, strict=True)]
        for sex, by_age in risk.cohorts.items()
    }
    reasons = {
        "sigma": f"so that mortality stays positive at prices of risk down to {safe_premium(options):.2g}",
        "passing": "as it would be far too large in old age; their first years' intervals are too narrow",
    }
    notes = [
        f"{name} is below what the record suggests at {cohorts}, {reason}"
        for name, reason in reasons.items()
        if (cohorts := _capped(name, risks, ages))
    ]
    return Basis(
        **fields,
        sexes=tuple(risks),
        ages=tuple(ages),
        best_estimate=padded([[np.append(probability_of(path), 1) for path in forces[sex]] for sex in risks]),
        a=np.array([[risk.a for risk in row] for row in risks.values()]),
        sigma=np.array([[risk.sigma for risk in row] for row in risks.values()]),
        passing=np.array([[risk.passing for risk in row] for row in risks.values()]),
        elasticity=options.elasticity,
        hurst=driver.hurst,
        p1=driver.p1,
        jumps=driver.jumps,
        correlation=risk.correlation,
        evidence=driver.evidence,
        provenance={**provenance, "notes": [*provenance.get("notes", ()), *notes]},
    )


def _capped(name: str, risks: Mapping[str, Sequence[CohortRisk]], ages: list[int]) -> str:
    """List the cohorts whose parameter of this name is capped."""
    capped = {sex: np.array(ages)[[name in risk.capped for risk in row]] for sex, row in risks.items()}
    return " and ".join(f"{sex} ages {spans(each)}" for sex, each in capped.items() if each.size)
