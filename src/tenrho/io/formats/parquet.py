"""One Parquet file, through Arrow. Its columns are read as those of a data frame are."""

from typing import cast

from tenrho.interop.frames import numeric_frame
from tenrho.interop.tensors import as_tensor
from tenrho.io.assemble.frames import Frame
from tenrho.io.context import Loaded
from tenrho.io.errors import ReadError, shown
from tenrho.io.options import SELECTING
from tenrho.io.streams.source import Source, check_expansion
from tenrho.io.table import from_frame
from tenrho.tensor import Tensor

OPTIONS = (
    "layout totals edge node source target nodes modes layer split missing weight member_weight "
    "directed mirrored base values indices n symmetric"
)


def read(source: Source) -> Loaded:
    context = source.context
    try:
        import pyarrow.parquet
    except ImportError:
        cause = "reading Parquet needs pyarrow: pip install 'tenrho[parquet]'"
        raise source.place.error(cause) from None
    try:
        content = source.seekable()
        metadata = pyarrow.parquet.read_metadata(content)
        groups = list(map(metadata.row_group, range(metadata.num_row_groups)))
        cells = sum(g.column(k).num_values for g in groups for k in range(g.num_columns))
        unpacked = sum(group.total_byte_size for group in groups)
        check_expansion(source.name, source.taken, max(8 * cells, unpacked))
        # Labels stay in their dictionaries, or one long label could be repeated without limit.
        words = [column.path for column in metadata.schema if column.physical_type == "BYTE_ARRAY"]
        file = pyarrow.parquet.ParquetFile(
            content, read_dictionary=words, page_checksum_verification=True
        )
        table = file.read(use_threads=False)
        table.validate(full=True)
        frame = Frame(table)
    except (ReadError, MemoryError):
        raise
    except Exception as error:
        # Arrow's errors are of many classes, and pandas' metadata may be any JSON.
        cause = f"the file is damaged, or is not Parquet ({shown(str(error))})"
        raise source.place.error(cause) from None
    square = len(table) + 1 == table.num_columns and not context.options.any_of(*SELECTING)
    matrix = numeric_frame(table) if square and context.options.layout in (None, "matrix") else None
    if matrix and matrix.rows:
        context.settle("the rows and the columns have the same labels", format="matrix")
        return cast(Tensor, as_tensor(table))
    if context.options.layout == "matrix":
        raise source.place.error(
            "a matrix in Parquet needs the same labels on its rows and columns"
        )
    context.guessed = True
    try:
        return from_frame(frame, source.place, context)
    except TypeError as error:
        raise source.place.error(str(error)) from None


def test(source: Source) -> object:
    return source.opening.startswith(b"PAR1\x15")
