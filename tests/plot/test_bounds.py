import warnings

import numpy as np
import pytest

from tenrho import (
    ConvergenceWarning,
    dominant_eigenvalue,
    gallery,
    hopm,
    plot,
    singular_value,
    spectral_radius,
)

pytestmark = pytest.mark.filterwarnings("error")

MATRIX = np.array([[1.0, 3], [5, 1]])


def heights(ax):
    """Where the upper and the lower bound are drawn, from 0 at the bottom to 1 at the top."""
    ax.figure.draw_without_rendering()
    to_axes = ax.transData + ax.transAxes.inverted()
    return [to_axes.transform(line.get_xydata())[:, 1] for line in ax.lines]


def test_the_lines_are_the_history_and_each_digit_takes_the_same_height(ax):
    result = hopm(MATRIX)
    assert plot.convergence(result, ax=ax) is ax
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), result.history.upper)
    np.testing.assert_array_equal(ax.lines[1].get_ydata(), result.history.lower)
    np.testing.assert_array_equal(ax.lines[0].get_xdata(), range(1, 15))
    steps = -np.diff(heights(ax)[0])[1:10]  # the convergence is linear
    assert steps.min() > 0.9 * steps.max() > 0
    assert ax.get_title().endswith("= 4.87298 after 14 iterations")


def test_each_tick_names_its_own_distance(ax):
    result = spectral_radius(MATRIX)
    plot.convergence(result, ax=ax)
    named = [float(text.get_text().replace("\N{MINUS SIGN}", "-")) for text in ax.get_yticklabels()]
    np.testing.assert_allclose(ax.get_yticks() / result.value - 1, named, rtol=0.05)
    assert len(named) >= 5


@pytest.mark.parametrize(
    "A",
    [
        MATRIX * 1e-300,
        MATRIX * 1e-200,
        MATRIX * 1e200,
        MATRIX * 1e300,
        np.ones((3, 3, 3)),
        np.zeros((2, 2)),
        [[0, 1], [0, 0]],
        [[2]],
    ],
)
def test_both_bounds_are_in_view_at_any_scale(ax, A):
    plot.convergence(spectral_radius(A), ax=ax)
    upper, lower = heights(ax)
    assert len(upper) and (lower >= 0).all() and (lower <= upper).all() and (upper <= 1).all()


def test_bounds_that_start_far_apart(ax):
    plot.convergence(spectral_radius([[0, 1e300], [1e-300, 0]]), ax=ax)
    upper, lower = heights(ax)
    assert 0 < lower[-1] <= upper[-1] < 1


def test_an_unfinished_result_claims_no_digits(ax):
    with pytest.warns(ConvergenceWarning):
        result = hopm(MATRIX, max_iter=1)
    plot.convergence(result, ax=ax)
    assert ax.get_title().endswith("between 3.99999 and 6.00001 after 1 iteration")


def test_anything_else_is_refused(ax):
    with pytest.raises(TypeError, match="spectral_radius or hopm"):
        plot.convergence(MATRIX, ax=ax)


@pytest.mark.parametrize("max_iter", [3, 1000])
def test_the_legend_covers_no_curve(ax, max_iter):
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        result = hopm([[1, 2], [30, 0.1]], max_iter=max_iter)
    plot.convergence(result, ax=ax)
    ax.figure.draw_without_rendering()
    box = ax.get_legend().get_window_extent()
    for line in ax.lines:
        assert ax.transData.transform(line.get_xydata())[:, 1].min() > box.y1


def test_a_singular_value_is_called_sigma(ax):
    plot.convergence(singular_value([[3, 4]]), ax=ax)
    assert ax.get_title().startswith("\N{GREEK SMALL LETTER SIGMA} = 5 after")


@pytest.mark.parametrize("scale", [1e-300, 1, 1e5, 1e300])
@pytest.mark.parametrize("value", [-7, 0, 2])
def test_a_dominant_eigenvalue_of_any_sign_gives_each_digit_the_same_height(ax, value, scale):
    generator = np.array([[-1, 3], [1, -3]])
    result = dominant_eigenvalue(scale * (generator + value * np.eye(2)), method="hopm")
    plot.convergence(result, ax=ax)
    upper, lower = heights(ax)
    assert (lower >= 0).all() and (lower <= upper).all() and (upper <= 1).all()
    steps = -np.diff(upper)[2:8]
    assert steps.min() > 0.8 * steps.max() > 0
    assert ax.get_title().startswith("\N{GREEK SMALL LETTER LAMDA}")


def test_an_unfinished_negative_eigenvalue_claims_no_digits(ax):
    with pytest.warns(ConvergenceWarning):
        result = dominant_eigenvalue([[-9, 3], [1, -9]], max_iter=1)
    plot.convergence(result, ax=ax)
    assert ax.get_title().endswith("between -8.00001 and -5.99999 after 1 iteration")


def test_the_phases_are_marked():
    result = spectral_radius(gallery.grid_power(30).tensor, method="newton")
    names = [f"{phase.job}: {phase.method}" for phase in result.work if phase.iterations]
    assert len(names) > 1
    assert [text.get_text() for text in plot.convergence(result).texts] == names
