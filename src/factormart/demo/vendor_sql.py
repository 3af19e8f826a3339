"""Writes the demo market in a vendor's layout, from a query for each of the vendor's tables."""

from collections.abc import Iterator, Mapping

import pyarrow as pa

from factormart.demo.dates import Calendar
from factormart.demo.tables import Tables
from factormart.errors import UserError

# Each vendor table's query, under the standard table whose part it is made with.
Queries = Mapping[str, Mapping[str, str]]

_HELPERS = """
create macro ymd(day) as strftime(day, '%Y%m%d');
create macro versions() as table
    select
        *,
        min(announced_on) over period as first_announced_on,
        announced_on > first_announced_on as is_correction,
        announced_on < max(announced_on) over period as is_corrected
    from financials
    window period as (partition by security_id, period_end);
"""


def translate(parts: Iterator[Tables], calendar: Calendar, queries: Queries) -> Iterator[Tables]:
    import duckdb

    with duckdb.connect() as connection:
        connection.register("calendar", pa.table({"trade_date": calendar.dates}))
        for number, part in enumerate(parts):
            if "securities" in part and not all(
                stock[0].isdigit() for stock in part["securities"]["security_id"].to_pylist()
            ):
                raise UserError(
                    "There are too few A-share codes for so many stocks. Use the standard layout."
                )
            for name, table in part.items():
                connection.register(name, table)
            if number == 0:
                connection.execute(_HELPERS)
            yield {
                name: connection.sql(query).to_arrow_table()
                for standard, own in queries.items()
                if standard in part
                for name, query in own.items()
            }
