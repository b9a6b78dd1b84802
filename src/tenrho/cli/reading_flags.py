"""FILE, and the flags that say how to read it."""

import argparse

from tenrho.cli.flags import positive
from tenrho.io.options import LAYOUTS
from tenrho.io.registry import FORMATS


def add_reading(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="a tensor or hypergraph; - is standard input")
    group = command.add_argument_group("reading")
    group.add_argument(
        "--format",
        type=str.lower,
        metavar="NAME",
        help=f"{', '.join(FORMATS)} (default: by the name, then by the content)",
    )
    group.add_argument(
        "--base", type=int, choices=(0, 1), help="the first index (default: 0 if the file has one)"
    )
    group.add_argument("-n", "--n", type=positive, help="the dimension; pads a smaller shape")
    group.add_argument(
        "--no-values",
        dest="values",
        action="store_const",
        const=False,
        help="the lines hold only indices, and each entry is 1",
    )
    group.add_argument("--encoding", metavar="NAME", help="if not UTF-8, UTF-16 or Windows-1252")
    group.add_argument(
        "--symmetric",
        action="store_const",
        const=True,
        help="each entry stands for all its permutations",
    )
    group.add_argument(
        "--rectangular", action="store_const", const=True, help="each mode has its own size"
    )
    group.add_argument("--sheet", metavar="NAME", help="a workbook's sheet, by name or position")
    group.add_argument("--relation", metavar="NAME", help="one of a Pajek file's relations")
    group.add_argument("--variable", metavar="NAME", help="one of a MAT file's variables")
    group.add_argument(
        "--confirmed", action="store_const", const=True, help="give no warning about the reading"
    )
    _add_columns(command)
    _add_lines(command)


def _names(text: str) -> list[str]:
    return text.split(",")


def _add_choice(group: argparse._ArgumentGroup, name: str, help: str) -> None:
    """A flag and its --no- form, which leave the choice to the file if neither is given."""
    group.add_argument(f"--{name}", action=argparse.BooleanOptionalAction, help=help)


def _add_columns(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("tables, whose columns go by name, or by position from 0")
    group.add_argument("--source", metavar="COLUMN", help="where an edge starts")
    group.add_argument("--target", metavar="COLUMN", help="where an edge ends")
    group.add_argument(
        "--edge",
        metavar="COLUMN",
        help="the edge, in a table of memberships; for an incidence matrix, rows or columns",
    )
    group.add_argument("--node", metavar="COLUMN", help="the node, in a table of memberships")
    group.add_argument("--layer", metavar="COLUMN", help="the layer of each edge")
    group.add_argument("--nodes", type=_names, metavar="A,B,C", help="the nodes of each edge")
    group.add_argument("--split", metavar="SIGN", help="what separates the nodes in one cell")
    group.add_argument("--indices", type=_names, metavar="I,J,K", help="a tensor's indices")
    group.add_argument(
        "--modes", type=_names, metavar="A,B,C", help="indices that each have their own labels"
    )
    group.add_argument(
        "--weight",
        nargs="?",
        const=True,
        type=lambda name: name or True,
        metavar="COLUMN",
        help="the weights; with no COLUMN, the field after the nodes",
    )
    group.add_argument(
        "--no-weight", dest="weight", action="store_const", const=False, help="read no weights"
    )
    group.add_argument(
        "--member-weight",
        nargs="?",
        const=True,
        metavar="COLUMN",
        help="the weight of each node in its edge; with no COLUMN, an incidence matrix's cells",
    )
    group.add_argument(
        "--no-member-weight",
        dest="member_weight",
        action="store_const",
        const=False,
        help="ignore the weights of HIF's incidences",
    )
    group.add_argument(
        "--directed", action="store_const", const=True, help="each edge is an arc, source to target"
    )
    group.add_argument(
        "--no-directed",
        "--undirected",
        dest="directed",
        action="store_const",
        const=False,
        help="the edges have no direction",
    )
    _add_choice(group, "mirrored", "a pair given both ways is one edge, of their mean weight")


def _add_lines(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("the lines of a table, as 'tenrho sniff' gives them")
    group.add_argument("--layout", choices=LAYOUTS, help="what a workbook or Parquet file holds")
    group.add_argument("--separator", metavar="SIGN", help="blank, tab, or one of , ; |")
    group.add_argument("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    group.add_argument("--header", type=positive, metavar="LINE", help="the line of column names")
    group.add_argument(
        "--no-header", dest="header", action="store_const", const=False, help="there is none"
    )
    group.add_argument("--skip", type=int, metavar="N", help="the data begin after line N")
    group.add_argument(
        "--missing", type=float, metavar="X", help="the number for an empty cell or NA"
    )
    _add_choice(group, "comments", "a line such as #sun,rain is a comment")
    _add_choice(group, "totals", "the last row holds totals")


def add_cluster(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("on Dask, where FILE may be a quoted glob")
    group.add_argument(
        "--scheduler", metavar="ADDRESS", help="a scheduler's address, or 'local' to start one"
    )
    group.add_argument("--value", metavar="V", help="the Parquet column of values")
