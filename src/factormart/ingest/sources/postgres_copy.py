"""PostgreSQL's COPY, parsed by Arrow: no Python object is made for a value."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import Any

import pyarrow as pa
import pyarrow.csv

_NUMERIC = 1700
# By type OID: the integers, floats and numeric; then text, char, varchar, date and timestamp.
_ARROW_TYPES = {
    **dict.fromkeys((20, 21, 23, 700, 701, _NUMERIC), pa.float64()),
    **dict.fromkeys((25, 1042, 1043, 1082, 1114), pa.string()),
}


def hashable(column: str, type_oid: int) -> str:
    """What to hash for a column. PostgreSQL's hash of a numeric leaves out its sign."""
    if type_oid == _NUMERIC:
        return f"{column}, {column} < 0"
    return column if type_oid in _ARROW_TYPES else f"cast({column} as text)"


def can_copy(connection: Any, type_oids: Sequence[int]) -> bool:
    return connection.info.encoding == "utf-8" and set(type_oids) <= _ARROW_TYPES.keys()


def copied(
    connection: Any, query: str, parameters: Mapping[str, Any], type_oids: Sequence[int], batch_rows: int
) -> Iterator[list[pa.Array]]:
    """It calls libpq, as psycopg's own COPY takes twice as long over each row."""
    import psycopg

    def check(result: Any) -> None:
        if result.status not in (psycopg.pq.ExecStatus.COPY_OUT, psycopg.pq.ExecStatus.COMMAND_OK):
            raise psycopg.OperationalError(result.get_error_message())

    link, query = connection.pgconn, psycopg.ClientCursor(connection).mogrify(query, parameters)
    settings = "set local datestyle = iso; set local extra_float_digits = 3"
    check(link.exec_(f"{settings}; copy ({query}) to stdout (format csv)".encode()))
    rows = _rows(link)
    try:
        while text := b"".join(islice(rows, batch_rows)):
            yield _parsed(text, type_oids)
    except GeneratorExit:
        # The connection serves no other query until it has given every row.
        with suppress(psycopg.OperationalError):
            deque(chain(rows, iter(link.get_result, None)), maxlen=0)
        raise
    for result in list(iter(link.get_result, None)):
        check(result)


def _rows(link: Any) -> Iterator[memoryview]:
    while (row := link.get_copy_data(0))[0] > 0:
        yield row[1]


def _parsed(text: bytes, type_oids: Sequence[int]) -> list[pa.Array]:
    types = {str(place): _ARROW_TYPES[oid] for place, oid in enumerate(type_oids)}
    table = pyarrow.csv.read_csv(
        pa.py_buffer(text),
        pyarrow.csv.ReadOptions(column_names=[*types], use_threads=False, block_size=len(text) + 1),
        pyarrow.csv.ParseOptions(newlines_in_values=True, ignore_empty_lines=False),
        pyarrow.csv.ConvertOptions(
            column_types=types, null_values=[""], strings_can_be_null=True, quoted_strings_can_be_null=False
        ),
    )
    return [column.combine_chunks() for column in table.columns]
