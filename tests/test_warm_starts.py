"""x0 may be the scores of another window, in which nodes have come and gone."""

import pandas as pd
import pytest

import tenrho
from tenrho.arrays import warm_start

STAR = tenrho.Hypergraph([["hub", leaf] for leaf in "abcd"])
EARLIER = {"gone": 0.3, "hub": 0.4, "b": 0.2, "a": 0.0, "c": 0.1}

CALLS = [
    tenrho.spectral_radius,
    tenrho.centrality,
    tenrho.dominant_eigenvalue,
    tenrho.sensitivity,
    tenrho.hopm,
]


@pytest.mark.parametrize("container", [dict, pd.Series])
@pytest.mark.parametrize("call", CALLS)
def test_nodes_may_come_and_go(call, container):
    assert call(STAR, x0=container(EARLIER)).value == pytest.approx(2, abs=1e-6)
    with pytest.raises(ValueError, match="no value for any node, such as 'a'"):
        call(STAR, x0=container({"x": 1.0, "y": 1.0}))
    with pytest.raises(ValueError, match=r"x0\['b'\] is negative"):
        call(STAR, x0=container({"b": -1.0}))


def test_a_new_node_starts_from_the_median():
    assert warm_start(EARLIER, STAR.nodes).tolist() == [0.2, 0.2, 0.1, 0.2, 0.4]
    assert warm_start({"a": 0, "gone": 1}, ["a", "b"]).tolist() == [1, 1]
    assert warm_start({"b": 1, "a": 0}, ["a", "b"]).tolist() == [0, 1]
    assert warm_start({2: 3.0, 1: 4.0, 7: 1.0}, None, 3).tolist() == [3, 4, 3]


def test_the_start_is_used():
    """A leaf scores half of the hub, which is also the median of the scores that are given."""
    steps = []
    tenrho.spectral_radius(STAR, x0={"hub": 2, "a": 1, "b": 1, "gone": 9}, callback=steps.append)
    assert steps[0].lower == pytest.approx(2) == steps[0].upper
