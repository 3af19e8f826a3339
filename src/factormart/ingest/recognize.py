"""Decides which table a source is, and where each declared column is in it."""

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from factormart.errors import UserError
from factormart.ingest import ids
from factormart.ingest.cells import as_text
from factormart.ingest.dates import date_in_name
from factormart.ingest.findings import BadValue, Finding, shown
from factormart.ingest.layouts import LAYOUTS
from factormart.ingest.layouts.standard import SIGNALS
from factormart.ingest.schema import Column, Kind, Table, fold
from factormart.ingest.sources.base import Source
from factormart.ingest.sources.stacked import Stacked

Candidates = Sequence[tuple[str, Table]]
_ID_KINDS = (Kind.STOCK_ID, Kind.INDEX_ID)
_INDEX = re.compile(r"|index|Unnamed: \d+|__index_level_\d+__")
# How surely a name says which table it is.
_UNNAMED, _FOLDER, _PREFIX, _OWN = range(4)


@dataclass(frozen=True)
class Match:
    """A source read as a table. Columns come from a position in its header, or from its path."""

    source: Source
    layout: str
    table: Table
    positions: dict[str, int]
    constants: dict[str, str]

    @property
    def given(self) -> set[str]:
        return {*self.positions, *self.constants}

    @property
    def missing(self) -> list[str]:
        given = self.given
        absent = [c.name for c in self.table.columns if c.required and c.name not in given]
        return absent + [" or ".join(group) for group in self.table.one_of if given.isdisjoint(group)]


@dataclass(frozen=True)
class Miss:
    """A source that is no table. `refusal` is raised if its folder turns out to hold `table`."""

    finding: Finding
    table: Table | None = None
    refusal: str = ""


def is_table_name(name: str) -> bool:
    return any(fold(name) in table.spellings for tables in LAYOUTS.values() for table in tables)


def recognize(source: Source, candidates: Candidates) -> Match | Miss:
    named = _named(source, candidates)
    best = max(named.values(), default=_UNNAMED)
    fitting = []
    for layout, table in candidates:
        naming = named.get(table, _UNNAMED)
        signature = 0 if source.is_known_by_name_only else _signature_size(table, source.header)
        if naming or signature:
            match = _matched(source, layout, table)
            if not match.missing and (naming == _OWN or _accepts(match)):
                fitting.append((match, naming, signature))
    # A name outranks a header, unless the header is plainly another layout's: quantclass files in prices/.
    if chosen := max(fitting, key=lambda fit: (fit[1], len(fit[0].positions), fit[2]), default=None):
        if chosen[1]:
            fitting = [
                fit
                for fit in fitting
                if fit is chosen
                or (fit[0].layout != chosen[0].layout and len(fit[0].positions) > len(chosen[0].positions))
            ]
        elif best == _OWN:
            # prices.csv that lacks its close is not some other table of the same layout.
            layouts = {layout for layout, table in candidates if named.get(table) == _OWN}
            fitting = [fit for fit in fitting if fit[0].layout not in layouts or fit[0].table.holds_prices]
    ranks = [(len(match.positions), signature) for match, _, signature in fitting]
    winners = [fit[0] for fit, rank in zip(fitting, ranks, strict=True) if rank == max(ranks)]
    if len(winners) == 1:
        _refuse_repeated_headers(winners[0])
        return _stacked(winners[0]) if winners[0].table is SIGNALS else winners[0]
    if winners:
        names = " or ".join(match.table.name for match in winners)
        detail = f"{source.label} could be the table {names}."
        return Miss(Finding("unrecognized_file", detail, "Not read. Name the file after its table."))
    return _missed(source, candidates, named)


def _stacked(match: Match) -> Match:
    source = match.source
    if match.given >= {"signal", "value"}:
        return match
    keys = {name: at for name, at in match.positions.items() if name not in ("signal", "value")}
    signals = [
        at for at, name in enumerate(source.header) if at not in keys.values() and not _INDEX.fullmatch(name)
    ]
    header = (*source.header, "signal", "value")
    long = Stacked(
        source.label,
        source.names,
        source.folders,
        source.digest,
        source.size,
        header,
        wide=source,
        stacked=signals,
    )
    long.unit = source.unit
    return replace(match, source=long, positions=keys | {"signal": len(header) - 2, "value": len(header) - 1})


def near_misses(match: Match) -> Iterator[Finding]:
    """Columns that were not read but look meant: `revenue` for `revenue_ytd`. Vendors' extras are normal."""
    if match.layout != "standard":
        return
    absent = {fold(c.name): c.name for c in match.table.columns if c.name not in match.given}
    for position, header in enumerate(match.source.header):
        if position in match.positions.values() or not (folded := fold(header)):
            continue
        meant = [name for name in absent if name in (folded + "ytd", folded + "qtr")]
        if meant := meant or difflib.get_close_matches(folded, absent, n=1, cutoff=0.8):
            yield Finding(
                "unread_column",
                f"{match.source.label} has a column {shown(header)}, which {match.table.name} does not have.",
                f"Not read. If it is {' or '.join(absent[name] for name in meant)}, give it that name.",
                match.table.name,
            )


