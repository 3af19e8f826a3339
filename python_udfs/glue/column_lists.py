"""Moves a struct of lists, one row for each stock or day, into numpy arrays and back.

`list(column)` in a GROUP BY gives every column in the same order, so a UDF returns only what it computes and
the query unnests it beside the other columns. NULL is NaN in numpy, and what is not finite goes back as NULL.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from python_udfs.arrays import Codes
from python_udfs.glue.arrow_lists import Columns, to_arrow

# Enough to make numpy's cost for each call small, and few enough to stay in the processor's cache.
VALUES_AT_ONCE = 50_000


class ColumnLists:
    def __init__(self, structs: pa.ChunkedArray) -> None:
        whole = structs.chunk(0) if structs.num_chunks == 1 else structs.combine_chunks()
        lists = dict(zip((field.name for field in whole.type), whole.flatten(), strict=True))
        self.lengths = next(iter(lists.values())).value_lengths().to_numpy()
        self.offsets = np.concatenate([[0], self.lengths.cumsum()])
        self._values = {name: column.flatten() for name, column in lists.items()}
        self.labels: dict[str, list[str]] = {}
        for name, values in self._values.items():
            if values.type in (pa.string(), pa.large_string(), pa.string_view()):
                coded = values.dictionary_encode()
                self._values[name], self.labels[name] = coded.indices, coded.dictionary.to_pylist()

    def blocks(self) -> Iterator[tuple[Columns, Codes, slice]]:
        """Several rows' lists end to end, their edges, and which of our values they are.

        Text, which may not be NULL, arrives as positions in `labels`.
        """
        rows = len(self.lengths)
        for first, last in pairwise(
            [*range(0, rows, max(1, VALUES_AT_ONCE // int(self.lengths.max()))), rows]
        ):
            part = slice(self.offsets[first], self.offsets[last])
            columns = {
                name: values[part].to_numpy(zero_copy_only=False) for name, values in self._values.items()
            }
            yield columns, self.offsets[first : last + 1] - part.start, part

    def lists(self, values: NDArray[Any]) -> pa.Array:
        """From one value for each of ours."""
        return pa.ListArray.from_arrays(self.offsets.astype(np.int32), to_arrow(values))

    def lists_of_lists(self, values: NDArray[Any]) -> pa.Array:
        """From a matrix: for each row of ours, its part of each row of `values`."""
        rows = [values[:, start:end] for start, end in pairwise(self.offsets)]
        cells = np.empty(values.size, values.dtype)
        for start, row in zip(self.offsets * len(values), rows, strict=False):
            cells[start : start + row.size].reshape(row.shape)[:] = row
        ends = np.concatenate([[0], self.lengths.repeat(len(values)).cumsum()], dtype=np.int32)
        inner = pa.ListArray.from_arrays(ends, to_arrow(cells))
        return pa.ListArray.from_arrays(np.arange(len(rows) + 1, dtype=np.int32) * len(values), inner)


def struct(fields: Mapping[str, pa.Array]) -> pa.Array:
    return pa.StructArray.from_arrays(list(fields.values()), list(fields))
