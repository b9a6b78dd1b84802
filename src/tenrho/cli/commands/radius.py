"""tenrho radius: the spectral radius, its bounds and its eigenvector."""

import dataclasses
from argparse import ArgumentParser, Namespace
from decimal import ROUND_CEILING, Context
from typing import Any

import numpy as np

import tenrho
from tenrho.arrays import Floats
from tenrho.cli import flags, output, reading_flags
from tenrho.cli.inputs import Input
from tenrho.cli.listing import listed, named, ranking, titled
from tenrho.cli.selection import add_selecting, selected
from tenrho.io.errors import counted
from tenrho.solve.result import Phase, Result

PURPOSE = "find the spectral radius, between proven bounds"
EXAMPLE = r"printf '1 2 2 4.0\n2 1 1 1.0\n' | tenrho radius -"


def declare(parser: ArgumentParser) -> None:
    reading_flags.add_reading(parser)
    add_selecting(parser)
    flags.add_solving(parser)
    flags.add_results(parser, plot="the two bounds closing in")
    vector = parser.add_mutually_exclusive_group()
    vector.add_argument(
        "-o", "--output", metavar="FILE", help=f"write the eigenvector {flags.FILES}"
    )
    vector.add_argument(
        "--no-vector", dest="vector", action="store_false", help="skip the eigenvector"
    )
    parser.add_argument(
        "--certify", action="store_true", help="prove bounds on each entry of the eigenvector"
    )
    parser.add_argument(
        "--work", action="store_true", help="show each phase of the solve, with its products"
    )
    reading_flags.add_cluster(parser)


def run(arguments: Namespace) -> list[str]:
    if arguments.certify and not arguments.vector:
        raise ValueError("--certify bounds the eigenvector, so it cannot go with --no-vector")
    output.check_targets(arguments)
    options = flags.solver_options(arguments)
    with selected(arguments) as source:
        result = tenrho.spectral_radius(
            source.tensor, vector=arguments.vector, certify=arguments.certify, **options
        )
    if arguments.output and result.vector is not None:
        columns = {"value": result.vector}
        if arguments.certify:
            columns |= {"lower": result.vector_lower, "upper": result.vector_upper}
        output.write_columns(arguments.output, source.noun, source.labels, columns)
    output.draw(arguments.plot, lambda plot, ax: plot.convergence(result, ax=ax))
    if arguments.json:
        return [output.as_json(radius_fields(source, result))]
    work = work_lines(result) if arguments.work else []
    return [source.headline(), *radius_lines(source, result), *work]


def work_lines(result: Result) -> list[str]:
    """A table with a row for each phase."""
    rows = [Phase._fields, *result.work]
    return ["{:<15}{:<22}{:>9}{:>12}".format(*row) for row in rows]


def radius_fields(source: Input, result: Result) -> dict[str, Any]:
    fields = {field.name: getattr(result, field.name) for field in dataclasses.fields(result)}
    fields["history"] = dataclasses.asdict(result.history)
    fields["work"] = [phase._asdict() for phase in result.work]
    fields["block"] = named(source, result.block)
    public = {name: value for name, value in fields.items() if not name.startswith("_")}
    return public | {"iterations": result.iterations, "blocks": result._blocks} | source.facts()


def radius_lines(source: Input, result: Result) -> list[str]:
    lines = str(result).splitlines()
    blocks = counted(result._blocks, "block")
    lines.append(f"{blocks}; rho is attained on {listed(source, result.block)}")
    if result.vector is None:
        return lines
    top = ranking(result.vector)[:3]
    largest = ", ".join(f"{result.vector[k]:.4g} at {titled(source, k)}" for k in top)
    lines.append(f"largest in the eigenvector: {largest}")
    if result.vector_lower is not None:
        lower, upper = result.vector_lower, result.vector_upper
        lines += [f"  {titled(source, k)}: between {lower[k]} and {upper[k]}" for k in top]
        lines.append(_proof(lower, upper))
    if getattr(source.tensor, "_arcs", False):
        lines.append(
            "it goes by the arcs out of a node; 'tenrho centrality' ranks by those into it"
        )
    return lines


def _proof(lower: Floats, upper: Floats) -> str:
    """How wide the widest bounds are. Those that reach down to 0 have no relative width."""
    positive = lower > 0
    loose = upper[~positive & (upper > 0)]
    parts = []
    if positive.any():
        width = float(np.max(1 - lower[positive] / upper[positive]))
        parts.append(f"{counted(int(positive.sum()), 'entry')} to a relative {_above(width)}")
    if len(loose):
        parts.append(f"{counted(len(loose), 'entry')} only between 0 and {_above(loose.max())}")
    if zeros := int(np.count_nonzero(upper == 0)):
        parts.append(f"{counted(zeros, 'entry')} exactly 0")
    return f"proven: {'; '.join(parts)}"


def _above(bound: float) -> str:
    """Two digits, rounded up."""
    return f"{Context(2, ROUND_CEILING).create_decimal(bound):g}"
