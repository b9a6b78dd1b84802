"""The columns of a pandas, Polars or Arrow table as NumPy arrays, through Narwhals."""

import copy
from collections.abc import Hashable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Floats, Indices, Mask, is_missing, nonnegative_array
from tenrho.io.assemble.labels import MISSING, Coded, coded
from tenrho.io.context import ReadContext
from tenrho.io.errors import Place, shown
from tenrho.io.sniff.columns import ARCS, SAMPLE_ROWS, Column, Content


class Frame:
    """A table whose columns go by position."""

    def __init__(self, table: Any) -> None:
        import narwhals as nw

        if nw.dependencies.is_pyarrow_table(table):
            table = _as_pandas_held(table)
        if nw.dependencies.is_pandas_series(table) and table.index.nlevels > 1:
            table = table.to_frame("value" if table.name is None else table.name)
        if nw.dependencies.is_pandas_dataframe(table):
            named = [name for name in table.index.names if name is not None]
            if levels := [name for name in named if name not in table.columns]:
                table = table.reset_index(levels)
            # Narwhals refuses repeated names, which do no harm in columns that are not used.
            names, table = list(table.columns), table.copy(deep=False)
            table.columns = list(map(str, range(len(names))))
        else:
            names = None
        frame = nw.from_native(table, pass_through=True)
        if isinstance(frame, nw.LazyFrame):
            frame = frame.collect()
        if not isinstance(frame, nw.DataFrame):
            if not hasattr(table, "__arrow_c_stream__"):
                raise TypeError(
                    f"table must be a pandas, Polars or Arrow table, not a {type(table).__name__}"
                )
            arrow = nw.from_arrow(table, backend="pyarrow").to_native()
            frame = nw.from_native(_as_pandas_held(arrow))
        self._series: list[Any] = list(frame.iter_columns())
        self.columns = list(map(_described, names or frame.columns, self._series))

    def __len__(self) -> int:
        return len(self._series[0]) if self._series else 0

    def head(self, rows: int) -> "Frame":
        part = copy.copy(self)
        part._series = [series.head(rows) for series in self._series]
        return part

    def last_row(self, columns: Sequence[int]) -> list[str]:
        """Its cells in some columns, as text."""
        cells = (cell for column in columns for cell in self._series[column].tail(1).to_list())
        return [str(_plain(cell)).strip() for cell in cells]

    def numbers(self, column: int) -> NDArray[Any]:
        """A missing one is NaN."""
        import narwhals as nw

        series = self._series[column]
        wide = series.dtype in (nw.Decimal, nw.Int128, nw.UInt128)
        if wide or (self.columns[column].numeric and series.null_count()):
            series = series.cast(nw.Float64)
        return series.to_numpy()

    def weights(
        self, column: int | None, unused: Mask | None, place: Place, context: ReadContext
    ) -> Floats | None:
        """The rows that are marked unused need no weight."""
        if column is None:
            return None
        name, values = shown(self.columns[column].name), self.numbers(column)
        if unused is not None and unused.any():
            values = np.where(unused, 0, values)
        if context.options.missing is not None and values.dtype.kind == "f":
            values = np.where(np.isnan(values), context.options.missing, values)
        try:
            return nonnegative_array(values, f"the column {name}", lambda k: f"{name} in row {k}")
        except ValueError as fault:
            error = place.error(str(fault))._unless("a missing weight is 0", missing=0)
            raise error._unless("each row counts as 1", weight=False) from None

    def arcs(self, column: int, place: Place) -> Mask:
        codes, found = self.factorized(column)
        meant = np.array([ARCS.get(str(word).lower(), -1) for word in [*found, None]])[codes]
        if (meant < 0).any():
            raise place.error(f"row {meant.argmin()} is neither Directed nor Undirected")
        return meant > 0

    def coded(self, columns: Sequence[int], sort: bool) -> Coded:
        """Some columns that share their labels, row after row."""
        codes, found = zip(*map(self.factorized, columns), strict=True)
        starts = np.cumsum([0, *map(len, found)], dtype=np.int32)
        shifted = [np.where(c == MISSING, c, c + k) for c, k in zip(codes, starts, strict=False)]
        distinct = len(found) == 1 and None not in found[0]
        return coded(np.column_stack(shifted).ravel(), list(chain(*found)), sort, distinct)

    def factorized(self, column: int) -> tuple[Indices, list[Any]]:
        """Each row as a position in the distinct labels, or MISSING, and those as they appear."""
        import narwhals as nw

        series = self._series[column]
        first = series.head(1).to_list()
        if series.dtype.is_nested() or not all(isinstance(label, Hashable) for label in first):
            raise TypeError(
                f"the column {self.columns[column].name!r} holds lists; explode it, or pass it "
                "to Hypergraph"
            )
        if series.dtype.is_float():
            series = series.fill_nan(None)
        # Narwhals has no factorize, and each library's own is several times faster than a join.
        if series.implementation.is_pandas_like():
            codes, found = series.to_native().factorize()
            labels = found.tolist()
        elif series.implementation.is_pyarrow():
            encoded = series.to_native().dictionary_encode().combine_chunks()
            # A dictionary that came with the table may have any order, and labels in no row.
            used = encoded.indices.dictionary_encode()
            codes = used.indices.fill_null(MISSING).to_numpy()
            labels = encoded.dictionary.take(used.dictionary).to_pylist()
        else:
            if series.dtype in (nw.Categorical, nw.Enum):
                series = series.cast(nw.String)
            found = series.drop_nulls().unique(maintain_order=True)
            positions = series.to_native().replace_strict(
                found.to_native(), np.arange(len(found), dtype=np.int32), default=MISSING
            )
            codes, labels = positions.to_numpy(), found.to_list()
        # A column of integers turns to floats once it lacks a value.
        if series.dtype.is_float() and all(label.is_integer() for label in labels):
            labels = list(map(int, labels))
        if "" in labels:
            # An empty cell is missing here, as it is in a file.
            labels[labels.index("")] = None
        return codes.astype(np.int32), labels


