"""NetworkX's arguments as numbers and arrays. What tenrho cannot serve raises Declined."""

import math
import numbers
from collections.abc import Sequence
from itertools import repeat
from typing import Any

import networkx as nx
import numpy as np

from tenrho.arrays import Floats, nonnegative_array
from tenrho.protocol import Operator
from tenrho.solve.bounds import DEFAULT_TOL, rounding_floor


class Declined(NotImplementedError):
    """NetworkX takes a NotImplementedError to mean that it should run other code."""


def number(value: Any, name: str) -> float:
    """A finite nonnegative number. One made from an eigenvalue may have a complex type."""
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value.item()
    given = complex(value) if isinstance(value, numbers.Complex) else math.nan
    if given.imag or not 0 <= given.real < math.inf:
        raise Declined(f"{name} is not a finite nonnegative number")
    return given.real


def node_values(given: Any, nodes: Sequence[Any], name: str) -> Floats:
    """A dict's nonnegative value for each node, or 0. As in NetworkX, other keys are ignored."""
    if not hasattr(given, "get"):
        raise Declined(f"{name} is not a dict")
    values = list(map(given.get, nodes, repeat(0)))
    plain = set(map(type, values)) <= {int, float, np.float64}
    try:
        array = np.fromiter(values, np.float64 if plain else object, len(values))
        return nonnegative_array(array, name, lambda k: f"{name}[{nodes[k]!r}]")
    except (TypeError, ValueError, OverflowError) as error:
        raise Declined(str(error)) from None


def check_max_iter(max_iter: int) -> None:
    """NetworkX fails if it is allowed no iteration. Any other limit is on its method, not ours."""
    if max_iter <= 0:
        raise nx.PowerIterationFailedConvergence(max_iter)


def solver_tol(tol: float, M: Operator) -> float:
    """The solver's default, or the caller's tol if that is less, as far as rounding allows."""
    return max(min(tol, DEFAULT_TOL), 2 * rounding_floor(M))
