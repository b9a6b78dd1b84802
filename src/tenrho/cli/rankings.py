"""What the commands that rank nodes share: their flags, their tables, and labels as arguments."""

import math
from argparse import ArgumentParser, Namespace
from collections.abc import Hashable, Iterator, Mapping
from typing import Any, NamedTuple

from numpy.typing import NDArray

from tenrho.arrays import Floats
from tenrho.cli import flags, output
from tenrho.cli.inputs import Input
from tenrho.cli.listing import named, ranking, titled
from tenrho.ranking.scores import Scores, aligned_rows

_TOP = 10

#: The values of --arcs, and their meanings.
SIDES = {"in": "by the arcs into a node", "out": "by the arcs out of a node"}


def add_ranking(parser: ArgumentParser) -> None:
    """The flags that follow a command's own."""
    parser.add_argument(
        "--certify", action="store_true", help="prove bounds on each score, and on each rank"
    )
    flags.add_solving(parser)
    flags.add_results(parser, plot="the top nodes", csv=True)
    parser.add_argument(
        "--top",
        type=flags.positive,
        metavar="N",
        help=f"only the N highest (default: {_TOP}, but all with --json or --csv)",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help=f"write all scores {flags.FILES}")


def options(arguments: Namespace, *names: str) -> dict[str, Any]:
    """The library's arguments: those that add_ranking's flags stand for, and the named ones."""
    own = {name: getattr(arguments, name) for name in ("certify", *names)}
    return own | flags.solver_options(arguments)


def report(arguments: Namespace, source: Input, scores: Scores, *facts: str) -> list[str]:
    """Write and draw what the flags ask for, and give the lines to print."""
    columns, headline = columns_of(scores), "; ".join([source.headline(), *facts])
    save(arguments, source, columns, columns["score"])
    if not (arguments.json or arguments.csv):
        return [headline, *table(arguments, source, scores)]
    output.tell(headline)
    labels, columns = best_rows(arguments, source, columns, columns["score"])
    if arguments.json:
        return [output.as_json(output.keyed(labels, columns))]
    return ["\n".join(output.table("node", labels, columns))]


def columns_of(scores: Scores) -> dict[str, NDArray[Any]]:
    """The scores and any bounds, in the order of the nodes."""
    return {name: column for name, column in scores._columns().items() if name != "rank"}


def save(
    arguments: Namespace, source: Input, columns: Mapping[str, NDArray[Any]], drawn: Floats
) -> None:
    if arguments.output:
        output.write_columns(arguments.output, "node", source.labels, columns)
    bars, top = _Bars(source, drawn), arguments.top or _TOP
    output.draw(arguments.plot, lambda plot, ax: plot.centrality(bars, ax, top=top))


def table(arguments: Namespace, source: Input, scores: Scores) -> list[str]:
    return aligned_rows(scores._table(arguments.top or _TOP, lambda index: titled(source, index)))


def best_rows(
    arguments: Namespace, source: Input, columns: Mapping[str, NDArray[Any]], by: Floats
) -> tuple[list[Any], dict[str, NDArray[Any]]]:
    """The labels and the columns, the best first, as far as --top allows."""
    best = ranking(by)[: arguments.top]
    return named(source, best), {name: column[best] for name, column in columns.items()}


def error_of(scores: Scores) -> str:
    """The proven error in words, rounded up."""
    error = scores.error or 2.0
    unit = 10.0 ** (math.floor(math.log10(error)) - 1)
    return f"error at most {math.ceil(error / unit) * unit:.1e}"


def node_weights(source: Input, words: list[str], flag: str) -> dict[Hashable, float]:
    """The nodes that some words name, as the library knows them, with their weights.

    A word is LABEL or LABEL=WEIGHT, or several of those with commas between. A label that holds
    these signs itself is tried first. The name that a file gives to a node also serves as a label.
    """
    nodes = getattr(source.tensor, "nodes", None) or range(source.tensor.n)
    by_label = dict(zip(source.labels, nodes, strict=True))
    known = {name: by_label[label] for label, name in source.names.items() if label in by_label}
    # Where 1 and "1" are both labels, the text means the string.
    known |= {str(label): node for label, node in by_label.items()}
    known |= {label: node for label, node in by_label.items() if isinstance(label, str)}

    def pairs(word: str) -> Iterator[tuple[Hashable, float]]:
        label, _, weight = word.rpartition("=")
        if word in known:
            yield known[word], 1.0
        elif label in known and "," not in weight:
            try:
                yield known[label], float(weight)
            except ValueError:
                raise ValueError(f"{flag}: the weight in {word!r} is not a number") from None
        elif "," in word:
            for part in word.split(","):
                yield from pairs(part)
        else:
            raise ValueError(f"{flag} names {label or word!r}, which is not a node")

    return dict(pair for word in words for pair in pairs(word))


class _Bars(NamedTuple):
    """Scores for the plot. Two nodes may print alike, and a dict would keep only one."""

    source: Input
    scores: Floats

    def items(self) -> Iterator[tuple[str, float]]:
        return ((titled(self.source, k), score) for k, score in enumerate(self.scores.tolist()))
