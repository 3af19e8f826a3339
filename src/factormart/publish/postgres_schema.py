"""The tables, keys, comments and views in a PostgreSQL schema, and our record of which are ours."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import psycopg
from psycopg import sql
from psycopg.types.json import Jsonb

from factormart.errors import UserError
from factormart.marts import quoted
from factormart.publish.source import Column, LongView, Mart, Part

RELATIONS, DIGESTS = "_factormart_relations", "_factormart_digests"
RECORDS = {
    RELATIONS: "name text primary key, relation_id bigint not null, definition jsonb not null",
    DIGESTS: "name text, dated date, row_count bigint not null, digest text not null, primary key (name, dated)",
}
RECORD_COMMENT = "What `factormart publish` has sent. Do not edit."
TYPES = {
    "BOOLEAN": "boolean",
    "TINYINT": "smallint",
    "SMALLINT": "smallint",
    "INTEGER": "integer",
    "BIGINT": "bigint",
    "HUGEINT": "numeric",
    "UTINYINT": "smallint",
    "USMALLINT": "integer",
    "UINTEGER": "bigint",
    "UBIGINT": "numeric",
    "FLOAT": "real",
    "DOUBLE": "double precision",
    "DATE": "date",
    "TIMESTAMP": "timestamp",
    "TIMESTAMP WITH TIME ZONE": "timestamptz",
}


def postgres_type(column: Column) -> str:
    return column.type.lower() if column.type.startswith("DECIMAL") else TYPES.get(column.type, "text")


@dataclass
class Relation:
    id: int
    comment: str | None


class Schema:
    """Holds the schema's publishing lock until the transaction ends."""

    def __init__(self, connection: psycopg.Connection, name: str | None) -> None:
        self.connection = connection
        self.name = name or self.value("select current_schema()")
        if not self.name:
            raise UserError("This PostgreSQL user has no default schema. Give one with --schema.")
        self._lock()
        if not self.value(f"select 1 from pg_namespace where nspname = {self.literal(self.name)}"):
            self.run(f"create schema {quoted(self.name)}")
        self._found = self._relations()
        self._definitions = self._read_record()

    def run(self, statement: str) -> psycopg.Cursor:
        # Values go in through `literal`, as psycopg would take a % in a name for a placeholder.
        return self.connection.execute(statement.encode())

    def value(self, query: str) -> Any:
        return (self.run(query).fetchone() or [None])[0]

    def literal(self, value: object) -> str:
        return sql.Literal(value).as_string(self.connection)

    def qualified(self, name: str) -> str:
        return f"{quoted(self.name)}.{quoted(name)}"

    def refuse_foreign(self, names: list[str]) -> None:
        self._refuse([name for name in names if name in self._found and name not in self._definitions])

    def shape_table(self, mart: Mart) -> bool:
        """Gives the table the mart's columns. True if that leaves it empty."""
        table, types = self.qualified(mart.name), {c.name: postgres_type(c) for c in mart.columns}
        old = self._definitions.get(mart.name)
        if not old:
            self.run(
                f"create table {table} ({', '.join(f'{quoted(n)} {kind}' for n, kind in types.items())})"
            )
            if not mart.key:
                self.run(f"alter table {table} replica identity full")
            return True
        old_types = {column[0]: postgres_type(Column(*column)) for column in old["columns"]}
        if list(old_types.items()) == list(types.items()) and old["key"] == mart.key:
            return False
        self.delete(mart.name)
        if old["key"] and old["key"] != mart.key:
            key = f"select conname from pg_constraint where conrelid = {self._found[mart.name].id} and contype = 'p'"
            for (constraint,) in self.run(key).fetchall():
                self.run(f"alter table {table} drop constraint {quoted(constraint)}")
            for name in old["key"]:
                self.run(f"alter table {table} alter {quoted(name)} drop not null")
        # A column that the mart no longer has stays, as NULL: someone's view may name it.
        for name, kind in types.items():
            if name not in old_types:
                self.run(f"alter table {table} add if not exists {quoted(name)} {kind}")
            elif old_types[name] != kind:
                self.run(f"alter table {table} alter {quoted(name)} type {kind} using null")
        return True

    def delete(self, name: str, condition: str = "true") -> None:
        """A table in a publication must say which row went: by its key, or else by all its columns."""
        table = self.qualified(name)
        # Altering a table makes its readers wait, so it is done only where it is needed.
        if self.value(f"""
            select 1 from pg_class, pg_publication_tables
            where pg_class.oid = {self.literal(table)}::regclass and relreplident = 'd'
                and (schemaname, tablename) = ({self.literal(self.name)}, relname)
                and not exists (select from pg_index where indrelid = pg_class.oid and indisprimary)
        """):
            self.run(f"alter table {table} replica identity full")
        self.run(f"delete from {table} where {condition}")

    def finish_table(self, mart: Mart) -> None:
        """Adds the key and the index once the rows are in, which is quicker than before."""
        table, old = self.qualified(mart.name), self._definitions.get(mart.name, {})
        if mart.key and old.get("key") != mart.key:
            key = ", ".join(map(quoted, mart.key))
            self.run(f"alter table {table} add primary key ({key}), replica identity default")
            if mart.date_column and mart.date_column != mart.key[0]:
                self.run(f"create index on {table} ({quoted(mart.date_column)})")
        self._describe("table", mart, key=mart.key)

    def make_long_view(self, view: LongView) -> None:
        ids = ", ".join(quoted(c.name) for c in view.columns if c.name not in ("factor", "value"))
        query = " union all ".join(
            f"select {ids}, {self.literal(factor)}::text as factor, {quoted(column)} as value "
            f"from {self.qualified(view.wide_name)} where {quoted(column)} is not null"
            for factor, column in view.column_of_factor.items()
        )
        # Replacing a view waits for its readers, so it is done only for a change.
        is_on_new_table = view.wide_name not in self._definitions
        if is_on_new_table or self._definitions.get(view.name, {}).get("query") != query:
            self.run(f"create or replace view {self.qualified(view.name)} as {query}")
        self._describe("view", view, query=query)

    def empty_all_but(self, names: list[str]) -> list[str]:
        """Another warehouse's rows must not stand beside this one's. Returns the tables emptied."""
        emptied = []
        for name, definition in self._definitions.items():
            if name not in names and definition["kind"] == "table" and (parts := self.stored_parts(name)):
                self.delete(name)
                self.store_parts(name, list(parts), {})
                emptied.append(name)
        return emptied

    def stored_parts(self, name: str) -> dict[date, Part]:
        query = f"select dated, row_count, digest from {self.qualified(DIGESTS)} where name = {self.literal(name)}"
        return {day: Part(row_count, digest) for day, row_count, digest in self.run(query)}

    def store_parts(self, name: str, outdated: list[date], parts: dict[date, Part]) -> None:
        digests = self.qualified(DIGESTS)
        if outdated:
            self.run(
                f"delete from {digests} where name = {self.literal(name)} and dated = any({self.literal(outdated)})"
            )
        with self.connection.cursor() as cursor, cursor.copy(f"copy {digests} from stdin".encode()) as copy:
            for day, part in parts.items():
                copy.write_row((name, day, *part))

    def _lock(self) -> None:
        # The short wait lets the server notice that an earlier publish was killed.
        self.run("set local lock_timeout = '3s'; set local statement_timeout = 0")
        try:
            self.run(
                f"select pg_advisory_xact_lock(hashtext('factormart'), hashtext({self.literal(self.name)}))"
            )
        except psycopg.errors.LockNotAvailable:
            raise UserError(
                f"Another publish to the schema {self.name} is running. Try again when it ends."
            ) from None
        self.run("set local lock_timeout = '60s'; set local idle_in_transaction_session_timeout = 0")

    def _relations(self) -> dict[str, Relation]:
        rows = self.run(f"""
            select relname, pg_class.oid, obj_description(pg_class.oid, 'pg_class')
            from pg_class inner join pg_namespace on relnamespace = pg_namespace.oid
            where nspname = {self.literal(self.name)}
        """)
        return {name: Relation(relation_id, comment) for name, relation_id, comment in rows}

    def _read_record(self) -> dict[str, dict]:
        """The definitions of the relations that are still ours."""
        self._refuse(
            [name for name in RECORDS if name in self._found and self._found[name].comment != RECORD_COMMENT]
        )
        for name, columns in RECORDS.items():
            if name not in self._found:
                self.run(f"create table {self.qualified(name)} ({columns})")
                self.run(f"comment on table {self.qualified(name)} is {self.literal(RECORD_COMMENT)}")
        ours, record = {}, self.qualified(RELATIONS)
        for name, relation_id, definition in self.run(f"select * from {record} order by name"):
            found = self._found.get(name)
            # A name proves nothing: someone may have dropped our table and made their own. A restored
            # dump has new ids, and is known by its comment.
            if found and (found.id == relation_id or found.comment == definition["description"]):
                ours[name] = definition
                if found.id != relation_id:
                    self.run(
                        f"update {record} set relation_id = {found.id} where name = {self.literal(name)}"
                    )
        return ours

    def _refuse(self, names: list[str]) -> None:
        if names:
            raise UserError(
                f"The schema {self.name} holds {', '.join(names)}, which factormart did not make. "
                "Nothing was published. Give another schema with --schema."
            )

    def _describe(self, kind: str, source: Mart | LongView, **details: object) -> None:
        columns = [list(column) for column in source.columns]
        definition = {"kind": kind, "description": source.description, "columns": columns, **details}
        if definition == self._definitions.get(source.name):
            return
        relation = self.qualified(source.name)
        self.run(f"comment on {kind} {relation} is {self.literal(source.description)}")
        for column in source.columns:
            self.run(
                f"comment on column {relation}.{quoted(column.name)} is {self.literal(column.description)}"
            )
        name, relation_name, stored = map(self.literal, (source.name, relation, Jsonb(definition)))
        self.run(f"""
            insert into {self.qualified(RELATIONS)} values ({name}, {relation_name}::regclass::oid, {stored})
            on conflict (name) do update set relation_id = excluded.relation_id, definition = excluded.definition
        """)
