"""The two matrices that the paper derives from a tensor."""

from scipy.sparse import csr_array

from tenrho.float_mode import exact_floats
from tenrho.interop.tensors import operator_of


@exact_floats()
def representation(A: object) -> csr_array:
    """The matrix G(T), which shows which indices each row of a tensor depends on.

    Element (i, j) is the sum of the entries whose first index is i and whose other indices
    include j. An entry counts once, even if j occurs in it several times.

    Parameters
    ----------
    A
        Anything that as_tensor takes.

    Returns
    -------
    scipy.sparse.csr_array
        Of shape (n, n).

    Examples
    --------
    >>> from tenrho import Tensor, representation
    >>> representation(Tensor([[0, 0], [1, 0], [1, 1]], [1, 2])).toarray()
    array([[2., 3.],
           [0., 0.]])
    """
    return operator_of(A).representation()


@exact_floats()
def majorization(A: object) -> csr_array:
    """The majorization matrix M(T), whose element (i, j) is T[i, j, ..., j].

    Parameters
    ----------
    A
        Anything that as_tensor takes.

    Returns
    -------
    scipy.sparse.csr_array
        Of shape (n, n).

    Examples
    --------
    >>> from tenrho import Tensor, majorization
    >>> majorization(Tensor([[0, 0], [1, 0], [1, 1]], [1, 2])).toarray()
    array([[0., 1.],
           [0., 0.]])
    """
    return operator_of(A).majorization()
