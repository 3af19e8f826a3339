"""From what `--data` points at to landed tables: find, recognize, convert, check the keys."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path

import duckdb

from factormart.errors import UserError
from factormart.ingest import discover, ids, parts
from factormart.ingest.cache import Cache
from factormart.ingest.findings import Finding
from factormart.ingest.layouts.standard import HOLDINGS, OPTIONS, SIGNALS
from factormart.ingest.mapping import built_in
from factormart.ingest.mapping.built_in import Candidates, is_table_name
from factormart.ingest.mapping.draft import draft
from factormart.ingest.mapping.entries import Entry
from factormart.ingest.mapping.form import FILE_NAMES, Mapping, read_mapping
from factormart.ingest.matching import Match
from factormart.ingest.misses import Miss, Unplaced, near_misses, unread_unit
from factormart.ingest.parts import Part
from factormart.ingest.recognize import Recognizer
from factormart.ingest.schema import fold
from factormart.ingest.sources.base import Source
from factormart.ingest.sources.duckdb_file import duckdb_tables

# Each thread holds a block of text and a row group, about 100 MB.
_THREADS = min(4, os.cpu_count() or 1)


def candidates(layout: str | None) -> Candidates:
    """Few vendors have holdings, options or signals, so those are read beside any layout."""
    layouts = [*dict.fromkeys(name for name, _ in built_in.tables())]
    if layout and layout not in layouts:
        raise UserError(f"There is no layout {layout!r}. The layouts are {', '.join(layouts)}.")
    beside = (HOLDINGS, OPTIONS, SIGNALS)
    return [
        (name, table) for name, table in built_in.tables() if layout in (None, "", name) or table in beside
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
    mapping: Mapping = field(default_factory=Mapping)
    unplaced: list[Source] = field(default_factory=list)
    _is_one_file: bool = False

    def open(self, data: str) -> list[Source]:
        data = re.sub(r"^duckdb:///", "", data)
        if "://" in data:
            return self._open_database(data)
        path = Path(data).expanduser().resolve()
        if not data or not path.exists():
            # It may be a mistyped URL.
            shown = re.sub(r"(?<=:)[^\\]*@|(?<=password=).*", "***", data)
            raise UserError(f"There is no folder or file {shown!r}.")
        own = path if path.is_file() and path.suffix.lower() in (".yml", ".yaml") else None
        path = path.parent if own else path
        self.location, self._is_one_file = str(path), path.is_file()
        root = path if path.is_dir() else path.parent
        self.is_synthetic = (root / discover.SYNTHETIC_MARK).is_file()
        named = (x for x in sorted(root.glob("[fF]*.[yY]*")) if x.name.lower() in FILE_NAMES)
        if own := own or next(named, None):
            self.mapping = read_mapping(own)
        if path.is_file() and (tables := self._database_file(path)) is not None:
            return tables
        sources = self._mapped_database(root) if path.is_dir() else []
        for found in discover.data_files(path, self.cache.folder.parent) if path.is_dir() else [path]:
            opened = discover.open_file(found, root, self.mapping)
            if isinstance(opened, Finding):
                self.findings.append(opened)
            else:
                sources += opened
        return sources

    def _mapped_database(self, root: Path) -> list[Source]:
        if not (address := self.mapping.database):
            return []
        if "://" in address:
            return self._open_database(address)
        if not (path := root / address).is_file() or (tables := self._database_file(path)) is None:
            raise UserError("The mapping's database is no URL, and no DuckDB or SQLite file.")
        return tables

    def _database_file(self, path: Path) -> list[Source] | None:
        with path.open("rb") as file:
            magic = file.read(16)
        if magic[8:12] == b"DUCK" or path.suffix.lower() == ".duckdb":
            return duckdb_tables(path, self.connection)
        return self._open_database(path) if magic.startswith(b"SQLite format 3") else None

    def _open_database(self, address: str | Path) -> list[Source]:
        from factormart.ingest.sources.database import Database

        def is_wanted(name: str) -> bool:
            is_named = any(fold(name) in entry.spellings for entry in self.mapping.entries)
            return (
                is_named or is_table_name(name) or any(rule.covers_table(name) for rule in self.mapping.rules)
            )

        database = Database(address)
        self.location = self.location or database.location
        sources, others = self.resources.enter_context(database.tables(is_wanted))
        if others and not self.mapping.database:
            names = ", ".join(others[:10]) + f" and {len(others) - 10:,} more" * (len(others) > 10)
            detail = f"The database has tables whose names match none of ours: {names}."
            self.findings.append(Finding("unrecognized_table", detail, "Not read."))
        return sources

    def recognize(self, sources: Sequence[Source], tables: Candidates) -> list[Match]:
        recognizer = Recognizer(tables, self.mapping)
        matches: list[Match] = []
        misses: list[tuple[Source, Miss]] = []
        for source in sources:
            try:
                found = recognizer.recognize(source)
            except Unplaced as error:
                raise UserError(_with_draft(str(error), [source])) from None
            if isinstance(found, Miss):
                misses.append((source, found))
            else:
                matches += found
        folders = {(match.source.folders, match.table) for match in matches}
        for source, miss in misses:
            if (source.folders, miss.table) in folders:
                raise UserError(miss.refusal)
            if not source.may_be_prose or len(source.header) > 3:
                self.findings.append(miss.finding)
                self.unplaced += [source] * bool(source.header)
        for rule in self.mapping.rules:
            if rule.place not in recognizer.used and not self._is_one_file:
                detail = f"{rule.place} matches no file or table."
                self.findings.append(
                    Finding("unused_mapping", detail, "Check its files, sheet or database_table.")
                )
        for match in {(match.table, match.source.header): match for match in reversed(matches)}.values():
            self.findings += near_misses(match)
        self.findings += filter(None, map(unread_unit, matches))
        if not any(map(_has_closes, matches)):
            read = sorted(
                {match.table.name + " without a close" * match.table.holds_prices for match in matches}
            )
            lines = [f"{self.location} holds no table of stock prices."]
            lines += [f"It has {', '.join(read)}."] * bool(read)
            lines += [finding.detail for finding in self.findings[:5]]
            lines += ["Give prices.csv with security_id, trade_date and close, or a vendor's daily prices."]
            raise UserError(_with_draft("\n".join(lines), self.unplaced))
        return [piece for match in matches for piece in _sliced(match)]

    def land(self, matches: Sequence[Match]) -> list[Part]:
        """Prices go first, as their ids decide whether a bare number anywhere is an A-share code."""
        prices = [match for match in matches if match.table.holds_prices]
        landed = [*self._land(prices, bare=True)]
        if not any(sum(part.row_counts) for part in landed):
            raise UserError(
                "\n".join([f"{prices[0].source.label} has no rows of prices.", *_details(landed)])
            )
        stocks = {stock for part in landed for stock in part.stocks}
        standard = {stock for part in landed if not _is_chinese(part.matches[0]) for stock in part.stocks}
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
        self.findings += _filtered_out(landed)
        return landed

    def _land(self, matches: Sequence[Match], bare: bool, cash_id: str = "CASH") -> Iterator[Part]:
        by_table: dict[object, list[Match]] = {}
        for match in matches:
            # Mapped files that give different columns are joined, and so land apart.
            columns = match.given if isinstance(match.table, Entry) else None
            by_table.setdefault((match.layout, match.table.name, columns), []).append(match)
        groups = [group for same in by_table.values() for group in parts.groups(same)]

        def land(group: list[Match]) -> Part:
            with self.connection.cursor() as cursor:
                return parts.land(
                    group, self.cache, cursor, ids.Rules(bare or _is_chinese(group[0]), cash_id)
                )

        has_threads = len(groups) > 1 and all(
            x.source.digest and not x.source.shares_connection for x in matches
        )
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


def _has_closes(match: Match) -> bool:
    is_mapped = isinstance(match.table, Entry)
    return match.table.holds_prices and not (is_mapped and match.given.isdisjoint(("close", "adj_close")))


def _is_chinese(match: Match) -> bool:
    """Whether its bare numbers are A-share codes, whatever other files hold."""
    return match.table.origin.is_a_shares if isinstance(match.table, Entry) else match.layout != "standard"


def _sliced(match: Match) -> list[Match]:
    dated = (c.name for c in match.table.columns if c.kind.sql_type == "DATE" and c.required)
    day = match.positions.get(next(dated, ""))
    slices = match.source.slices(sorted(set(match.positions.values())), day)
    return [match if source is match.source else replace(match, source=source) for source in slices]


def _filtered_out(landed: Sequence[Part]) -> Iterator[Finding]:
    kept: dict[str, int] = {}
    for part in landed:
        for match, count in zip(part.matches, part.row_counts, strict=True):
            if isinstance(match.table, Entry) and match.table.where:
                kept[match.source.label] = kept.get(match.source.label, 0) + count
    for label in (label for label, count in kept.items() if not count):
        yield Finding(
            "no_rows", f"No row of {label} passes the filter of its layout.", "Nothing of it was read."
        )


def _with_draft(message: str, sources: Sequence[Source]) -> str:
    mapping = draft(sources)
    return (
        f"{message}\nOr fill in this mapping, and save it in the data folder as {FILE_NAMES[0]}:\n\n{mapping}"
        if mapping
        else message
    )


def _details(landed: Sequence[Part]) -> list[str]:
    return [finding.detail for part in landed for finding in part.findings][:3]
