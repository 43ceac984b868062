import math
import pickle

import numpy as np
import pytest
from scipy import stats

import fracmort as fm

COHORT = fm.synthetic_life_table().cohort(born=1935, age=65, years=23)


@pytest.mark.parametrize("seed", range(5))
def test_with_no_lag_the_corrected_test_is_the_paired_t_test(seed):
    mine, theirs = np.random.default_rng(seed).normal(size=(2, 2 + 7 * seed))
    found, expected = fm.compare_forecasts(mine, theirs), stats.ttest_rel(theirs**2, mine**2)
    assert (found.statistic, found.p_value) == pytest.approx((expected.statistic, expected.pvalue))
    assert found.r_squared == pytest.approx(1 - np.mean(mine**2) / np.mean(theirs**2))
    assert found.max_error == max(abs(mine))
    assert fm.compare_forecasts(1e200 * theirs, 1e200 * mine).statistic == pytest.approx(-found.statistic)


def test_a_lag_in_a_worked_example():
    # Gains 1, 2, 3, 4: mean 5/2, autocovariances 5/4 and 5/16, so V = 15/8. The correction's square is 3/8.
    found = fm.compare_forecasts(np.zeros(4), np.sqrt([1, 2, 3, 4]), lag=1)
    assert found.statistic == pytest.approx(2.5 / math.sqrt(15 / 32) * math.sqrt(3 / 8))


def test_a_negative_variance_gets_bartletts_weights():
    # Gains 1, 3, 1, 3: autocovariances 1 and -3/4, so V is -1/2 unweighted and 1/4 weighted.
    found = fm.compare_forecasts(np.zeros(4), np.sqrt([1, 3, 1, 3]), lag=1)
    assert found.statistic == pytest.approx(2 / math.sqrt(1 / 16) * math.sqrt(3 / 8))


def test_a_lag_restores_the_size_of_the_test_under_dependence():
    noise = np.random.default_rng(1).normal(size=(400, 2, 103))
    pairs = sum(noise[:, :, k : k + 100] for k in range(4))
    rates = [np.mean([fm.compare_forecasts(*pair, lag=lag).p_value < 0.05 for pair in pairs]) for lag in (0, 3)]
    assert rates[0] > 0.15 and abs(rates[1] - 0.05) < 0.033  # Three standard errors of a share of 400.


def test_degenerate_errors_give_no_nan():
    for same in ([0.1, 0.2], [0, 0]):
        found = fm.compare_forecasts(same, same)
        assert (found.statistic, found.p_value, found.r_squared) == (0, 1, 0)
    worse = fm.compare_forecasts([1, 1], [0, 0])
    assert (worse.statistic, worse.p_value, worse.r_squared) == (-math.inf, 0, -math.inf)


@pytest.mark.parametrize(
    ("errors", "others", "lag", "message"),
    [([1, 2], [1, 2, 3], 0, "same dates"), ([1], [2], 0, "at least 2"), ([1, 2, 3], [3, 2, 1], 2, "at most 1")],
)
def test_bad_errors_are_refused(errors, others, lag, message):
    with pytest.raises(fm.InputError, match=message):
        fm.compare_forecasts(errors, others, lag=lag)


def test_the_drivers_are_compared_with_gompertz():
    found = fm.compare_drivers(COHORT, train=14, lag=2, fixed={"kappa": 0.4, "hurst": 0.6}, starts=2)
    assert found.gamma == fm.calibrate(COHORT, train=14, fixed={"hurst": 0.6}, starts=2)
    assert found.tempered_stable.model.jumps.kappa == 0.4 and found.gompertz.model.sigma == 0
    assert list(found.against()) == ["poisson", "gamma", "tempered_stable"]
    assert found.against("poisson")["gamma"] == fm.compare_forecasts(
        found.gamma.errors[14:], found.poisson.errors[14:], lag=2
    )
    assert found.against()["gamma"].r_squared == pytest.approx(1 - found.gamma.mse_out / found.gompertz.mse_out)
    assert "overstates significance" in " ".join(str(found).split()) and pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize(
    ("options", "message"),
    [({"train": 22}, "held out"), ({"train": 14, "lag": 8}, "at most 7"), ({"train": 14, "fixed": {"H": 1}}, "'H'")],
)
def test_a_bad_comparison_is_refused(options, message):
    with pytest.raises(fm.InputError, match=message):
        fm.compare_drivers(COHORT, **options)
