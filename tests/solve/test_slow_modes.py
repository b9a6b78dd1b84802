"""Slow modes that a residual does not show: the proven error covers each of them."""

import itertools

import numpy as np
import pytest
from scipy.sparse import csr_array

from tenrho import Tensor
from tests.solve.checks import solved


def assert_covered(result, messages, x):
    """The proven error holds, and there is a warning just where it is above the threshold."""
    # x itself is rounded, and its formula may lose some digits.
    assert np.abs(result.vector - x / x.sum()).sum() <= result.vector_error + 1e-12
    assert bool(messages) == (result.vector_error > 1e-6)


def two_wells(seed, depth, size=60):
    """Two clusters at the ends of a chain that drifts towards them, and the planted vector."""
    rng, n = np.random.default_rng(seed), 2 * size + 2 * depth
    W, i = np.zeros((n, n)), np.arange(size)
    for start in 0, n - size:
        W[start : start + size, start : start + size] = rng.random((size, size)) < 0.1
        W[start + i, start + (i + 1) % size] = 1
    for k in range(size - 1, n - size):
        W[k, k + 1], W[k + 1, k] = (1, 4) if k < n // 2 else (4, 1)
    np.fill_diagonal(W, 0)
    np.fill_diagonal(W, 24 - W.sum(axis=1))
    i = np.arange(n)
    x = 2.0 ** -(np.minimum(i - size + 1, n - size - i).clip(0) + (i > n // 2))
    return csr_array(W * x[:, None] / x), x / x.sum()


@pytest.mark.parametrize("tol", [1e-4, 1e-8, None])
@pytest.mark.parametrize("depth", [8, 14, 17, 20])
def test_a_condition_beyond_the_gap_is_seen(depth, tol):
    for seed in range(3):
        A, x = two_wells(seed, depth)
        result, messages = solved(A, tol=tol)
        assert_covered(result, messages, x)
        assert bool(messages) == (depth > 8)


@pytest.mark.parametrize("size", [1, 40])
@pytest.mark.parametrize("order", [2, 3, 4])
def test_groups_that_are_equally_far_from_the_pin(order, size):
    # A cycle feeds a loop and a pair of nearly its radius, which come to hold most of x.
    i = np.arange(size)
    arcs = [(1, 1), (2, 3), (3, 2), (1, 0), (2, 0), (3, 0)]
    heads = np.concatenate([i, *(head * size + i for head, _ in arcs)])
    tails = np.concatenate([(i + 1) % size, *(tail * size + i for _, tail in arcs)])
    for bits, (p, q) in itertools.product(range(20, 46, 3), [(2, 2), (2, 1), (3, 4)]):
        e = 2.0**-bits
        a = 1 - e
        T = Tensor([heads, *[tails] * (order - 1)], np.repeat([1, a, a, a, 1, p, q], size))
        powers = [e, 1, (p + a * q) / (1 + a), (q + a * p) / (1 + a)]
        x = np.repeat(powers, size) ** (1 / (order - 1))
        x /= x.sum()
        for options in {}, {"method": "newton"}, {"x0": x * np.repeat([1, 1.005, 1, 1], size)}:
            result, messages = solved(T, **options)
            assert_covered(result, messages, x)
            assert e < 1e-9 or np.abs(result.vector - x).sum() < 1e-5
            assert e < 1e-7 or not messages


@pytest.mark.parametrize("skew", [1, 2])
def test_a_slow_mode_that_the_random_vector_hardly_holds(skew):
    n, link, lead = 400, 2.0**-23, 2.0**-34
    draws = np.random.default_rng(0).standard_normal(n)
    differences = np.abs(np.subtract.outer(draws, draws))
    for i, j in np.argwhere((differences > 2e-3) & (differences < 5e-3))[:20]:
        # Two hubs on a light ring. Every row of W sums to 1, so x is the vector of A.
        W, ring, x = np.zeros((n, n)), np.delete(np.arange(n), [i, j]), np.full(n, 2.0**-20)
        W[ring, np.roll(ring, 1)] = W[np.roll(ring, 1), ring] = 1 / 8
        W[ring[::2], i] = W[ring[1::2], j] = 3 / 4
        x[[i, j]] = 1
        W[[i, j]] = W[:, [i, j]].T * x**2 * skew
        W[i, j] = W[j, i] = link
        W[[i, j], [i, j]] = 1 - W[[i, j]].sum(axis=1)
        A = W * x[:, None] / x
        A[i, i] += lead
        values, vectors = np.linalg.eig(A)
        exact = vectors[:, values.real.argmax()].real
        result, messages = solved(csr_array(A), x0=x)
        assert not messages and np.abs(result.vector - exact / exact.sum()).sum() < 1e-5


@pytest.mark.parametrize("size", [1000, 20_000])
@pytest.mark.parametrize("lag", [1e-11, 1e-13])
def test_a_large_class_of_a_quotient_counts_in_full(size, lag):
    # A loop feeds a cycle of nearly its radius, and the two have about equal shares.
    i, a = np.arange(1, size + 1), 1 - lag
    coords = np.hstack([[[0], [0]], [i, i % size + 1], [i, 0 * i]])
    x = np.repeat([1, lag / size / (1 - a)], [1, size])
    result, _ = solved(Tensor(coords, np.repeat([1, a, lag / size], [1, size, size])))
    assert np.abs(result.vector - x / x.sum()).sum() <= 10 * result.vector_error


@pytest.mark.parametrize("size", [30, 100])
def test_a_slower_group_without_mass_hides_no_other(size):
    shift = np.roll(np.eye(size), 1, axis=0)
    link, lead = 2.0**-26, 2.0**-35
    radii = np.diag([1 - link + lead, 1 - link, 1 - 1e-9])
    links = np.array([[0, link, 1e-17], [link, 0, 0], [1e-17, 0, 0]])
    A = np.kron(radii, (shift + shift.T) / 2) + np.kron(links, np.eye(size))
    shares = np.abs(np.linalg.eigh(radii - np.eye(3) + links)[1][:, -1])
    result, messages = solved(A, x0=np.repeat([1, 1, 1e-8], size))
    error = np.abs(result.vector - np.repeat(shares / shares.sum() / size, size)).sum()
    assert error < 1e-5 and not messages


@pytest.mark.parametrize("size", range(99, 107))
def test_a_slow_index_without_mass_may_deserve_it_all(size):
    # The last index has the greatest radius, and is joined to the cluster by almost nothing.
    A = np.zeros((size + 2, size + 2))
    A[:size, :size] = np.roll(np.eye(size), 1, axis=0) / 2 + 0.5 / size
    A[size, [0, size]] = 1e12, 1 - 1e-3
    A[-1, -1], A[-1, 0], A[0, -1] = 1 + 1e-11, 1e-80, 1e-80
    result, messages = solved(A)
    assert result.vector[-1] > 1 - 1e-6
    assert result.vector_error < 1e-6 and not messages


@pytest.mark.parametrize("size", [2500, 5000])
def test_a_slow_heavy_index_hides_no_tie_of_large_groups(size):
    link, lead, lag = 2.0**-32, 2.0**-42, 2.0**-24
    rng, i = np.random.default_rng(0), np.arange(size)
    shuffled, last, feed = rng.permutation(size), 2 * size, lag * 2 * size / 9
    entries = [([last, last], [last, 0], [1 - lag, feed])]
    for start, extra in (0, lead), (size, 0):
        a, rows = rng.integers(256, 768, size) / 1024, start + i
        entries += [(rows, start + shuffled, a + extra), (rows, np.roll(rows, 1), 1 - a)]
        entries += [(rows, size - start + i, np.full(size, link))]
    heads, tails, values = map(np.concatenate, zip(*entries, strict=True))
    rise = lead / 2 + np.hypot(lead / 2, link)
    x = np.repeat([1, link / rise, feed / (rise + lag)], [size, size, 1])
    result, messages = solved(Tensor([heads, tails], values))
    assert_covered(result, messages, x)
    assert "nearly tied" in messages[0]


@pytest.mark.parametrize("seed", [8, 190, 216])
def test_light_groups_that_heavy_indices_follow(seed):
    # Two nearly tied cores, a heavy reader of each, and a slower index that all the rest read.
    n, size, link, lead, rate, lag = 5000, 20, 2.0**-29, 2.0**-40, 2.0**-35, 2.0**-12
    labels = np.random.default_rng(seed).permutation(n)
    a, b, readers, slow, rest = np.split(labels, np.cumsum([size, size, 2, 1]))
    entries = [(a, np.roll(a, 1), 0.5 - link + lead), (b, np.roll(b, 1), 0.5 - link)]
    entries += [(a, np.roll(a, 7), 0.5), (b, np.roll(b, 7), 0.5), (a, b, link), (b, a, link)]
    entries += [(readers, readers, 1 - lag), (readers, [a[0], b[0]], 2**30 * lag)]
    entries += [(slow, slow, 1 - rate), (slow, a[:1], rate), (rest, 0 * rest + slow, 1.0)]
    heads, tails, values = np.hstack([np.broadcast_arrays(*entry) for entry in entries])
    rise, x = lead / 2 + np.hypot(lead / 2, link), np.ones(n)
    x[b] = link / rise
    x[readers] = x[[a[0], b[0]]] * 2**30 * lag / (lag + rise - link)
    x[slow] = x[rest] = rate / (rate + rise - link)
    result, messages = solved(Tensor(np.array([heads, tails], int), values))
    assert_covered(result, messages, x)
    assert "nearly tied" in messages[0]


def test_running_out_of_iterations_leaves_no_silent_error():
    A, x = two_wells(0, 10, size=20)
    for limit in range(1, 20):
        result, messages = solved(A, tol=1e-4, max_iter=limit)
        assert np.abs(result.vector - x).sum() <= result.vector_error
        assert bool(messages) == (result.vector_error > 1e-6)
