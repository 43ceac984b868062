"""One value of each public class. Run as a script, it pickles them with the installed release into a new folder:

    python tests/stored/make_pickles.py tests/stored/pickles-VERSION

Do that once for each release, and never replace a folder. All data are synthetic.
"""

import datetime as dt
import pickle
import sys
from pathlib import Path

import numpy as np
import polars as pl

import fracmort as fm

# 0.011 times the powers of 1.1. They are written out, because the last bit of a power depends on the CPU.
COHORT_Q = """
0.011 0.0121 0.01331 0.014641000000000003 0.016105100000000004 0.017715610000000007 0.019487171000000008
0.02143588810000001 0.023579476910000015 0.025937424601000014 0.028531167061100024 0.031384283767210024
"""


def written_values():
    """Return values that are given whole, so that every release builds equal ones."""
    steps, jumps = fm.StepPremium(times=[5], values=[-0.1, -0.2]), fm.Gamma(0.3, 1.5)
    model = fm.Model(mu0=0.011, a=0.095, sigma=6e-4, hurst=0.72, p1=0.35, jumps=jumps)
    history, annuity = fm.JumpHistory(times=[0.5], sizes=[1.0]), fm.Annuity(term=3, frequency=12, guarantee=1)
    lift, source = fm.KernelLift(hurst=0.7, horizon=2, steps=8, rank=3), fm.Source("synthetic.csv", "0" * 64)
    evidence = fm.RiskEvidence(years=30, hurst_low=0.6, hurst_high=0.8, skewness=0.2, excess_kurtosis=0.1)
    cohort = fm.Cohort(q=np.array(COHORT_Q.split(), float), age=65, born=1935, sex="male")
    bounds = {"mu0": (0.011, 0.011), "a": (0, 0.3), "sigma": (0, 1), "hurst": (0.51, 0.99), "p1": (0, 1)}
    fit = fm.Calibration(
        model=model, cohort=cohort, train=9, admissible=True, bounds=bounds | {"alpha": (1e-6, 100)}, converged=True
    )
    outcomes = fm.Outcomes(today=10, losses=np.linspace(-1, 1, 41))
    figures = {"level": 0.5, "rows": 2, "skipped_rows": 0, "value": 11.0, "best_estimate": 10.0, "longevity_shock": 0.5}
    unhedged = fm.BookRisk(**figures, run_off=outcomes, one_year=outcomes, unhedged=None)
    forecasts = {name: np.full((4, 1, 2), level) for name, level in {"expected": 0.9, "low": 0.8, "high": 1.0}.items()}
    values = [
        *(fm.Poisson(0.5), jumps, fm.TemperedStable(0.2, 0.4, 1.2), steps, history),
        fm.IncrementHistory(times=[1, 2], increments=[0.1, 0.3]),
        model.risk_neutral(gamma=steps, theta=-0.1).anchored([0.01, 0.02, 0.5, 1]).given(t=1, mu=0.02, history=history),
        fm.Diagnostics(t=5.0, probability_above_one=0.01, rising_from=np.inf),
        *(lift, fm.Exact(1e-8), fm.Grid(8), fm.Lifted(rank=2, steps=8, lift=lift), fm.MonteCarlo(paths=100, seed=3)),
        *(annuity, fm.LongevitySwap(times=[1, 2], fixed=[0.99, 0.97]), fm.LongevityBond(times=[1, 2], notional=5)),
        *(fm.SForward(maturity=2, fixed=0.97), fm.QForward(maturity=2, fixed=0.01, settlement=3)),
        *(fm.Caplet(maturity=[1, 2], strike=0.97), fm.Floorlet(maturity=2, strike=0.97)),
        fm.Corridor(maturity=2, lower=0.95, upper=0.99),
        fm.IndexHedge(annuity=annuity, maturity=1, attachment=2.9, exhaustion=3),
        *(fm.FlatCurve(0.02, "annual"), fm.ZeroCurve([1, 10], [0.01, 0.02]), fm.Price(0.5, 1e-9), source, cohort),
        fm.LifeTable(
            years=[2000, 2001], ages=[60, 61], probabilities=[[0.01, 0.02], [np.nan, 0.02]], sources=(source,)
        ),
        fm.BaseTable(year=2012, ages=[60, 61], probabilities=[0.01, 1], sex="male", sources=(source,)),
        fm.Improvements(ages=[60, 61], years=[2013], rates=[[0.01, -0.02]], notes=("synthetic",)),
        *(evidence, fit, fm.DriverComparison(poisson=fit, gamma=fit, tempered_stable=fit, gompertz=fit, lag=1)),
        fm.Basis(
            year=2024,
            sexes=("female",),
            ages=(100,),
            best_estimate=[[[0.3, 0.4, 0.5, 1]]],
            a=[[0.1]],
            sigma=[[0.005]],
            hurst=0.7,
            p1=0.3,
            jumps=jumps,
            gamma=steps,
            evidence=evidence,
            provenance={"notes": ["synthetic"]},
        ),
        fm.Backtest(age=70, level=0.9, cases=(("synthetic", 2000),), observed=np.array([[0.95, 0.9]]), **forecasts),
        fm.ForecastComparison(statistic=1.5, p_value=0.2, lag=0, r_squared=0.3, max_error=0.01),
        fm.ImpliedPremium(gamma=steps, theta=-0.1, residuals=np.zeros(2)),
        *(outcomes, fm.BookRisk(**figures, run_off=outcomes, one_year=outcomes, unhedged=unhedged)),
        *(fm.Correlation(sexes=0.7, ages=0.8), fm.SegmentCurve([0.04, 0.05, 0.06])),
        fm.RiskMargin(
            value=1.0, capital=[2, 1], cost=0.06, taper=1.0, floor=0.0, skipped_rows=0, date=dt.date(2024, 12, 31)
        ),
        fm.Hedging(
            view="run_off",
            notionals=np.ones(1),
            ids=["H1"],
            price=1.0,
            cost=0.5,
            before=unhedged,
            after=unhedged,
            columns={"id": ["H1"]},
        ),
        fm.BookSummary(rows=2, bad_rows=0, totals={"all": {"rows": 2, "value": 11.0}}, unused_columns=("name",)),
    ]
    values.append(fm.CohortPaths(date=dt.date(2024, 12, 31), sexes=("male",), ages=(70,), survival=[[[[1, 0.98]]]]))
    values.append(fm.Market(next(v for v in values if isinstance(v, fm.Basis)), fm.FlatCurve(0.02)))
    return {type(value).__name__: value for value in values}


def computed_values():
    """Return results, errors and warnings, which a later release may compute or word differently."""
    written = written_values()
    model = fm.Model(mu0=0.011, a=0.095, sigma=6e-4, hurst=0.72, p1=0.35, jumps=written["Gamma"])
    values = [fm.simulate(model, horizon=2, paths=3, steps=4), written["KernelLift"].advance([0.5, -0.5])]
    values += [kind("a message") for kind in (fm.InputError, fm.FracmortWarning, fm.AccuracyWarning, fm.ModelWarning)]
    values.append(fm.read_book({"id": ["A1"], "age": [100], "amount": ["£1,200"], "status": ["pensioner"]}))
    try:
        fm.value_book(pl.DataFrame({"id": ["A1"], "age": [-1]}), written["Basis"], written["FlatCurve"])
    except fm.BadRowsError as error:
        values.append(error)
    return {type(value).__name__: value for value in values}


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir()
    functions = {name: value for name in fm.__all__ if not isinstance(value := getattr(fm, name), type)}
    for name, value in (written_values() | computed_values() | {"functions": functions}).items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value, protocol=4))
