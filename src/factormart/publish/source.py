"""What there is to publish: each mart's columns, key and descriptions, and digests of its rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cache, cached_property
from itertools import groupby
from typing import NamedTuple

import duckdb
import yaml

from factormart.errors import UserError
from factormart.marts import mart_names, quoted
from factormart.paths import project_directory

# The one part of a table whose key has no date.
UNDATED = date(1000, 1, 1)
DESCRIPTION = """
    select comment, null from duckdb_tables() where schema_name = 'main' and table_name = $1
    union all
    select comment, sql from duckdb_views() where schema_name = 'main' and view_name = $1
"""
COLUMNS = """
    select column_name, data_type, coalesce(comment, '') from duckdb_columns()
    where database_name = current_database() and schema_name = 'main' and table_name = $1
    order by column_index
"""
# One branch of a view made by the macro `long_format`.
LONG_BRANCH = re.compile(r"""'(\w+)' AS "?factor"?, "?(\w+)"? AS "?value\b""")


class Column(NamedTuple):
    name: str
    type: str
    description: str


class Part(NamedTuple):
    """One date's rows: the unit in which a change is found."""

    row_count: int
    digest: str


@dataclass
class LongView:
    """A wide mart turned long. It holds no data of its own, so none is sent."""

    name: str
    description: str
    columns: list[Column]
    column_of_factor: dict[str, str]

    @property
    def wide_name(self) -> str:
        return self.name.removesuffix("_long")


@dataclass
class Mart:
    name: str
    description: str
    columns: list[Column]
    key: list[str]
    warehouse: duckdb.DuckDBPyConnection = field(repr=False)

    @property
    def date_column(self) -> str | None:
        dates = {column.name for column in self.columns if column.type == "DATE"}
        return next((name for name in self.key if name in dates), None)

    @cached_property
    def parts(self) -> dict[date, Part]:
        """In date order. The digests depend on the rows alone: not on their order, nor on the build."""
        dated = quoted(self.date_column) if self.date_column else f"date '{UNDATED}'"
        rows = self.warehouse.execute(f"""
            select dated, count(*), cast(sum(hash(row_hash)) as varchar)
            from (select {dated} as dated, hash(*columns(*)) as row_hash from main.{quoted(self.name)})
            group by dated
            order by dated
        """).fetchall()
        if rows and rows[-1][0] is None:
            raise UserError(f"{self.name} has rows with no {self.date_column}. Build it again.")
        return {day: Part(row_count, digest) for day, row_count, digest in rows}

    def rows_on(self, dates: list[date], selection: str = "*") -> str:
        """A query for these dates' rows, by date and then by key."""
        query = f"select {selection} from main.{quoted(self.name)}"
        if self.date_column and dates:
            dated, listed = quoted(self.date_column), ", ".join(f"date '{day}'" for day in dates)
            query += (
                f" where {dated} between date '{dates[0]}' and date '{dates[-1]}' and {dated} in ({listed})"
            )
        order = sorted(self.key, key=lambda name: name != self.date_column)
        return f"{query} order by {', '.join(map(quoted, order))}" if order else query


def by_year(dates: list[date]) -> Iterator[tuple[int, list[date]]]:
    return ((year, list(days)) for year, days in groupby(dates, key=lambda day: day.year))


def announce(name: str, row_count: int) -> None:
    print(f"  {name:<28}{row_count:>14,} rows")


def read_marts(warehouse: duckdb.DuckDBPyConnection) -> tuple[list[Mart], list[LongView]]:
    names, keys = mart_names(warehouse), declared_keys()
    marts, long_views = [], []
    for name in names:
        description, view_sql = warehouse.execute(DESCRIPTION, [name]).fetchall()[0]
        columns = [Column(*row) for row in warehouse.execute(COLUMNS, [name]).fetchall()]
        branches = dict(LONG_BRANCH.findall(view_sql or ""))
        if branches and name.endswith("_long"):
            if name.removesuffix("_long") in names:
                long_views.append(LongView(name, description or "", columns, branches))
            continue
        key = keys.get(name, [])
        has_its_key = set(key) <= {column.name for column in columns}
        marts.append(Mart(name, description or "", columns, key if has_its_key else [], warehouse))
    return marts, long_views


@cache
def declared_keys() -> dict[str, list[str]]:
    """Each model's key, as its `has_key` test states it. A test named `MODEL_has_key` may run on another table."""
    keys = {}
    for path in sorted((project_directory() / "models").rglob("*.yml")):
        text = path.read_text(encoding="utf-8")
        if "has_key" not in text:
            continue
        for model in yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)).get("models", []):
            for test in model.get("data_tests", model.get("tests", [])):
                if isinstance(test, dict) and (
                    given := test.get("factormart.has_key") or test.get("has_key")
                ):
                    name = given.get("name", model["name"]).removesuffix("_has_key")
                    keys[name] = list(given.get("arguments", given)["columns"])
    return keys
