"""Tells from its first rows whether a table is wide, and which way round."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate

from factormart.ingest import ids
from factormart.ingest.cells import BLANKS, as_text
from factormart.ingest.dates import is_date
from factormart.ingest.findings import BadValue
from factormart.ingest.mapping import built_in
from factormart.ingest.mapping.entries import WIDE_DATE, WIDE_ID
from factormart.ingest.schema import Kind, fold
from factormart.ingest.sources.base import Source
from factormart.ingest.sources.stacked import Stacked, stack
from factormart.ingest.units import split_unit, unit_in_title

# What pandas calls a column that had no name.
UNNAMED = re.compile(r"|index|level_\d|Unnamed: \d+|__index_level_\d+__")
# The header that a mapping gives for the cells of a wide table, whatever the file is called.
ANY_FIELD = "value"
_ID = re.compile(r"\^?[A-Za-z\d]{1,12}([._:/= -][A-Za-z\d]{1,6}){0,2}")
_MOST_KEYS = 6
# What daily bars have beside the columns that are read.
_OTHER_FIELDS = {"open", "high", "low", "vwap", "ret", "return", "returns", "开盘", "最高", "最低", "均价"}


def first_rows(source: Source, positions: Sequence[int], count: int | None = 20) -> dict[int, list[str]]:
    """The first cells of these columns, as text. With no count, those of the first batch."""
    for batch in source.batches(positions):
        if len(batch.lines):
            return {
                at: [_text(cell, source) for cell in x[:count].to_pylist()] for at, x in batch.columns.items()
            }
    return {at: [] for at in positions}


def _text(cell: object, source: Source) -> str:
    with suppress(BadValue):
        text = as_text(cell, source.encoding)
        return "" if text.lower() in BLANKS and text != "NA" else text
    return "?"


def reshaped(source: Source) -> Iterator[Stacked]:
    """The source in long form, under each header that it may have. Nothing, if it is not wide."""
    if len(source.header) < 2:
        return
    last = len(source.header) - 1
    keys = sorted({*range(min(_MOST_KEYS, last)), last})
    rows = first_rows(source, keys)
    yield from _stocks_down(source, rows)
    yield from _dates_down(source, rows)


def _stocks_down(source: Source, rows: dict[int, list[str]]) -> Iterator[Stacked]:
    days = [at for at, name in enumerate(source.header) if is_date(name)]
    others = [at for at in rows if at not in days]
    if len(days) < len([name for name in source.header if name]) - len(others):
        return
    # Wind's add-in gives the field, then a name, then the code.
    coded = [at for at in others if _are_ids(rows[at]) and not _are_dates(rows[at], or_day_number=False)]
    named = [at for at in coded if fold(source.header[at]) in built_in.headers() - {"", "name"}]
    stated = [at for at in coded if all(re.search(r"\d{6}|\w\.\w", cell) for cell in rows[at] if cell)]
    if days and coded:
        code = (stated or named or coded)[-1]
        fields = [rows[at][0] for at in others if at < code and rows[at][0] and not any(rows[at][1:])]
        labels = [source.header[at] for at in days]
        for name in (*fields, *_field_names(source)):
            yield stack(
                source, (WIDE_ID, WIDE_DATE, name), "wide", kept=[code], labels=labels, stacked=[days]
            )


def _dates_down(source: Source, rows: dict[int, list[str]]) -> Iterator[Stacked]:
    header = source.header
    keyed = [at for at in rows if UNNAMED.fullmatch(header[at]) or fold(header[at]) in built_in.headers()]
    # Up to two rows below the header may continue it: yfinance's tickers, or codes below names.
    dated = [
        (at, skipped)
        for skipped in range(3)
        for at in (*keyed, 0)
        if _are_dates(rows[at][skipped:]) and not any(map(is_date, rows[at][:skipped]))
    ]
    if not dated:
        return
    day, skipped = dated[0]
    places = [at for at, name in enumerate(header) if at != day and not UNNAMED.fullmatch(name)]
    blanks = [at for at in range(min(places, default=0), len(header)) if at != day and not header[at]]
    below = first_rows(source, sorted(places + blanks)) if skipped and places else {}
    # A spreadsheet merges the upper of two header rows over the columns that share it.
    places = [at for at in below if header[at] or below[at][0]] or places
    merged = _unmerged(header)
    lines = [[merged[at] for at in places], *([below[at][row] for at in places] for row in range(skipped))]
    for row in source.titles[-1:]:
        merged = _unmerged([*row, *[""] * len(header)])
        is_merged = _are_headers(lines[0]) or _are_headers([cell for cell in row[1:] if cell])
        lines += [[merged[at] for at in places]] * (len(row) >= len(header) or is_merged)
    labels = next((line for line in lines if _are_ids(_codes(line)) and not _has_headers(line)), None)
    if labels is None:
        return
    codes = set(_codes(labels))
    kept = [number for number, label in enumerate(labels) if label in codes]
    places, labels = [places[at] for at in kept], [labels[at] for at in kept]
    lines = [[line[at] for at in kept] for line in lines]
    layout: dict[str, object] = {"kept": [day], "skipped": skipped}
    if fields := next((line for line in lines if _are_headers(line)), None):
        columns = dict(zip(zip(fields, labels, strict=True), places, strict=True))
        fields, labels = [*dict.fromkeys(fields)], [*dict.fromkeys(labels)]
        fields = [field for field in fields if all((field, label) in columns for label in labels)]
        stacked = [[columns[field, label] for label in labels] for field in fields]
        for shape in ("tickers", "wide"):
            yield stack(
                source, (WIDE_DATE, WIDE_ID, *fields), shape, labels=labels, stacked=stacked, **layout
            )
        return
    for name in _field_names(source):
        yield stack(source, (WIDE_DATE, WIDE_ID, name), "wide", labels=labels, stacked=[places], **layout)


def _unmerged(cells: Sequence[str]) -> list[str]:
    filled: Iterator[str] = accumulate(cells, lambda last, cell: cell or last)
    return list(filled)


def _field_names(source: Source) -> Iterator[str]:
    """With the unit that the title states, where the name has none."""
    unit = unit_in_title(source.titles)
    for name in _names(source):
        yield f"{name}({unit})" if unit and not split_unit(name)[1] else name


def _names(source: Source) -> Iterator[str]:
    """`close`, `close_2024`, `close/2024`, `000300.SH_weight`, `industry_zx`, but not `close_adjusted`."""
    if source.folders and fold(source.folders[0]) in ("signal", "signals"):
        yield source.folders[0]
    for name in source.names:
        yield name
        yield re.sub(r"(?i)\d+(\.(SH|SZ|CSI|XSHG|XSHE))?|wide|matrix|daily|panel", "", name)
        yield from re.findall(r"(?i)^(?:industry|signals?|index_weights?)|行业", name)
    # prices/open.csv holds no closes.
    word = re.sub(r"\d|price|价", "", fold(source.names[0]))
    is_field = _are_headers([word]) or _are_headers(source.names[:1])
    yield from (name for name in source.folders if not (is_field and fold(name).startswith("pric")))
    yield ANY_FIELD


def _codes(labels: Sequence[str]) -> Sequence[str]:
    """Among codes, a word such as Total or Remarks heads no stock."""
    codes = [label for label in labels if re.search(r"\d|^[A-Z^][^a-z]*$", label)]
    return codes if 2 * len(codes) > len(labels) else labels


def _are_ids(cells: Sequence[str]) -> bool:
    codes = [ids.stock_id(cell) for cell in cells if cell]
    return sum(bool(_ID.fullmatch(code)) for code in codes) > 0.8 * len(codes)


def _has_headers(cells: Sequence[str]) -> bool:
    """ON and EPS may be tickers, but a column of codes makes a table long."""
    keys = {
        name
        for _, x in built_in.tables()
        for c in x.columns
        if c.kind is Kind.STOCK_ID
        for name in c.spellings
    }
    codes = [fold(cell) for cell in _codes(cells) if cell]
    known = sum(name in built_in.headers() for name in codes)
    return not keys.isdisjoint(map(fold, filter(None, cells))) or known > len(codes) / 5


def _are_headers(cells: Sequence[str]) -> bool:
    known = built_in.headers() | _OTHER_FIELDS
    return sum(fold(cell) in known for cell in cells if cell) > len(cells) / 2


def _are_dates(cells: Sequence[str], or_day_number: bool = True) -> bool:
    return bool(cells and cells[0]) and all(is_date(x, or_day_number=or_day_number) for x in cells if x)
