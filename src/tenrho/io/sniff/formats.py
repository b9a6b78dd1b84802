"""Which format a file is in, as far as its options, its name and its first bytes tell."""

from tenrho.io.registry import FORMATS
from tenrho.io.sniff.banner import declaration_of, has_edge_data
from tenrho.io.sniff.foreign import refuse_foreign
from tenrho.io.sniff.grid import is_matrix
from tenrho.io.streams.source import Source, extensions
from tenrho.io.text.lines import Text


def _passing(subject: object, *takes: str) -> str | None:
    """The last format, of those whose readers take such input, whose test it passes."""
    formats = (f for f in reversed(FORMATS.values()) if f.takes in takes)
    return next((format.name for format in formats if format.test and format.test(subject)), None)


def by_name(name: str) -> str | None:
    named = (f.name for f in FORMATS.values() if extensions(name)[0] in f.extensions.split())
    return _passing(name, "path") or next(named, None)


def by_opening(source: Source) -> str | None:
    """The formats that are not lines of text."""
    return _passing(source, "bytes", "workbook")


def of_text(text: Text, given: str | None, named: str | None) -> str | None:
    """The format of lines of text, or None for a table whose columns must tell."""
    context, options = text.context, text.context.options
    signed = _passing(text, "table", "text")
    if given and signed not in (None, given, "adjlist") and (given, signed) != ("tns", "sptensor"):
        # A banner is a comment to other readers, so they would misread the file in silence.
        raise text.place.error(
            f"the file says that it is {signed}, but the format {given} was given"
        )
    format = given or named
    if signed and not (given and signed == "adjlist"):
        context.settle(f"its first lines say that it is {signed}")
        return signed
    if context.annotation and format in (None, "edgelist"):
        return "tns"
    context.guessed = format is None
    if format in (None, "edgelist"):
        refuse_foreign(text, by_name=False)
    if format:
        return format
    if options.any_of("base", "values", "indices", "modes"):
        return "tns"
    columns = options.any_of("source", "target", "nodes", "layer", "member_weight")
    if columns or {options.edge, options.node} - {None, "rows", "columns"}:
        return "edgelist"
    declared = declaration_of(text) or has_edge_data(text)
    if options.any_of("edge", "node") or (not declared and is_matrix(text)):
        context.settle("the numbers and their labels have the form of a dense matrix")
        return "matrix"
    return "tns" if options.any_of("n", "symmetric") else "edgelist" if declared else None
