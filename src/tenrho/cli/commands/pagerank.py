"""tenrho pagerank: the nodes in order of their PageRank."""

from argparse import ArgumentParser, Namespace

import tenrho
from tenrho.cli import output, rankings, reading_flags
from tenrho.cli.selection import add_selecting, selected

PURPOSE = "rank the nodes by PageRank, or by how related they are to some seeds"
EXAMPLE = "tenrho pagerank teams.csv --seeds ann bo --certify"

_NODE_LISTS = {
    "seeds": "where the walk jumps to, each as LABEL or LABEL=WEIGHT (default: all nodes)",
    "dangling": "where it goes from a node with no way out (default: the seeds)",
}


def declare(parser: ArgumentParser) -> None:
    reading_flags.add_reading(parser)
    reading_flags.add_cluster(parser)
    add_selecting(parser)
    group = parser.add_argument_group("the walk")
    group.add_argument(
        "--damping", type=float, default=0.85, help="the chance of not jumping (default: 0.85)"
    )
    for name, meaning in _NODE_LISTS.items():
        group.add_argument(f"--{name}", nargs="+", action="extend", metavar="LABEL", help=meaning)
    group.add_argument(
        "--lazy", action="store_true", help="the walk may pick its own node from an edge"
    )
    group.add_argument(
        "--arcs",
        choices=rankings.SIDES,
        default="in",
        help="score by the arcs into a node (default), or walk against them",
    )
    rankings.add_ranking(parser)


def run(arguments: Namespace) -> list[str]:
    output.check_targets(arguments)
    # --top only shortens the list. Stopping early would leave printed digits in doubt.
    options = rankings.options(arguments, "damping", "lazy", "arcs")
    with selected(arguments) as source:
        for name in _NODE_LISTS:
            if words := getattr(arguments, name):
                options[name] = rankings.node_weights(source, words, f"--{name}")
        scores = tenrho.pagerank(source.tensor, **options)
    facts = scores._eigenvalue(), rankings.error_of(scores)
    return rankings.report(arguments, source, scores, *facts)
