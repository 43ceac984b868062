"""Pool countries' relative risk, and print the constants that `table_basis` has built in.

    python benchmarks/pool_risk.py men.txt,women.txt both_sexes.txt ...

Each country's record is taken to 2019, or to its end if that is sooner.
"""

import sys

import numpy as np

from countries import SEXES, read_country
from fracmort.basis._risk_options import RiskOptions
from fracmort.basis.risk._assemble import measured_risk
from fracmort.basis.risk._borrowed_risk import _AGES
from fracmort.basis.risk._correlation import observed_correlations
from fracmort.basis.risk._country import Country

LAST = 2019


def risk_of(files):
    tables = read_country(files)
    year = min(LAST, *(int(table.years[-1]) for table in tables.values()))
    seen = Country(tables, dict.fromkeys(SEXES, files), (), keep_epidemics=False).seen(year)
    correlations = observed_correlations([record.errors for record in seen.records.values()])
    return measured_risk(seen, year, list(_AGES), RiskOptions()), correlations


if __name__ == "__main__":
    risks, correlations = zip(*map(risk_of, sys.argv[1:]), strict=True)
    print("_POOLED =", np.tanh(np.arctanh(correlations).mean(axis=0)).round(2).tolist())
    print(f"_HURST = {np.mean([risk.driver.hurst for risk in risks]):.2f}")
    squares = {sex: np.square([risk.cohorts[sex] for risk in risks])[..., :3] for sex in SEXES}
    print("_SIZES =", {sex: (100 * np.sqrt(each.mean(axis=0))).T.round(1).tolist() for sex, each in squares.items()})
