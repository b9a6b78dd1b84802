"""batch.sensitivity: how the radius of each of many small matrices moves with each entry."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import logsumexp

from tenrho._kernels.small import many as kernel
from tenrho.arrays import Floats, Mask
from tenrho.batch.doubts import INEXACT, NOT_CONVERGED, solve_alone, warn_once
from tenrho.batch.items import Items, items_of
from tenrho.solve import small
from tenrho.solve.options import Options
from tenrho.solve.result import Result, _Record
from tenrho.solve.run import VECTOR_TOL
from tenrho.threads import limited_to


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivities(_Record):
    """What batch.sensitivity returns: the answers for k matrices. It is frozen, and len() is k.

    The last four attributes are single arrays, (k, n) or (k, n, n), if the matrices came as one
    array. Otherwise they are tuples of arrays.

    Attributes
    ----------
    value : ndarray
        The spectral radius rho of each matrix. Every number of a skipped item is NaN.
    converged : ndarray
        Whether the bounds on rho met the default tolerance. It is False for a skipped item.
    tied : ndarray
        Whether rho is 0, or several blocks may have it. The derivatives are then NaN.
    left, right : ndarray or tuple of ndarray
        The whole left and right eigenvectors. Each sums to 1.
    gradient : ndarray or tuple of ndarray
        The derivative of rho with respect to each entry, including the entries that are 0.
    elasticity : ndarray or tuple of ndarray
        The change of rho in percent when an entry grows by 1%. They sum to 1 for each matrix.

    Examples
    --------
    >>> import tenrho
    >>> g = tenrho.batch.sensitivity([[[0.688, 8], [0, 0]], [[3]]])
    >>> g
    Sensitivities(2 items, 0 tied)
    >>> g.left[0].round(4), g.right[0]
    (array([0.0792, 0.9208]), array([1., 0.]))
    """

    value: Floats
    converged: Mask
    tied: Mask
    _vectors: Floats
    _derivatives: Floats
    #: Only for their sizes: the entries are not kept.
    _items: Items

    @cached_property
    def left(self) -> Any:
        """The left eigenvectors."""
        return self._items.vectors(self._vectors[0])

    @cached_property
    def right(self) -> Any:
        """The right eigenvectors."""
        return self._items.vectors(self._vectors[1])

    @cached_property
    def gradient(self) -> Any:
        """The derivatives of rho with respect to the entries."""
        return self._items.matrices(self._derivatives[0])

    @cached_property
    def elasticity(self) -> Any:
        """The change of rho in percent when each entry grows by 1%."""
        return self._items.matrices(self._derivatives[1])

    def __len__(self) -> int:
        return len(self.value)

    def __repr__(self) -> str:
        return (
            f"Sensitivities({len(self):,} item{'s' * (len(self) != 1)}, {self.tied.sum():,} tied)"
        )


def sensitivity(
    many: Iterable[Any], *, threads: int | None = None, skip_invalid: bool = False
) -> Sensitivities:
    """The eigenvectors, derivatives and elasticities of each of many small nonnegative matrices.

    Let w and x be the left and right eigenvectors. The derivative of rho with respect to A[i, j]
    is w_i x_j / (w . x), and the elasticity is that derivative times A[i, j] / rho. The 1-norm
    error of each vector is proven to be at most 1e-6, or else there is a warning. No bounds are
    proven for the derivatives.

    Parameters
    ----------
    many
        An array of shape (k, n, n), or a sequence of square matrices of any sizes.
    threads
        The most threads to use. The result is the same for any number of threads.
    skip_invalid
        Give NaN for a matrix with a negative, infinite or NaN entry, in place of an error.

    Returns
    -------
    Sensitivities
        The radii, both eigenvectors, the gradients and the elasticities.

    Raises
    ------
    ValueError
        If an item is not a square matrix, or has an entry that is not valid. The message names
        the place.

    Warns
    -----
    ConvergenceWarning
        Once for the whole batch, if some items are tied, did not converge, or have a vector whose
        error may be above 1e-6.

    Examples
    --------
    >>> import numpy as np
    >>> import tenrho
    >>> g = tenrho.batch.sensitivity(np.array([[[0, 4], [1, 0]], [[1, 1], [1, 1]]]))
    >>> g.gradient[0].round(6).tolist(), g.elasticity[1].round(6).tolist()
    ([[0.5, 0.25], [1.0, 0.5]], [[0.25, 0.25], [0.25, 0.25]])
    """
    with limited_to(threads):
        items, options = items_of(many, skip_invalid, matrices=True), Options()
        flags = np.zeros((3, len(items.sides)), np.bool_)
        values = np.full((1, len(items.sides)), np.nan)
        vectors = np.full((2, items.places[-1]), np.nan)
        derivatives = np.full((2, len(items.entries)), np.nan)
        if len(items.entries):
            outputs = flags, values, vectors, derivatives
            kernel.sensitivities(items, small.goal(options), *outputs, items.threads())

        converged, tied, inexact = flags
        for k in np.flatnonzero(~(converged | items.invalid)).tolist():
            A = items.array(k)
            left, right = solve_alone(A.T, k, options), solve_alone(A, k, options)
            values[0, k], converged[k] = right.value, left.converged and right.converged
            vectors[:, items.indices(k)] = left.vector, right.vector
            tied[k] = max(left._contenders, right._contenders) > 1 or right.upper == 0
            if not tied[k]:
                inexact[k] = max(left.vector_error, right.vector_error) > VECTOR_TOL
                derivatives[:, items.starts[k] : items.starts[k + 1]] = _derivatives(A, left, right)

    warn_once(
        {
            NOT_CONVERGED: ~(converged | items.invalid),
            "had the radius 0 or blocks tied for it (see tied), so the derivatives are NaN": tied,
            INEXACT: inexact,
        }
    )
    sizes = items._replace(entries=np.empty(0))
    return Sensitivities(values[0], converged, tied, vectors, derivatives, sizes)


def _derivatives(A: Floats, left: Result, right: Result) -> Floats:
    """The flat gradient and elasticity, through logarithms, since the vectors may underflow."""
    with np.errstate(divide="ignore", over="ignore", under="ignore"):
        logs = np.add.outer(left.log_vector, right.log_vector)
        logs -= logsumexp(logs.diagonal())
        flat: Floats = np.exp([logs, logs + np.log(A) - np.log(right.value)]).reshape(2, -1)
    return flat
