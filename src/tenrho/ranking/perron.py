"""The Perron vector of an operator as scores."""

import numpy as np

from tenrho.protocol import Operator
from tenrho.ranking.scoring import Enclosure, Request, Scoring, shared_out
from tenrho.solve.algorithm3 import block_vectors
from tenrho.solve.options import RADIUS, Quantity
from tenrho.solve.radius import solve


def perron(T: Operator, request: Request, quantity: Quantity = RADIUS) -> Scoring:
    """quantity is the function of T's radius that is given as the eigenvalue."""
    options = request.options | {"certify": request.certify}
    if request.each:
        each = block_vectors(T, quantity, **options)
        bounds = Enclosure.of(each.vector_lower, each.vector_upper)
        scores, bounds = shared_out(each.vector, bounds, each.labels)
        eigenvalue = each.value, each.lower, each.upper, each.converged
        return Scoring(scores, *eigenvalue, bounds, blocks=each.labels)
    found = solve(T, quantity, **options)
    bounds = Enclosure.of(found.vector_lower, found.vector_upper)
    eigenvalue = found.value, found.lower, found.upper, found.converged
    outside = int(np.count_nonzero(found.log_vector == -np.inf))
    return Scoring(found.vector, *eigenvalue, bounds, found.log_vector, outside, found._is_tied)
