"""tenrho sniff: how a file would be read, and which other readings are fair."""

from argparse import ArgumentParser, Namespace

from tenrho.cli import inputs, output, reading_flags
from tenrho.io.options import as_flags

PURPOSE = "show how a file would be read, why, and the flags for its other readings"
EXAMPLE = "tenrho sniff routes.csv"


def declare(parser: ArgumentParser) -> None:
    reading_flags.add_reading(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: Namespace) -> list[str]:
    schema = inputs.sniffed(arguments)
    if not arguments.json:
        return str(schema).splitlines()
    alternatives = [
        {"reason": reason, "options": options, "flags": as_flags(options)}
        for reason, options in schema.alternatives
    ]
    fields = {"format": schema.format, "options": schema.options, "flags": as_flags(schema.options)}
    return [output.as_json(fields | {"alternatives": alternatives})]
