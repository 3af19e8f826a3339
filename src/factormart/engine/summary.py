"""The closing summary: what was built, what is missing and why, and what to try."""

import json
import textwrap
from pathlib import Path

import duckdb

WIDTH = 100


def summarize(connection: duckdb.DuckDBPyConnection, database: Path) -> str:
    tables = {name for (name,) in connection.execute("select model from main_state.change_log").fetchall()}
    sections = [_extent(connection)]
    if "exposures" in tables:
        sections += [_style_coverage(connection), _short_history(connection)]
    sections += [missing_inputs(connection), _findings(connection), f"Database: {database}"]
    if "latest_exposures" in tables:
        sections.append(
            "Try: select security_id, name, size, momentum from latest_exposures order by momentum desc limit 10"
        )
    elif "exposures" in tables:
        sections.append("Try: select * from exposures order by trade_date desc, size desc limit 10")
    return "\n\n".join(section for section in sections if section)


def missing_inputs(connection: duckdb.DuckDBPyConnection) -> str:
    rows = connection.execute(
        """
        select requirement, string_agg(factor, ', ' order by factor)
        from (select factor, kind, unnest(string_split(missing_inputs, '; ')) as requirement from factor_catalog)
        where kind != 'style' group by all order by all
        """
    ).fetchall()
    lines = [
        textwrap.fill(f"{requirement}: {factors}", WIDTH, initial_indent="  ", subsequent_indent="      ")
        for requirement, factors in rows
    ]
    return "\n".join(["Missing inputs, and the factors that are NULL without them:", *lines]) if rows else ""


def _extent(connection: duckdb.DuckDBPyConnection) -> str:
    stocks, days, first, last, is_synthetic = connection.execute(
        """
        select
            (select count(*) from main_intermediate.int_securities), count(*), min(trade_date), max(trade_date),
            (select arg_max(is_synthetic, built_at) from build_info)
        from main_intermediate.int_calendar
        """
    ).fetchall()[0]
    label = "SYNTHETIC data, not real prices: " if is_synthetic else ""
    return f"{label}{stocks:,} stocks, {days:,} trading days, {first} to {last}"


def _style_coverage(connection: duckdb.DuckDBPyConnection) -> str:
    last_day = connection.sql(
        "select * from exposures where trade_date = (select max(trade_date) from exposures) and in_universe"
    ).to_arrow_table()
    styles = connection.execute(
        """
        select style.factor, string_agg(part.factor, ', ' order by part.factor) filter (part.missing_inputs is not null)
        from factor_catalog as style left join factor_catalog as part on part.style = style.factor
        where style.kind = 'style' group by all order by all
        """
    ).fetchall()
    lines = [f"Share of the last day's {last_day.num_rows:,} universe stocks with a value of their own:"]
    for style, lacking in styles:
        filled = (
            last_day[f"{style}_is_filled"].to_pylist()
            if f"{style}_is_filled" in last_day.column_names
            else []
        )
        own = last_day.num_rows - last_day[style].null_count - sum(filled)
        share = f"{own / last_day.num_rows:.0%}" if own else "NULL"
        lines.append(f"  {style:<20} {share:>4}" + (f"  without {lacking}" if lacking else ""))
    return "\n".join(lines)


def _short_history(connection: duckdb.DuckDBPyConnection) -> str:
    """Why factors are NULL although their inputs are there."""
    settings, days, universe = connection.execute(
        """
        select (select arg_max(settings, built_at) from build_info), count(*), (
            select count(*) from exposures where in_universe and trade_date = (select max(trade_date) from exposures)
        )
        from main_intermediate.int_calendar
        """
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
    if universe < chosen["min_cross_section"]:
        lines.append(
            f"Too few stocks: a style needs at least {chosen['min_cross_section']} in the universe "
            f"(trading, not ST, listed {chosen['min_listing_days']} days, with a market cap), and the last day "
            f"has {universe}. The raw values are in `descriptors`."
        )
    short = [f"{names} {needed}" for names, needed in days_needed.items() if days < needed]
    if short:
        lines.append(
            f"Too little history: the prices cover {days} trading days. Days needed: {'; '.join(short)}."
        )
    return "\n".join(lines)


def _findings(connection: duckdb.DuckDBPyConnection) -> str:
    rows = connection.execute(
        "select table_name, issue, count(*), min(detail) from data_issues group by all order by all"
    ).fetchall()
    lines = [f"  {table}: {issue} ({count:,}). {detail}" for table, issue, count, detail in rows]
    return (
        "\n".join(["Warnings about the input (all of them: select * from data_issues):", *lines])
        if rows
        else ""
    )
