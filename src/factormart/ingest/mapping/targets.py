"""The tables that a mapping may feed: the standard ones, with columns that stand in for theirs."""

from dataclasses import replace

from factormart.ingest.layouts import standard
from factormart.ingest.schema import Column, Conflicts, Kind, Table

STAND_INS = {
    "prices": (
        Column("adj_close"),
        Column("change"),
        Column("total_return", Kind.FRACTION),
        Column("turnover", Kind.FRACTION),
        Column("domestic_market_cap"),
        Column("name", Kind.TEXT),
        *(Column(flag, Kind.INTEGER) for flag in ("is_suspended", "is_st", "is_adjusted")),
    ),
    "risk_free": (Column("monthly_rate", Kind.FRACTION),),
    "dividends": (Column("bonus_per_share"),),
}
STANDARD = {table.name: table for table in standard.TABLES}
# Files of one layout may each give some of a row's columns.
TARGETS: dict[str, Table] = {
    name: replace(table, columns=table.columns + STAND_INS.get(name, ()), conflicts=Conflicts.MERGE)
    for name, table in STANDARD.items()
}
