"""threadpoolctl finds the pool, reports the threads that tenrho would use, and limits them."""

import ctypes
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from tenrho import threads
from tests.embedding.hosts import hosted, threaded

needs_affinity = pytest.mark.skipif(sys.platform == "darwin", reason="macOS has no affinity")


def reported_and_used():
    (ours,) = [each for each in threadpool_info() if "libgomp_limit" in each["filepath"]]
    return [ours["num_threads"], threads.thread_count(10**12)]


@contextmanager
def on_one_processor():
    if sys.platform == "win32":
        kernel32, process = ctypes.WinDLL("kernel32"), ctypes.c_void_p(-1)
        before, whole = ctypes.c_size_t(), ctypes.c_size_t()
        assert kernel32.GetProcessAffinityMask(process, ctypes.byref(before), ctypes.byref(whole))
        set_affinity, one = kernel32.SetProcessAffinityMask, before.value & -before.value
        one = ctypes.c_size_t(one)
    else:
        set_affinity, process, before = os.sched_setaffinity, 0, os.sched_getaffinity(0)
        one = {min(before)}
    set_affinity(process, one)
    try:
        yield
    finally:
        set_affinity(process, before)


@threaded
@pytest.mark.parametrize("user_api", [None, "openmp"])
def test_a_limit_holds_for_its_own_block_and_thread(user_api):
    before = threads.available()
    with threadpool_limits(1, user_api=user_api), ThreadPoolExecutor(1) as other:
        assert reported_and_used() == [1, 1]
        assert other.submit(reported_and_used).result() == [before, before]
        with threadpool_limits(2, user_api=user_api):
            assert reported_and_used() == [2, 2]
        assert reported_and_used() == [1, 1]
    assert reported_and_used() == [before, before]


def test_a_limit_above_the_processors_is_not_reported():
    with threadpool_limits(10**4, user_api="openmp"):
        reported, used = reported_and_used()
    assert reported == used <= os.cpu_count()


@needs_affinity
def test_the_count_follows_the_affinity():
    with on_one_processor():
        assert reported_and_used() == [1, 1]


def test_the_count_follows_a_cpu_quota(monkeypatch):
    monkeypatch.setattr(threads, "_quota", lambda: 1)
    assert reported_and_used() == [1, 1]


@pytest.mark.parametrize("variable", ["OMP_NUM_THREADS", "OMP_THREAD_LIMIT"])
def test_the_count_follows_the_environment(variable):
    assert hosted(reported_and_used, **{variable: "1"}) == [1, 1]


@threaded
@needs_affinity
@pytest.mark.parametrize("user_api", ["openmp", "blas"])
def test_the_end_of_a_limit_does_not_freeze_the_count(user_api):
    """threadpoolctl restores every library that it found, even one that it did not limit."""
    before = reported_and_used()
    with on_one_processor(), threadpool_limits(1, user_api=user_api):
        assert reported_and_used() == [1, 1]
    assert reported_and_used() == before
