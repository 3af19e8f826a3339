"""What every file, sheet and database table offers to the reader."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pyarrow as pa

from factormart.ingest.findings import Finding
from factormart.ingest.layouts import LAYOUTS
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


@dataclass
class Batch:
    """Some rows: the columns asked for, by their position in the header, and each row's line number."""

    columns: dict[int, pa.Array]
    lines: np.ndarray
    # For messages, where a column of the batch is not the file's column of that position.
    titles: dict[int, str] = field(default_factory=dict)


@dataclass(eq=False)
class Source(ABC):
    """One table as the user has it.

    label: how messages name it.
    names: its own names, which may say what table it is: the file's and the sheet's.
    folders: the folders around it, nearest first. A workbook of several sheets counts as one.
    digest: a hash of its content, or None where only reading it can tell.
    """

    label: str
    names: tuple[str, ...]
    folders: tuple[str, ...] = ()
    digest: str | None = None
    size: int = 0
    header: tuple[str, ...] = ()
    encoding: str = "utf-8"
    findings: list[Finding] = field(default_factory=list)

    # The word for a position in it.
    unit = "row"
    # A database holds many tables that only look like ours.
    is_known_by_name_only = False
    # A .txt file is as likely a note as a table.
    may_be_prose = False

    @abstractmethod
    def batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        """Stream the columns at these positions."""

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


@cache
def _known_headers() -> frozenset[str]:
    tables = [table for layout in LAYOUTS.values() for table in layout]
    return frozenset(
        spelling for table in tables for column in table.columns for spelling in column.spellings
    )


def find_header(rows: Iterable[Sequence[str]]) -> int | None:
    """Which of the first rows is the header: the one with most known column names, else the widest."""
    best, best_score = None, (0, 0)
    for index, row in enumerate(rows):
        names = [cell for cell in row if cell.strip()]
        known = sum(fold(name) in _known_headers() for name in names if not name[0].isdigit())
        if known >= 4:
            return index
        score = (known if len(names) > 1 else 0, len(names))
        if score > best_score:
            best, best_score = index, score
    return best


def is_note(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    return (
        bool(filled)
        and (len(filled) == 1 or filled[0].startswith("# "))
        and NOTE.match(filled[0]) is not None
    )
