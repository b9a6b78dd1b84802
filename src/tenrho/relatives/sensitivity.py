"""sensitivity: how the spectral radius moves with each entry or edge."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from tenrho.arrays import Floats, frozen, warm_start
from tenrho.float_mode import exact_floats
from tenrho.hypergraph import Hypergraph
from tenrho.interop.tensors import labels_of, operator_of, tensor_of
from tenrho.ranking.scores import Scores
from tenrho.ranking.scoring import Scoring
from tenrho.relatives import derivatives, listing
from tenrho.relatives.arithmetic import normalised_exponential
from tenrho.relatives.derivatives import LeftVector
from tenrho.relatives.keywords import check_keywords
from tenrho.solve.proof.certificate import UNPROVEN
from tenrho.solve.radius import solve
from tenrho.solve.result import Result
from tenrho.tensor import Tensor
from tenrho.tensor.rows import sums_by_index
from tenrho.threads import limited_to

if TYPE_CHECKING:
    import pandas

# The options that apply to the left vector too.
_SHARED = "tol", "method", "max_iter", "threads", "progress"

# The most rows of to_matrix, which then takes 3.2 GB.
_MAX_DENSE = 20_000


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity:
    """What sensitivity returns. It is frozen.

    Attributes
    ----------
    value : float
        The spectral radius rho.
    left : ndarray
        The left eigenvector, which sums to 1: a population's reproductive values. Above order 2
        it is that of the dominant block, and 0 outside it.
    right : ndarray
        The right eigenvector, which sums to 1: a population's stable distribution.
    gradient : ndarray
        The derivative of rho with respect to each of T.values, or to each of H.weights.
    elasticity : ndarray
        The change of rho in percent when each of those grows by 1%. These sum to 1.
    node_elasticity : Scores
        Each node's part of the elasticities, by label.

    Examples
    --------
    >>> from tenrho import sensitivity
    >>> sensitivity([[0, 4], [1, 0]])
    Sensitivity(value=2, entries=2)
    """

    value: float
    left: Floats
    gradient: Floats
    elasticity: Floats
    _radius: Result
    #: The input and its left vector. Pickles up to version 0.2 lack them.
    _source: tuple[Tensor | Hypergraph, LeftVector] | None = None

    def __post_init__(self) -> None:
        for array in self.left, self.gradient, self.elasticity:
            frozen(array)

    @property
    def right(self) -> Floats:
        """The right eigenvector, which sums to 1."""
        return self._radius.vector

    @cached_property
    @exact_floats()
    def node_elasticity(self) -> Scores:
        """How much the radius depends on each node, as Scores.

        The elasticity of each entry or edge is shared equally among its indices or members. The
        scores sum to 1, and their attribute error is a proven bound.

        Examples
        --------
        >>> from tenrho import Hypergraph, sensitivity
        >>> g = sensitivity(Hypergraph([["a", "b"], ["b", "c"]]))
        >>> {node: round(share, 6) for node, share in g.node_elasticity.items()}
        {'a': 0.25, 'b': 0.5, 'c': 0.25}
        """
        (A, left), radius = self._known("node_elasticity"), self._radius
        with np.errstate(under="ignore"):
            if isinstance(A, Hypergraph):
                members, sizes = A._edges.pattern.members, A._edges.pattern.sizes()
                shares = sums_by_index(members, np.repeat(self.elasticity / sizes, sizes), A.n)
            else:
                # The shares of each node's entries add up to w x^(m-1).
                right = derivatives.scaled_right(radius, A.order)
                shares = normalised_exponential(left.logs + (A.order - 1) * right)
        bounds = radius.value, radius.lower, radius.upper, radius.converged
        summary = f"elasticities of the spectral radius {radius.value:.10g}"
        scoring = Scoring(shares, *bounds, error=min(left.error, UNPROVEN), summary=summary)
        return Scores._of(A.nodes or range(A.n), "elasticity", scoring)

    @exact_floats()
    def to_matrix(self) -> Floats:
        """The derivative of rho with respect to every entry of a matrix, even those that are 0.

        Each entry moves alone, even in a symmetric matrix or in a graph's adjacency matrix.

        Returns
        -------
        ndarray
            An (n, n) array with left[i] * right[j] / (left @ right) at [i, j]. n may be at most
            20,000.

        Examples
        --------
        >>> from tenrho import sensitivity
        >>> sensitivity([[0, 4], [1, 0]]).to_matrix().round(6)
        array([[0.5 , 0.25],
               [1.  , 0.5 ]])
        """
        A, left = self._known("to_matrix")
        if A.order != 2:
            raise ValueError(
                f"to_matrix needs a matrix or a graph, but the order is {A.order}; gradient and "
                "to_pandas have the derivative by each entry or edge"
            )
        if A.n > _MAX_DENSE:
            raise MemoryError(
                f"to_matrix is dense, and n = {A.n:,} is past its limit of {_MAX_DENSE:,}; its "
                "entry [i, j] is left[i] * right[j] / (left @ right)"
            )
        with np.errstate(under="ignore", over="ignore"):
            logs = np.add.outer(left.logs, derivatives.scaled_right(self._radius, 2))
            return np.exp(logs, out=logs)

    @exact_floats()
    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each distinct edge or entry, greatest elasticity first. It needs pandas.

        Returns
        -------
        pandas.DataFrame
            For a hypergraph, it is indexed by edge id and has the columns members, weight,
            gradient and elasticity. Copies of an edge share one row, which has the id of the
            first copy and the sums of their weights and elasticities. For a tensor, it is indexed
            by the labels of each entry and has the columns value, gradient and elasticity.

        Examples
        --------
        >>> from tenrho import Hypergraph, sensitivity
        >>> H = Hypergraph({"x": ["a", "b"], "y": ["b", "c"], "z": ["c", "b"]})
        >>> sensitivity(H).to_pandas().round(3).reset_index()
          edge members  weight  gradient  elasticity
        0    y  (b, c)     2.0     0.894         0.8
        1    x  (a, b)     1.0     0.447         0.2
        """
        A, _ = self._known("to_pandas")
        rows = listing.distinct(A, self.gradient, self.elasticity)
        return listing.table(A, rows.ranked("elasticity"))

    def _known(self, wanted: str) -> tuple[Tensor | Hypergraph, LeftVector]:
        if self._source is None:
            raise ValueError(
                f"this result was pickled by a release that had no {wanted}; call sensitivity again"
            )
        return self._source

    def __reduce__(self) -> tuple[Any, ...]:
        return Sensitivity, tuple(getattr(self, field.name) for field in fields(self))

    def __repr__(self) -> str:
        return f"Sensitivity(value={self.value:.10g}, entries={len(self.gradient)})"


