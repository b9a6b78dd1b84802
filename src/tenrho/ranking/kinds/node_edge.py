"""Tudisco and Higham's centrality of nodes x and edges y: x^2 ~ B W y^2, and y^2 ~ B' x^2.

So x^2 is the Perron vector of B W B'.
"""

import dataclasses
import math

import numpy as np

from tenrho.arrays import ROUNDOFF, vector
from tenrho.protocol import TensorBase
from tenrho.ranking.cooccurrence import Cooccurrence
from tenrho.ranking.inputs import undirected_edges
from tenrho.ranking.perron import perron
from tenrho.ranking.scoring import Enclosure, Request, Scoring, shared_out
from tenrho.solve.bounds import above, below
from tenrho.solve.options import Quantity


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
    squares = perron(Cooccurrence.of(A.n, pattern, weights, diagonal=True), request, _ROOT)

    # A root may be in range where its square is not.
    roots = np.sqrt(squares.scores) if squares.logs is None else np.exp(squares.logs / 2)
    enclosure = squares.enclosure
    if enclosure is not None:
        enclosure = Enclosure(*map(np.sqrt, enclosure)).widened(4 * ROUNDOFF)
    x, enclosure = shared_out(roots, enclosure, squares.blocks)
    y = np.sqrt(np.add.reduceat((x * x)[pattern.members], pattern.indptr[:-1]))
    return dataclasses.replace(
        squares, scores=x, enclosure=enclosure, logs=None, edge_scores=y / y.sum()
    )
