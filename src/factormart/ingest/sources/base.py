"""What every file, sheet and database table offers to the reader."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from factormart.ingest.dates import is_date
from factormart.ingest.findings import Finding
from factormart.ingest.mapping import built_in
from factormart.ingest.schema import fold

BATCH_ROWS = 250_000
# How far down a header is looked for, below titles and notes.
HEADER_ROWS = 50
# What terminals and database clients write below a table.
NOTE = re.compile(
    r"\W*(数据来源|资料来源|来源|注|说明|备注|导出"
    r"|source\b|note|data source|exported|generated|\d+ rows?\b)|#",
    re.IGNORECASE,
)
_CHINESE_TOTAL = re.compile(r"(合 *计|总 *计|小计|汇总)[:：]?")
_TOTAL = re.compile(r"((grand )?totals?|sum)[:：]?", re.IGNORECASE)
# How many of the last rows may be totals and notes.
FOOT_ROWS = 3


@dataclass
class Batch:
    """Some rows: the columns asked for, by their position in the header, and each row's line number."""

    columns: dict[int, pa.Array]
    lines: np.ndarray
    # For messages, where a column of the batch gathers several of the file's: each row's header.
    titles: dict[int, pa.Array] = field(default_factory=dict)

    def filtered(self, keep: pa.Array) -> "Batch":
        columns, titles = (
            {at: x.filter(keep) for at, x in each.items()} for each in (self.columns, self.titles)
        )
        return Batch(columns, self.lines[keep.to_numpy(zero_copy_only=False)], titles)


@dataclass(eq=False)
class Source(ABC):
    """One table as the user has it.

    label: how messages name it.
    names: its own names, which may say what table it is: the file's and the sheet's.
    folders: the folders around it, nearest first. A workbook of several sheets counts as one.
    digest: a hash of its content, or None where only reading it can tell.
    titles: the rows above its header.
    place: its file's path in the data folder, and its sheet. None for a database's table.
    own_headers: the folded headers that the user's mapping reads, which help to find the header row.
    """

    label: str
    names: tuple[str, ...]
    folders: tuple[str, ...] = ()
    digest: str | None = None
    size: int = 0
    header: tuple[str, ...] = ()
    encoding: str = "utf-8"
    findings: list[Finding] = field(default_factory=list)
    titles: tuple[tuple[str, ...], ...] = ()
    place: tuple[str, str] | None = None
    own_headers: frozenset[str] = frozenset()

    # The word for a position in it.
    unit = "row"
    # A database holds many tables that only look like ours.
    is_known_by_name_only = False
    # A .txt file is as likely a note as a table.
    may_be_prose = False
    # Sources that share a connection are read one at a time.
    shares_connection = False
    # As a mapping names it. Reshaped tables have others.
    shape = "long"

    @abstractmethod
    def batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        """Stream the columns at these positions."""

    def slices(self, positions: Sequence[int], day: int | None) -> list["Source"]:
        """Sources that together hold its rows, for one that can tell which of its dates have changed."""
        return [self]

    def sample(self, position: int) -> list[object]:
        """The distinct values in the first rows of a column."""
        for batch in self.batches([position]):
            if len(batch.lines):
                return batch.columns[position].drop_null().unique().to_pylist()
        return []

    @property
    def usual_decimal_mark(self) -> str | None:
        """The decimal mark to assume where no number shows it. None: 1,234 is refused."""
        return "."


def numbered(batches: Iterable[Sequence[pa.Array]], positions: Sequence[int]) -> Iterator[Batch]:
    """Batches of a source whose rows simply count from 1."""
    start = 1
    for columns in batches:
        count = len(columns[0])
        yield Batch(dict(zip(positions, columns, strict=True)), np.arange(start, start + count))
        start += count


def find_header(rows: Iterable[Sequence[str]], own_headers: frozenset[str]) -> int | None:
    """Which of the first rows is the header: the one with most known column names, else the first widest."""
    best, best_score, widest = None, (0.0, 0), 0
    for index, row in enumerate(rows):
        names = [cell for cell in row if cell.strip()]
        words = {fold(name) for name in names if not name[0].isdigit()} - {""}
        known: float = len(words & built_in.headers() | words & own_headers)
        if known >= 4:
            return index
        if len(words) == 1 and is_total(names):
            continue
        # The first column often has no name, so the width counts to the last name.
        width = max((place for place, cell in enumerate(row, 1) if cell.strip()), default=0)
        if width > widest and len(names) > 1 and all(is_date(x, or_day_number=False) for x in names[-2:]):
            known += 1.5  # a wide table's dates
        score, widest = (known if len(names) > 1 else 0, width), max(width, widest)
        if score > best_score:
            best, best_score = index, score
    return best


def is_total(cells: Sequence[str]) -> bool:
    """Of a table's last rows. Total and SUM may be stocks, which have a date or capitals."""
    filled = [bare for cell in cells if (bare := cell.strip(' \t"'))]
    if any(_CHINESE_TOTAL.fullmatch(cell) for cell in filled[:3]):
        return True
    is_word = any(cell != "SUM" and _TOTAL.fullmatch(cell) for cell in filled[:2])
    return is_word and not any(is_date(cell, or_day_number=False) for cell in filled[:20])


def is_note(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    return (
        bool(filled)
        and (len(filled) == 1 or filled[0].startswith("# "))
        and NOTE.match(filled[0]) is not None
    )
