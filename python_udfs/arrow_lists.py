"""Moves DuckDB lists of structs into numpy arrays and back.

A UDF gets one list for each stock or day, so that Python is called for a whole series or
cross-section at once. NULL is NaN on the numpy side, and whatever is not finite goes back as NULL.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Columns = Mapping[str, NDArray[Any]]


@dataclass(frozen=True)
class Udf:
    """A vectorized function with its SQL signature."""

    name: str
    function: Callable[..., pa.Array]
    parameters: Sequence[str]
    returns: str


def struct_list(**types: str) -> str:
    """The SQL type of a list of structs with these fields."""
    return f"struct({', '.join(f'{name} {kind}' for name, kind in types.items())})[]"


def each_list(lists: pa.ChunkedArray) -> Iterator[Columns]:
    """The fields of each list, converted one list at a time so that they stay in the CPU's cache."""
    for chunk in lists.chunks:
        names = [field.name for field in chunk.type.value_type]
        fields = chunk.values.flatten()
        offsets = chunk.offsets.to_pylist()
        for start, end in zip(offsets, offsets[1:], strict=False):
            yield {
                name: field.slice(start, end - start).to_numpy(zero_copy_only=False)
                for name, field in zip(names, fields, strict=True)
            }


def to_lists(results: Sequence[Columns]) -> pa.Array:
    """One list of structs for each result, whose arrays all have one length."""
    names = list(results[0])
    offsets = np.cumsum([0, *(len(result[names[0]]) for result in results)], dtype=np.int32)
    fields = [to_arrow(np.concatenate([result[name] for result in results])) for name in names]
    return pa.ListArray.from_arrays(offsets, pa.StructArray.from_arrays(fields, names))


def to_arrow(values: NDArray[Any]) -> pa.Array:
    if values.dtype != np.float64:
        return pa.array(values)
    validity = np.packbits(np.isfinite(values), bitorder="little")
    return pa.Array.from_buffers(pa.float64(), len(values), [pa.py_buffer(validity), pa.py_buffer(values)])


def constant(argument: pa.ChunkedArray) -> Any:
    """The value of an argument that is the same on every row, such as a setting."""
    return argument[0].as_py()
