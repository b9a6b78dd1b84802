"""Sparse tensors in memory."""

from tenrho.tensor.tensor import Tensor

__all__ = ["Tensor"]
