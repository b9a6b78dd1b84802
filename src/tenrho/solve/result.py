"""What the solvers return."""

from collections.abc import Hashable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Floats, frozen
from tenrho.hypergraph.labels import Labels, as_nodes


@dataclass(frozen=True, eq=False)
class _Record:
    """Frozen down to its arrays, after pickling too."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                frozen(value)

    @classmethod
    def _of(cls, known: dict[str, Any], **more: Any) -> Self:
        """A record of fields whose arrays are read-only already.

        It skips __init__, which takes longer than solving a small matrix.
        """
        record = object.__new__(cls)
        record.__dict__.update(known, **more)
        return record

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, field.name) for field in fields(self))


class Iteration(NamedTuple):
    """What a callback is given: the count so far, and the newest row of the history.

    Attributes
    ----------
    iteration : int
        The number of iterations so far.
    lower, upper : float
        The bounds on rho so far.
    residual : float
        The residual of the present vector.

    Examples
    --------
    >>> import tenrho
    >>> steps = []
    >>> r = tenrho.spectral_radius([[0, 4], [1, 0]], callback=steps.append)
    >>> steps[0].iteration, all(step.lower <= 2 <= step.upper for step in steps)
    (1, True)
    """

    iteration: int
    lower: float
    upper: float
    residual: float


class Phase(NamedTuple):
    """One stretch of a solve, in which one method worked on one job.

    Attributes
    ----------
    job : str
        "pair", "radius", "small entries" or "proof".
    method : str
        The method's name, as in docs/internals/solver.md.
    products : int
        Its work, counted in products T x^(m-1).
    iterations : int
        The rows that it added to the history.

    Examples
    --------
    >>> import tenrho
    >>> r = tenrho.spectral_radius([[0, 4], [1, 0]])
    >>> sum(phase.iterations for phase in r.work) == r.iterations
    True
    """

    job: str
    method: str
    products: int
    iterations: int


@dataclass(frozen=True, eq=False, repr=False)
class History(_Record):
    """The bounds and the residual, a row for each iteration.

    Attributes
    ----------
    upper, lower : ndarray
        The bounds on rho after each iteration.
    residual : ndarray
        The residual after each iteration. In a Result it is relative: about the largest relative
        error in a row of T x^(m-1) = rho x^[m-1], on the block that was being solved. In what
        hopm returns it is absolute: the 2-norm of T x^(m-1) - value x^[m-1], as in the paper.

    Examples
    --------
    >>> import tenrho
    >>> history = tenrho.hopm([[1, 3], [5, 1]]).history
    >>> len(history), history.lower[:2], history.upper[:2]
    (14, array([4.        , 4.57142857]), array([6. , 5.2]))
    """

    upper: Floats
    lower: Floats
    residual: Floats

    def __len__(self) -> int:
        return len(self.upper)

    def __repr__(self) -> str:
        return f"History({len(self)} iterations of upper, lower and residual)"


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(_Record):
    """What hopm returns, and the part of a Result that is the same. It is frozen.

    Attributes
    ----------
    value : float
        The spectral radius rho, midway between the bounds.
    lower, upper : float
        Proven bounds: lower <= rho <= upper, converged or not.
    converged : bool
        Whether the tolerance was met.
    vector : ndarray
        The last iterate, which sums to 1.
    residual : float
        The 2-norm of T x^(m-1) - value x^[m-1] in the last iteration.
    iterations : int
        The number of iterations.
    history : History
        The bounds and the residual after each of them.

    Examples
    --------
    >>> import tenrho
    >>> h = tenrho.hopm([[0, 4], [1, 0]])
    >>> round(h.value, 5), h.converged, h.vector.round(4)
    (2.0, True, array([0.6667, 0.3333]))
    """

    value: float
    lower: float
    upper: float
    converged: bool
    vector: Floats
    residual: float
    history: History

    @property
    def iterations(self) -> int:
        """The number of iterations, which is the length of the history."""
        return len(self.history)

    def __float__(self) -> float:
        return self.value

    def __repr__(self) -> str:
        bounds = f"lower={self.lower!r}, upper={self.upper!r}"
        return (
            f"{type(self).__name__}(value={self.value:.10g}, {bounds}, converged={self.converged})"
        )

    def __str__(self) -> str:
        return self._summary("spectral radius")

    def _summary(self, name: str) -> str:
        state = "converged" if self.converged else "NOT converged"
        count = f"{self.iterations} iteration{'s' * (self.iterations != 1)}"
        return (
            f"{name} {self.value:.10g}\n"
            f"  between {self.lower!r} and {self.upper!r}\n"
            f"  {state} after {count}, residual {self.residual:.1e}"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Result(Estimate):
    """What spectral_radius returns. It is frozen, and float() of it is its value.

    Attributes
    ----------
    value : float
        The spectral radius rho, midway between the bounds.
    lower, upper : float
        Proven bounds: lower <= rho <= upper, converged or not.
    converged : bool
        Whether the tolerance was met.
    vector : ndarray or None
        A nonnegative eigenvector that sums to 1. None with vector=False.
    log_vector : ndarray or None
        Its logarithm, which stays finite where vector underflows.
    vector_error : float or None
        A proven bound on the 1-norm error of vector, rounding included. It is 2.0 where no proof
        was found. Above 1e-6 there was a warning, unless blocks are tied.
    vector_lower, vector_upper : ndarray or None
        With certify=True, proven bounds on each entry of vector.
    nodes : tuple or None
        The labels in index order, if the input has any.
    block : ndarray
        The indices of a block that attains rho.
    residual : float
        About the largest relative error in a row of T x^(m-1) = value x^[m-1].
    iterations : int
        The number of iterations.
    history : History
        The bounds and the residual after each of them.
    work : tuple of Phase
        What the solver did, in order: each phase's job, method and count of products.

    Examples
    --------
    >>> import tenrho
    >>> r = tenrho.spectral_radius(tenrho.gallery.paper_example("6.1"))
    >>> round(float(r), 4), r.block.tolist(), r.vector.round(4)
    (4.873, [0, 1], array([0.4681, 0.5319, 0.    ]))
    """

    # These are None only if the caller said vector=False. Any, in place of None, spares every
    # other caller a check that a type checker would ask for.
    vector: Floats | Any
    log_vector: Floats | Any
    block: NDArray[np.intp]
    _blocks: int  # how many the partition has
    vector_error: float | Any = None
    vector_lower: Floats | Any = None
    vector_upper: Floats | Any = None
    _contenders: int = 1  # the blocks whose radius may be the greatest
    _name: str = "spectral radius"
    _labels: Labels | None = None
    work: tuple[Phase, ...] = ()
    _enclosure: tuple[Floats, Floats] | None = None  # proven bounds on each entry of vector

    @cached_property
    def nodes(self) -> tuple[Hashable, ...] | None:
        """The labels in index order, or None."""
        return as_nodes(self._labels)

    def __str__(self) -> str:
        lines = [self._summary(self._name)]
        if self.vector_error is not None:
            lines[0] += f", vector error about {self.vector_error:.0e}"
        if self._is_tied:
            lines.append(
                f"{self._contenders:,} blocks are tied for the {self._name}, "
                "so the vector may be one of many"
            )
        return "\n  ".join(lines)

    def __repr__(self) -> str:
        return super().__repr__()[:-1] + (
            ", tied: vector may be one of many)" if self._is_tied else ")"
        )

    @property
    def _is_tied(self) -> bool:
        return self._contenders > 1 and self.vector is not None
