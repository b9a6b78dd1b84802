"""The spectral radius and Perron vector of sparse nonnegative tensors and hypergraphs.

The names in ``__all__`` are the public interface. Every other module is private.
"""

from tenrho.exceptions import ConvergenceWarning
from tenrho.hypergraph import Hypergraph

__version__ = "0.1.0"

__all__ = [
    "ConvergenceWarning",
    "Hypergraph",
]
