"""The warnings that tenrho gives."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_silenced: ContextVar[type[Warning] | None] = ContextVar("silenced", default=None)


class ConvergenceWarning(RuntimeWarning):
    """The solver stopped short of the tolerance. The bounds that it returns still hold.

    It is also given if the vector's error may exceed 1e-6, or if certify=True finds no proof.

    Examples
    --------
    >>> import warnings
    >>> import tenrho
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     h = tenrho.hopm([[0, 4], [1, 0]], max_iter=2)
    >>> caught[0].category.__name__, h.converged, h.lower <= 2 <= h.upper
    ('ConvergenceWarning', False, True)
    """


def warn(message: str | Warning, category: type[Warning] = UserWarning) -> None:
    """Warn at the caller's own line: the first frame outside tenrho."""
    if category is _silenced.get():
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "tenrho":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def silenced(category: type[Warning]) -> Iterator[None]:
    """Drop our own warnings of one category. Unlike a filter, this leaves other threads alone."""
    token = _silenced.set(category)
    try:
        yield
    finally:
        _silenced.reset(token)
