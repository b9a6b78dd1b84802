"""What the schedule's driver needs of an equation whose methods only propose solutions."""

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cached_property
from typing import Any, Generic, TypeVar, cast

import numpy as np

from tenrho.protocol import Map
from tenrho.solve.driver import Row, follow
from tenrho.solve.options import Options
from tenrho.solve.run import Run

Vector = TypeVar("Vector")


class Proposals(ABC, Generic[Vector]):
    """Implements solve.driver.Task. It measures each proposal, and keeps the best.

    Attributes
    ----------
    best, best_error
        The proposal with the least error so far, from which the next method starts.
    """

    order = 2
    n: int
    rounding: float
    options: Options
    best: Vector
    best_error = _latest_error = math.inf

    @abstractmethod
    def error_of(self, proposal: Vector) -> float:
        """The proven error of a proposal."""

    @abstractmethod
    def is_done(self, job: str) -> bool:
        """Whether the best proposal is good enough."""

    @cached_property
    def run(self) -> Run:
        # A Run reads only order, n and rounding.
        return Run(cast(Map, self), dataclasses.replace(self.options, x0=None))

    def measure(self, proposal: Vector) -> float:
        self._latest_error = self.error_of(proposal)
        if self._latest_error < self.best_error:
            self.best, self.best_error = proposal, self._latest_error
        return self._latest_error

    def report(self) -> None:
        # The eigenvalue is exactly 1. Bounds as wide as the error make the bar count its digits.
        width = min(self._latest_error, 1) / 2
        self.run.record(self._latest_error, 1 - width, 1 + width)

    def undo(self) -> None:
        """A proposal that is worse than the best was never kept."""

    def solve(self, table: Iterable[Row[Any]]) -> None:
        # A method may overflow or break down. Its proposal then has a large error, and is dropped.
        with self.run, np.errstate(all="ignore"):
            follow(table, self)
