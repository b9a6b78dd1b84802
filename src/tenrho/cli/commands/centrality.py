"""tenrho centrality: the nodes in order of their scores."""

from argparse import ArgumentParser, Namespace
from collections import Counter
from typing import Any

import tenrho
from tenrho.cli import output, rankings, reading_flags
from tenrho.cli.inputs import Input
from tenrho.cli.selection import add_selecting, selected
from tenrho.ranking.inputs import direction
from tenrho.ranking.kinds import KINDS

PURPOSE = "rank the nodes"
EXAMPLE = "tenrho centrality teams.csv --kind clique --top 5"


def declare(parser: ArgumentParser) -> None:
    reading_flags.add_reading(parser)
    add_selecting(parser)
    group = parser.add_argument_group("ranking")
    group.add_argument(
        "--kind", choices=KINDS, default="h", help="the centrality (default: h, the Perron vector)"
    )
    group.add_argument(
        "--arcs",
        choices=rankings.SIDES,
        help="score by the arcs into a node or out of it (default: in, but out for a matrix)",
    )
    group.add_argument("--alpha", type=float, help="for katz: below 1 / rho (default: 0.85 / rho)")
    group.add_argument(
        "--beta",
        nargs="+",
        action="extend",
        metavar="LABEL=B",
        help="for katz: the constant term of these nodes, with 0 for the others; or one number",
    )
    group.add_argument(
        "--components",
        choices=("dominant", "each"),
        default="dominant",
        help="the true eigenvector (default), or each component scaled to its share of the nodes",
    )
    rankings.add_ranking(parser)


def run(arguments: Namespace) -> list[str]:
    output.check_targets(arguments)
    options = rankings.options(arguments, "kind", "arcs", "alpha", "components")
    with selected(arguments) as source:
        scores = tenrho.centrality(source.tensor, beta=_beta(source, arguments.beta), **options)
    side = direction(source.tensor, arguments.arcs)
    facts = [f"{rankings.SIDES[side]} (--arcs {side})"] if side else []
    return rankings.report(arguments, source, scores, scores._eigenvalue(), *facts)


def _beta(source: Input, words: list[str] | None) -> Any:
    if words is None:
        return None
    try:
        return float(" ".join(words))
    except ValueError:
        # A Counter gives 0 for a node that it lacks.
        return Counter(rankings.node_weights(source, words, "--beta"))
