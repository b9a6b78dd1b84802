import signal
import time

import pytest

import tenrho
from tenrho import gallery, threads
from tests.embedding.hosts import hosted, linux_only
from tests.embedding.workloads import WORKLOADS, hypergraph, solved_bits

# Each of these would take hours.
ENDLESS = {
    "spectral_radius": lambda A: tenrho.spectral_radius(A, method="hopm", max_iter=10**9),
    "hopm": lambda A: tenrho.hopm(A, atol=1e-12, max_iter=10**9),
}


def interrupted(call, after):
    """The processor time from a Ctrl-C, so far into the call, to its KeyboardInterrupt.

    None if the call ended first. Processor time does not depend on how busy the machine is.
    """
    signal.signal(signal.SIGPROF, signal.default_int_handler)
    start = time.process_time()
    try:
        signal.setitimer(signal.ITIMER_PROF, after)
        call()
        signal.setitimer(signal.ITIMER_PROF, 0)
    except KeyboardInterrupt:
        return time.process_time() - start - after
    return None


def stop_endless(name):
    T, radius = gallery.loose_path(30_000)
    delay = interrupted(lambda: ENDLESS[name](T), 0.3)
    r = tenrho.spectral_radius(T)
    return delay, r.converged and r.lower <= radius <= r.upper


@linux_only
@pytest.mark.parametrize("name", ENDLESS)
def test_ctrl_c_stops_a_long_solve(name):
    delay, solved_afterwards = hosted(stop_endless, name, OPENBLAS_NUM_THREADS="1")
    assert delay < 1
    assert solved_afterwards


def stop_everywhere(name):
    """Interrupt one object ever later, until its solve gets through."""
    build, method = WORKLOADS[name]
    expected, A = solved_bits(build(), method=method), build()
    before, stops = threads.available(), 0
    while interrupted(lambda: solved_bits(A, method=method, threads=1), 1e-3 * 1.5**stops):
        stops += 1
    return stops, solved_bits(A, method=method) == expected, threads.available() == before


@linux_only
@pytest.mark.parametrize("name", ["reducible", "mesh", "mixed edges", "long edges"])
def test_an_object_is_unharmed_wherever_it_is_interrupted(name):
    stops, same_bits, same_threads = hosted(stop_everywhere, name)
    assert stops > 0
    assert same_bits
    assert same_threads


@pytest.mark.parametrize("method", ["auto", "hopm", "newton"])
@pytest.mark.parametrize("kind", [KeyboardInterrupt, StopIteration, ValueError, MemoryError])
@pytest.mark.parametrize("solve", [tenrho.spectral_radius, tenrho.centrality])
def test_an_exception_in_a_callback_reaches_the_caller(solve, kind, method):
    H, error = hypergraph(20, [2, 3, 4] * 20), kind("from the callback")
    expected = solved_bits(H)

    def fail(step):
        if step.iteration == 2:
            raise error

    with pytest.raises(kind) as caught:
        solve(H, method=method, callback=fail)
    assert caught.value is error
    assert solved_bits(H) == expected


def test_a_callback_may_solve_the_same_tensor():
    T, inner = gallery.paper_example("6.1"), set()
    outer = solved_bits(T, callback=lambda _: inner.add(solved_bits(T)))
    assert inner == {outer}
