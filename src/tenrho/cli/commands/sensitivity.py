"""tenrho sensitivity: the entries or edges that move the spectral radius most."""

from argparse import ArgumentParser, Namespace
from itertools import pairwise
from typing import Any

import numpy as np

import tenrho
from tenrho.cli import flags, output, reading_flags
from tenrho.cli.inputs import Input
from tenrho.cli.listing import named, titled
from tenrho.cli.selection import add_selecting, selected
from tenrho.hypergraph.directed import DirectedTensor
from tenrho.relatives.listing import distinct
from tenrho.wording import printable

PURPOSE = "list the entries or edges that move the spectral radius most"
EXAMPLE = "tenrho sensitivity foodweb.csv --directed --top 5"

_TOP = 10

# The most members of an edge that a line of the listing names.
_NAMED = 12


def declare(parser: ArgumentParser) -> None:
    reading_flags.add_reading(parser)
    add_selecting(parser)
    flags.add_solving(parser)
    flags.add_results(parser, plot="the two bounds closing in")
    parser.add_argument(
        "--top",
        type=flags.positive,
        metavar="N",
        help=f"only the N highest (default: {_TOP}, but all with --json)",
    )
    parser.add_argument(
        "--by",
        choices=("elasticity", "gradient"),
        default="elasticity",
        help="rank by the effect of a relative change (default), or of an absolute one",
    )


def run(arguments: Namespace) -> list[str]:
    output.check_targets(arguments)
    with selected(arguments) as source:
        found = tenrho.sensitivity(source.tensor, **flags.solver_options(arguments))
    output.draw(arguments.plot, lambda plot, ax: plot.convergence(found._radius, ax=ax))
    A, count = source.tensor, arguments.top or (None if arguments.json else _TOP)
    top = distinct(A, found.gradient, found.elasticity).ranked(arguments.by, count)
    indptr, indices, ids = _chosen(A, top.places)
    columns = {"elasticity": top.elasticity, "gradient": top.gradient, "values": top.values}
    spans = pairwise(indptr.tolist())
    if arguments.json:
        labels = named(source, indices)
        entries = [labels[start:stop] for start, stop in spans]
        fields = {"value": found.value, "left": found.left, "right": found.right}
        fields |= {"entries": entries} | ({} if ids is None else {"edge_ids": ids})
        return [output.as_json(fields | columns | source.facts())]
    noun = "edge" if isinstance(A, tenrho.Hypergraph) else "entry"
    lines = [source.headline(), *str(found._radius).splitlines()]
    lines.append(f"rank  {'elasticity':<14}{'gradient':<14}{'value':<14}{noun}")
    for row, (start, stop) in enumerate(spans):
        numbers = "".join(f"{column[row]:<14.6g}" for column in columns.values())
        name = "" if ids is None else f"{printable(ids[row])}: "
        lines.append(f"{row + 1:>4}  {numbers}{name}{_entry(source, indices[start:stop].tolist())}")
    return lines


def _entry(source: Input, indices: list[int]) -> str:
    """An arc is shown with its direction, and a directed edge without the padding of its tail."""

    def names(members: list[int]) -> str:
        shown = ", ".join(titled(source, k) for k in members[:_NAMED])
        return shown + ", ..." * (len(members) > _NAMED)

    first, *rest = indices
    if isinstance(source.tensor, DirectedTensor):
        return f"{names([k for k in rest if k != first] or [first])} -> {names([first])}"
    if getattr(source.tensor, "_arcs", False):
        return f"{names([first])} -> {names(rest)}"
    return names(indices)


def _chosen(A: Any, places: Any) -> tuple[Any, Any, list[Any] | None]:
    """The offsets and indices of some edges or entries, and their ids if the file names them."""
    if not isinstance(A, tenrho.Hypergraph):
        return np.arange(len(places) + 1) * A.order, A.coords[:, places].T.ravel(), None
    edges = A._edges.take(places)
    return *edges.pattern, None if edges.names is None else edges.ids().tolist()
