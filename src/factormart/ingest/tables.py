"""From landed parts to one query for each table: unique keys, proved prices, and mapped layouts as standard ones."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import duckdb

from factormart.ingest import digests, keys
from factormart.ingest.cache import Cache
from factormart.ingest.findings import Finding
from factormart.ingest.mapping import views
from factormart.ingest.mapping.entries import Entry
from factormart.ingest.parts import Part
from factormart.ingest.proofs.prices import LAST_CLOSE, PriceProof, Proved, with_ex_rights

MAPPED = "mapped"
_SHARE_TABLES = {"shares", "daily_basic", "AShareEODDerivativeIndicator", "AShareCapitalization"}


@dataclass
class Tables:
    """queries: by schema and table. A mapped table has one for each layout. digests: of each one's rows."""

    queries: dict[tuple[str, str], list[str]] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    digests: dict[tuple[str, str], Counter[str]] = field(default_factory=lambda: defaultdict(Counter))


def assemble(parts: Sequence[Part], cache: Cache, connection: duckdb.DuckDBPyConnection) -> Tables:
    groups: dict[tuple[str, str], list[Part]] = {}
    # Prices come last, as they may need the dividends.
    for part in sorted(parts, key=lambda part: part.matches[0].table.holds_prices):
        groups.setdefault((part.matches[0].layout, part.matches[0].table.name), []).append(part)
    has_share_counts = any(name in _SHARE_TABLES for _, name in groups)
    tables = Tables()
    for (layout, name), own in groups.items():
        table, is_mapped = own[0].matches[0].target, isinstance(own[0].matches[0].table, Entry)
        digest = tables.digests[MAPPED if is_mapped else layout, name]
        if is_mapped and table.holds_prices:
            rows, findings = views.joined_prices(own, cache, connection)
            tables.findings += findings
        else:
            rows = keys.unique_rows(table, own, cache, connection)
        proved = None
        if table.holds_prices:
            others = groups.get((layout, table.factors or ""))
            factors = (
                (keys.unique_rows(others[0].matches[0].table, others, cache, connection), others)
                if others
                else None
            )
            proved = PriceProof(own, rows, factors).run(cache, connection)
            rows = proved.query
            if proved.digest:
                digest.update(digests.undated(proved.digest))
        if is_mapped:
            rows = views.in_standard_columns(own, rows, has_share_counts)
            tables.findings += _warnings(own, has_share_counts)
            digest.update(digests.undated([rows, *(part.key for part in own)]))
        else:
            for part in own:
                digest.update(digests.of_part(table, part, cache, connection))
        if proved:
            rows = _with_dividends(tables, (MAPPED if is_mapped else layout, name), rows, proved)
        tables.queries.setdefault((MAPPED if is_mapped else layout, name), []).append(rows)
    return tables


def _with_dividends(tables: Tables, place: tuple[str, str], rows: str, proved: Proved) -> str:
    """Where the previous close ignores dividends, their own table gives the ex-rights reference."""
    given = [key for key in (("standard", "dividends"), (MAPPED, "dividends")) if key in tables.queries]
    if not (given and proved.unreferenced and place[1] == "prices"):
        tables.findings += proved.findings
        return rows
    action = "The table dividends gave the reference on its ex-dates. Any other dividend counts as a loss."
    tables.findings += [
        replace(x, action=action)
        if x.action == LAST_CLOSE.action and x.security_id in proved.unreferenced
        else x
        for x in proved.findings
    ]
    tables.digests[place].update(
        digests.undated([proved.unreferenced, [tables.digests[key] for key in given]])
    )
    return with_ex_rights(
        rows, proved.unreferenced, [query for key in given for query in tables.queries[key]]
    )


def _warnings(parts: Sequence[Part], has_share_counts: bool) -> Iterator[Finding]:
    """What a layout says of all its files, once, and what no row could show."""
    counted = [pair for part in parts for pair in zip(part.matches, part.row_counts, strict=True)]
    said: dict[tuple[str, ...], list[str]] = {}
    for match, count in counted:
        if count and isinstance(match.table, Entry) and match.table.warning:
            said.setdefault(match.table.warning, []).append(match.source.label)
        if "domestic_market_cap" in match.given and not has_share_counts:
            detail = (
                "Its market caps leave out H shares and others listed abroad. Add a table of share counts."
            )
            said.setdefault(("domestic_market_cap", detail), []).append(match.source.label)
    name = counted[0][0].table.name
    for warning, labels in said.items():
        files = labels[0] + f" and {len(labels) - 1:,} more" * (len(labels) > 1)
        issue = warning[0] if len(warning) > 1 else "layout_warning"
        yield Finding(issue, f"{files}: {warning[-1]}", "It was read so.", name)
