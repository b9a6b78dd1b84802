"""The warnings that tenrho gives."""


class ConvergenceWarning(RuntimeWarning):
    """The solver stopped short of the tolerance. The bounds that it returns still hold."""
