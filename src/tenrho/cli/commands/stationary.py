"""tenrho stationary: the states of a Markov chain in order of their probabilities."""

from argparse import ArgumentParser, Namespace

import tenrho
from tenrho.cli import output, rankings, reading_flags
from tenrho.cli.selection import add_selecting, selected
from tenrho.tensor import Tensor

PURPOSE = "find the stationary distribution of a Markov chain, or of the walk on a graph"
EXAMPLE = "tenrho stationary transitions.mtx --csv"


def declare(parser: ArgumentParser) -> None:
    reading_flags.add_reading(parser)
    add_selecting(parser)
    rankings.add_ranking(parser)


def run(arguments: Namespace) -> list[str]:
    output.check_targets(arguments)
    with selected(arguments) as source:
        P = source.tensor
        if source.base and P.order == 2 and P._square:
            # An error must name a state as the file does.
            P = Tensor._of(P._entries, P.shape, P._symmetric, tuple(source.labels), P._arcs)
        scores = tenrho.stationary(P, **rankings.options(arguments))
    facts = scores._eigenvalue(), rankings.error_of(scores)
    return rankings.report(arguments, source, scores, *facts)
