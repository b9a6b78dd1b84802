"""Checks of the arguments that the rankings share."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tenrho.ranking.scoring import SolverKeywords


def check_choice(name: str, value: object, *choices: str | None) -> None:
    if not isinstance(value, str | None) or value not in choices:
        *others, last = map(repr, choices)
        raise ValueError(f"{name} must be {', '.join(others)} or {last}, not {value!r}")


def check_flag(name: str, value: object) -> None:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")


def passed_on(caller: str, solver_options: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of the options for the solver. caller names the public function in errors."""
    options = dict(solver_options)
    if unknown := sorted(options.keys() - SolverKeywords.__optional_keys__):
        raise TypeError(f"{caller}() got an unexpected keyword argument {unknown[0]!r}")
    if not options.pop("vector", True):
        raise ValueError("vector=False leaves no centrality; call spectral_radius for the value")
    return options
