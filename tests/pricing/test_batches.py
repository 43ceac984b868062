"""Broadcasting, threads and processes."""

import _thread
import multiprocessing
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import fracmort as fm
from examples import LAWS, NO_INTEREST, retiree

MATURITIES = np.linspace(0.5, 25, 700)
CAPLETS = fm.Caplet(maturity=MATURITIES, strike=retiree(sigma=0.0).survival(MATURITIES))


@pytest.mark.parametrize("jumps", LAWS)
def test_a_batch_has_the_bits_of_its_members(jumps):
    hurst, maturity, rate = np.array([0.5, 0.8]), np.array([3.0, 20.0, 3.0]), np.array([0.0, 0.03])
    lower = np.array([0.4, 0.9, 0.96, 0.965])
    contract = fm.Corridor(maturity=maturity[:, None], lower=lower, upper=0.97)
    batch = fm.price(
        contract, retiree(jumps=jumps, hurst=hurst[:, None, None]), fm.FlatCurve(rate[:, None, None, None])
    )
    assert batch.value.shape == batch.error.shape == (2, 2, 3, 4)
    for r, h, m, k in np.ndindex(batch.value.shape):
        contract = fm.Corridor(maturity=maturity[m], lower=lower[k], upper=0.97)
        single = fm.price(contract, retiree(jumps=jumps, hurst=hurst[h]), fm.FlatCurve(rate[r]))
        assert (single.value, single.error) == (batch.value[r, h, m, k], batch.error[r, h, m, k])


@pytest.mark.parametrize("jumps", LAWS)
def test_the_thread_count_changes_no_bit(jumps):
    one, *others = (fm.price(CAPLETS, retiree(jumps=jumps), NO_INTEREST, threads=n) for n in (1, 2, 7, None))
    assert all(other == one for other in others)


def test_the_first_bad_element_is_the_one_reported():
    t = np.full(200_000, 10.0)
    t[[150_000, 150_001, 199_999]] = 200
    with pytest.raises(fm.InputError, match="index 150000"):
        retiree().survival(t, threads=4)


def work(hurst):
    return fm.price(CAPLETS, retiree(hurst=hurst), NO_INTEREST, threads=2)


def test_python_threads_do_not_disturb_each_other():
    hursts = [0.5, 0.6, 0.7, 0.9] * 4
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, hursts)) == [work(hurst) for hurst in hursts]


@pytest.mark.parametrize("method", [m for m in multiprocessing.get_all_start_methods() if m != "forkserver"])
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning", "ignore:.*fork:RuntimeWarning")
def test_a_child_process_can_use_threads_after_its_parent(method):
    expected = work(0.6)
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context(method)) as pool:
        child = pool.submit(fm.price, CAPLETS, retiree(hurst=0.6), NO_INTEREST, threads=2)
        assert child.result(timeout=120) == expected


@pytest.fixture
def interruptible():
    """A run started in the background inherits an ignored SIGINT."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("interruptible")
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_a_long_call(threads):
    """The call would take hours. The timer can only fire because the GIL is released."""
    annuities = fm.Annuity(term=30, frequency=365, deferral=np.linspace(0, 1, 1_000_000))
    timer = threading.Timer(0.1, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        fm.price(annuities, retiree(), NO_INTEREST, threads=threads)
