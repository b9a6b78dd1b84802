"""Other libraries' objects as tensors and hypergraphs."""
