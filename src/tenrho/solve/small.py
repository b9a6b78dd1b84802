"""The small solver: one compiled routine takes a tensor from its partition to the proof.

docs/internals/small.md describes it. Where a function here returns None, the input is too large,
is not valid, or was not settled, and the general solver takes it.
"""

from typing import Any

import numpy as np

from tenrho._kernels.small import many, single
from tenrho._kernels.small.single import MOST_ARCS, MOST_INDICES
from tenrho.arrays import Indices, Mask, Offsets
from tenrho.float_mode import exact_floats
from tenrho.hypergraph.edges import Edges
from tenrho.hypergraph.labels import Labels
from tenrho.hypergraph.listed import listed
from tenrho.interop.small_arrays import small_array
from tenrho.protocol import Operator
from tenrho.solve.bounds import DEFAULT_TOL
from tenrho.solve.options import Options, Quantity
from tenrho.solve.result import History, Phase, Result
from tenrho.solve.run import VECTOR_TOL
from tenrho.tensor.rows import Rows
from tenrho.threads import thread_count
from tenrho.wide import Wide

METHOD = "small solver"

# With more arcs than this, a hypergraph is solved faster from its edges than from its entries.
_MOST_LISTED = MOST_ARCS // 4


def goal(options: Options) -> "single.Goal":
    return options.tol or 0.0, DEFAULT_TOL, options.vector, VECTOR_TOL


def of_array(A: Any, options: Options) -> Result | None:
    """Solve an array without making a Tensor, which would take longer than the solve."""
    if not _honours(options):
        return None
    with exact_floats():
        if (array := small_array(A)) is None:
            return None
        return _result(
            single.of_dense(array.ravel(), len(array), array.ndim, goal(options)), options
        )


def of_operator(
    T: Operator, options: Options, quantity: Quantity, nodes: Labels | None
) -> Result | None:
    """Solve a tensor in rows, or a hypergraph. The caller applies exact_floats."""
    if T.n > MOST_INDICES or quantity.bounds or quantity.tol_factor != 1 or not _honours(options):
        return None
    if isinstance(T, Rows) and T.tails.size <= MOST_ARCS:
        report = single.of_rows(*T.entries, T.rounding, goal(options))
    elif isinstance(T, Edges) and (found := listed(T, _MOST_LISTED)):
        report = single.of_rows(*found[0], found[1], goal(options))
    else:
        return None
    return _result(report, options, _name=quantity.name, _labels=nodes)


def perron_vectors(T: Rows, bounds: Offsets, x: Wide) -> tuple[Wide, Mask, Indices]:
    """Propose a vector for each weakly irreducible block, bounds[b] to bounds[b + 1], from x.

    No entry may join two blocks. Also returns which blocks converged, and the steps of each. A
    block that is too large, or that does not converge, keeps its part of x.
    """
    (mantissa, exponent), count = x.split(), len(bounds) - 1
    steps, converged = np.zeros(count, np.int32), np.zeros(count, np.bool_)
    threads = min(thread_count(50 * T.tails.size), count)
    many.block_vectors(
        *T.entries, T.rounding, bounds, mantissa, exponent, steps, converged, threads
    )
    return Wide.of(mantissa, exponent), converged, steps


def _honours(options: Options) -> bool:
    return options.method == "auto" and options.max_iter is None and options.x0 is None


def _result(report: "single.Report | None", options: Options, **more: Any) -> Result | None:
    if report is None:
        return None
    fields, history, (products, steps, closure_products, closure_steps, proof_products) = report
    if options.certify:
        if fields["_contenders"] > 1:
            return None  # the general solver explains why there is no proof
        fields["vector_lower"], fields["vector_upper"] = fields["_enclosure"]
    work = [Phase("pair", METHOD, products, steps)]
    if closure_products:
        work.append(Phase("small entries", METHOD, closure_products, closure_steps))
    if proof_products:
        work.append(Phase("proof", METHOD, proof_products, 0))
    return Result._of(fields, history=History._of(history), work=tuple(work), **more)
