"""Small helpers for writing and running SQL."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from typing import Any

import duckdb

Cursor = duckdb.DuckDBPyConnection
BEGINNING_OF_TIME = date(1000, 1, 1)
END_OF_TIME = date(9999, 12, 31)


def text(value: object) -> str:
    return "null" if value is None else "'" + str(value).replace("'", "''") + "'"


def day(value: date) -> str:
    return f"date '{value}'"


def first_row(cursor: Cursor, query: str) -> tuple[Any, ...]:
    return cursor.execute(query).fetchall()[0]


def column_types(cursor: Cursor, query: str) -> dict[str, str]:
    return {name: kind for name, kind, *_ in cursor.execute(f"describe {query}").fetchall()}


@contextmanager
def transaction(cursor: Cursor) -> Iterator[None]:
    cursor.begin()
    try:
        yield
    except BaseException:
        # A fatal error has ended it already.
        with suppress(duckdb.Error):
            cursor.rollback()
        raise
    cursor.commit()
