"""The SQL that joins a mapped layout's files, and turns their stand-in columns into standard ones."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import duckdb

from factormart.ingest import keys
from factormart.ingest.cache import Cache, Facts
from factormart.ingest.findings import Finding
from factormart.ingest.mapping.entries import Entry
from factormart.ingest.mapping.targets import STANDARD
from factormart.ingest.parts import Part
from factormart.ingest.sql import literal, quoted, read_parquet

# What staging needs of mapped prices beside the standard columns. A supplement is a row from a file of no closes.
PRICE_EXTRAS = {"name": "VARCHAR", "is_st": "BOOLEAN", "is_suspended": "BOOLEAN", "is_supplement": "BOOLEAN"}
_CLOSES = {"close", "adj_close"}


def given(parts: Sequence[Part]) -> set[str]:
    return {name for part in parts for match in part.matches for name in match.given}


def joined_prices(
    parts: Sequence[Part], cache: Cache, connection: duckdb.DuckDBPyConnection
) -> tuple[str, list[Finding]]:
    """One row for each stock and day. Files with no column in common are joined, which is quicker than merging."""
    table = parts[0].matches[0].target
    families: list[list[Part]] = []
    for part in parts:
        related = [x for x in families if given(x) & given([part]) - set(table.key)]
        families = [x for x in families if x not in related] + [[*(p for x in related for p in x), part]]
    families.sort(key=lambda family: ("close" not in given(family), "adj_close" not in given(family)))
    queries = [keys.unique_rows(table, family, cache, connection) for family in families]
    has_closes = not _CLOSES.isdisjoint(given(parts))
    rows = f"select *, {not has_closes} as is_supplement from ({queries[0]})"
    if len(families) > 1:
        owners = {
            name: number for number, family in enumerate(families) for name in given(family) - set(table.key)
        }
        values = [
            f"t{owners.get(c.name, 0)}.{quoted(c.name)}" for c in table.columns if c.name not in table.key
        ]
        joins = " ".join(
            f"full join ({x}) as t{n} using (security_id, trade_date)" for n, x in enumerate(queries) if n
        )
        joined = (
            f"select security_id, trade_date, {', '.join(values)}, coalesce(t0.is_supplement, true) as is_supplement "
            f"from ({rows}) as t0 {joins}"
        )

        def make(path: Path) -> Facts:
            connection.execute(f"copy ({joined}) to {literal(path)} (format parquet)")
            return {}

        key = cache.key("joined", [part.key for part in parts])
        cache.entry(key, make)
        rows = f"from {read_parquet([cache.parquet(key)])}"
    if "close" in given(parts):
        replaced = "coalesce(adj_factor, adj_close / nullif(close, 0)) as adj_factor"
    else:
        replaced = "adj_close as close, 1 as is_adjusted"
    rows = f"select * replace ({replaced}) from ({rows})"
    findings = [*_unused_columns(parts)] if not has_closes else []
    if has_closes and parts[0].matches[0].source.shape == "wide":
        rows, holidays = _without_holidays(rows, families[0], parts, cache, connection)
        findings += holidays
    return rows, findings


def _unused_columns(parts: Sequence[Part]) -> Iterator[Finding]:
    for match in (match for part in parts for match in part.matches):
        if unused := sorted(match.given & {"adj_factor", "prev_close", "change", "total_return"}):
            detail = (
                f"{match.source.label} has {' and '.join(unused)}, but no file of its layout has the close."
            )
            yield Finding(
                "unread_column", detail, "Not read. Map it and the closes in factormart.yml.", "prices"
            )


def _without_holidays(
    rows: str,
    closes: Sequence[Part],
    parts: Sequence[Part],
    cache: Cache,
    connection: duckdb.DuckDBPyConnection,
) -> tuple[str, list[Finding]]:
    """A wide table filled to another calendar repeats every close on the days that the market was shut."""

    def make(path: Path) -> Facts:
        # Without volumes, a few stocks might all stand still by chance.
        fewest = 2 if "volume" in given(parts) else 5
        days = connection.execute(
            f"""
            select trade_date::varchar from ({rows}) where close is not null group by trade_date
            qualify sum(hash(security_id, close)) = lag(sum(hash(security_id, close))) over (order by trade_date)
                and coalesce(max(volume), 0) = 0 and count(*) >= {fewest}
            order by trade_date
            """
        ).fetchall()
        return {"days": [day for (day,) in days]}

    days = cache.entry(cache.key("holidays", [part.key for part in parts]), make)["days"]
    if not days:
        return rows, []
    label = closes[0].matches[0].source.label
    detail = f"In {label}, every close repeats the day before on {len(days):,} days, such as {days[0]}."
    finding = Finding(
        "repeated_day", detail, "They were taken for holidays, and left out.", "prices", None, days[0]
    )
    return f"from ({rows}) where trade_date not in ({', '.join(map(literal, days))})", [finding]


def in_standard_columns(parts: Sequence[Part], rows: str, has_share_counts: bool) -> str:
    """With the layout's `precedence`. `has_share_counts`: the input has a table of them."""
    entry, columns = parts[0].matches[0].table, given(parts)
    assert isinstance(entry, Entry)
    values = {column.name: quoted(column.name) for column in STANDARD[entry.name].columns}
    last = ""
    if entry.name == "prices":
        values |= {
            "prev_close": "coalesce(prev_close, close - change, close / nullif(1 + total_return, 0))",
            "name": "name",
            "is_st": "is_st = 1",
            "is_suspended": "coalesce(is_suspended = 1, false)"
            + " or coalesce(close, 0) = 0 and coalesce(volume, 0) = 0 and not is_supplement"
            * ("volume" in columns),
            "is_supplement": "is_supplement",
        }
        if not has_share_counts:
            values["market_cap"] = "coalesce(market_cap, domestic_market_cap)"
            # Rough, as the rate is rounded, but it gives that rate back.
            is_needed = "float_market_cap is null and volume > 0 and turnover > 0"
            values["float_shares"] = f"coalesce(float_shares, if({is_needed}, volume / turnover, null))"
    elif entry.name == "risk_free":
        values["annual_rate"] = "coalesce(annual_rate, pow(1 + monthly_rate, 12) - 1)"
    elif entry.name == "dividends" and "bonus_per_share" in columns:
        values["split_ratio"] = "coalesce(split_ratio, round(1 + coalesce(bonus_per_share, 0), 10))"
    elif entry.name == "index_weights":
        values["weight"] = "weight / if(max(total) over (partition by index_id) > 2, 100, 1)"
        rows = f"select *, sum(weight) over (partition by index_id, trade_date) as total from ({rows})"
    elif entry.name == "industries" and "valid_to" not in columns:
        rows = f"from ({rows}) where industry is not null"
        last = "qualify industry is distinct from lag(industry) over (partition by security_id order by valid_from)"
    selected = ", ".join(f"{value} as {quoted(name)}" for name, value in values.items())
    precedence = entry.origin.precedence
    if precedence >= 0:
        # Staging numbers the standard layout and the connectors 0 to 2. Today's industry yields to any history.
        precedence = max(precedence, 3) + 50 * (entry.name == "industries" and "valid_from" not in columns)
        if "security_id" in values and entry.name != "holdings":
            rows = (
                f"from ({rows}) where security_id not like '900___.SH' and security_id not like '20____.SZ'"
            )
    return f"select {selected}, {precedence} as precedence from ({rows}) {last}"
