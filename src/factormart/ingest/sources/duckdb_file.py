"""The tables and views of a DuckDB file, which is opened read-only."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb

from factormart.errors import UserError
from factormart.ingest.cache import digest_of, file_digest
from factormart.ingest.sources.base import BATCH_ROWS, Batch, Source, numbered
from factormart.ingest.sql import literal, quoted


@dataclass(eq=False, kw_only=True)
class DuckDBTable(Source):
    connection: duckdb.DuckDBPyConnection
    relation: str

    def batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        columns = ", ".join(quoted(self.header[position]) for position in positions)
        try:
            with self.connection.cursor() as cursor:
                reader = cursor.sql(f"select {columns} from {self.relation}").to_arrow_reader(BATCH_ROWS)
                yield from numbered((batch.columns for batch in reader), positions)
        except (duckdb.Error, OSError) as error:
            raise UserError(f"{self.label} cannot be read: {error}") from None


def duckdb_tables(path: Path, connection: duckdb.DuckDBPyConnection) -> list[Source]:
    try:
        connection.execute(f"attach {literal(path)} as given (read_only)")
    except duckdb.Error as error:
        raise UserError(
            f"{path.name} cannot be opened. If another program is writing to it, close that first. ({error})"
        ) from None
    digest = digest_of([file_digest(x) for x in (path, path.with_name(path.name + ".wal")) if x.exists()])
    tables = connection.execute(
        """
        select table_schema, table_name, table_type = 'VIEW', list(column_name order by ordinal_position)
        from information_schema.tables
        join information_schema.columns using (table_catalog, table_schema, table_name)
        where table_catalog = 'given'
        group by all
        order by all
        """
    ).fetchall()
    return [
        DuckDBTable(
            f"{path.name}, table {name if schema == 'main' else f'{schema}.{name}'}",
            (name,),
            # A view may read other files, which this one's hash does not cover.
            digest=None if is_view else digest,
            header=tuple(columns),
            connection=connection,
            relation=f"given.{quoted(schema)}.{quoted(name)}",
        )
        for schema, name, is_view, columns in tables
    ]
