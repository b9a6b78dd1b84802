"""batch.spectral_radius: the radius and eigenvector of each of many small tensors."""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from tenrho._kernels.small import many as kernel
from tenrho.arrays import Floats, Mask
from tenrho.batch.doubts import INEXACT, NOT_CONVERGED, solve_alone, warn_once
from tenrho.batch.items import Items, items_of
from tenrho.solve import small
from tenrho.solve.options import Options
from tenrho.solve.result import History, Result, _Record
from tenrho.solve.run import VECTOR_TOL
from tenrho.threads import limited_to

if TYPE_CHECKING:
    import pandas

_TIED = "had blocks tied for the radius (see tied), so the vector may be one of many"


@dataclass(frozen=True, eq=False, repr=False)
class Radii(_Record):
    """What batch.spectral_radius returns: the answers for k items. It is frozen.

    len() is k. Indexing or iterating gives an item's Result, the same as a single call gives. To
    build those, this object keeps a copy of the input.

    Attributes
    ----------
    value : ndarray
        The spectral radius of each item. Every number of a skipped item is NaN.
    lower, upper : ndarray
        Proven bounds on each radius, converged or not.
    converged : ndarray
        Whether the tolerance was met. It is False for a skipped item.
    tied : ndarray
        Whether several blocks may have the item's radius. Its vector may then be one of many.
    vector : ndarray, tuple of ndarray, or None
        A nonnegative eigenvector for each item, which sums to 1. It is one array (k, n) if the
        items came as one array, and None with vector=False.
    vector_error : ndarray or None
        A proven bound on the 1-norm error of each vector. It is 2.0 where there is no proof, as
        for a tied item, and None with vector=False.

    Examples
    --------
    >>> import tenrho
    >>> b = tenrho.batch.spectral_radius([[[0, 4], [1, 0]], [[3]]])
    >>> b
    Radii(2 items, 2 converged, 0 tied)
    >>> b[0].block.tolist(), b[0].lower <= 2 <= b[0].upper
    ([0, 1], True)
    """

    value: Floats
    lower: Floats
    upper: Floats
    converged: Mask
    tied: Mask
    vector_error: Floats | Any
    _vectors: Floats | None
    _items: Items
    _options: Options
    #: The results of the items that the compiled loop did not settle, by their number.
    _solved_alone: dict[int, Result]

    @cached_property
    def vector(self) -> Any:
        """The eigenvectors: one array (k, n), a tuple of arrays, or None."""
        return None if self._vectors is None else self._items.vectors(self._vectors)

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, item: int) -> Result:
        if not -len(self) <= operator.index(item) < len(self):
            raise IndexError(f"there is no item {item} in a batch of {len(self):,}")
        k = operator.index(item) % len(self)
        if self._items.invalid[k]:
            return _skipped(int(self._items.sides[k]), self._options.vector)
        if k in self._solved_alone:
            return self._solved_alone[k]
        # Solving again gives the same bits, and spares the batch a history for each item.
        return solve_alone(self._items.item(k), k, self._options)

    def __iter__(self) -> Iterator[Result]:
        return map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        counts = f"{self.converged.sum():,} converged, {self.tied.sum():,} tied"
        if skipped := self._items.invalid.sum():
            counts += f", {skipped:,} skipped"
        return f"Radii({len(self):,} item{'s' * (len(self) != 1)}, {counts})"

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each item, with value, lower, upper, converged, tied and any vector_error.

        Examples
        --------
        >>> import tenrho
        >>> b = tenrho.batch.spectral_radius([[[0, 4], [1, 0]], [[3]]])
        >>> b.to_pandas()[["value", "converged"]].round(6).to_dict("list")
        {'value': [2.0, 3.0], 'converged': [True, True]}
        """
        try:
            import pandas
        except ImportError as error:
            raise ImportError("to_pandas needs pandas: pip install pandas") from error
        names = ["value", "lower", "upper", "converged", "tied"]
        names += [] if self.vector_error is None else ["vector_error"]
        table = pandas.DataFrame({name: getattr(self, name) for name in names})
        return table.rename_axis("item")


def spectral_radius(
    many: Iterable[Any],
    *,
    tol: float | None = None,
    vector: bool = True,
    threads: int | None = None,
    skip_invalid: bool = False,
) -> Radii:
    """The spectral radius and eigenvector of each of many small nonnegative matrices or tensors.

    Each item gets the answer that `tenrho.spectral_radius` gives it, bit for bit, with the same
    proven bounds. Arrays with up to 128 indices are solved in one compiled loop. Any other item
    takes the time of a single call.

    Parameters
    ----------
    many
        An array of shape (k, n, ..., n), or a sequence of square arrays of any sizes and orders.
        A sequence may also hold anything else that `as_tensor` takes.
    tol
        Stop once upper - lower <= tol * upper. The default is 1e-10.
    vector
        False skips the eigenvectors.
    threads
        The most threads to use. The result is the same for any number of threads.
    skip_invalid
        Give NaN for an item with a negative, infinite or NaN entry, in place of an error.

    Returns
    -------
    Radii
        Arrays of the radii, their bounds and the vectors.

    Raises
    ------
    ValueError
        If an item is not square, or has an entry that is not valid. The message names the place.

    Warns
    -----
    ConvergenceWarning
        Once for the whole batch, if some items did not converge, or if their vectors are tied or
        may have an error above 1e-6. All bounds still hold.

    Examples
    --------
    >>> import numpy as np
    >>> import tenrho
    >>> stack = np.array([[[0, 4], [1, 0]], [[3, 0], [1, 2]]])
    >>> b = tenrho.batch.spectral_radius(stack)
    >>> b.value.round(9), b.vector.round(4).tolist()
    (array([2., 3.]), [[0.6667, 0.3333], [0.5, 0.5]])
    """
    with limited_to(threads):
        options = Options(tol=tol, vector=vector)
        items = items_of(many, skip_invalid)
        flags = np.zeros((2, len(items.sides)), np.bool_)
        numbers = np.full((4 if vector else 3, len(items.sides)), np.nan)
        vectors = np.full(items.places[-1], np.nan) if vector else None
        if len(items.entries):
            kernel.radii(items, small.goal(options), flags, numbers, vectors, items.threads())

        (converged, tied), alone = flags, {}
        for k in np.flatnonzero(~(converged | items.invalid)).tolist():
            result = alone[k] = solve_alone(items.item(k), k, options)
            converged[k], tied[k] = result.converged, result._contenders > 1
            numbers[:3, k] = result.value, result.lower, result.upper
            if vectors is not None:
                numbers[3, k], vectors[items.indices(k)] = result.vector_error, result.vector

        errors = numbers[3] if vector else None
        doubts = {NOT_CONVERGED: ~(converged | items.invalid)}
        if errors is not None:
            doubts[_TIED] = tied
            doubts[f"{INEXACT} (see vector_error)"] = (errors > VECTOR_TOL) & ~tied
    warn_once(doubts)
    value, lower, upper = numbers[:3]
    return Radii(value, lower, upper, converged, tied, errors, vectors, items, options, alone)


def _skipped(n: int, with_vector: bool) -> Result:
    vector = np.full(n, np.nan) if with_vector else None
    return Result(
        value=np.nan,
        lower=np.nan,
        upper=np.nan,
        converged=False,
        vector=vector,
        residual=np.nan,
        history=History(*np.empty((3, 0))),
        log_vector=vector,
        block=np.empty(0, np.intp),
        _blocks=0,
        vector_error=np.nan if with_vector else None,
    )
