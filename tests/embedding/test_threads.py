import os
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest
import scipy.sparse
from threadpoolctl import threadpool_limits

import tenrho
from tenrho import gallery, threads
from tests.embedding.hosts import hosted, linux_only, threaded
from tests.embedding.workloads import WORKLOADS, all_bits


@cache
def bits_here(name):
    build, method = WORKLOADS[name]
    return all_bits(build(), method)


@pytest.mark.parametrize("name", WORKLOADS)
def test_many_threads_share_one_object(name):
    build, method = WORKLOADS[name]
    # Unused so far, so that the threads also race to fill whatever it caches.
    A, start = build(), threading.Barrier(4)

    def solve(_):
        start.wait()
        return all_bits(A, method)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solve, range(4))) == [bits_here(name)] * 4


@pytest.mark.parametrize("count", [1, 3, 7])
@pytest.mark.parametrize("name", WORKLOADS)
def test_bits_do_not_depend_on_the_number_of_processors(name, count, monkeypatch):
    expected = bits_here(name)
    monkeypatch.setattr(threads, "available", lambda: count)
    monkeypatch.setattr(threads, "_GRAIN", 2_000)
    assert bits_here.__wrapped__(name) == expected


def newton_bits():
    return [bits_here("mesh"), bits_here("mixed edges"), bits_here("random")]


@pytest.mark.parametrize(("openmp", "blas"), [("1", "2"), ("2", "1")])
def test_bits_do_not_depend_on_the_environment(openmp, blas):
    assert hosted(newton_bits, OMP_NUM_THREADS=openmp, OPENBLAS_NUM_THREADS=blas) == newton_bits()


def threads_started(limit):
    """How many threads the process gains by solving a tensor and a hypergraph under a limit."""
    # Entries are given as a matrix, so that threads= covers their conversion as well.
    rng = np.random.default_rng(0)
    matrix = scipy.sparse.coo_array((rng.random(200_000), rng.integers(5_000, size=(2, 200_000))))
    edges = rng.integers(5_000, size=(50_000, 3))
    options = {"threads": 1} if limit == "argument" else {}
    if limit == "affinity":
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    if limit == "threadpoolctl":
        threadpool_limits(1, user_api="openmp")
    before = len(os.listdir("/proc/self/task"))
    tenrho.spectral_radius(matrix, **options)
    tenrho.centrality(tenrho.Hypergraph(edges), **options)
    tenrho.centrality(tenrho.Hypergraph(edges), components="each", **options)
    return len(os.listdir("/proc/self/task")) - before


@linux_only
@threaded
def test_threads_are_used_by_default():
    assert 1 <= hosted(threads_started, None) < len(os.sched_getaffinity(0))


@linux_only
@threaded
@pytest.mark.parametrize("limit", ["argument", "OMP_NUM_THREADS", "threadpoolctl", "affinity"])
def test_a_limit_of_one_starts_no_thread(limit):
    variables = {limit: "1"} if limit == "OMP_NUM_THREADS" else {}
    assert hosted(threads_started, limit, **variables) == 0


@threaded
def test_a_limit_holds_for_its_own_call_and_thread_alone():
    before, seen = threads.available(), set()

    def look(_):
        with ThreadPoolExecutor(1) as other:
            seen.add((threads.available(), other.submit(threads.available).result()))

    tenrho.spectral_radius(gallery.paper_example("6.1"), threads=1, callback=look)
    assert seen == {(1, before)}
    assert threads.available() == before


def test_more_threads_than_processors_are_not_started():
    with threads.limited_to(10**6):
        assert threads.available() <= os.cpu_count()
