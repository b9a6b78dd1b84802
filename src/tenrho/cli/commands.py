"""The commands that read a file. Each does all its work, and then returns the lines to print."""

import dataclasses
from argparse import Namespace
from typing import Any

import numpy as np

import tenrho
from tenrho.cli import output
from tenrho.cli.inputs import Input, loaded, shows_progress
from tenrho.cli.output import printable
from tenrho.io.errors import counted
from tenrho.solve.result import Result
from tenrho.structure import classes

_TOP = 10
_LISTED = 8


def radius(arguments: Namespace) -> list[str]:
    output.check_targets(arguments)
    with loaded(arguments) as source:
        result = tenrho.spectral_radius(
            source.tensor, vector=arguments.vector, **_solver(arguments)
        )
    if arguments.output and result.vector is not None:
        output.write_vector(arguments.output, (source.noun, "value"), source.labels, result.vector)
    output.draw(arguments.plot, lambda plot, ax: plot.convergence(result, ax=ax))
    if arguments.json:
        return [output.as_json(radius_fields(source, result))]
    return [source.headline(), *radius_lines(source, result)]


def radius_fields(source: Input, result: Result) -> dict[str, Any]:
    fields = {field.name: getattr(result, field.name) for field in dataclasses.fields(result)}
    fields["history"] = dataclasses.asdict(result.history)
    fields["block"] = _named(source, result.block)
    public = {name: value for name, value in fields.items() if not name.startswith("_")}
    return public | {"iterations": result.iterations, "blocks": result._blocks} | source.facts()


def radius_lines(source: Input, result: Result) -> list[str]:
    lines = repr(result).splitlines()
    blocks = counted(result._blocks, "block")
    lines.append(f"{blocks}; rho is attained on {_listed(source, result.block)}")
    if result.vector is not None:
        top = _ranking(result.vector)[:3]
        entries = zip(_named(source, top), result.vector[top], strict=True)
        largest = ", ".join(f"{value:.4g} at {printable(label)}" for label, value in entries)
        lines.append(f"largest in the eigenvector: {largest}")
    return lines


def partition(arguments: Namespace) -> list[str]:
    if arguments.plot and arguments.scheduler:
        raise ValueError("--plot needs the tensor in memory, so it cannot go with --scheduler")
    output.check_targets(arguments)
    with loaded(arguments) as source:
        blocks = tenrho.partition(source.tensor)
        _draw_blocks(arguments, source)
    sizes = np.bincount(blocks.labels)
    if arguments.json:
        members = [_named(source, block) for block in blocks]
        fields = {"labels": blocks.labels, "blocks": len(blocks), "members": members}
        return [output.as_json(fields | source.facts())]
    largest = _ranking(sizes)[: arguments.top]
    lines = [source.headline(), f"{counted(len(blocks), 'block')}, each weakly irreducible"]
    lines += [f"  {_listed(source, blocks[block])}" for block in largest]
    if len(largest) < len(blocks):
        lines.append(f"  and {len(blocks) - len(largest):,} more, none larger (--top, --json)")
    return lines


def classify(arguments: Namespace) -> list[str]:
    output.check_targets(arguments)
    with loaded(arguments) as source:
        found, labels = tenrho.classify(source.tensor), source.labels
        _draw_blocks(arguments, source)

        def label(index: int) -> str:
            return repr(labels[index])

        if not arguments.json:
            return [source.headline(), classes.table(found, label)]
        fields = {name: getattr(found, name) for name in classes.NAMES}
        return [
            output.as_json(fields | {"reasons": classes.reasons(found, label)} | source.facts())
        ]


def centrality(arguments: Namespace) -> list[str]:
    output.check_targets(arguments)
    with loaded(arguments) as source:
        found = tenrho.centrality(
            source.tensor, components=arguments.components, **_solver(arguments)
        )
    # A tensor's scores are under Python's indices, and not the file's.
    keys = source.labels if source.base is None else range(len(found))
    scores = np.fromiter(map(found.__getitem__, keys), np.float64)
    whole = arguments.json or arguments.csv
    top = _ranking(scores)[: arguments.top or (None if whole else _TOP)]
    labels, values, header = _named(source, top), scores[top].tolist(), ("node", "score")
    if arguments.output:
        output.write_vector(arguments.output, header, source.labels, scores)
    output.draw(
        arguments.plot,
        lambda plot, ax: plot.centrality(
            dict(zip(source.labels, scores, strict=True)), ax=ax, top=arguments.top or _TOP
        ),
    )
    if whole:
        output.tell(source.headline())
        if arguments.json:
            return [output.as_json(output.keyed(labels, values))]
        return ["\n".join(output.table(header, labels, values))]
    rows = enumerate(zip(labels, values, strict=True), 1)
    lines = [f"{rank:>4}  {value:<12.6g}  {printable(label)}" for rank, (label, value) in rows]
    return [source.headline(), "rank  score         node", *lines]


def _solver(arguments: Namespace) -> dict[str, Any]:
    options = {name: getattr(arguments, name) for name in ("tol", "method", "max_iter")}
    return options | {"progress": shows_progress(arguments)}


def _draw_blocks(arguments: Namespace, source: Input) -> None:
    output.draw(
        arguments.plot, lambda plot, ax: plot.blocks(source.tensor, ax=ax, labels=source.labels)
    )


def _ranking(scores: Any) -> Any:
    """Highest first, and equal ones in the order of their indices."""
    return np.argsort(-scores, kind="stable")


def _named(source: Input, indices: Any) -> list[Any]:
    """Indices as the file has them."""
    return list(map(source.labels.__getitem__, indices.tolist()))


def _listed(source: Input, indices: Any) -> str:
    names = ", ".join(map(printable, _named(source, indices[:_LISTED])))
    return f"{counted(len(indices), source.noun)}: {names}{', ...' * (len(indices) > _LISTED)}"