def _as_pandas_held(table: Any) -> Any:
    """An Arrow table, with a pandas index that has a name in front, and none that has not."""
    import pyarrow as pa

    # Arrow's kernels take no string views, which Polars gives.
    for k, field in enumerate(table.schema):
        if str(field.type).startswith(("string_view", "dictionary<values=string_view")):
            plain = pa.dictionary(pa.int32(), pa.large_string())
            plain = plain if pa.types.is_dictionary(field.type) else plain.value_type
            table = table.set_column(k, field.name, table.column(k).cast(plain))
    for level in reversed((table.schema.pandas_metadata or {}).get("index_columns", [])):
        if level in table.column_names:
            column, table = table[level], table.drop_columns([level])
            if not level.startswith("__index_level_"):
                table = table.add_column(0, level, column)
        elif isinstance(level, dict) and level["name"] not in (None, *table.column_names):
            # A RangeIndex is only described, and the description is stale once rows were taken.
            counted = range(level["start"], level["stop"], level["step"])
            if len(counted) == len(table):
                table = table.add_column(0, str(level["name"]), pa.array(counted))
    return table


def _plain(cell: Any) -> Any:
    return "" if is_missing(cell) else cell if isinstance(cell, Hashable) else str(cell)


def _described(name: Any, series: Any) -> Column:
    cells = list(map(_plain, series.head(SAMPLE_ROWS).to_list()))
    if not series.dtype.is_numeric():
        return Column(name, Content.DATE if series.dtype.is_temporal() else Content.TEXT, cells)
    if series.dtype.is_integer():
        return Column(name, Content.INTEGER, cells)
    # Whole numbers turn to floats once one is missing.
    whole = "" in cells and all(cell == "" or float(cell).is_integer() for cell in cells)
    return Column(name, Content.WHOLE if whole else Content.REAL, cells)
