"""Put a country's risk around best estimates."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._checks import Array
from ..data._life_table import spans
from ..model._force import probability_of
from ._basis import Basis
from ._best_estimate import padded
from ._cohort_risk import CohortRisk, cohort_risk, safe_premium
from ._country import Seen
from ._relative_risk import relative_risks
from ._risk_options import RiskOptions
from ._shared_driver import P1, estimate_driver


def assemble(
    seen: Seen,
    forces: Mapping[str, list[Array]],
    year: int,
    ages: list[int],
    options: RiskOptions,
    provenance: dict[str, Any],
) -> Basis:
    """Estimate the driver and each cohort's risk around the given forces, which are by sex and age."""
    records = list(seen.records.values())
    driver = estimate_driver(records, seen.changes, options.elasticity, options.hurst)
    by_sex_and_age = zip(*(relative_risks(records, age, year) for age in ages), strict=True)
    risks = {
        sex: [cohort_risk(path, risk, driver, options) for path, risk in zip(forces[sex], by_age, strict=True)]
        for sex, by_age in zip(seen.records, by_sex_and_age, strict=True)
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
        year=year,
        sexes=tuple(risks),
        ages=tuple(ages),
        best_estimate=padded([[np.append(probability_of(path), 1) for path in forces[sex]] for sex in risks]),
        a=np.array([[risk.a for risk in row] for row in risks.values()]),
        sigma=np.array([[risk.sigma for risk in row] for row in risks.values()]),
        passing=np.array([[risk.passing for risk in row] for row in risks.values()]),
        elasticity=options.elasticity,
        hurst=driver.hurst,
        p1=P1,
        jumps=driver.jumps,
        evidence=driver.evidence,
        provenance={**provenance, "notes": [*provenance.get("notes", ()), *notes]},
    )


def _capped(name: str, risks: Mapping[str, Sequence[CohortRisk]], ages: list[int]) -> str:
    """List the cohorts whose parameter of this name is capped."""
    capped = {sex: np.array(ages)[[name in risk.capped for risk in row]] for sex, row in risks.items()}
    return " and ".join(f"{sex} ages {spans(each)}" for sex, each in capped.items() if each.size)
