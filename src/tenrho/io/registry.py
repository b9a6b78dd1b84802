"""The one list of formats."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from tenrho.hypergraph import Hypergraph
from tenrho.io.assemble.tables import read_table
from tenrho.io.context import Loaded
from tenrho.io.formats import (
    edgelist,
    gml,
    hgr,
    hif,
    mat,
    matrix,
    metis,
    mtx,
    npy,
    npz,
    pajek,
    parquet,
    simplex,
    tns,
    xgi,
    xlsx,
    xml,
)
from tenrho.tensor import Tensor


class Format(NamedTuple):
    """All that read, write and sniffing know of a format."""

    name: str
    #: What the reader is given: a Text and its Layout, a Text, a Source, or a path and a context.
    #: A workbook's reader takes a Source, and gives the lines of a table.
    takes: Literal["table", "text", "bytes", "path", "workbook"]
    read: Callable[..., Any]
    #: The options of read that mean something for it, and its extensions, between blanks.
    options: str
    extensions: str = ""
    #: Whether a Text, a Source or a path, as the reader takes it, is plainly this format's.
    test: Callable[[Any], object] | None = None
    #: What writes each class that the format holds to a path.
    writes: tuple[type[Loaded], ...] = ()
    write: Callable[[Any, str], None] | None = None


_LINES = "encoding separator decimal comments skip totals"
_SHAPE = "n symmetric"
_ENTRIES = f"base values indices modes weight missing {_SHAPE}"
_LINKS = "weight directed mirrored encoding"
_EDGES = f"edge node source target nodes modes layer split missing member_weight {_LINKS}"
_SPTENSOR = f"{_LINES} base values {_SHAPE}"
_MATRIX = f"{_LINES} {_SHAPE} header edge node weight member_weight missing"
_ADJLIST = f"{_LINES} header source edge {_LINKS}"
_T, _H = (Tensor,), (Hypergraph,)

#: Where a file passes the tests of two formats, the later one has it.
_FORMATS = [
    Format("tns", "table", tns.read, f"{_LINES} header {_ENTRIES}", ".tns", None, _T, tns.write),
    Format("sptensor", "table", tns.read, _SPTENSOR, ".sptensor", tns.test, _T, tns.write_sptensor),
    Format("mtx", "text", mtx.read, f"{_SPTENSOR} missing", ".mtx .mm", mtx.test, _T, mtx.write),
    Format("metis", "bytes", metis.read, "base weight directed encoding decimal", "", metis.test),
    Format("matrix", "text", matrix.read, _MATRIX),
    Format("npz", "bytes", npz.read, _SHAPE, ".npz", npz.test, _T, npz.write),
    Format("npy", "bytes", npy.read, _SHAPE, ".npy", npy.test),
    Format("mat", "bytes", mat.read, f"{_SHAPE} variable", "", mat.test),
    Format("xlsx", "workbook", xlsx.read, "sheet layout separator", ".xlsx .xlsm", xlsx.test),
    Format("parquet", "bytes", parquet.read, parquet.OPTIONS, ".parquet .parq .pq", parquet.test),
    Format("adjlist", "table", read_table, _ADJLIST, ".adjlist .adj", edgelist.test_adjlist),
    Format(
        *("edgelist", "table", read_table, f"{_LINES} header {_EDGES}"),
        *(".edgelist .edges .hyperedges", edgelist.test, _T + _H, edgelist.write),
    ),
    Format("simplex", "path", simplex.read, "encoding", "", simplex.test, _H, simplex.write),
    Format("hgr", "text", hgr.read, f"{_LINES} base", ".hgr", None, _H, hgr.write),
    Format(
        "hif", "bytes", hif.read, f"{_LINKS} member_weight", ".hif .json", hif.test, _H, hif.write
    ),
    Format("xgi", "bytes", xgi.read, _LINKS, "", xgi.test),
    Format("gml", "bytes", gml.read, _LINKS, ".gml", gml.test),
    Format("graphml", "bytes", xml.read_graphml, _LINKS, ".graphml", xml.has_root("graphml")),
    Format("gexf", "bytes", xml.read_gexf, _LINKS, ".gexf", xml.has_root("gexf")),
    # Other programs call their edge lists .net too, so there the opening decides.
    Format("pajek", "bytes", pajek.read, f"{_LINKS} relation", ".paj .pajek", pajek.test),
]
FORMATS = {format.name: format for format in _FORMATS}


def format_called(name: object) -> Format:
    if not isinstance(name, str) or name.lower() not in FORMATS:
        raise ValueError(f"format must be one of {', '.join(FORMATS)}, not {name!r}")
    return FORMATS[name.lower()]
