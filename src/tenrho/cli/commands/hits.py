"""tenrho hits: the best hubs and the best authorities."""

from argparse import ArgumentParser, Namespace

import tenrho
from tenrho.cli import output, rankings, reading_flags
from tenrho.cli.selection import add_selecting, selected

PURPOSE = "rank the nodes as hubs and as authorities"
EXAMPLE = "tenrho hits links.csv --directed --top 5"


def declare(parser: ArgumentParser) -> None:
    reading_flags.add_reading(parser)
    add_selecting(parser)
    rankings.add_ranking(parser)


def run(arguments: Namespace) -> list[str]:
    output.check_targets(arguments)
    with selected(arguments) as source:
        found = tenrho.hits(source.tensor, **rankings.options(arguments))
    sides = {"hubs": found.hubs, "authorities": found.authorities}
    by_side = {name: rankings.columns_of(scores) for name, scores in sides.items()}
    both = {
        noun if name == "score" else f"{noun}_{name}": column
        for noun, columns in zip(("hub", "authority"), by_side.values(), strict=True)
        for name, column in columns.items()
    }
    rankings.save(arguments, source, both, both["authority"])

    lines = [f"{source.headline()}; singular value {found.value:.10g}"]
    if not (arguments.json or arguments.csv):
        for name, scores in sides.items():
            lines.append(f"{name}; {rankings.error_of(scores)}")
            lines += rankings.table(arguments, source, scores)
        return lines
    output.tell(lines[0])
    if arguments.csv:
        rows = rankings.best_rows(arguments, source, both, both["authority"])
        return ["\n".join(output.table("node", *rows))]
    ranked = {
        name: output.keyed(*rankings.best_rows(arguments, source, columns, columns["score"]))
        for name, columns in by_side.items()
    }
    value = {"value": found.value, "lower": found.lower, "upper": found.upper}
    return [output.as_json(ranked | value)]
