"""Simulated paths against the theory, and their reproducibility."""

import io
import pickle
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import fracmort as fm
import sampling

JUMPS = [fm.Poisson(intensity=2.0), fm.Gamma(alpha=3.0, beta=1.5), fm.TemperedStable(c=1.0, kappa=0.4, tempering=2.0)]
MODEL = fm.Model(mu0=0.02, a=0.1, sigma=0.003, hurst=0.7, p1=0.3, jumps=JUMPS[1])
TABLE = np.append(0.02 * 1.1 ** np.arange(12), 1.0)
OUTPUTS = ("increments", "driver", "fractional", "intensity", "survival")
VARIANTS = {
    **{type(jumps).__name__: replace(MODEL, jumps=jumps).risk_neutral(gamma=-0.3, theta=0.2) for jumps in JUMPS},
    "markov": replace(MODEL, hurst=0.5, a=0.0),
    "anchored": MODEL.anchored(TABLE).risk_neutral(theta=-0.3),
    "stepped": MODEL.risk_neutral(gamma=fm.StepPremium(times=[2], values=[-1.0, 2.0])),
    "conditioned": MODEL.given(t=3, mu=0.04, history=fm.JumpHistory(times=[0.5, 2.9], sizes=[6.0, 5.0])),
}

assert_mean = partial(sampling.assert_mean, rounding=1e-12)  # Some columns are certain.


@pytest.mark.parametrize("jumps", JUMPS)
def test_covariances_are_those_of_brownian_and_fractional_brownian_motion(jumps):
    paths = fm.simulate(replace(MODEL, jumps=jumps), horizon=4, steps=16, paths=20_000, keep=["driver", "fractional"])
    for i, j in [(4, 4), (4, 16), (8, 12), (16, 16)]:
        s, t = paths.times[[i, j]]
        assert_mean(paths.driver[:, i] * paths.driver[:, j], s)
        assert_mean(paths.fractional[:, i] * paths.fractional[:, j], (s**1.4 + t**1.4 - (t - s) ** 1.4) / 2)


def test_the_variance_of_the_earliest_jumps_is_kept_when_memory_is_strong():
    model = replace(MODEL, hurst=0.85, jumps=fm.Gamma(alpha=1e8, beta=1.0))
    paths = fm.simulate(model, horizon=1, steps=12, paths=20_000, keep="fractional")
    assert_mean(paths.fractional[:, -1] ** 2, 1.0)  # Twelve equal cells would hold 0.86.


@pytest.mark.parametrize("name", VARIANTS)
def test_survival_and_deaths_have_their_exact_means(name):
    model = VARIANTS[name]
    paths = fm.simulate(model, horizon=7.5, steps=15, paths=20_000, seed=2)
    expected = model.survival(paths.times)
    assert_mean(paths.survival, expected)
    assert_mean(paths.survival * paths.intensity, expected * model.forward_force(paths.times))


def test_monthly_steps_leave_no_visible_bias():
    """Without Brownian noise log S is linear in the increments, so the paths give the scheme's own exact mean."""
    model = fm.Model(mu0=0.012, a=0.1, sigma=3e-4, hurst=0.8, p1=0.0, jumps=fm.Gamma(alpha=0.5, beta=1.0))
    paths = fm.simulate(model, horizon=20, paths=3000, keep=["increments", "survival"])
    design = np.column_stack([np.ones(len(paths)), -paths.increments])
    sizes = np.linalg.norm(design, axis=0).clip(1e-12)
    top, *exposures = np.linalg.lstsq(design / sizes, np.log(paths.survival[:, -1]), rcond=None)[0] / sizes
    mean = np.exp(top - 0.5 * np.diff(paths.cell_ends, prepend=0) @ np.log1p(exposures))
    assert mean == pytest.approx(model.survival(20), rel=1e-5)  # The paper's Euler grid has 3e-3.


def test_the_index_has_its_exact_distribution():
    model, levels = VARIANTS["Gamma"], np.array([0.01, 0.2, 0.5, 0.8, 0.99])
    survival = fm.simulate(model, horizon=8, steps=24, paths=20_000, keep="survival").survival[:, -1:]
    assert_mean(survival <= model.quantile(levels, 8), levels)


def test_brownian_paths_need_no_small_steps():
    model = replace(MODEL, p1=1.0, a=0.4, mu0=0.1)
    paths = fm.simulate(model, horizon=4, steps=2, paths=40_000)
    assert_mean((paths.intensity[:, -1] - 0.1 * np.exp(1.6)) ** 2, 0.003**2 * np.expm1(3.2) / 0.8)
    assert_mean(paths.survival[:, -1] < model.quantile(0.1, 4), 0.1)


@pytest.mark.parametrize("rank", [None, 8])
def test_each_path_solves_the_models_equation(rank):
    paths = fm.simulate(replace(MODEL, p1=0.0), horizon=2, steps=400, paths=20, rank=rank)
    integral = -np.log(paths.survival)
    assert paths.intensity == pytest.approx(0.02 + 0.1 * integral + 0.003 * paths.fractional, abs=1e-14)
    trapezoid = np.cumsum(paths.intensity[:, 1:] + paths.intensity[:, :-1], axis=1) / 400
    assert integral[:, 1:] == pytest.approx(trapezoid, abs=5e-5)  # Half a step times the effect of a large jump.


