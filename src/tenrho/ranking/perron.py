"""The Perron vector of an operator as scores."""

import numpy as np

from tenrho.arrays import ROUNDOFF
from tenrho.protocol import Operator
from tenrho.ranking.scoring import Enclosure, Request, Scoring, shared_out
from tenrho.solve.algorithm3 import block_vectors
from tenrho.solve.options import RADIUS, Quantity
from tenrho.solve.radius import solve


def perron(T: Operator, request: Request, quantity: Quantity = RADIUS) -> Scoring:
    """quantity is the function of T's radius that is given as the eigenvalue."""
    return enclosed_perron(T, request, quantity).as_requested(request)


def enclosed_perron(T: Operator, request: Request, quantity: Quantity) -> Scoring:
    """The same, with bounds on each score whether or not the request is to certify."""
    options = request.options | {"certify": request.certify}
    if request.each:
        each = block_vectors(T, quantity, **options)
        own = Enclosure(each.vector.lower, each.vector.upper)
        scores, bounds = shared_out(each.vector.x.floats(), own, each.labels)
        # The shares of the blocks sum to 1, and sharing out rounds a sum in each.
        error = min(each.vector.error * (1 + 1e-6) + 4 * (T.n + 8) * ROUNDOFF, 2.0)
        eigenvalue = each.value, each.lower, each.upper, each.converged
        return Scoring(scores, *eigenvalue, bounds, blocks=each.labels, error=error)
    found = solve(T, quantity, **options)
    assert found._enclosure
    eigenvalue = found.value, found.lower, found.upper, found.converged
    outside = int(np.count_nonzero(found.log_vector == -np.inf))
    details = Enclosure(*found._enclosure), found.log_vector, outside, found._is_tied
    return Scoring(found.vector, *eigenvalue, *details, error=found.vector_error)
