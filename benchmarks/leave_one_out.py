"""Choose the basis's constants with each country left out in turn, and test them on that country.

    python benchmarks/leave_one_out.py France=men.txt,women.txt Belgium=both_sexes.txt ...

Bases are made at the end of each year from 1988 to 2018, for the ages 60, 70 and 80, and outcomes run to 2019. The
drift is chosen by the errors of the cumulative force after 1, 2, 5, 10 and 20 years. The rest is then chosen by the
mean Gaussian log score of those five and of a pension's revision after a year, which could not choose the drift: it
would reward a projection for never changing. Eight countries take about four minutes.
"""

import itertools
import sys
from unittest.mock import patch

import numpy as np

import fracmort as fm
from countries import SEXES, read_country
from fracmort import _core
from fracmort._text import text_table
from fracmort.backtesting._each_year import observed_survival
from fracmort.basis._pension import revision, value_lost
from fracmort.basis._risk_options import ELASTICITY, RiskOptions
from fracmort.basis.projection import _lee_carter
from fracmort.basis.projection._best_estimate import projected
from fracmort.basis.risk import _cohort_risk, _error_scale
from fracmort.basis.risk._assemble import assemble, measured_risk
from fracmort.basis.risk._country import Country

AGES, HORIZONS = [60, 70, 80], np.array(fm.Backtest.horizons)
FIRST, LAST, OLDEST = 1988, 2019, 95
DRIFTS, ELASTICITIES, WEIGHTS = [(20,), (10, 20, 30)], [0.5, 0.75, 1.0], [0.25, 0.5, 0.75]
SHIPPED = _lee_carter.DRIFT_WINDOWS, ELASTICITY, _cohort_risk._REVISIONS_WEIGHT


def outcome(table, model, year, age, later):
    """Return the six errors in deviations, the deviations as shares, and each horizon's rank in the exact law."""
    forces = -np.log1p(-model.best_estimate[:-1])
    survival = observed_survival(table, year, age, range(LAST + 1, LAST + 21))[HORIZONS - 1]
    survival[age + HORIZONS > OLDEST] = np.nan
    shape, lost = (model.hurst, model.p1, model.a, model.elasticity), value_lost(forces)
    passing = model.passing**2 * np.exp(2 * model.a * (np.arange(20) + 0.5))
    covariance = model.sigma**2 * _core.yearly_covariance(*shape, 20) + np.diag(passing)
    variances = [covariance[:horizon, :horizon].sum() for horizon in HORIZONS]
    deviations = np.sqrt([*variances, model.sigma**2 * _core.first_year_variance(*shape, lost / lost[0]) + passing[0]])
    expected = forces.cumsum()[HORIZONS - 1]
    errors = np.append(-np.log(survival) - expected, revision(lost[0], survival[0], value_lost(later)[0]))
    ranks = np.where(np.isnan(survival), np.nan, model.cdf(np.nan_to_num(survival), HORIZONS, threads=1))
    return [*errors / deviations, *deviations / np.append(expected, 1), *ranks]


def outcomes(tables, drift):
    """Yield each choice of the other constants, and a row for each year, sex and age."""
    country = Country(tables, {sex: sex for sex in SEXES}, (), keep_epidemics=False)
    years = range(FIRST, min(LAST, tables["male"].years[-1]))
    with patch.object(_lee_carter, "DRIFT_WINDOWS", drift), patch.object(_error_scale, "DRIFT_WINDOWS", drift):
        seen = {year: country.seen(year) for year in (*years, years.stop)}
        for elasticity, weight in itertools.product(ELASTICITIES, WEIGHTS):
            if weight > elasticity:  # It would be cut to the elasticity.
                continue
            rows = []
            for year in years:
                now, later = (seen[when].records for when in (year, year + 1))
                forces = {sex: [projected(now[sex].projection, year, age) for age in AGES] for sex in SEXES}
                with patch.object(_cohort_risk, "_REVISIONS_WEIGHT", weight):
                    options = RiskOptions(elasticity=elasticity)
                    basis = assemble(
                        measured_risk(seen[year], year, AGES, options), forces, AGES, options, {}, year=year
                    )
                for sex, age in itertools.product(SEXES, AGES):
                    next_forces = projected(later[sex].projection, year + 1, age + 1)
                    rows.append(outcome(tables[sex], basis.model(sex=sex, age=age), year, age, next_forces))
            yield (drift, elasticity, weight), np.array(rows)


def point_error(rows):
    """Return the geometric mean over the horizons of the root mean square relative error."""
    return np.exp(np.log(np.nanmean((rows[:, :5] * rows[:, 6:11]) ** 2, axis=0)).mean() / 2)


def log_score(rows):
    return np.nanmean(rows[:, :6] ** 2 / 2 + np.log(rows[:, 6:12]), axis=0).mean()


def figures(rows):
    ranks, revisions = rows[:, 12:], rows[:, 5]
    held = np.sum(abs(ranks - 0.5) <= 0.45, axis=0) / np.isfinite(ranks).sum(axis=0)
    return (
        *(f"{share:.0%}" for share in held),
        f"{np.sqrt(np.mean(revisions**2)):.2f}",
        f"{point_error(rows):.2%}",
        f"{log_score(rows):.3f}",
    )


def main(arguments):
    countries = {name: read_country(files) for name, _, files in (argument.partition("=") for argument in arguments)}
    results = {
        name: dict(pair for drift in DRIFTS for pair in outcomes(tables, drift)) for name, tables in countries.items()
    }

    def pooled(choice, without=None):
        return np.vstack([rows[choice] for name, rows in results.items() if name != without])

    choices = list(next(iter(results.values())))

    def choose(without):
        drift = min(choices, key=lambda choice: point_error(pooled(choice, without)))[0]
        return min((choice for choice in choices if choice[0] == drift), key=lambda c: log_score(pooled(c, without)))

    chosen = {name: choose(name) for name in results}
    rows = [(name, choice, *figures(results[name][choice])) for name, choice in chosen.items()]
    rows.append(("all, each left out", "", *figures(np.vstack([results[name][chosen[name]] for name in results]))))
    rows += [("all" + ", as shipped" * (choice == SHIPPED), choice, *figures(pooled(choice))) for choice in choices]
    header = (
        "country",
        "drifts, elasticity, weight",
        *(f"held at {h}" for h in HORIZONS),
        "revisions",
        "error",
        "log score",
    )
    print(text_table(header, rows, left=2))


if __name__ == "__main__":
    main(sys.argv[1:])
