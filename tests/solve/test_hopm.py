import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tenrho import ConvergenceWarning, gallery, hopm

# The paper's Table 2, for the first block of Example 6.1.
UPPER = [6.000, 5.200, 4.974, 4.905, 4.883, 4.876, 4.874] + [4.873] * 7
LOWER = [4.000, 4.571, 4.774, 4.841, 4.863, 4.870, 4.872] + [4.873] * 7
GAP = """2.000 6.286e-1 2.002e-1 6.383e-2 2.035e-2 6.491e-3 2.070e-3 6.602e-4 2.106e-4 6.715e-5
    2.141e-5 6.830e-6 2.178e-6 6.946e-7"""
RESIDUAL = """1.414 1.134e-1 3.573e-2 1.143e-2 3.641e-3 1.162e-3 3.704e-4 1.181e-4 3.767e-5 1.201e-5
    3.832e-6 1.222e-6 3.897e-7 1.243e-7"""


def test_table_2():
    h = hopm(gallery.paper_example("6.1").induced([0, 1]))
    upper, lower = h.history.upper, h.history.lower
    assert (h.iterations, h.converged) == (14, True)
    assert (upper.round(3).tolist(), lower.round(3).tolist()) == (UPPER, LOWER)
    for computed, printed in (upper - lower, GAP), (h.history.residual, RESIDUAL):
        assert [float(f"{v:.3e}") for v in computed] == list(map(float, printed.split()))
    assert h.lower <= 1 + math.sqrt(15) <= h.upper
    assert_allclose(h.vector, [0.4681, 0.5319], atol=5e-5)


def test_a_block_of_one_index_takes_one_iteration():
    h = hopm(gallery.paper_example("6.1").induced([2]))
    assert (h.value, h.iterations, h.vector.tolist()) == (4, 1, [1])


def test_the_start_is_used_as_given():
    h = hopm([[1, 3], [5, 1]], x0=[2, 4])
    assert (h.history.upper[0], h.history.lower[0]) == (7, 3.5)
    assert h.history.residual[0] == pytest.approx(1.75 * math.hypot(2, 4))


@pytest.mark.parametrize(
    ("A", "shift", "rho"), [([[0, 4], [1, 0]], 0, 2), ([[9, 0], [0, 0]], 1, 9)]
)
def test_periodic_or_reducible_input_ends_with_true_bounds(A, shift, rho):
    with pytest.warns(ConvergenceWarning, match="spectral_radius"):
        h = hopm(A, shift=shift, max_iter=500)
    assert not h.converged
    assert h.lower <= rho <= h.upper
    assert np.isfinite(h.vector).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shift": -1}, "shift"),
        ({"shift": 0}, "row 1"),
        ({"atol": np.nan}, "atol"),
        ({"max_iter": 0}, "max_iter"),
        ({"x0": [1, 0]}, r"x0\[1\]"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        hopm([[1, 1], [0, 0]], **options)
