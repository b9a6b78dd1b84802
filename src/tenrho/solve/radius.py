"""spectral_radius, and the same for the library's own operators."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from tenrho.arrays import warm_start, whole_number
from tenrho.float_mode import in_host_mode
from tenrho.hypergraph.labels import Labels
from tenrho.interop.small_arrays import ARRAY_TYPES
from tenrho.interop.tensors import labels_of, operator_of, tensor_of
from tenrho.protocol import Operator
from tenrho.solve import small
from tenrho.solve.algorithm3 import algorithm_3
from tenrho.solve.options import RADIUS, Options, Quantity
from tenrho.solve.result import Iteration, Result
from tenrho.solve.run import Run
from tenrho.threads import limited_to


def spectral_radius(
    A: object,
    *,
    tol: float | None = None,
    method: Literal["auto", "hopm", "newton"] = "auto",
    max_iter: int | None = None,
    x0: ArrayLike | Mapping[Any, float] | None = None,
    vector: bool = True,
    threads: int | None = None,
    callback: Callable[[Iteration], object] | None = None,
    progress: bool = False,
    certify: bool = False,
    weight: Hashable | None = "weight",
) -> Result:
    """The spectral radius of a nonnegative tensor, between proven bounds, and its eigenvector.

    An iteration takes time and memory proportional to the entries.

    Parameters
    ----------
    A
        Anything that as_tensor takes.
    tol
        Stop once upper - lower <= tol * upper. The default is 1e-10, or the rounding floor if that
        is larger. The vector's proof needs the default, so a looser tol is for vector=False.
    method
        "auto" follows the schedule of docs/internals/solver.md. "hopm" is the paper's iteration
        alone, and "newton" takes only Noda's and Newton's steps.
    max_iter
        By default 10,000, or 100,000 for "hopm". Running out gives a ConvergenceWarning, and bounds
        that still hold.
    x0
        A nonnegative vector to start from, such as the eigenvector of a similar tensor. A dict or
        a Series is matched by label, and may lack some nodes or have others.
    vector
        False skips the eigenvector, and so stops as soon as the radius is proven.
    threads
        The most threads to use. It changes no bit of the result.
    callback
        Called after each iteration with a named tuple (iteration, lower, upper, residual). What it
        returns is ignored, and what it raises reaches the caller.
    progress
        Show a bar of the digits gained, on standard error.
    certify
        Also return proven bounds on each entry of the vector: vector_lower and vector_upper.
    weight
        The edge attribute that holds the weights of another library's graph, or None for none.

    Returns
    -------
    Result
        The radius between its bounds, the eigenvector, and the history of the iteration.

    Warns
    -----
    ConvergenceWarning
        If the bounds have not met tol; if the vector's error may exceed 1e-6; or if certify finds
        no proof. All bounds still hold.

    Examples
    --------
    >>> from tenrho import spectral_radius
    >>> r = spectral_radius([[0, 4], [1, 0]])
    >>> round(r.value, 9), r.lower <= 2 <= r.upper, r.vector.round(4)
    (2.0, True, array([0.6667, 0.3333]))
    """
    plain = x0 is None and callback is None and not progress
    if plain and type(A) in ARRAY_TYPES and isinstance(weight, str) and weight == "weight":
        if threads is not None:
            whole_number(threads, "threads", 1)
        options = Options(tol, method, max_iter, vector=vector, certify=certify)
        if (result := small.of_array(A, options)) is not None:
            return result
    with limited_to(threads), np.errstate(under="ignore"):
        T = tensor_of(A, weight)
        nodes = labels_of(T)
        start = warm_start(x0, nodes, T.n)
        options = Options(
            tol, method, max_iter, start, threads, callback, progress, vector, certify
        )
        return _solve(operator_of(T), options, RADIUS, nodes)


def solve(T: Operator, quantity: Quantity = RADIUS, **solver_options: Any) -> Result:
    """spectral_radius for an operator, told in terms of a function of its radius."""
    options = Options(**solver_options)
    with limited_to(options.threads), np.errstate(under="ignore"):
        return _solve(T, options, quantity, None)


def _solve(T: Operator, options: Options, quantity: Quantity, nodes: Labels | None) -> Result:
    result = small.of_operator(T, options, quantity, nodes)
    if result is None:
        return algorithm_3(T, options, quantity, nodes)
    # The small solver is too quick to be watched, so its iterations are reported afterwards.
    if options.callback is not None:
        report, history = in_host_mode(options.callback), result.history
        rows = np.column_stack([history.lower, history.upper, history.residual]).tolist()
        for count, row in enumerate(rows, 1):
            report(Iteration(count, *row))
    if options.progress:
        with Run(T, Options(options.tol, progress=True)) as run:
            run.record(result.residual, result.lower, result.upper)
    return result
