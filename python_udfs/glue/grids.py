"""For Python models: long tables as arrays with an axis for each key column, and back."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import ColumnExpression, DuckDBPyRelation
from numpy.typing import NDArray

from python_udfs.arrays import Codes, Floats, Mask

ROWS_AT_ONCE = 250_000


def distinct(rows: DuckDBPyRelation, column: str) -> pa.Array:
    """The column's values in order, without NULL."""
    values = rows.select(column).distinct().order(column).to_arrow_table().column(0)
    return values.combine_chunks().drop_null()


def positions(values: pa.Array | pa.ChunkedArray, labels: pa.Array) -> Codes:
    """Where each value stands among `labels`, or -1."""
    return np.asarray(pc.index_in(values, labels).fill_null(-1))


class Grid:
    """`Grid(trade_date=days, security_id=stocks)` has a row for each day and a column for each stock."""

    def __init__(self, **axes: pa.Array) -> None:
        self.axes, self.shape = axes, tuple(len(labels) for labels in axes.values())

    def read(
        self, rows: DuckDBPyRelation, columns: Sequence[str], coded: Mapping[str, pa.Array] | None = None
    ) -> Floats:
        """An array for each of `columns`, with NaN for a missing row or value. Rows off the grid are left out.

        A text column comes as its values' positions among the labels that `coded` gives for it.
        """
        arrays = np.full((len(columns), int(np.prod(self.shape))), np.nan)
        chosen = rows.select(*map(ColumnExpression, [*self.axes, *columns]))
        for batch in chosen.to_arrow_reader(ROWS_AT_ONCE):
            places = [positions(batch[name], labels) for name, labels in self.axes.items()]
            on_grid = np.min(places, axis=0) >= 0
            kept = slice(None) if on_grid.all() else on_grid
            cells = np.ravel_multi_index([place[kept] for place in places], self.shape)
            for array, name in zip(arrays, columns, strict=True):
                values = pc.index_in(batch[name], coded[name]) if coded and name in coded else batch[name]
                array[cells] = np.asarray(values.cast(pa.float64()))[kept]
        return arrays.reshape(len(columns), *self.shape)

    def has(self, rows: DuckDBPyRelation) -> Mask:
        return self.read(rows.select(f"{', '.join(self.axes)}, 1 as found"), ["found"])[0] == 1

    def table(self, cells: Mask, **arrays: NDArray[Any]) -> pa.Table:
        """A row for each of `cells`, in the grid's order, with NULL for NaN."""
        places = zip(self.axes.items(), np.nonzero(cells), strict=True)
        columns = {name: labels.take(place) for (name, labels), place in places}
        for name, array in arrays.items():
            columns[name] = pa.array(
                array[cells], pa.string() if array.dtype == object else None, from_pandas=True
            )
        return pa.table(columns)