def sensitivity(A: object, **solver_options: Any) -> Sensitivity:
    """How much the spectral radius depends on each entry or edge.

    The gradient is the change in the radius for each unit added to an entry. The elasticity is
    its change in percent when the entry grows by 1%.

    This takes one solve for the Perron vector and, unless A is symmetric, one for the left vector.
    The derivatives are as accurate as those vectors, but no bounds are proven for them.

    Parameters
    ----------
    A
        Anything in memory that `as_tensor` takes. The results are in the order of the coords of
        ``as_tensor(A)``, or of its edges. An entry of a symmetric Tensor changes together with all
        its permutations.
    **solver_options
        Those of `spectral_radius`, except vector and certify. x0 and callback apply only to the
        first solve.

    Returns
    -------
    Sensitivity
        The radius, the two eigenvectors, the gradient and the elasticities. Its to_pandas lists
        them by name.

    Raises
    ------
    ValueError
        If blocks are tied for the radius, as far as rounding can tell. It then has no derivative.

    References
    ----------
    H. Caswell, Matrix Population Models (2001), for the sensitivities and elasticities of a matrix.

    Examples
    --------
    >>> from tenrho import sensitivity
    >>> g = sensitivity([[0, 4], [1, 0]])
    >>> g.gradient.round(6), g.elasticity.round(6), g.left.round(4)
    (array([0.25, 1.  ]), array([0.5, 0.5]), array([0.3333, 0.6667]))
    """
    if not solver_options.get("vector", True) or solver_options.get("certify"):
        raise TypeError("sensitivity needs the vector and proves no bounds on it")
    check_keywords("sensitivity", solver_options)
    with limited_to(solver_options.get("threads")), np.errstate(under="ignore"):
        T = tensor_of(A, solver_options.pop("weight", "weight"))
        if not isinstance(T, Tensor | Hypergraph):
            raise TypeError(f"sensitivity needs a tensor in memory, not a {type(T).__name__}")
        x0 = warm_start(solver_options.pop("x0", None), labels_of(T), T.n)
        radius = solve(operator_of(T), derivatives.RIGHT, x0=x0, **solver_options)
        derivatives.check_derivative(radius)
        shared = {name: solver_options[name] for name in _SHARED if name in solver_options}
        left = derivatives.left_vector(T, radius, shared)
        if isinstance(T, Hypergraph):
            found = derivatives.by_edge(T, left.logs)
        else:
            found = derivatives.by_entry(T, radius, left.logs)
        vector = normalised_exponential(left.logs)
    return Sensitivity(radius.value, vector, *found, radius, (T, left))
