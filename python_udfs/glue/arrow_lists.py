"""Moves DuckDB lists of structs into numpy arrays and back.

A UDF gets one list for each stock or day, so that Python is called for a whole series or
cross-section at once. NULL is NaN on the numpy side, and whatever is not finite goes back as NULL.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from python_udfs.arrays import Floats

Columns = Mapping[str, NDArray[Any]]

VALUES_AT_ONCE = 32_000


@dataclass(frozen=True)
class Udf:
    """A vectorized function with its SQL signature."""

    name: str
    function: Callable[..., pa.Array]
    parameters: Sequence[str] | None  # None takes any types
    returns: str


def struct_list(**types: str) -> str:
    """The SQL type of a list of structs with these fields."""
    return f"struct({', '.join(f'{name} {kind}' for name, kind in types.items())})[]"


def each_list(lists: pa.ChunkedArray, skip: Collection[str] = ()) -> Iterator[Columns]:
    """The fields of each list, converted a few lists at a time so that they stay in the CPU's cache.

    Text, which may not be NULL, arrives as codes from 0 that mean the same within one list.
    """
    for chunk in lists.chunks:
        fields = {
            name: values.dictionary_encode().indices if _is_text(values.type) else values
            for name, values in _fields(chunk.values).items()
            if name not in skip
        }
        offsets = chunk.offsets.to_pylist()
        lists_at_once = max(1, VALUES_AT_ONCE * len(chunk) // max(offsets[-1] - offsets[0], 1))
        for first in range(0, len(chunk), lists_at_once):
            edges = offsets[first : first + lists_at_once + 1]
            arrays = {
                name: values[edges[0] : edges[-1]].to_numpy(zero_copy_only=False)
                for name, values in fields.items()
            }
            for start, end in pairwise(edges):
                yield {name: values[start - edges[0] : end - edges[0]] for name, values in arrays.items()}


def lists_with_matrix(lists: pa.ChunkedArray, field: str) -> Iterator[tuple[Columns, Floats]]:
    """As `each_list`, with a field that holds lists of one length as a matrix: a row for each struct."""
    for columns, structs in zip(each_list(lists, skip=[field]), lists, strict=True):
        cells = structs.values.field(field).flatten().to_numpy(zero_copy_only=False)
        yield columns, cells.reshape(len(structs), len(cells) // len(structs))


def to_lists(results: Sequence[Columns]) -> pa.Array:
    """One list of structs for each result, whose arrays all have one length."""
    names = list(results[0])
    offsets = np.cumsum([0, *(len(result[names[0]]) for result in results)], dtype=np.int32)
    return _lists(
        offsets, {name: to_arrow(np.concatenate([part[name] for part in results])) for name in names}
    )


def to_arrow(values: NDArray[Any]) -> pa.Array:
    if values.dtype != np.float64:
        return pa.array(values)
    validity = np.packbits(np.isfinite(values), bitorder="little")
    return pa.Array.from_buffers(pa.float64(), len(values), [pa.py_buffer(validity), pa.py_buffer(values)])


def constant(argument: pa.ChunkedArray) -> Any:
    """The value of an argument that is the same on every row, such as a setting."""
    return argument[0].as_py()


def _lists(offsets: NDArray[np.int32], fields: Mapping[str, pa.Array]) -> pa.Array:
    return pa.ListArray.from_arrays(offsets, pa.StructArray.from_arrays(fields.values(), list(fields)))


def _fields(structs: pa.StructArray) -> dict[str, pa.Array]:
    return {field.name: values for field, values in zip(structs.type, structs.flatten(), strict=True)}


def _is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.string_view())
