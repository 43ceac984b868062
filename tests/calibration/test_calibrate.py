from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares, minimize_scalar

import fracmort as fm
from fracmort import _core

LAWS = {"poisson": fm.Poisson(2e-3), "gamma": fm.Gamma(2.4e-4), "tempered_stable": fm.TemperedStable(1e-3, 0.3)}
TABLE = fm.synthetic_life_table()
COHORT = TABLE.cohort(born=1935, age=65, years=23)


def probabilities(survival):
    return 1 - survival / np.append(1, survival[:-1])


def slowing():
    """A force that levels off, which the unconstrained fit follows with a Brownian part that then takes over."""
    force = 0.02 + 0.05 * np.tanh(np.arange(16) / 14)
    return -np.expm1(-force)


def assert_admissible(fit):
    last = 110 - fit.cohort.age
    assert np.all(np.diff(fit.model.survival(np.linspace(0, last, 1999))) <= 0)
    assert np.all(np.diff(fit.model.forward_force(np.linspace(fit.train, last, 1999))) >= 0)


@pytest.mark.parametrize("family", range(3))
def test_the_core_rows_are_those_of_the_model(family):
    times, checks = np.arange(1.0, 16), np.array([7.0, 15, 20, 40])
    at = np.array([0.016, 0.12, 0.05, 0.67, 1e-3, 3e-4, 0.3])

    kind = ["poisson", "gamma", "tempered_stable"][family]

    def rows(point):
        mu0, a, sigma, hurst, p1, weight, kappa = point
        jumps = [fm.Poisson(weight), fm.Gamma(weight), fm.TemperedStable(weight, kappa)][family]
        model = fm.Model(mu0=mu0, a=a, sigma=sigma, hurst=hurst, p1=p1, jumps=jumps)
        force = model.forward_force(checks)
        margins = np.append(force[:2], np.diff(force[1:]) / np.diff(checks[1:])) / (mu0 * np.exp(a * checks))
        return np.append(model.survival(times) - 0.5, np.arcsinh(margins))

    # Far above its unit, a parameter's coordinate is its logarithm plus a constant.
    space = _core.FitSpace(np.zeros(7), np.ones(7), [(slot, 1e-12, 1.0) for slot in range(7)])
    surface, x = _core.FitSurface(space, kind, times, np.full(15, 0.5), checks, 15, 1e-12, 0.0), space.coordinates(at)
    central = np.array([(rows(at + step) - rows(at - step)) / 2e-4 for step in np.diag(1e-4 * at)])
    errors = rows(at)[:15]
    assert surface.values(x) == pytest.approx(rows(at), abs=1e-9)  # The accuracy of Model.survival.
    assert surface.loss(x) == pytest.approx(np.log(np.mean(errors**2)), abs=1e-8)
    assert surface.derivatives(x) == pytest.approx(central.ravel(), abs=1e-5)  # That accuracy over the step.
    assert surface.gradient(x) == pytest.approx(2 * central[:, :15] @ errors / (errors @ errors), abs=1e-4)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.slow
def test_a_curve_from_the_model_is_recovered(law):
    truth = fm.Model(mu0=0.016, a=0.115, sigma=0.025, hurst=0.65, p1=2e-4, jumps=LAWS[law])
    curve = truth.survival(np.arange(1, 31))
    fit = fm.calibrate(probabilities(curve), age=50, jumps=law, train=25, fixed={"mu0": 0.016})
    errors = np.abs(fit.model.survival(np.arange(1, 31)) - curve)
    # A hundredth of the sampling error in a cohort of a million; extrapolation magnifies it.
    assert errors[:25].max() < 5e-6 and errors.max() < 5e-4


def test_the_errors_are_those_of_the_model():
    fit = fm.calibrate(COHORT, train=14)
    squares = (fit.model.survival(np.arange(1, 24)) - np.cumprod(1 - COHORT.q)) ** 2
    assert (fit.mse_in, fit.mse_out) == pytest.approx((squares[:14].mean(), squares[14:].mean()), rel=1e-12, abs=0)
    assert fit.model.mu0 == pytest.approx(-np.log(1 - COHORT.q[0]), rel=1e-12) and fit.model.jumps.beta == 1
    assert fit.converged


@pytest.mark.filterwarnings("ignore::fracmort.ModelWarning")
@pytest.mark.slow
def test_another_optimiser_finds_nothing_better():
    fit = fm.calibrate(COHORT, jumps="poisson", train=14, admissible=False)

    def residuals(x):
        model = replace(fit.model, a=x[0], sigma=x[1], hurst=x[2], p1=x[3], jumps=fm.Poisson(x[4]))
        return model.survival(np.arange(1, 15)) - COHORT.survival[:14]

    bounds = [0, 0, 0.51, 0, 1e-6], [0.3, 1, 0.99, 1, 100]
    for start in (list(fit.parameters.values())[1:], [0.1, 0.02, 0.6, 1e-3, 2e-3]):
        other = least_squares(residuals, start, bounds=bounds, x_scale="jac", max_nfev=200)
        assert fit.mse_in <= 1.0001 * np.mean(other.fun**2)  # The valley's floor is flat to about this.


def test_without_shocks_it_fits_a_gompertz_law():
    fit, t = fm.calibrate(COHORT, fixed={"sigma": 0}), np.arange(1, 24)
    best = minimize_scalar(
        lambda a: np.mean((np.exp(-fit.model.mu0 * np.expm1(a * t) / a) - COHORT.survival) ** 2), (0.05, 0.1), tol=1e-10
    )
    assert fit.mse_in == pytest.approx(best.fun, rel=1e-6)  # The search stops at gains of 1e-7.
    assert fit.mse_out is None and list(fit.ranges) == ["a"]


