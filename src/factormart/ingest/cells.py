"""Cells as text: what counts as blank, and how a column is read one distinct value at a time."""

from collections.abc import Callable
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from factormart.ingest.findings import BadValue

BLANKS = frozenset(
    {"", "-", "--", "---", "—", "——", "–", ".", "\\n", "na", "n/a", "n.a.", "#n/a", "#n/a n/a", "<na>"}
    | {"nan", "nat", "none", "null", "(null)"}
)
PADDING = " \t\r\n\u00a0\u3000\ufeff\u200b"


def as_text(value: object, encoding: str) -> str:
    """A cell without its padding and the marks that make a spreadsheet keep it as text: '1 and ="1"."""
    if isinstance(value, bytes):
        try:
            value = value.decode(encoding)
        except UnicodeDecodeError:
            raise BadValue(f"is not {encoding.upper()} text, as the rest of the file is") from None
    elif isinstance(value, float) and value.is_integer():
        value = int(value)
    text = str(value).strip(PADDING)
    if text.endswith('"') and text.startswith(('="', '"')) and text.count('"') == 2:
        return text.lstrip("=").strip('"').strip(PADDING)
    return text[1:] if text[:1] == "'" and text[1:2].isdigit() else text


def is_text(values: pa.Array) -> bool:
    kind = values.type
    return kind in (pa.string(), pa.large_string(), pa.binary(), pa.large_binary())


def map_distinct(values: pa.Array, read: Callable[[Any], object], result: pa.DataType) -> pa.Array:
    """Apply `read` once to each distinct value. Ids, names and dates repeat, so this is quick."""
    encoded = pc.dictionary_encode(values)
    distinct: list[object] = []
    try:
        for value in encoded.dictionary.to_pylist():
            distinct.append(read(value))
    except BadValue as bad:
        raise BadValue(bad.reason, pc.index(encoded.indices, len(distinct)).as_py()) from None
    return pa.array(distinct, result).take(encoded.indices)


def refuse_where(mask: pa.Array, reason: str) -> None:
    if mask.true_count:
        raise BadValue(reason, pc.index(mask, True).as_py())
