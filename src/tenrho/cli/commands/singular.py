"""tenrho singular: the largest singular value of a tensor of any shape, and its vectors."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from fractions import Fraction
from functools import partial
from typing import Any

import tenrho
from tenrho.cli import flags, output, reading_flags
from tenrho.cli.inputs import Input
from tenrho.cli.listing import ranking, titled
from tenrho.cli.selection import add_selecting, selected
from tenrho.ranking.scores import aligned_rows
from tenrho.wording import printable

PURPOSE = "find the largest singular value, of any shape, between proven bounds"
EXAMPLE = "tenrho singular ratings.tns --p 2,4,4"

# The keys that --certify adds to the JSON, and the columns of the scores that they hold.
_PROVEN = {
    "vectors_lower": "lower",
    "vectors_upper": "upper",
    "best_ranks": "best_rank",
    "worst_ranks": "worst_rank",
}


def declare(parser: ArgumentParser) -> None:
    reading_flags.add_reading(parser)
    add_selecting(parser)
    flags.add_solving(parser)
    flags.add_results(parser, plot="the two bounds closing in")
    parser.add_argument(
        "--p",
        type=_exponents,
        metavar="P",
        help="the norm of every mode, or of each: 4, or 2,4,4, or 3/2,3,inf (default: the order)",
    )
    parser.add_argument(
        "--certify", action="store_true", help="prove bounds on each score, and on each rank"
    )
    parser.add_argument(
        "--top",
        type=flags.positive,
        default=3,
        metavar="N",
        help="list the N largest entries of each vector (default: 3)",
    )


def run(arguments: Namespace) -> list[str]:
    output.check_targets(arguments)
    if not arguments.symmetric and arguments.n is None:
        arguments.rectangular = True
    given = arguments.p or []
    with selected(arguments) as source:
        order = source.tensor.order
        p = given if len(given) > 1 else (given or [order]) * order
        options = flags.solver_options(arguments)
        found = tenrho.singular_value(source.tensor, p, certify=arguments.certify, **options)
    output.draw(arguments.plot, lambda plot, ax: plot.convergence(found, ax=ax))
    own = getattr(source.tensor, "_modes", None)
    if arguments.json:
        return [output.as_json(_fields(found, source, arguments.certify) | source.facts())]
    lines = [source.headline(), *str(found).splitlines()]
    shared = all(vector is found.vectors[0] for vector in found.vectors)
    for mode, vector in enumerate(found.vectors[: 1 if shared else None]):
        name = "every mode" if shared else f"mode {mode + 1}"
        title = f"{printable(own.names[mode])}, " if own and own.names else ""
        heading = f"largest in {name} ({title}p = {p[mode]:g}):"
        label = partial(titled, source, mode=mode)
        if arguments.certify:
            lines += [heading, *aligned_rows(found.scores[mode]._table(arguments.top, label))]
        else:
            top = [k for k in ranking(vector)[: arguments.top].tolist() if vector[k]]
            lines.append(f"{heading} {', '.join(f'{vector[k]:.4g} at {label(k)}' for k in top)}")
    return lines


def _fields(found: tenrho.SingularValue, source: Input, certified: bool) -> dict[str, Any]:
    """What --json prints. Each list of lists has one for each mode."""
    fields = {name: getattr(found, name) for name in ("value", "lower", "upper", "converged")}
    fields["vectors"] = [vector.tolist() for vector in found.vectors]
    if source.axes:
        sides = enumerate(map(len, found.vectors))
        fields["labels"] = [list(source.along(mode)[:side]) for mode, side in sides]
    if certified:
        columns = [scores._columns() for scores in found.scores]
        for key, column in _PROVEN.items():
            fields[key] = [of_mode[column].tolist() for of_mode in columns]
    return fields


def _exponents(text: str) -> list[float]:
    try:
        return [float(Fraction(part) if "/" in part else part) for part in text.split(",")]
    except (ValueError, ArithmeticError):
        raise ArgumentTypeError(f"must be numbers or inf, not {text!r}") from None
