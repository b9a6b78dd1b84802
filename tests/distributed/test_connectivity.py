"""Blocks and closures from samples, against the same in memory."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components

import tenrho
from tenrho import gallery
from tenrho.distributed import sample
from tenrho.distributed.components import strong_components
from tenrho.distributed.store import Store
from tests import reference
from tests.distributed.cases import both, entries_of, fat_ladder, scattered, triangular


@pytest.fixture
def passes(monkeypatch):
    """What each pass over the entries brought home."""
    states, fold = [], Store.fold

    def recorded(*arguments):
        states.append(fold(*arguments))
        return states[-1]

    monkeypatch.setattr(Store, "fold", recorded)
    return states


def knotted(seed):
    """Entries between near indices, so that blocks of many sizes take several rounds to find."""
    rng = np.random.default_rng(seed)
    n, order, reach = rng.integers(2, 80), rng.integers(2, 5), rng.integers(1, 6)
    heads = rng.integers(n, size=rng.integers(1, 14 * n))
    tails = heads + rng.integers(-reach, rng.integers(1, 3) + 1, size=(order - 1, len(heads)))
    return rng.permutation(n)[np.vstack([heads, tails.clip(0, n - 1)])], np.ones(len(heads)), n


@settings(max_examples=25)
@given(reference.dense_tensors())
def test_blocks_are_those_of_the_papers_algorithm(A):
    found = tenrho.partition(scattered(*entries_of(tenrho.as_tensor(A))))
    assert sorted(map(list, found)) == sorted(map(sorted, reference.blocks(A)))


@settings(max_examples=60)
@given(st.integers(0, 2**32))
def test_blocks_and_closures_need_no_complete_sample(seed):
    T, D = both(*knotted(seed), chunks=3)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sample, "_ENTRIES_AN_INDEX", 1)
        blocks = tenrho.partition(D)
        block = blocks[seed % len(blocks)].astype(np.int32)
        levels = D._operator.closure(block)
    assert np.array_equal(blocks.labels, tenrho.partition(T).labels)
    assert np.array_equal(np.sign(levels), np.sign(T._operator.closure(block)))
    heads, *tails = levels[entries_of(T)[0]]
    grounded = (np.min(tails, axis=0) >= 0) & (np.max(tails, axis=0) < heads)
    assert set(entries_of(T)[0][0, grounded]) == set(np.flatnonzero(levels > 0))


@settings(max_examples=40)
@given(st.integers(0, 2**32))
def test_strong_components_are_scipys(seed):
    T, D = both(*knotted(seed), chunks=3)
    everything, singly = np.zeros(T.n, np.int32), np.arange(T.n, dtype=np.int32)
    found = strong_components(D._operator.store, everything, singly)
    _, expected = connected_components(tenrho.representation(T), connection="strong")
    assert np.array_equal(found[:, None] == found, expected[:, None] == expected)


def core_under_a_ladder():
    ladder, values, n = entries_of(gallery.ladder(1000).tensor)
    core = n + np.random.default_rng(0).integers(300, size=(3, 60_000))
    joints = [[n, n - 2], [n - 2, n], [n - 2, n - 4]]
    return np.hstack([ladder, core, joints]), np.ones(len(values) + 60_002), n + 300


def star():
    spokes = np.repeat(np.arange(1, 1000), 10)
    others = np.random.default_rng(0).integers(1, 1000, len(spokes))
    return (
        np.hstack([[0 * spokes, spokes, others], [spokes, 0 * spokes, 0 * spokes]]),
        np.ones(2 * len(spokes)),
        1000,
    )


@pytest.mark.parametrize(
    ("entries", "most"),
    [
        (entries_of(gallery.ladder(2000).tensor), 2),
        (entries_of(gallery.weighted_cycle(5000).tensor), 2),
        (core_under_a_ladder(), 12),
        (fat_ladder(300, 4), 25),
        (triangular(2000, 50), 40),
        (star(), 12),
    ],
    ids=["ladder", "cycle", "core and ladder", "fat ladder", "triangular", "star"],
)
def test_deep_structure_takes_few_passes_and_small_samples(passes, entries, most):
    T, D = both(*entries)
    assert np.array_equal(tenrho.partition(D).labels, tenrho.partition(T).labels)
    assert len(passes) <= most
    samples = [state for state in passes if isinstance(state, sample.Sample)]
    assert max(len(state.entries) for state in samples) <= 4 * T.n


def test_a_long_chain_closes_in_few_passes_beside_a_dense_block(passes):
    chain = np.arange(3000)
    dense = 3001 + np.random.default_rng(0).integers(200, size=(3, 80_000))
    coords = np.hstack([[chain + 1, chain, chain], dense])
    levels = scattered(coords, np.ones(83_000), 3201)._operator.closure(np.zeros(1, np.int32))
    assert (np.diff(levels[:3001]) > 0).all() and (levels[3001:] == -1).all()
    assert len(passes) <= 3


def test_split_leaves_settled_parts_alone():
    cycles = [[0, 1, 2, 3, 4], [1, 0, 3, 2, 3]]
    labels, unsettled = np.array([0, 0, 2, 2, 2], np.int32), np.arange(5) >= 2
    labels, unsettled = scattered(cycles, np.ones(5), 5)._operator.split(labels, unsettled)
    assert labels[0] == labels[1] and labels[2] == labels[3] and len(set(labels)) == 3
    assert not unsettled.any()
