"""What the pattern of a tensor decides: its matrices, blocks and classes."""
