"""The kernels of the small solver."""
