"""Recognising another library's objects without importing it."""

import sys


def is_instance(A: object, module: str, *names: str) -> bool:
    """Whether A is of a library's class. It cannot be, unless that library is loaded."""
    return any(isinstance(A, getattr(sys.modules.get(module), name, ())) for name in names)
