"""The closing summary: what was built, what is missing and why, and what to try."""

import json
from datetime import date
from pathlib import Path

import duckdb

from factormart.i18n import meaning, tr
from factormart.i18n.layout import wrapped
from factormart.marts import mart_names, quoted

# A constant date, so that DuckDB reads no other day.
ON_DAY = "from exposures where trade_date = date '{}'"
IS_REPAIR = "starts_with(action, 'Repaired')"


def summarize(connection: duckdb.DuckDBPyConnection, database: Path) -> str:
    marts = mart_names(connection)
    sections = [_extent(connection)]
    if "exposures" in marts:
        (last_day,) = connection.execute("select max(trade_date) from exposures").fetchall()[0]
        exposures = connection.sql(ON_DAY.format(last_day) if last_day else "from exposures")
        sections += [_style_coverage(connection, exposures), _why_null(connection, exposures)]
    sections += [missing_inputs(connection), _repairs(connection), _warnings(connection)]
    sections.append(tr("Database: {path}", path=database))
    if "latest_exposures" in marts:
        sections.append(
            tr("Try: {query}", query="select * from latest_exposures order by market_cap desc limit 10")
        )
    elif "exposures" in marts:
        query = "select * from exposures order by trade_date desc, market_cap desc limit 10"
        sections.append(tr("Try: {query}", query=query))
    return "\n\n".join(section for section in sections if section)


def missing_inputs(connection: duckdb.DuckDBPyConnection) -> str:
    rows = connection.execute(
        """
        select requirement, string_agg(factor, ', ' order by factor)
        from (select factor, kind, unnest(string_split(missing_inputs, '; ')) as requirement from factor_catalog)
        where kind not in ('style', 'extra_style') group by all order by all
        """
    ).fetchall()
    lines = [wrapped(f"{requirement}: {factors}", 2, hanging=4) for requirement, factors in rows]
    return _section(tr("Missing inputs, and the factors that are NULL without them:"), lines)


def _section(heading: str, lines: list[str]) -> str:
    return "\n".join([heading, *lines]) if lines else ""


def _extent(connection: duckdb.DuckDBPyConnection) -> str:
    stocks, days, first, last, is_synthetic = connection.execute(
        """
        select
            (select count(*) from main_intermediate.int_securities), count(*), min(trade_date), max(trade_date),
            (select arg_max(is_synthetic, built_at) from build_info)
        from main_intermediate.int_calendar
        """
    ).fetchall()[0]
    return extent(stocks, days, first, last, is_synthetic)


def extent(stocks: int, days: int, first: date, last: date, is_synthetic: bool) -> str:
    span = tr(
        "{stocks:,} stocks, {days:,} trading days, {first} to {last}",
        stocks=stocks,
        days=days,
        first=first,
        last=last,
    )
    span = span if days else tr("no usable prices")
    return tr("SYNTHETIC data, not real prices: {extent}", extent=span) if is_synthetic else span


def _style_coverage(connection: duckdb.DuckDBPyConnection, last_day: duckdb.DuckDBPyRelation) -> str:
    lacking_by_style = dict(
        connection.execute(
            """
            select
                style.factor,
                string_agg(part.factor, ', ' order by part.factor) filter (part.missing_inputs is not null)
            from factor_catalog as style left join factor_catalog as part on part.style = style.factor
            where style.kind = 'style' group by all
            """
        ).fetchall()
    )
    columns = last_day.columns
    styles = sorted(name for name in columns if name in lacking_by_style or f"{name}_is_filled" in columns)
    counts = [
        f"count({quoted(style)})"
        + f" filter ({quoted(style + '_is_filled')} is not true)" * (f"{style}_is_filled" in columns)
        for style in styles
    ]
    universe, *owns = last_day.filter("in_universe").aggregate(", ".join(["count(*)", *counts])).fetchall()[0]
    lines = []
    for style, own in zip(styles, owns, strict=True):
        share, lacking = f"{own / universe:.0%}" if own else "NULL", lacking_by_style.get(style)
        without = "  " + tr("without {descriptors}", descriptors=lacking) if lacking else ""
        lines.append(f"  {style:<{max(map(len, styles)) + 1}} {share:>4}{without}")
    heading = tr(
        "Share of the last day's {stocks:,} universe stocks with a value of their own:", stocks=universe
    )
    return _section(heading, lines if universe else [])


def _why_null(connection: duckdb.DuckDBPyConnection, last_day: duckdb.DuckDBPyRelation) -> str:
    universe, caps = last_day.aggregate("count(*) filter (in_universe), count(market_cap)").fetchall()[0]
    settings, days = connection.execute(
        "select (select arg_max(settings, built_at) from build_info), count(*) from main_intermediate.int_calendar"
    ).fetchall()[0]
    chosen = json.loads(settings)
    month = chosen["days_per_month"]
    days_needed = {
        "BETA, HSIGMA": chosen["beta_min_observations"] + 1,
        "DASTD": chosen["dastd_min_observations"] + 1,
        "RSTR": chosen["rstr_lag"] + chosen["rstr_min_observations"] + 1,
        "CMRA": chosen["cmra_months"] * month + 1,
        "STOM": month,
        "STOQ": 3 * month,
        "STOA": 12 * month,
    }
    lines = []
    if not caps:
        lines.append(
            tr(
                "No share counts: the styles and the risk model weigh stocks by market cap, so they are NULL. "
                "Give total_shares or market_cap with the prices, or a shares table. What needs no cap is in "
                "`descriptors` and `alpha_factors`."
            )
        )
    elif universe < chosen["min_cross_section"]:
        lines.append(
            tr(
                "Too few stocks: a style needs at least {needed} in the universe (trading, not ST, listed {days} "
                "days, with a market cap), and the last day has {stocks}. The raw values are in `descriptors`.",
                needed=chosen["min_cross_section"],
                days=chosen["min_listing_days"],
                stocks=universe,
            )
        )
    if short := "; ".join(f"{names} {needed}" for names, needed in days_needed.items() if days < needed):
        lines.append(
            tr(
                "Too little history: the prices cover {days} trading days. Days needed: {needed}.",
                days=days,
                needed=short,
            )
        )
    return "\n".join(lines)


def _repairs(connection: duckdb.DuckDBPyConnection) -> str:
    kinds = connection.execute(
        f"select table_name, issue, count(*) from data_issues where {IS_REPAIR} group by all order by all"
    ).fetchall()
    heading = tr(
        "Repairs to the input: {count:,} (each is in data_issues)", count=sum(count for *_, count in kinds)
    )
    return _section(
        heading,
        [f"  {table}: {issue} ({count:,}) {meaning(issue)}".rstrip() for table, issue, count in kinds],
    )


def _warnings(connection: duckdb.DuckDBPyConnection) -> str:
    kinds = connection.execute(
        f"""
        select table_name, issue, count(*), min(detail) from data_issues
        where {IS_REPAIR} is not true group by all order by all
        """
    ).fetchall()
    lines = []
    for table, issue, count, detail in kinds:
        # The stored sentence is an example, in English.
        said = f"{meaning(issue)}\n    {detail}" if meaning(issue) else detail
        lines.append(f"  {table}: {issue} ({count:,}). {said}")
    return _section(tr("Warnings about the input (all of them: select * from data_issues):"), lines)