def _named(source: Source, candidates: Candidates) -> dict[Table, int]:
    """The tables that its names point to: `daily`, the longest start of `daily_x`, and `daily/x`."""
    words = re.findall(r"[^\W\d_]+|\d+", source.names[0])
    starts = ["".join(words[:count]) for count in range(len(words) - 1, 0, -1)]
    named: dict[Table, int] = {}
    for naming, names in ((_OWN, source.names), (_PREFIX, starts), (_FOLDER, source.folders)):
        for name in map(fold, names):
            if tables := [table for _, table in candidates if name in table.spellings]:
                named = dict.fromkeys(tables, naming) | named
                break
    return named


@lru_cache(maxsize=4096)
def _signature_size(table: Table, header: tuple[str, ...]) -> int:
    folded = {_without_unit(name).rstrip("%") for name in header} | set(map(fold, header))
    return max((len(names) for names in table.signatures if folded.issuperset(map(fold, names))), default=0)


def _without_unit(header: str) -> str:
    return fold(re.sub(r"[(（][元股][)）]$", "", header))


@lru_cache(maxsize=4096)
def _positions(table: Table, header: tuple[str, ...]) -> dict[str, int]:
    folded = [_without_unit(name) for name in header]
    positions = {}
    for column in table.columns:
        units = ("", "%") if column.kind in (Kind.FRACTION, Kind.PERCENT) else ("",)
        found = [name + unit for name in column.spellings for unit in units if name + unit in folded]
        if found:
            positions[column.name] = folded.index(found[0])
    return positions


def _matched(source: Source, layout: str, table: Table) -> Match:
    positions = _positions(table, source.header)
    # Spark and pandas leave a partition's column out of its files: trade_date=2024-01-31/part-0.parquet.
    partitions = {fold(f.partition("=")[0]): f.partition("=")[2] for f in source.folders if "=" in f}
    constants = {}
    for column in table.columns:
        if column.name not in positions:
            value = next((partitions[name] for name in column.spellings if name in partitions), None)
            if value := value or (_from_name(source, column) if column.from_file_name else None):
                constants[column.name] = value
    return Match(source, layout, table, positions, constants)


def _from_name(source: Source, column: Column) -> str | None:
    if column.kind in _ID_KINDS:
        return next(filter(None, map(ids.code_in_name, source.names)), None)
    days, rests = zip(*map(date_in_name, source.names), strict=True)
    if column.kind is Kind.DATE:
        return next((day.isoformat() for day in days if day), None)
    return next(filter(None, (*rests, *source.folders)), None)


def _accepts(match: Match) -> bool:
    if match.table.accepts is None:
        return True
    name = next(column.name for column in match.table.columns if column.kind in _ID_KINDS)
    sample = (
        match.source.sample(match.positions[name]) if name in match.positions else [match.constants[name]]
    )
    try:
        codes = [ids.stock_id(as_text(cell, match.source.encoding)) for cell in sample]
        return not codes or match.table.accepts(codes)
    except BadValue:
        return True  # reading it will say which value is wrong


def _refuse_repeated_headers(match: Match) -> None:
    folded = [fold(name) for name in match.source.header]
    for position in match.positions.values():
        if folded.count(folded[position]) > 1:
            name = match.source.header[position]
            raise UserError(f"{match.source.label} has two columns named {shown(name)}. Remove one.")


def _missed(source: Source, candidates: Candidates, named: dict[Table, int]) -> Miss:
    if not source.header:
        if _OWN in named.values() and not source.may_be_prose:
            raise UserError(
                f"{source.label} is empty: it has not even a header. Export it again or remove it."
            )
        return Miss(Finding("empty_file", f"{source.label} is empty.", "Not read."))
    columns = ", ".join(shown(name) for name in source.header[:15]) + ", ..." * (len(source.header) > 15)
    matches = [_matched(source, layout, table) for layout, table in candidates]
    nearest = max(
        (match for match in matches if match.missing),
        key=lambda match: (named.get(match.table, _UNNAMED), len(match.positions) - len(match.missing)),
    )
    naming = named.get(nearest.table, _UNNAMED)
    lacks = f"the column{'s' * (len(nearest.missing) > 1)} {', '.join(nearest.missing)}"
    refusal = f"{source.label} lacks {lacks}, which the table {nearest.table.name} needs. It has {columns}."
    if found := [c.name for c in nearest.table.columns if c.from_file_name and c.name in nearest.missing]:
        refusal += f" If all its rows have one {found[0]}, that may stand in the file's name."
    is_mostly_there = len(nearest.positions) >= max(2, len(nearest.missing))
    if not source.may_be_prose and (naming == _OWN or (naming and is_mostly_there)):
        raise UserError(refusal)
    detail = f"{source.label} matches no table. It has {columns}."
    if others := [m for m in matches if not m.missing and _signature_size(m.table, source.header)]:
        detail += f" Its header is like that of {others[0].table.name}, but its codes are not."
    elif naming or is_mostly_there:
        detail += f" As {nearest.table.name} it would need {lacks}."
    finding = Finding("unrecognized_file", detail, "Not read.")
    # Among a table's files, one as wide as a table has lost its header. A narrower one is a note.
    is_in_its_folder = any(fold(folder) in nearest.table.spellings for folder in source.folders)
    is_suspect = is_in_its_folder and len(source.header) > 2 and not source.may_be_prose
    return Miss(finding, nearest.table, refusal) if is_suspect else Miss(finding)
