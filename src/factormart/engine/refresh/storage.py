"""Where a model's rows are written: here, straight into its table."""

from datetime import date

from factormart.engine.refresh.model import VIEW_KIND, Model
from factormart.engine.refresh.sql import Cursor, column_types, day, text
from factormart.errors import UserError
from factormart.marts import quoted

ROW_GROUP_SIZE = 122_880
SPARSE_SHARE = 0.8


class Storage:
    def __init__(self, cursor: Cursor, catalog: str = "current_database()") -> None:
        rows = cursor.execute(
            f"""
            select lower(table_schema), lower(table_name), if(table_type = 'VIEW', 'view', 'table')
            from information_schema.tables where table_catalog = {catalog}
            """
        ).fetchall()
        self._stored = {(schema, name): kind for schema, name, kind in rows}

    def visit(self, cursor: Cursor, model: Model) -> str | None:
        """Whether a 'table' or a 'view' had the model's name when the build began."""
        return self._stored.get((model.schema.lower(), model.alias.lower()))

    def create(self, cursor: Cursor, model: Model, query: str) -> str:
        """Replaces what is stored by the rows of `query`. Returns the table that takes further rows."""
        if stored := self.visit(cursor, model):
            cursor.execute(f"drop {stored} {model.relation}")
        kind = "view" if model.kind == VIEW_KIND else "table"
        if "compressed_numbers" in model.meta:
            cursor.execute(f"create table {model.relation} ({_columns(cursor, model, query)})")
            cursor.execute(f"insert into {model.relation} {query}")
        else:
            cursor.execute(f"create {kind} {model.relation} as {query}")
        further = _check_contract(cursor, model) if model.contract else {}
        for column, comment in (model.comments | further).items():
            subject = f"column {model.relation}.{quoted(column)}" if column else f"{kind} {model.relation}"
            cursor.execute(f"comment on {subject} is {text(comment.strip())}")
        return model.relation

    def clear(self, cursor: Cursor, model: Model, first_date: date | None) -> str:
        """Deletes the rows from `first_date` on, or all. Returns the table that takes the new ones."""
        cursor.execute(f"delete from {model.relation} where {from_date(model, first_date)}")
        return model.relation


def from_date(model: Model, first_date: date | None) -> str:
    return f"{model.date_column} >= {day(first_date)}" if first_date else "true"


def merge_row_groups_only_if_sparse(cursor: Cursor, state_schema: str) -> None:
    """Left to itself, a checkpoint rewrites every batch's last row groups only to fill them up.

    That repays its time once corrections have left one of our tables with a fifth of its rows deleted.
    """
    tables = cursor.execute(
        f"""
        select schema_name, table_name, estimated_size from duckdb_tables()
        where database_name = current_database() and estimated_size > {2 * ROW_GROUP_SIZE}
            and table_name in (select model from {quoted(state_schema)}.change_log)
        """
    ).fetchall()
    is_sparse = any(
        cursor.execute(f"select count(*) from {quoted(schema)}.{quoted(name)}").fetchall()[0][0]
        < SPARSE_SHARE * stored_rows
        for schema, name, stored_rows in tables
    )
    cursor.execute("reset global max_vacuum_tasks" if is_sparse else "set global max_vacuum_tasks = 0")


def _columns(cursor: Cursor, model: Model, query: str) -> str:
    """Returns and factor values do not compress, and DuckDB takes as long to find that out as to write them.

    Flags do, but packing them takes longer than writing the byte.
    """
    return ", ".join(
        f"{quoted(name)} {kind}"
        + " using compression uncompressed"
        * (kind in ("DOUBLE", "BOOLEAN") and name not in model.meta["compressed_numbers"])
        for name, kind in column_types(cursor, query).items()
    )


def _check_contract(cursor: Cursor, model: Model) -> dict[str, str]:
    """dbt's own check cannot allow for the columns that a setting adds. Returns their descriptions."""
    actual = column_types(cursor, model.relation)
    promised = {
        name: str(cursor.sqltype(kind)) if kind else "untyped" for name, kind in model.contract.items()
    }
    faults = [
        f"{name} is {actual.get(name, 'missing')}, not {kind}"
        for name, kind in promised.items()
        if actual.get(name) != kind
    ]
    allowed = {
        kind.upper(): description for kind, description in model.meta.get("further_columns", {}).items()
    }
    further = {name: kind for name, kind in actual.items() if name not in promised}
    faults += [f"{name} ({kind}) is not declared" for name, kind in further.items() if kind not in allowed]
    if faults:
        raise UserError(f"{model.name} breaks the contract in its .yml file: {'; '.join(faults)}.")
    return {name: allowed[kind] for name, kind in further.items()}
