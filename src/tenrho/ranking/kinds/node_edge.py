"""Tudisco and Higham's centrality of nodes x and edges y: x^2 ~ B W y^2, and y^2 ~ B' x^2.

So x^2 is the Perron vector of B W B'.
"""

import dataclasses
import math

import numpy as np

from tenrho.arrays import ROUNDOFF, vector
from tenrho.exceptions import ConvergenceWarning, warn
from tenrho.protocol import TensorBase
from tenrho.ranking.cooccurrence import Cooccurrence
from tenrho.ranking.inputs import listed_edges, undirected_edges
from tenrho.ranking.perron import enclosed_perron
from tenrho.ranking.scoring import Enclosure, Request, Scoring, shared_out
from tenrho.solve.bounds import above, below
from tenrho.solve.options import Quantity
from tenrho.solve.run import NEARLY_TIED, vector_tol


def _roots(lower: float, upper: float) -> tuple[float, float]:
    return below(math.sqrt(lower), 4 * ROUNDOFF), above(math.sqrt(upper), 4 * ROUNDOFF)


_ROOT = Quantity("eigenvalue", _roots)


def score(A: TensorBase, request: Request) -> Scoring:
    pattern, weights = undirected_edges(A, "node-edge")
    if request.options.get("x0") is not None:
        x0 = vector(request.options["x0"], A.n, "x0")
        x0 = x0 / (np.abs(x0).max() or 1)
        # The signs are kept for the solver to refuse.
        request = request._replace(options=request.options | {"x0": x0 * np.abs(x0)})
    operator = Cooccurrence.of(A.n, pattern, weights, diagonal=True)
    found, error_of_squares = _roots_of(enclosed_perron(operator, request, _ROOT))
    # A root magnifies the error of a small square, and the solver has judged only the squares.
    if error_of_squares <= vector_tol(A.n) < found.error and not request.certify:
        found, error_of_squares = _roots_of(
            enclosed_perron(operator, request._replace(certify=True), _ROOT)
        )
    if error_of_squares <= vector_tol(A.n) < found.error:
        message = f"the scores' 1-norm error may be {found.error:.1e}. {NEARLY_TIED}."
        warn(message, ConvergenceWarning)
    listed, x = listed_edges(A).pattern, found.scores
    y = np.sqrt(np.add.reduceat((x * x)[listed.members], listed.indptr[:-1]))
    return dataclasses.replace(found, edge_scores=y / y.sum()).as_requested(request)


def _roots_of(squares: Scoring) -> tuple[Scoring, float]:
    """The scores of the nodes, and the error of their squares."""
    # A root may be in range where its square is not.
    roots = np.sqrt(squares.scores) if squares.logs is None else np.exp(squares.logs / 2)
    assert squares.enclosure
    of_roots = Enclosure(*map(np.sqrt, squares.enclosure)).widened(4 * ROUNDOFF)
    x, enclosure = shared_out(roots, of_roots, squares.blocks)
    assert enclosure
    error = enclosure.error(x)
    found = dataclasses.replace(squares, scores=x, enclosure=enclosure, logs=None, error=error)
    return found, squares.error
