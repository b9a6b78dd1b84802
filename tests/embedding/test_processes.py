import copy
import multiprocessing
import pickle

import joblib
import numpy as np
import pytest

import tenrho
from tenrho import gallery
from tests.embedding.hosts import hosted, linux_only
from tests.embedding.workloads import WORKLOADS, all_bits, digest, result_bits, solved_bits

COPIERS = {
    "deepcopy": copy.deepcopy,
    **{f"protocol {k}": lambda A, k=k: pickle.loads(pickle.dumps(A, k)) for k in (2, 5)},
}


def inputs():
    return [WORKLOADS[name][0]() for name in ("random", "uniform edges", "long edges")]


def solved_in_pool(start_method):
    """The bits here, where the threads run first, and then those of the workers."""
    tensors = inputs()
    here = [solved_bits(A) for A in tensors]
    with multiprocessing.get_context(start_method).Pool(1) as pool:
        return here, [result_bits(r) for r in pool.map(tenrho.spectral_radius, tensors)]


@linux_only
@pytest.mark.parametrize("start_method", ["fork", "spawn"])
def test_multiprocessing_after_a_threaded_call(start_method):
    here, there = hosted(solved_in_pool, start_method)
    assert there == here


def solved_by_joblib():
    tensors = inputs()
    # So low a max_nbytes hands the workers read-only memory maps.
    jobs = joblib.Parallel(2, max_nbytes=100)(map(joblib.delayed(tenrho.spectral_radius), tensors))
    return [solved_bits(A) for A in tensors], [result_bits(r) for r in jobs]


def test_joblib():
    here, there = hosted(solved_by_joblib)
    assert there == here


@pytest.mark.parametrize("copier", COPIERS.values(), ids=COPIERS)
def test_tensors_and_results_survive_copying(copier):
    H = tenrho.Hypergraph([["a", "b", "c"], ["c", "d"], ["e"]], [1, 2, 0.5], nodes=[*"fedcba"])
    for A in gallery.paper_example("6.1"), H:
        assert all_bits(copier(A)) == all_bits(A)
        result, classes, blocks = tenrho.spectral_radius(A), tenrho.classify(A), tenrho.partition(A)
        assert result_bits(copier(result)) == result_bits(result)
        assert not copier(result).vector.flags.writeable
        assert str(copier(classes)) == str(classes)
        assert digest(*copier(blocks)) == digest(*blocks)
    assert copier(H).nodes == H.nodes
    estimate = tenrho.hopm(gallery.paper_example("5.1"))
    assert np.array_equal(copier(estimate).history.upper, estimate.history.upper)


@pytest.mark.parametrize("name", ["random", "mixed edges", "long edges"])
def test_a_used_object_loads_from_read_only_buffers(name):
    A, buffers = WORKLOADS[name][0](), []
    expected = solved_bits(A)
    head = pickle.dumps(A, 5, buffer_callback=buffers.append)
    assert solved_bits(pickle.loads(head, buffers=[bytes(b.raw()) for b in buffers])) == expected
