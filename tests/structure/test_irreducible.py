import numpy as np
import pytest

from tenrho import Hypergraph, Tensor, irreducible_partition, partition
from tests import reference
from tests.structure import definitions, patterns


def check_theorem(pattern, found):
    """Theorem 5.5 word for word, and that no irreducible set spans two blocks."""
    blocks = list(found)
    assert sorted(np.concatenate(blocks)) == list(range(len(pattern)))
    for q, block in enumerate(blocks):
        assert definitions.irreducible(reference.induced(pattern, block))
        for later in blocks[q + 1 :]:
            assert not pattern[np.ix_(later, *[block] * (pattern.ndim - 1))].any()
    for subset in map(np.flatnonzero, definitions.subsets(min(len(pattern), 5))):
        if len(set(found.labels[subset])) > 1:
            assert not definitions.irreducible(reference.induced(pattern, subset))


@pytest.mark.parametrize("order", [2, 3, 4])
def test_tensors(order):
    rng, counts = np.random.default_rng(order), set()
    for _ in range(400):
        pattern = patterns.tensor(rng, order, rng.integers(1, 8))
        found = irreducible_partition(pattern)
        check_theorem(pattern, found)
        counts.add(len(found))
    assert counts >= {1, 2, 3, 4, 5, 6}


@pytest.mark.parametrize("largest", [2, 3, 4])
def test_hypergraphs(largest):
    rng = np.random.default_rng(largest)
    for _ in range(200):
        n = int(rng.integers(1, 8))
        edges = patterns.edges(rng, largest, n)
        found = irreducible_partition(Hypergraph(edges, nodes=range(n)))
        check_theorem(definitions.adjacency(edges, n), found)


def test_every_tensor_of_order_3_on_two_indices():
    for bits in definitions.subsets(8):
        pattern = bits.reshape(2, 2, 2)
        check_theorem(pattern, irreducible_partition(pattern))


def test_example_5_1_has_two_irreducible_blocks_and_one_weakly_irreducible():
    T = Tensor([[0, 0, 0, 1, 1], [0, 0, 1, 0, 1], [0, 1, 0, 0, 1]], [1, 4, 4, 4, 1])
    assert [block.tolist() for block in irreducible_partition(T)] == [[1], [0]]
    assert len(partition(T)) == 1
    assert type(irreducible_partition(T)) is type(partition(T))


def test_a_long_chain_comes_in_its_only_order():
    """Each pair holds the tail of an entry whose head is in the pair before."""
    n = 200_000
    j = np.arange(0, n, 2)
    coords = np.hstack([[j, j + 1, j + 1], [j + 1, j, j], [j[:-1], j[1:], j[1:] + 1]])
    names = np.random.default_rng(0).permutation(n)
    labels = irreducible_partition(Tensor(names[coords])).labels
    np.testing.assert_array_equal(labels[names], np.arange(n) // 2)
