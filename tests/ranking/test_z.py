"""Kind "z" reaches the limit of the plain iteration soon, or soon says that it has not."""

import numpy as np
import pytest

import tenrho
from tenrho import Hypergraph, centrality, gallery


def plain_limit(T):
    x = np.full(T.n, 1 / T.n)
    for _ in range(3000):
        image = T.apply(x)
        x, change = (x + image / image.sum()) / 2, np.abs(image / image.sum() - x).sum()
        if change < 1e-11:
            return x
    pytest.fail("the reference has not converged")


def counted(T, **options):
    steps = []
    return centrality(T, kind="z", callback=steps.append, **options), len(steps)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(10))
def test_extrapolation_keeps_the_limit(seed):
    rng = np.random.default_rng(seed)
    H = Hypergraph(rng.integers(20, size=(25, 3 + seed % 2)), rng.uniform(0.5, 1.5, 25))
    scores, _ = counted(H)
    assert scores.converged
    assert list(scores.values()) == pytest.approx(plain_limit(H), abs=1e-7)


def test_a_point_that_the_iteration_leaves_is_no_answer():
    """Equal halves nearly solve the equation, but the heavier edge takes all in the end."""
    H = Hypergraph([[0, 1, 2], [3, 4, 5]], [1, 1 + 1e-7])
    with pytest.warns(UserWarning, match="3 of 6 nodes"):
        scores, _ = counted(H)
    assert list(scores.values()) == pytest.approx([0, 0, 0, 1 / 3, 1 / 3, 1 / 3])


def test_a_limit_that_plain_steps_never_reach_in_time():
    """On a loose path of three triples they near the middle edge like a power of their count."""
    scores, count = counted(gallery.loose_path(3).tensor)
    assert scores.converged and count < 200
    assert scores.value == pytest.approx(3**-0.5, rel=1e-9)


@pytest.mark.parametrize("known", [gallery.loose_path(2000), gallery.weighted_cycle(50)])
def test_no_progress_ends_the_iteration(known):
    with pytest.warns(tenrho.ConvergenceWarning, match="larger max_iter"):
        scores, count = counted(known.tensor)
    assert not scores.converged and count < 300


def test_max_iter_lets_it_go_on():
    scores, count = counted(gallery.loose_path(1000).tensor, max_iter=5000)
    assert scores.converged and count > 300
