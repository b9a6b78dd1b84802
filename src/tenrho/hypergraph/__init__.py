"""Hypergraphs, applied as their adjacency tensors without listing the entries."""

from tenrho.hypergraph.hypergraph import Hypergraph

__all__ = ["Hypergraph"]
