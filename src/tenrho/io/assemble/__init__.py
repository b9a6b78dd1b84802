"""From fields to a Tensor or a Hypergraph, and back to lines."""
