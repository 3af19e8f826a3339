"""A table or view of a database, or a slice of its days."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

import pyarrow as pa
import sqlalchemy as sa
from xxhash import xxh3_64_hexdigest

from factormart.errors import UserError
from factormart.ingest.parts import PART_BYTES
from factormart.ingest.sources import checksums, postgres_copy
from factormart.ingest.sources.base import Batch, Source, numbered


@dataclass(eq=False, kw_only=True)
class DatabaseTable(Source):
    """explained: turns a driver's errors into ours, without the password. slice: the days, in column `day`."""

    connection: sa.Connection
    schema: str | None
    explained: Callable[[str], AbstractContextManager[None]]
    batch_rows: int
    slice: checksums.Slice | None = None
    day: int | None = None
    is_known_by_name_only = True
    shares_connection = True

    def slices(self, positions: Sequence[int], day: int | None) -> list[Source]:
        """Each has a digest, so one that is unchanged is taken from the cache and not sent again."""
        with self._explained():
            days = self._checksums(positions, day)
            if days is not None and len(days) > checksums.MOST_DAYS:
                days = self._checksums(positions, day := None)
        if days is None:
            return [self]
        return [
            replace(
                self,
                label=f"{self.label} ({part.period})" if part.period else self.label,
                digest=part.digest,
                # As large as a part may be, so that each is cached alone.
                size=PART_BYTES,
                slice=part,
                day=day,
            )
            for part in checksums.slices(days if day is not None else [(None, *days[0])])
        ]

    def _checksums(self, positions: Sequence[int], day: int | None) -> Sequence[Sequence[Any]] | None:
        """Each day, its row count and its checksum. None where the server cannot sum them."""
        dialect = self.connection.dialect
        columns = [str(sa.column(self.header[position]).compile(dialect=dialect)) for position in positions]
        if dialect.driver == "pysqlite":
            self._link.create_function(
                checksums.SQLITE_DIGEST, 1, lambda text: xxh3_64_hexdigest(text or b"")
            )
        try:
            # In PostgreSQL a failed statement would end the snapshot.
            with self.connection.begin_nested() if dialect.name == "postgresql" else nullcontext():
                if dialect.name == "postgresql":
                    columns = [*map(postgres_copy.hashable, columns, self._type_oids(positions))]
                if not (checksum := checksums.aggregate(dialect.name, columns)):
                    return None
                keys = self._columns([] if day is None else [day])
                query = sa.select(*keys, sa.func.count(), sa.literal_column(checksum)).select_from(
                    self._table
                )
                query = query.group_by(*keys).order_by(*keys)
                return self.connection.execute(query.limit(checksums.MOST_DAYS + 1) if keys else query).all()
        except sa.exc.DBAPIError as error:
            if error.connection_invalidated:
                raise
            return None

    def batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        count = 0
        with self._explained():
            for batch in numbered(self._arrays(positions), positions):
                count += len(batch.lines)
                yield batch
        if self.slice and count != self.slice.rows:
            raise UserError(f"{self.label} changed while it was read. Try again.")

    def sample(self, position: int) -> list[object]:
        with self._explained():
            values = self.connection.scalars(self._select([position]).limit(self.batch_rows)).all()
        return _array(values).drop_null().unique().to_pylist()

    def _arrays(self, positions: Sequence[int]) -> Iterator[list[pa.Array]]:
        query = self._select(positions)
        # Servers that only speak PostgreSQL's protocol have neither its checksums nor its COPY.
        if self.connection.dialect.driver == "psycopg" and self.slice:
            type_oids = self._type_oids(positions)
            if postgres_copy.can_copy(self._link, type_oids):
                compiled = query.compile(self.connection)
                yield from postgres_copy.copied(
                    self._link, str(compiled), compiled.params, type_oids, self.batch_rows
                )
                return
        with self.connection.execute(query.execution_options(yield_per=self.batch_rows)) as rows:
            for part in rows.partitions():
                yield [_array(values) for values in zip(*part, strict=True)]

    def _select(self, positions: Sequence[int]) -> sa.Select:
        query: sa.Select = sa.select(*self._columns(positions)).select_from(self._table)
        if not self.slice or not self.slice.bounds or self.day is None:
            return query
        [day], bounds = self._columns([self.day]), self.slice.bounds
        if bounds[0] is None:
            return query.where(day.is_(None))
        # With no type, the server takes each for one of the column's own.
        first, last = (sa.literal(bound, sa.types.NullType()) for bound in bounds)
        return query.where(day.between(first, last))

    def _type_oids(self, positions: Sequence[int]) -> list[int]:
        with self.connection.execute(self._select(positions).limit(0)) as nothing:
            return [column[1] for column in nothing.cursor.description]  # type: ignore[misc]

    def _columns(self, positions: Sequence[int]) -> list[sa.ColumnClause]:
        return [sa.column(self.header[position]) for position in positions]

    @property
    def _table(self) -> sa.TableClause:
        return sa.table(self.names[0], schema=self.schema)

    @property
    def _link(self) -> Any:
        return self.connection.connection.driver_connection

    def _explained(self) -> AbstractContextManager[None]:
        return self.explained(f"Cannot read {self.label} of")


def _array(values: Sequence[object]) -> pa.Array:
    kinds = set(map(type, values)) - {type(None)}
    if kinds <= {int, float, Decimal}:
        return pa.array([None if value is None else float(value) for value in values], pa.float64())  # type: ignore[arg-type]
    if kinds in ({str}, {bytes}, {date}):
        return pa.array(values)
    # Times go as text, so that one with a zone keeps its own day.
    return pa.array([None if value is None else str(value) for value in values], pa.string())