@pytest.mark.parametrize("seed", range(6))
def test_default_fits_are_admissible(seed):
    random = np.random.default_rng(seed)
    age, train = int(random.integers(45, 85)), int(random.integers(8, 22))
    table = fm.synthetic_life_table(sex=["male", "female"][seed % 2], seed=seed)
    cohort = table.cohort(born=int(random.integers(1945, 2000)) - age, age=age, years=train)
    fit = fm.calibrate(cohort, jumps=list(LAWS)[seed % 3], starts=3)
    assert_admissible(fit)
    assert fit.mse_in <= fm.calibrate(cohort, fixed={"sigma": 0}, starts=1).mse_in * (1 + 1e-6)


@pytest.mark.slow
def test_the_unconstrained_fit_warns_when_it_rises():
    with pytest.warns(fm.ModelWarning, match="rises from age"):
        free = fm.calibrate(slowing(), age=60, admissible=False)
    held = fm.calibrate(slowing(), age=60)
    assert free.mse_in < held.mse_in and held.rising_age is None
    assert_admissible(held)
    assert f"SURVIVAL RISES from age {free.rising_age:.1f}" in str(free) and "binds at age" in str(held)


def test_fixed_parameters_and_bounds_are_kept():
    fit = fm.calibrate(COHORT, train=14, fixed={"hurst": 0.5}, bounds={"sigma": (1e-4, 1e-3), "mu0": (0.01, 0.03)})
    assert fit.model.hurst == 0.5 and 1e-4 <= fit.model.sigma <= 1e-3
    assert fit.model.mu0 != pytest.approx(-np.log(1 - COHORT.q[0]), rel=1e-3)
    capped = fm.calibrate(COHORT, fixed={"sigma": 0}, bounds={"a": (0, 0.05)})
    assert capped.model.a == 0.05 and capped.at_bound == ("a",)


def test_the_starts_adapt_to_a_large_fixed_sigma():
    fit = fm.calibrate(COHORT, train=14, fixed={"sigma": 100}, bounds={"alpha": (1e-12, 1)}, starts=3)
    assert fit.mse_in < fm.calibrate(COHORT, train=14, fixed={"sigma": 0}).mse_in / 5


def test_a_vanishing_first_probability_is_fitted():
    assert fm.calibrate([1e-300] * 8, age=40, starts=1).mse_in < 1e-14


def test_with_everything_fixed_it_scores_the_model():
    given = {"a": 0.09, "sigma": 1e-4, "hurst": 0.6, "p1": 0.0, "alpha": 0.5}
    fit = fm.calibrate(COHORT, train=14, fixed=given)
    assert given.items() <= fit.parameters.items() and fit.rivals == () and "fixed" in str(fit)


def test_a_start_is_followed():
    best = fm.calibrate(COHORT, train=14)
    assert fm.calibrate(COHORT, train=14, start=best.model, starts=0).mse_in <= best.mse_in * (1 + 1e-5)
    assert (
        fm.calibrate(COHORT, train=14, start={"sigma": 0}, starts=0).mse_in > 1.5 * best.mse_in
    )  # A stationary point.


def test_the_fit_depends_on_the_training_years_alone_on_any_thread():
    cohorts = [COHORT.q, COHORT.q[:14].tolist(), np.append(COHORT.q[:14], [0.5, 0.5])]
    with ThreadPoolExecutor(3) as pool:
        models = list(pool.map(lambda q: fm.calibrate(q, age=65, train=14, starts=2).model, cohorts))
    assert models == [fm.calibrate(COHORT, train=14, starts=2).model] * 3


def spoilt(index, value):
    return replace(COHORT, q=np.where(np.arange(23) == index, value, COHORT.q))


@pytest.mark.parametrize(
    ("cohort", "options", "message"),
    [
        (spoilt(5, 0), {}, "age 70 in 2005 is 0.*first 5 years"),
        (spoilt(22, 1), {"train": 14}, "age 87 in 2022 is 1.*first 22 years"),
        (spoilt(0, 0), {}, "age 65 in 2000 is 0.*another age"),
        ([0.01, 0.02, np.nan], {"age": 60}, "age 62 is missing.*first 2 years"),
        ([0.3] * 30, {"age": 100}, "age 121 lies past the limit"),
        ([1.5] * 9, {"age": 60}, "decimals"),
        (COHORT.q, {}, "age, the starting age"),
        (COHORT, {"age": 60}, "starts at age 65"),
        (TABLE, {}, "table.cohort"),
        (COHORT, {"train": 24}, "23 years, from age 65 in 2000 to age 87 in 2022"),
        (COHORT, {"train": 5}, "too few.*at least 6"),
        (COHORT, {"jumps": "normal"}, "jumps must be one of"),
        (COHORT, {"admissible": "no"}, "True or False"),
        (COHORT, {"starts": 0}, "starts must be at least 1"),
        (COHORT, {"starts": 10**6}, "at most 1,000"),
        (COHORT, {"fixed": {"kappa": 0.5}}, "'alpha', not 'kappa'"),
        (COHORT, {"fixed": {"hurst": 1}}, "hurst"),
        (COHORT, {"fixed": ["hurst"]}, "dictionary"),
        (COHORT, {"bounds": {"a": (0.2, 0.1)}}, "lowest, highest"),
        (COHORT, {"bounds": {"a": (0, 0.1)}, "fixed": {"a": 0.1}}, "both"),
        (COHORT, {"start": {"sigma": 2}}, "outside its bounds"),
        (COHORT, {"fixed": {"sigma": 0.1, "p1": 1}, "starts": 1}, "no admissible curve"),
    ],
)
def test_bad_input_is_named(cohort, options, message):
    with pytest.raises(fm.InputError, match=message):
        fm.calibrate(cohort, **options)
