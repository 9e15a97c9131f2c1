"""Measures the time and the memory of a call."""

import contextlib
import math
import os
import time
import timeit
import tracemalloc
from functools import cache
from unittest import mock

_BATCH = 0.005  # seconds; shorter calls are timed in batches that last this long
_FEWEST_BATCHES = 3


@contextlib.contextmanager
def threads(count):
    """Limit fastsam, which reads the variable at each call, to so many threads."""
    with mock.patch.dict(os.environ, NUMBA_NUM_THREADS=str(count)):
        yield


def timed(call):
    """The result of one call, and its seconds."""
    start = time.perf_counter()
    return call(), time.perf_counter() - start


@cache
def seconds(call, cores=1, budget=0.25):
    """The best time of a call: that of at least three, repeated until the budget is spent."""
    with threads(cores):
        times = [timed(call)[1] for _ in range(_FEWEST_BATCHES)]  # the first may load kernels
        number = math.ceil(_BATCH / min(times))
        deadline = time.perf_counter() + budget - sum(times[1:])
        while time.perf_counter() < deadline:
            times.append(timeit.timeit(call, "import gc; gc.enable()", number=number) / number)
    return min(times)


@cache
def peak_bytes(call):
    """The most memory that a call holds at once on one thread, its result included.

    The kernels must be loaded already. NumPy and Numba both report their arrays to tracemalloc.
    """
    with threads(1):
        tracemalloc.start()
        try:
            call()
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
