"""From what `--data` points at to landed tables: find, recognize, convert, check the keys."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from factormart.errors import UserError
from factormart.ingest import discover, ids, parts
from factormart.ingest.cache import Cache
from factormart.ingest.findings import Finding
from factormart.ingest.layouts import LAYOUTS
from factormart.ingest.layouts.standard import HOLDINGS, OPTIONS
from factormart.ingest.parts import Part
from factormart.ingest.recognize import Candidates, Match, Miss, is_table_name, near_misses, recognize
from factormart.ingest.schema import Table
from factormart.ingest.sources.base import Source
from factormart.ingest.sources.duckdb_file import duckdb_tables

# Each thread holds a block of text and a row group, about 100 MB.
_THREADS = min(4, os.cpu_count() or 1)


def candidates(layout: str | None) -> Candidates:
    """No vendor has holdings or options, so those are read beside any layout."""
    if layout and layout not in LAYOUTS:
        raise UserError(f"There is no layout {layout!r}. The layouts are {', '.join(LAYOUTS)}.")
    return [
        (name, table)
        for name, tables in LAYOUTS.items()
        for table in tables
        if not layout or name == layout or table in (HOLDINGS, OPTIONS)
    ]


@dataclass
class Reader:
    """One reading of the input. Whatever it opens stays open until `resources` is closed."""

    cache: Cache
    connection: duckdb.DuckDBPyConnection
    resources: ExitStack
    progress: Callable[[str], None]
    location: str = ""
    is_synthetic: bool = False
    findings: list[Finding] = field(default_factory=list)

    def open(self, data: str) -> list[Source]:
        data = re.sub(r"^duckdb:///", "", data)
        if "://" in data:
            return self._open_database(data)
        path = Path(data).expanduser().resolve()
        if not data or not path.exists():
            # It may be a mistyped URL.
            shown = re.sub(r"(?<=:)[^\\]*@|(?<=password=).*", "***", data)
            raise UserError(f"There is no folder or file {shown!r}.")
        self.location = str(path)
        root = path if path.is_dir() else path.parent
        self.is_synthetic = (root / discover.SYNTHETIC_MARK).is_file()
        if path.is_file():
            with path.open("rb") as file:
                magic = file.read(16)
            if magic[8:12] == b"DUCK" or path.suffix.lower() == ".duckdb":
                return duckdb_tables(path, self.connection)
            if magic.startswith(b"SQLite format 3"):
                return self._open_database(path)
        sources = []
        for found in discover.data_files(path, self.cache.folder.parent) if path.is_dir() else [path]:
            opened = discover.open_file(found, root)
            if isinstance(opened, Finding):
                self.findings.append(opened)
            else:
                sources += opened
        return sources

    def _open_database(self, address: str | Path) -> list[Source]:
        from factormart.ingest.sources.database import Database

        database = Database(address)
        self.location = self.location or database.location
        sources, others = self.resources.enter_context(database.tables(is_table_name))
        if others:
            names = ", ".join(others[:10]) + f" and {len(others) - 10:,} more" * (len(others) > 10)
            detail = f"The database has tables whose names match none of ours: {names}."
            self.findings.append(Finding("unrecognized_table", detail, "Not read."))
        return sources

    def recognize(self, sources: Sequence[Source], tables: Candidates) -> list[Match]:
        results = [(source, recognize(source, tables)) for source in sources]
        matches = [result for _, result in results if isinstance(result, Match)]
        folders = {(match.source.folders, match.table) for match in matches}
        for source, miss in results:
            if isinstance(miss, Miss):
                if (source.folders, miss.table) in folders:
                    raise UserError(miss.refusal)
                if not source.may_be_prose or len(source.header) > 3:
                    self.findings.append(miss.finding)
        for match in {(match.table, match.source.header): match for match in reversed(matches)}.values():
            self.findings += near_misses(match)
        if not any(match.table.holds_prices for match in matches):
            read = sorted({match.table.name for match in matches})
            lines = [f"{self.location} holds no table of stock prices."]
            lines += [f"It has {', '.join(read)}."] * bool(read)
            lines += [finding.detail for finding in self.findings[:5]]
            lines += ["Give prices.csv with security_id, trade_date and close, or a vendor's daily prices."]
            raise UserError("\n".join(lines))
        return matches

    def land(self, matches: Sequence[Match]) -> list[Part]:
        """Prices go first, as their ids decide whether a bare number anywhere is an A-share code."""
        prices = [match for match in matches if match.table.holds_prices]
        landed = [*self._land(prices, bare=True)]
        if not any(sum(part.row_counts) for part in landed):
            raise UserError(
                "\n".join([f"{prices[0].source.label} has no rows of prices.", *_details(landed)])
            )
        stocks = {stock for part in landed for stock in part.stocks}
        standard = {stock for part in landed if part.matches[0].layout == "standard" for stock in part.stocks}
        foreign = sorted(filter(ids.is_bare_number, standard))
        has_a_shares = any(map(ids.A_SHARE.fullmatch, stocks))
        if foreign and has_a_shares:
            landed = [*self._land(prices, bare=False)]
            if standard - {stock for part in landed for stock in part.stocks}:
                detail = f"The id {foreign[0]} in prices is a number, but no A-share code."
                action = "No bare number was read as an A-share code: all stay as given."
                self.findings.append(Finding("bare_ids_kept", detail, action, "prices", foreign[0]))
        others = [match for match in matches if not match.table.holds_prices]
        landed += self._land(
            others, bare=has_a_shares and not foreign, cash_id="$" * ("CASH" in stocks) + "CASH"
        )
        self.findings += [finding for part in landed for finding in part.findings]
        return landed

    def _land(self, matches: Sequence[Match], bare: bool, cash_id: str = "CASH") -> Iterator[Part]:
        by_table: dict[Table, list[Match]] = {}
        for match in matches:
            by_table.setdefault(match.table, []).append(match)
        groups = [group for same in by_table.values() for group in parts.groups(same)]

        def land(group: list[Match]) -> Part:
            with self.connection.cursor() as cursor:
                return parts.land(
                    group, self.cache, cursor, ids.Rules(bare or group[0].layout != "standard", cash_id)
                )

        # A database's tables share one connection.
        has_threads = len(groups) > 1 and all(match.source.digest for match in matches)
        pool = ThreadPoolExecutor(_THREADS)
        try:
            landed = (pool.map if has_threads else map)(land, groups)
            done = 0
            for group in groups:
                self.progress(f"Reading {group[0].source.label} ({done + 1:,} of {len(matches):,})")
                yield next(landed)
                done += len(group)
        finally:
            pool.shutdown(cancel_futures=True)


def _details(landed: Sequence[Part]) -> list[str]:
    return [finding.detail for part in landed for finding in part.findings][:3]
