"""A guard against Polars' pool of threads, which a forked process inherits without the threads."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from threading import Thread

import polars as pl

_THREADS = Path("/proc/self/task")
_PATIENCE = 1.0  # Seconds. The trial takes about a millisecond, and a slow one alone refuses nothing.


def require_pool() -> None:
    """Raise where Polars would wait for ever. Only Linux, where Python forks by default, is examined."""
    if _is_lost(os.getpid()):
        raise RuntimeError(
            "this process was forked after its parent had used Polars, which would now hang; start workers with "
            "multiprocessing.get_context('spawn'), or use threads"
        )


@cache
def _is_lost(process: int) -> bool:
    """`process` only keys the cache, so that a forked child asks again."""
    pl.thread_pool_size()  # Starts the pool, unless it is believed to be running.
    if not _THREADS.is_dir() or _has_workers():
        return False
    trial = Thread(target=lambda: pl.Series([2, 1]).to_frame("a").select(pl.col("a") + 1, b=pl.col("a")), daemon=True)
    trial.start()
    trial.join(_PATIENCE)
    return trial.is_alive() and not _has_workers()


def _has_workers() -> bool:
    for name in _THREADS.glob("*/comm"):
        with suppress(OSError):  # The thread has ended.
            if name.read_bytes() == b"polars-0\n":
                return True
    return False
