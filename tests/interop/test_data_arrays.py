"""xarray's DataArray is aligned by its coordinates."""

import numpy as np
import pytest
import sparse
from numpy.testing import assert_array_equal

from tenrho import as_tensor, centrality, dominant_eigenvalue, spectral_radius

xarray = pytest.importorskip("xarray")
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def labelled(data, *axes):
    names = [f"axis{k}" for k in range(len(axes))]
    coords = {name: list(axis) for name, axis in zip(names, axes, strict=True) if axis is not None}
    return xarray.DataArray(data, coords, names)


def dense(A):
    T = as_tensor(A)
    array = np.zeros(T.shape)
    array[*T.coords] = T.values
    return array


def test_columns_in_another_order_than_the_rows():
    A = xarray.DataArray([[4, 0], [0, 1]], coords={"from": ["a", "b"], "to": ["b", "a"]})
    assert spectral_radius(A).value == pytest.approx(2)
    assert centrality(A) == pytest.approx({"a": 2 / 3, "b": 1 / 3})
    assert dominant_eigenvalue(A.copy(data=[[4, -1], [-1, 1]])).value == pytest.approx(1)


@pytest.mark.parametrize("wrap", [np.asarray, sparse.COO], ids=["dense", "sparse"])
@pytest.mark.parametrize("labels", ["abcd", [7, 5, 9, 1], [0, 1, 2, 3]])
@pytest.mark.parametrize("order", [2, 3, 4])
def test_shuffling_the_axes_changes_nothing(order, labels, wrap):
    rng = np.random.default_rng(order)
    data = rng.integers(3, size=(4,) * order)
    A = labelled(data, *[labels] * order)
    for axis in A.dims[1:]:
        A = A.isel({axis: np.roll(np.arange(4), rng.integers(1, 4))})
    A = A.copy(data=wrap(A.data))
    assert as_tensor(A).nodes == tuple(labels)
    assert_array_equal(dense(A), data)


def test_axes_that_overlap_are_aligned_on_their_union():
    A = labelled(np.eye(3), "abc", "bcd")
    assert as_tensor(A).nodes == tuple("abcd") and spectral_radius(A).value == 0
    assert_array_equal(dense(labelled([[1, 2]], "b", "ab")), [[2, 1], [0, 0]])


def test_dates_are_labels_too():
    days = np.array(["2020-01-01", "2020-01-02"], "datetime64[ns]")
    assert_array_equal(dense(labelled([[4, 0], [0, 1]], days, days[::-1])), [[0, 4], [1, 0]])


@pytest.mark.parametrize(
    ("shape", "axes"),
    [
        ((2, 2), (None, None)),
        ((2, 3), (range(2), range(3))),
        ((2, 3), ("ab", "xyz")),
        ((2, 2, 3), ("ab", "ab", "xyz")),
    ],
)
def test_axes_over_different_sets_or_with_no_labels_go_by_position(shape, axes):
    data = np.arange(np.prod(shape)).reshape(shape)
    assert as_tensor(labelled(data, *axes)).nodes is None
    assert_array_equal(dense(labelled(data, *axes)), data)


def test_one_labelled_axis_names_the_nodes():
    assert as_tensor(labelled(np.eye(2), None, "ba")).nodes == ("b", "a")


@pytest.mark.parametrize(
    ("axes", "message"), [(("ab", "xy"), "matched by position"), (("aa", "aa"), "repeats a label")]
)
def test_a_square_array_that_goes_by_position_despite_its_labels_warns(axes, message):
    with pytest.warns(UserWarning, match=message):
        assert spectral_radius(labelled([[4, 0], [0, 1]], *axes)).value == pytest.approx(4)


@pytest.mark.parametrize(
    ("axes", "message"),
    [
        (("ab", "aa"), "'axis1' repeats a label"),
        (([1, 2], [1, np.nan]), "'axis1' has a missing label"),
        (("ab", "ba", None), "'axis2' has no coordinates"),
    ],
)
def test_axes_that_cannot_be_aligned_are_named(axes, message):
    with pytest.raises(ValueError, match=message):
        as_tensor(labelled(np.ones((2,) * len(axes)), *axes))
