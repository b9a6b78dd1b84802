"""The columns of a pandas, Polars or Arrow table as NumPy arrays, through Narwhals."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Indices
from tenrho.io.assemble.columns import Column, Content
from tenrho.io.assemble.graphs import MISSING


class Frame:
    """A table whose columns go by position."""

    def __init__(self, table: Any) -> None:
        import narwhals as nw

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
            frame = nw.from_arrow(table, backend="pyarrow")
        self._series: list[Any] = list(frame.iter_columns())
        self.columns = list(map(_described, names or frame.columns, self._series))

    def last_row(self, columns: Sequence[int]) -> list[str]:
        """Its cells in some columns, as text."""
        return [str(cell) for column in columns for cell in self._series[column].tail(1).to_list()]

    def drop_last_row(self) -> None:
        self._series = [series.head(len(series) - 1) for series in self._series]

    def numbers(self, column: int) -> NDArray[Any]:
        """A missing one is NaN."""
        import narwhals as nw

        series = self._series[column]
        if series.dtype == nw.Decimal or (self.columns[column].numeric and series.null_count()):
            series = series.cast(nw.Float64)
        return series.to_numpy()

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
            if series.dtype == nw.Categorical:
                series = nw.from_native(
                    series.to_native().cast(series.to_native().type.value_type), series_only=True
                )
            encoded = series.to_native().dictionary_encode().combine_chunks()
            codes = encoded.indices.fill_null(MISSING).to_numpy()
            labels = encoded.dictionary.to_pylist()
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
            del labels[empty := labels.index("")]
            codes = np.where(codes == empty, MISSING, codes - (codes > empty))
        return codes.astype(np.int32), labels


def _described(name: Any, series: Any) -> Column:
    if series.dtype.is_numeric():
        return Column(name, Content.INTEGER if series.dtype.is_integer() else Content.REAL)
    if series.dtype.is_temporal():
        return Column(name, Content.DATE)
    first = {str(word).lower() for word in series.head(5).to_list()}
    directions = first and first <= {"directed", "undirected"}
    return Column(name, Content.DIRECTION if directions else Content.TEXT)
