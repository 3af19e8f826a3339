"""Excel workbooks. Each sheet that holds anything is a table."""

import io
import re
import warnings
import zipfile
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from factormart.errors import UserError
from factormart.ingest import limits
from factormart.ingest.sources.base import (
    FOOT_ROWS,
    HEADER_ROWS,
    Batch,
    Source,
    find_header,
    is_note,
    is_total,
)
from factormart.ingest.sources.text import File

_BATCH_CELLS = 1_000_000
Rows = Iterator[tuple[int, list[str]]]
OLD_FORMAT = b"\xd0\xcf\x11\xe0"


@dataclass(eq=False, kw_only=True)
class Sheet(Source):
    path: File
    title: str
    header_row: int

    def batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        width = max(at for at, name in enumerate(self.header, 1) if name)
        with _opened(self.path, self.label, self.size) as book:
            rows = (
                (number, [cells[position] if position < len(cells) else "" for position in positions])
                for number, cells in _without_totals(_rows(book[self.title], self.label))
                if number > self.header_row and tuple(cells) != self.header[:width] and not is_note(cells)
            )
            while batch := list(islice(rows, _BATCH_CELLS // max(20, len(positions)))):
                numbers, values = zip(*batch, strict=True)
                columns = (
                    pa.array([cell or None for cell in column], pa.string())
                    for column in zip(*values, strict=True)
                )
                yield Batch(dict(zip(positions, columns, strict=True)), np.array(numbers))


def sheets(path: File, label: str, name: str, folders: tuple[str, ...], **identity: Any) -> list[Sheet]:
    found = []
    with _opened(path, label, identity["size"]) as book:
        for title, cells in book.items():
            rows = list(islice(_rows(cells, label), HEADER_ROWS))
            if (index := find_header((cells for _, cells in rows), identity["own_headers"])) is not None:
                number, header = rows[index]
                # Merged cells at its end are blank.
                header += [""] * (max(len(cells) for _, cells in rows[index : index + 2]) - len(header))
                found.append((title, number, header, tuple(tuple(cells) for _, cells in rows[:index])))
    return [
        Sheet(
            f"{label}, sheet {title}" if len(found) > 1 else label,
            (title,) if len(found) > 1 else (name, title),
            (name, *folders) if len(found) > 1 else folders,
            header=tuple(header),
            titles=titles,
            place=(label, title),
            path=path,
            title=title,
            header_row=number,
            **identity,
        )
        for title, number, header, titles in found
    ]


def _rows(rows: Iterator[list[str]], label: str) -> Rows:
    """The rows that hold anything."""
    for number, cells in enumerate(rows, 1):
        if number > limits.SHEET_ROWS:
            raise UserError(f"{label} has more than the limit of {limits.SHEET_ROWS:,} rows in a sheet.")
        while cells and not cells[-1]:
            cells.pop()
        limits.check_columns(label, len(cells))
        if cells:
            yield number, cells


def _without_totals(rows: Rows) -> Rows:
    foot = deque(islice(rows, FOOT_ROWS))
    for row in rows:
        yield foot.popleft()
        foot.append(row)
    yield from (row for row in foot if not is_total(row[1]))


def _xlsx_rows(sheet: Any) -> Iterator[list[str]]:
    # Many writers state the wrong size, and openpyxl would stop there.
    sheet.reset_dimensions()
    for row in sheet.iter_rows():
        yield [_text(cell) for cell in row]


def _xls_rows(book: Any, title: str) -> Iterator[list[str]]:
    for row in book.get_sheet_by_name(title).to_python(skip_empty_area=False):
        yield [str(int(x) if isinstance(x, float) and x.is_integer() else x).strip() for x in row]


def _text(cell: Any) -> str:
    """A cell that shows 12.5% holds 0.125. It is read as shown, since a column may count in percent."""
    if isinstance(cell.value, int | float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return f"{cell.value * 100:.15g}%"
    return "" if cell.value is None else str(cell.value).strip()


@contextmanager
def _opened(path: File, label: str, size: int) -> Iterator[dict[str, Iterator[list[str]]]]:
    """Each sheet's rows as text. calamine is quicker, but only openpyxl tells which cells show percent."""
    try:
        with path.open("rb") as file:
            stream = file if isinstance(path, Path) else io.BytesIO(file.read())
            is_old = stream.read(4) == OLD_FORMAT
            stream.seek(0)
            if is_old:
                from python_calamine import CalamineWorkbook

                old = CalamineWorkbook.from_filelike(stream)
                yield {title: _xls_rows(old, title) for title in old.sheet_names}
                return
            import openpyxl

            # Its warnings are about styles and the like, which are not read.
            warnings.filterwarnings("ignore", module="openpyxl")
            unpacked = sum(member.file_size for member in zipfile.ZipFile(stream).infolist())
            limits.check_unpacked(label, size, unpacked, limits.WORKBOOK_BYTES)
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
            yield {sheet.title: _xlsx_rows(sheet) for sheet in book.worksheets}
    except (UserError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # the zip, XML and cell readers each fail in their own way, or panic
        raise UserError(
            f"{label} is cut short, damaged, locked with a password or not a workbook. Save it again. ({error})"
        ) from None
