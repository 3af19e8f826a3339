"""Excel workbooks. Each sheet that holds anything is a table."""

import re
import warnings
import zipfile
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
from factormart.ingest.sources.base import HEADER_ROWS, Batch, Source, find_header, is_note

_BATCH_ROWS = 50_000


@dataclass(eq=False, kw_only=True)
class Sheet(Source):
    path: Path
    title: str
    header_row: int

    def batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        with _opened(self.path, self.label) as book:
            rows = (
                (number, [cells[position] if position < len(cells) else "" for position in positions])
                for number, cells in _rows(book[self.title], self.label)
                if number > self.header_row and tuple(cells) != self.header and not is_note(cells)
            )
            while batch := list(islice(rows, _BATCH_ROWS)):
                numbers, values = zip(*batch, strict=True)
                columns = (
                    pa.array([cell or None for cell in column], pa.string())
                    for column in zip(*values, strict=True)
                )
                yield Batch(dict(zip(positions, columns, strict=True)), np.array(numbers))


def sheets(path: Path, label: str, name: str, folders: tuple[str, ...], **identity: Any) -> list[Sheet]:
    found = []
    with _opened(path, label) as book:
        for sheet in book.worksheets:
            rows = list(islice(_rows(sheet, label), HEADER_ROWS))
            if (index := find_header(cells for _, cells in rows)) is not None:
                found.append((sheet.title, *rows[index]))
    return [
        Sheet(
            f"{label}, sheet {title}" if len(found) > 1 else label,
            (title,) if len(found) > 1 else (name, title),
            (name, *folders) if len(found) > 1 else folders,
            header=tuple(header),
            path=path,
            title=title,
            header_row=number,
            **identity,
        )
        for title, number, header in found
    ]


def _rows(sheet: Any, label: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that hold anything, as text."""
    # Many writers state the wrong size, and openpyxl would stop there.
    sheet.reset_dimensions()
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > limits.SHEET_ROWS:
            raise UserError(f"{label} has more than the limit of {limits.SHEET_ROWS:,} rows in a sheet.")
        cells = [_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        limits.check_columns(label, len(cells))
        if cells:
            yield number, cells


def _text(cell: Any) -> str:
    """A cell that shows 12.5% holds 0.125. It is read as shown, since a column may count in percent."""
    if isinstance(cell.value, int | float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return f"{cell.value * 100:.15g}%"
    return "" if cell.value is None else str(cell.value).strip()


@contextmanager
def _opened(path: Path, label: str) -> Iterator[Any]:
    import openpyxl

    # Its warnings are about styles and the like, which are not read.
    warnings.filterwarnings("ignore", module="openpyxl")
    try:
        with path.open("rb") as stream:
            unpacked = sum(member.file_size for member in zipfile.ZipFile(stream).infolist())
            limits.check_unpacked(label, path.stat().st_size, unpacked, limits.WORKBOOK_BYTES)
            yield openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
    except UserError:
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML or cell reader, each in its own way
        raise UserError(
            f"{label} is cut short, damaged, locked with a password or not an .xlsx workbook. "
            f"Save it again. ({error})"
        ) from None
