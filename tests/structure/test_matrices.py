from hypothesis import given
from numpy.testing import assert_allclose

import tenrho
from tests import reference


@given(reference.dense_tensors())
def test_matrices_equal_their_definitions(A):
    for name in "representation", "majorization":
        matrix, expected = getattr(tenrho, name)(A), getattr(reference, name)(A)
        assert_allclose(matrix.toarray(), expected, rtol=1e-13)
        assert matrix.nnz == (expected > 0).sum()
        assert matrix.has_canonical_format