def test_lifted_paths_approach_the_full_ones():
    full, *lifted = (fm.simulate(MODEL, horizon=5, steps=40, paths=200, rank=rank) for rank in (None, 2, 8, 32))
    errors = [np.std(paths.fractional - full.fractional) for paths in lifted]
    assert errors[0] > 2 * errors[1] > 4 * errors[2]  # The singular values' tail falls like rank^-hurst.
    # Integration averages the errors out, down to what one shape misses of the first step's cells.
    assert np.std(lifted[1].survival - full.survival) < 0.01 * np.std(full.survival[:, -1])
    assert np.array_equal(lifted[0].driver, full.driver)


def test_the_full_rank_is_exact_where_the_first_step_is_not_cut():
    model = MODEL.given(t=2, mu=0.03, history=None)
    full, lifted = (fm.simulate(model, horizon=5, steps=40, paths=50, rank=rank) for rank in (None, 40))
    assert lifted.survival == pytest.approx(full.survival, rel=1e-10)
    assert lifted.fractional == pytest.approx(full.fractional, abs=1e-10)


@pytest.mark.parametrize("rank", [None, 3])
def test_a_path_depends_on_the_seed_and_its_number_alone(rank):
    def run(**options):
        return fm.simulate(MODEL, **{"horizon": 5, "paths": 1500, "seed": 7, "rank": rank, "threads": 1} | options)

    whole, part = run(), run(first=1001, paths=45)
    assert whole == run(threads=3) != run(seed=8)
    for name in OUTPUTS:
        assert np.array_equal(getattr(part, name), getattr(whole, name)[1001:1046])
    assert np.array_equal(run(keep="survival").survival, whole.survival)


def test_the_streams_do_not_change_between_versions():
    model = replace(MODEL, hurst=0.5, jumps=fm.Poisson(intensity=5.0))
    paths = fm.simulate(model, horizon=6, steps=6, paths=1, seed=1)
    assert paths.increments.tolist() == [[7, 7, 5, 5, 9, 3]]
    assert paths.survival[0, -1] == pytest.approx(0.8197233630837841, rel=1e-12)


def test_a_generator_is_a_seed_and_moves_on():
    one, two = np.random.default_rng(5), np.random.default_rng(5)
    first, same, second = (fm.simulate(MODEL, horizon=1, paths=3, seed=seed) for seed in (one, two, one))
    assert first == same != second


def test_nobody_outlives_a_closed_table():
    paths = fm.simulate(MODEL.anchored(TABLE), horizon=14, steps=14, paths=5)
    assert np.all(paths.survival[:, :13] > 0)
    assert np.all(paths.survival[:, 13:] == 0)
    assert np.all(np.isposinf(paths.intensity[:, 13:]))


def test_paths_are_an_immutable_value():
    paths = fm.simulate(MODEL, horizon=1, paths=3, keep=["survival", "driver"])
    copy = pickle.loads(pickle.dumps(paths))
    assert copy == paths
    assert hash(copy) == hash(paths)
    assert not copy.survival.flags.writeable
    assert repr(copy) == "<3 paths of 12 steps over 1 years: driver, survival>"
    with pytest.raises(fm.InputError, match="add 'intensity' to keep"):
        _ = paths.intensity


def test_rising_survival_is_reported():
    with pytest.warns(fm.ModelWarning, match="rises"):
        fm.simulate(replace(MODEL, sigma=0.1), horizon=5, paths=2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"paths": 0}, "paths must be at least 1"),
        ({"paths": 10**9}, "in parts"),
        ({"steps": 5000}, "steps must be at most"),
        ({"horizon": 0}, "horizon"),
        ({"horizon": 1e-12}, "too short"),
        ({"horizon": 700, "steps": 10}, "shorten the horizon"),
        ({"seed": -1}, "seed"),
        ({"seed": None}, "seed"),
        ({"rank": 13}, "rank must be at most 12"),
        ({"keep": "mu"}, "keep must be one of"),
        ({"keep": []}, "at least one"),
        ({"model": replace(MODEL, a=[0.1, 0.2])}, "not a batch"),
        ({"model": MODEL.anchored([0.1]), "horizon": 2}, "covers 1 years"),
        ({"model": replace(MODEL, sigma=1e6)}, "overflows"),
    ],
)
def test_bad_requests_are_refused(options, message):
    with pytest.raises(fm.InputError, match=message):
        fm.simulate(**{"model": MODEL, "horizon": 1, "paths": 10} | options)


def test_the_fan_chart_shows_the_quantiles():
    paths = fm.simulate(MODEL.anchored(TABLE), horizon=14, steps=14, paths=200)
    figure = paths.plot(levels=[0.5, 0.9])
    figure.savefig(io.BytesIO())
    for axes, values in zip(figure.axes, (paths.intensity, paths.survival), strict=True):
        band = axes.collections[0].get_paths()[0].vertices
        assert np.unique(band[band[:, 0] == 10, 1]) == pytest.approx(np.quantile(values[:, 10], [0.05, 0.95]))
        assert axes.lines[0].get_ydata()[10] == pytest.approx(np.median(values[:, 10]))


def test_a_fan_chart_can_show_calendar_years_and_ages():
    paths = fm.simulate(
        fm.Model(mu0=0.01, a=0.1, sigma=2e-4, hurst=0.7, p1=0.3, jumps=fm.Gamma(2, 1)), horizon=20, paths=400, steps=20
    )
    figure = paths.plot(age=65, date="2025-12-31")
    figure.draw_without_rendering()
    axes = figure.axes[1]
    assert (axes.get_xlim(), axes.child_axes[0].get_xlim()) == ((2026, 2046), (65, 85))
    assert axes.lines[1].get_label().startswith("99.5%")
    assert axes.lines[1].get_ydata() == pytest.approx(np.quantile(paths.survival, 0.995, axis=0))
