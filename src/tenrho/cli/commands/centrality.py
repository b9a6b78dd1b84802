"""tenrho centrality: the nodes in order of their scores."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import NamedTuple

import tenrho
from tenrho.arrays import Floats
from tenrho.cli import flags, output, reading_flags
from tenrho.cli.inputs import Input
from tenrho.cli.listing import named, ranking, titled
from tenrho.cli.selection import add_selecting, selected
from tenrho.ranking.inputs import direction
from tenrho.ranking.kinds import KINDS
from tenrho.ranking.scores import aligned_rows

PURPOSE = "rank the nodes"
EXAMPLE = "tenrho centrality teams.csv --kind clique --top 5"

_TOP = 10
_SIDES = {"in": "by the arcs into a node", "out": "by the arcs out of a node"}


def declare(parser: ArgumentParser) -> None:
    reading_flags.add_reading(parser)
    add_selecting(parser)
    group = parser.add_argument_group("ranking")
    group.add_argument(
        "--kind", choices=KINDS, default="h", help="the centrality (default: h, the Perron vector)"
    )
    group.add_argument(
        "--arcs",
        choices=_SIDES,
        help="score by the arcs into a node or out of it (default: in, but out for a matrix)",
    )
    group.add_argument("--alpha", type=float, help="for katz: below 1 / rho (default: 0.85 / rho)")
    group.add_argument(
        "--components",
        choices=("dominant", "each"),
        default="dominant",
        help="the true eigenvector (default), or each component scaled to its share of the nodes",
    )
    group.add_argument(
        "--certify", action="store_true", help="prove bounds on each score, and on each rank"
    )
    flags.add_solving(parser)
    flags.add_results(parser, plot="the top nodes", csv=True)
    parser.add_argument(
        "--top",
        type=flags.positive,
        metavar="N",
        help="only the N highest (default: 10, but all with --json or --csv)",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help=f"write all scores {flags.FILES}")


def run(arguments: Namespace) -> list[str]:
    output.check_targets(arguments)
    names = "kind", "arcs", "alpha", "certify", "components"
    options = {name: getattr(arguments, name) for name in names} | flags.solver_options(arguments)
    with selected(arguments) as source:
        scores = tenrho.centrality(source.tensor, **options)
    columns = scores._columns()
    del columns["rank"]
    if arguments.output:
        output.write_columns(arguments.output, "node", source.labels, columns)
    bars, top = _Bars(source, columns["score"]), arguments.top or _TOP
    output.draw(arguments.plot, lambda plot, ax: plot.centrality(bars, ax, top=top))
    headline = _headline(arguments, source, scores)
    if not (arguments.json or arguments.csv):
        table = scores._table(top, lambda index: titled(source, index))
        return [headline, *aligned_rows(table)]
    output.tell(headline)
    best = ranking(columns["score"])[: arguments.top]
    labels, columns = named(source, best), {name: column[best] for name, column in columns.items()}
    if arguments.json:
        return [output.as_json(output.keyed(labels, columns))]
    return ["\n".join(output.table("node", labels, columns))]


def _headline(arguments: Namespace, source: Input, scores: tenrho.Scores) -> str:
    side = direction(source.tensor, arguments.arcs)
    parts = [source.headline(), scores._eigenvalue()]
    return "; ".join([*parts, f"{_SIDES[side]} (--arcs {side})"] if side else parts)


class _Bars(NamedTuple):
    """Scores for the plot. Two nodes may print alike, and a dict would keep only one."""

    source: Input
    scores: Floats

    def items(self) -> Iterator[tuple[str, float]]:
        return ((titled(self.source, k), score) for k, score in enumerate(self.scores.tolist()))
