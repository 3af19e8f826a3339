"""Finds our factors under a vendor's names for them."""

import re
from collections.abc import Iterable

import duckdb

from factormart.ingest.schema import fold
from factormart.marts import mart_names

COUNTRY = "country"
# The country factor is in no catalogue row.
COUNTRY_NAMES = (COUNTRY, "comovement", "market", "国家", "市场", "市场联动")
# What surrounds a name, as in CNE5S_BETA, size_factor or 动量因子.
DECORATION = re.compile(
    r"^(barra)?(cne\d[sld]?|use\d[sld]?)?(style|factor)?|(factor|因子)?(returns?|ret|exposures?|收益率?|暴露度?)?$"
)


class FactorNames:
    def __init__(self, warehouse: duckdb.DuckDBPyConnection) -> None:
        columns = warehouse.table("exposures").columns
        catalog = warehouse.execute(
            """
            select factor, name_en, name_zh, coalesce(aliases, '') from factor_catalog
            where kind != 'descriptor' and list_contains(?, factor)
            """,
            [columns],
        ).fetchall()
        catalog.sort(key=lambda row: columns.index(row[0]))
        self.styles: list[str] = [row[0] for row in catalog]
        industries = []
        if "factor_returns" in mart_names(warehouse):
            query = (
                "select distinct factor from factor_returns where factor_type = 'industry' order by factor"
            )
            industries = [name for (name,) in warehouse.execute(query).fetchall()]
        self.factors: list[str] = [*self.styles, COUNTRY, *industries]
        # The earlier spelling wins: a factor's own name comes before another's alias.
        self._factor_of: dict[str, str] = {}
        spellings = [(factor, factor) for factor in self.factors]
        spellings += [(name, row[0]) for row in catalog for name in row[1:3] if name]
        spellings += [(alias, row[0]) for row in catalog for alias in re.split("[;,|]", row[3])]
        spellings += [(name, COUNTRY) for name in COUNTRY_NAMES]
        for name, factor in spellings:
            if fold(name):
                self._factor_of.setdefault(fold(name), factor)

    def match(self, names: Iterable[str]) -> dict[str, str]:
        """The vendor's name of each factor that it has, in our order."""
        rank = {spelling: position for position, spelling in enumerate(self._factor_of)}
        found: dict[str, tuple[bool, int, str]] = {}
        for name in names:
            is_decorated = fold(name) not in rank
            spelling = DECORATION.sub("", fold(name)) if is_decorated else fold(name)
            if factor := self._factor_of.get(spelling):
                candidate = (is_decorated, rank[spelling], name)
                found[factor] = min(found.get(factor, candidate), candidate)
        return {factor: found[factor][2] for factor in self.factors if factor in found}
