"""The command line."""

from tenrho.cli.program import main

__all__ = ["main"]
