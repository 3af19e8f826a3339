"""Publishes to PostgreSQL, in one transaction.

Rows are deleted and copied in, and a table is never dropped, swapped or truncated. So readers go on
seeing the old rows until the commit, and their views and grants stay.
"""

import io
from datetime import date

import psycopg
import pyarrow.csv
from psycopg.conninfo import conninfo_to_dict

from factormart.errors import UserError
from factormart.marts import quoted
from factormart.publish.address import FORM
from factormart.publish.postgres_schema import Schema, postgres_type
from factormart.publish.source import Column, LongView, Mart, Part, announce, by_year

BATCH_ROWS = 50_000
DEFAULTS = {"connect_timeout": "20", "application_name": "factormart publish"}


def publish(
    marts: list[Mart], long_views: list[LongView], url: str, schema_name: str | None, full_refresh: bool
) -> tuple[str, dict[str, int]]:
    """Returns the place, without the password, and the rows sent for each table that changed."""
    connection = connect(url)
    info = connection.info
    place = f"{info.host}:{info.port}/{info.dbname}"
    try:
        with connection:
            schema = Schema(connection, schema_name)
            schema.refuse_foreign([mart.name for mart in marts] + [view.name for view in long_views])
            changes = {mart.name: _publish_table(schema, mart, full_refresh) for mart in marts}
            for view in long_views:
                schema.make_long_view(view)
            emptied = schema.empty_all_but([mart.name for mart in marts])
    except psycopg.Error as error:
        outcome = "Publish again to be sure of the new data" if connection.broken else "The old data stands"
        raise UserError(f"Could not publish to {place}. {outcome}.\n{_explained(error)}") from None
    for name in emptied:
        print(f"  {name} is not in this warehouse: its table was emptied.")
    sent = {name: row_count for name, row_count in changes.items() if row_count is not None}
    return f"{place}, schema {schema.name}", sent | dict.fromkeys(emptied, 0)


def connect(url: str, option: str = "--to") -> psycopg.Connection:
    try:
        options = DEFAULTS | conninfo_to_dict(url) | {"client_encoding": "utf8"}
    except (psycopg.Error, UnicodeError):
        # libpq's own message quotes the URL.
        raise UserError(FORM.format(option=option)) from None
    try:
        connection = psycopg.connect(**options)  # type: ignore[arg-type]
    except psycopg.Error as error:
        raise UserError(f"Could not connect to PostgreSQL: {error}".strip()) from None
    # Whatever the server's default: what is read after the lock is taken must be the latest.
    connection.isolation_level = psycopg.IsolationLevel.READ_COMMITTED
    return connection


def _explained(error: psycopg.Error) -> str:
    if isinstance(error, psycopg.errors.LockNotAvailable):
        return "Another session has held a lock on one of the tables for too long. End it, and publish again."
    return "\n".join(filter(None, (error.diag.message_primary or str(error), error.diag.message_detail)))


def _publish_table(schema: Schema, mart: Mart, full_refresh: bool) -> int | None:
    """Returns the rows sent, or None when no row changed."""
    table = schema.qualified(mart.name)
    is_reshaped = schema.shape_table(mart)
    stored = schema.stored_parts(mart.name)
    starts_over = is_reshaped or full_refresh
    # The digests do not see rows that someone removed or added there. A count does.
    if not starts_over:
        starts_over = schema.value(f"select count(*) from {table}") != sum(
            p.row_count for p in stored.values()
        )
    outdated = [day for day in stored if starts_over or stored[day] != mart.parts.get(day)]
    to_send = [day for day in mart.parts if starts_over or stored.get(day) != mart.parts[day]]

    if outdated and mart.date_column and not starts_over:
        schema.delete(mart.name, f"{quoted(mart.date_column)} = any({schema.literal(outdated)})")
    elif (outdated or starts_over) and not is_reshaped:
        schema.delete(mart.name)
    for _, dates in by_year(to_send):
        _copy_rows(schema, mart, dates)
    new_parts: dict[date, Part] = {day: mart.parts[day] for day in to_send}
    schema.store_parts(mart.name, outdated, new_parts)
    schema.finish_table(mart)

    if not (starts_over or outdated or to_send):
        return None
    if starts_over:
        schema.run(f"analyze {table}")
    row_count = sum(part.row_count for part in new_parts.values())
    announce(mart.name, row_count)
    return row_count


def _copy_rows(schema: Schema, mart: Mart, dates: list[date]) -> None:
    query = mart.rows_on(dates, ", ".join(map(_as_sent, mart.columns)))
    names = ", ".join(quoted(column.name) for column in mart.columns)
    # Arrow quotes all text and leaves NULL bare, which is how COPY tells '' from NULL.
    options = pyarrow.csv.WriteOptions(include_header=False)
    statement = f"copy {schema.qualified(mart.name)} ({names}) from stdin (format csv)"
    with schema.connection.cursor() as cursor, cursor.copy(statement.encode()) as copy:
        for batch in mart.warehouse.sql(query).to_arrow_reader(BATCH_ROWS):
            text = io.BytesIO()
            pyarrow.csv.write_csv(batch, text, options)
            copy.write(text.getvalue())


def _as_sent(column: Column) -> str:
    name = quoted(column.name)
    if postgres_type(column) != "text":
        return name
    # PostgreSQL's text cannot hold the character 0.
    return f"replace(cast({name} as varchar), chr(0), chr(65533)) as {name}"
