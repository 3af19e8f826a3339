"""The sections' view of a warehouse."""

from collections import defaultdict
from functools import cached_property
from typing import Any

import duckdb

from factormart.i18n import language, tr
from factormart.marts import mart_names


class Reader:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection
        self._built = set(mart_names(connection))

    def is_built(self, mart: str) -> bool:
        return mart in self._built

    def has_rows(self, mart: str) -> bool:
        return self.is_built(mart) and bool(self.rows(f"select 1 from {mart} limit 1"))

    def rows(self, query: str, *parameters: object) -> list[tuple]:
        return self.connection.execute(query, parameters).fetchall()

    def grouped(self, query: str, *parameters: object) -> dict[str, list[tuple]]:
        """The rows by their first column, without it. Any other name has none."""
        groups = defaultdict(list)
        for row in self.rows(query, *parameters):
            groups[row[0]].append(row[1:])
        return groups

    def value(self, query: str, *parameters: object) -> Any:
        rows = self.rows(query, *parameters)
        return rows[0][0] if rows else None

    def lacking(self, mart: str, needs: str) -> str | None:
        """What to tell the reader if the mart has nothing to show."""
        return None if self.has_rows(mart) else self.why_empty(mart, needs)

    def why_empty(self, mart: str, needs: str) -> str:
        if self.is_built(mart):
            return tr("Needs {needs}", needs=needs)
        return tr(
            "Needs the table {mart}, which is not built yet. Run factormart build without --select.",
            mart=mart,
        )

    def label(self, factor: str) -> str:
        """A factor's name for people. An industry's is its own."""
        return self._labels.get(factor, factor)

    @cached_property
    def _labels(self) -> dict[str, str]:
        name = f"coalesce(name_{language()}, name_en, factor)"
        query = f"select factor, {name} from factor_catalog where kind != 'descriptor'"
        return {"country": tr("Country")} | dict(self.rows(query) if self.is_built("factor_catalog") else [])
