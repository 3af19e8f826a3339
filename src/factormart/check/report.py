"""What `factormart check` prints."""

import textwrap

import duckdb

from factormart.engine.summary import WIDTH, missing_inputs

EXAMPLES = 3
LISTED_FILES = 3


def report(connection: duckdb.DuckDBPyConnection, draft: str = "") -> str:
    sections = [_extent, _recognized, _findings, _fed_factors, missing_inputs]
    texts = [section(connection) for section in sections]
    if draft:
        texts += [
            "To read the other files, fill this in and save it in the data folder as factormart.yml:",
            draft,
        ]
    return "\n\n".join(filter(None, texts))


def _wrapped(text: str, indent: int) -> str:
    return textwrap.fill(
        text, WIDTH, initial_indent=" " * indent, subsequent_indent=" " * (indent + 2), break_on_hyphens=False
    )


def _extent(connection: duckdb.DuckDBPyConnection) -> str:
    [(location, is_synthetic, stocks, days, first, last)] = connection.execute(
        """
        select location, is_synthetic, (select count(*) from main_intermediate.int_securities), calendar.*
        from factormart_raw.meta.dataset,
            (select count(*), min(trade_date), max(trade_date) from main_intermediate.int_calendar) as calendar
        """
    ).fetchall()
    label = "SYNTHETIC data, not real prices: " if is_synthetic else ""
    extent = f"{stocks:,} stocks, {days:,} trading days, {first} to {last}" if days else "no usable prices"
    return f"{location}\n{label}{extent}"


def _recognized(connection: duckdb.DuckDBPyConnection) -> str:
    rows = connection.execute(
        """
        select layout, table_name, sum(row_count), list(path order by path)
        from factormart_raw.meta.inputs group by layout, table_name order by layout, lower(table_name)
        """
    ).fetchall()
    width = max(len(layout) + len(table) for layout, table, _, _ in rows) + 1
    lines = ["Recognized:"]
    for layout, table, count, paths in rows:
        files = ", ".join(paths[:LISTED_FILES])
        if len(paths) > LISTED_FILES:
            files += f" and {len(paths) - LISTED_FILES:,} more"
        lines.append(f"  {f'{layout} {table}':<{width}} {count:>11,} rows  {files}")
    return "\n".join(lines)


def _findings(connection: duckdb.DuckDBPyConnection) -> str:
    rows = connection.execute(
        """
        select table_name, issue, action, list(detail order by security_id nulls last, detail)
        from main_intermediate.int_input_findings group by all order by all
        """
    ).fetchall()
    if not rows:
        return "No warnings."
    lines = ["Warnings (a build goes on, and lists them in data_issues):"]
    for table, issue, action, details in rows:
        lines.append(f"  {table}: {issue}" if table else f"  {issue}")
        # A finding that was cut short ends in a row that counts the rest.
        listed = [detail for detail in details if not detail.startswith("and ")]
        unlisted = sum(int(d.split()[1].replace(",", "")) for d in details if d.startswith("and "))
        lines += [_wrapped(detail, 4) for detail in listed[:EXAMPLES]]
        if more := len(listed[EXAMPLES:]) + unlisted:
            lines.append(f"    and {more:,} more")
        lines.append(_wrapped(f"-> {action}", 4))
    return "\n".join(lines)


def _fed_factors(connection: duckdb.DuckDBPyConnection) -> str:
    rows = connection.execute(
        """
        select kind, count(*), list(factor order by factor) filter (missing_inputs is null)
        from factor_catalog where kind != 'style' group by kind order by kind desc
        """
    ).fetchall()
    lines = ["Factors whose inputs are there (each also needs enough history):"]
    for kind, total, factors in rows:
        fed = factors or []
        lines.append(_wrapped(f"{len(fed)} of {total} {kind}s{': ' if fed else ''}{', '.join(fed)}", 2))
    return "\n".join(lines)
