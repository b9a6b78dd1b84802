"""A module for each command."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from typing import Protocol

from tenrho.cli.commands import (
    centrality,
    classify,
    demo,
    hits,
    pagerank,
    partition,
    radius,
    sensitivity,
    singular,
    sniff,
    stationary,
)


class Command(Protocol):
    """What the module of a command defines."""

    #: For the help: a phrase in lower case, and a whole command line.
    PURPOSE: str
    EXAMPLE: str

    def declare(self, parser: ArgumentParser) -> None:
        """Add the command's flags. It has --progress and --threads already."""

    def run(self, arguments: Namespace) -> Iterable[str]:
        """Do the work, and give the lines to print."""


#: In the order of the help.
COMMANDS: dict[str, Command] = {
    "demo": demo,
    "sniff": sniff,
    "radius": radius,
    "partition": partition,
    "classify": classify,
    "centrality": centrality,
    "pagerank": pagerank,
    "hits": hits,
    "stationary": stationary,
    "singular": singular,
    "sensitivity": sensitivity,
}
