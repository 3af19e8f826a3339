"""What `factormart check` prints."""

import duckdb

from factormart.engine.summary import extent, missing_inputs
from factormart.i18n import meaning, tr
from factormart.i18n.layout import table, wrapped

EXAMPLES = 3
LISTED_FILES = 3


def report(connection: duckdb.DuckDBPyConnection, draft: str = "") -> str:
    sections = [_extent, _recognized, _findings, _fed_factors, missing_inputs]
    texts = [section(connection) for section in sections]
    if draft:
        texts += [
            tr("To read the other files, fill this in and save it in the data folder as factormart.yml:"),
            draft,
        ]
    return "\n\n".join(filter(None, texts))


def _extent(connection: duckdb.DuckDBPyConnection) -> str:
    [(location, is_synthetic, stocks, days, first, last)] = connection.execute(
        """
        select location, is_synthetic, (select count(*) from main_intermediate.int_securities), calendar.*
        from factormart_raw.meta.dataset,
            (select count(*), min(trade_date), max(trade_date) from main_intermediate.int_calendar) as calendar
        """
    ).fetchall()
    return f"{location}\n{extent(stocks, days, first, last, is_synthetic)}"


def _recognized(connection: duckdb.DuckDBPyConnection) -> str:
    rows = connection.execute(
        """
        select layout, table_name, sum(row_count), list(path order by path)
        from factormart_raw.meta.inputs group by layout, table_name order by layout, lower(table_name)
        """
    ).fetchall()
    lines = []
    for layout, name, count, paths in rows:
        files = ", ".join(paths[:LISTED_FILES])
        if len(paths) > LISTED_FILES:
            files += " " + tr("and {count:,} more", count=len(paths) - LISTED_FILES)
        lines.append((f"{layout} {name}", tr("{count:,} rows", count=count), files))
    return f"{tr('Recognized:')}\n{table(lines, '<><')}"


def _findings(connection: duckdb.DuckDBPyConnection) -> str:
    rows = connection.execute(
        """
        select table_name, issue, action, list(detail order by security_id nulls last, detail)
        from main_intermediate.int_input_findings group by all order by all
        """
    ).fetchall()
    if not rows:
        return tr("No warnings.")
    lines = [tr("Warnings (a build goes on, and lists them in data_issues):")]
    for name, issue, action, details in rows:
        lines.append(f"  {name}: {issue}" if name else f"  {issue}")
        lines += [wrapped(meaning(issue), 4)] if meaning(issue) else []
        # A finding that was cut short ends in a row that counts the rest.
        listed = [detail for detail in details if not detail.startswith("and ")]
        unlisted = sum(int(d.split()[1].replace(",", "")) for d in details if d.startswith("and "))
        lines += [wrapped(detail, 4) for detail in listed[:EXAMPLES]]
        if more := len(listed[EXAMPLES:]) + unlisted:
            lines.append("    " + tr("and {count:,} more", count=more))
        lines.append(wrapped(f"-> {action}", 4))
    return "\n".join(lines)


def _fed_factors(connection: duckdb.DuckDBPyConnection) -> str:
    rows = connection.execute(
        """
        select kind, count(*), list(factor order by factor) filter (missing_inputs is null)
        from factor_catalog where kind != 'style' group by kind order by kind desc
        """
    ).fetchall()
    counts = {"descriptor": tr("{fed} of {total} descriptors"), "alpha": tr("{fed} of {total} alphas")}
    lines = [tr("Factors whose inputs are there (each also needs enough history):")]
    for kind, total, factors in rows:
        fed = factors or []
        count = counts.get(kind, tr("{fed} of {total} {kind}s")).format(fed=len(fed), total=total, kind=kind)
        lines.append(wrapped(f"{count}{': ' if fed else ''}{', '.join(fed)}", 2))
    return "\n".join(lines)
