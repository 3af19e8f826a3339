"""CSV and its kin. Arrow parses a regular block; Python takes one with blank, short or extra lines."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.csv

from factormart.errors import UserError
from factormart.ingest import limits
from factormart.ingest.findings import Finding, shown
from factormart.ingest.ids import code_in_name
from factormart.ingest.sources.base import (
    FOOT_ROWS,
    HEADER_ROWS,
    Batch,
    Source,
    find_header,
    is_note,
    is_total,
)
from factormart.ingest.sources.text import File, detect_encoding, line_blocks

BLOCK_BYTES = 8 * limits.MIB
_HEAD_BYTES = 8192
_DELIMITERS = ",\t;|"
_OPEN_CELL = re.compile(rb'(^|[,\t;|])"[^",\t;|]{1,200}\Z')


@dataclass(eq=False, kw_only=True)
class DelimitedFile(Source):
    path: File
    unit = "line"

    def __post_init__(self) -> None:
        self.may_be_prose = self.path.suffix.lower() == ".txt"
        self._is_encoding_known = False
        seen: list[tuple[int, bytes, str, list[str]]] = []

        def rows() -> Iterator[list[str]]:
            for number, line in islice(self._first_lines(), HEADER_ROWS):
                text = line.decode(self.encoding, "replace").rstrip("\r\n")
                delimiter = max(_DELIMITERS, key=text.count)
                cells = text.split(delimiter)
                seen.append((number, line.strip(), delimiter, _unquoted(text, delimiter) or cells))
                yield seen[-1][3]

        index = find_header(rows(), self.own_headers)
        if index is not None:
            self._header_line, self._header_bytes, self._delimiter, cells = seen[index]
            self.header = tuple(cell.strip() for cell in cells)
            self.titles = tuple(tuple(row[3]) for row in seen[:index])
            limits.check_columns(self.label, len(self.header))

    @property
    def usual_decimal_mark(self) -> str | None:
        # Where the decimal mark is a comma, no program parts columns with one. China uses the point.
        return "." if self._delimiter == "," or self.encoding == "gb18030" or self._is_chinese() else None

    def sample(self, position: int) -> list[object]:
        # A file named after one code holds that code alone. There are thousands, so none is parsed twice.
        if code_in_name(self.names[0]):
            for number, line in self._first_lines():
                cells = self._cells(line)
                if number > self._header_line and len(cells) == len(self.header) and cells[position].strip():
                    return [cells[position]]
        return super().sample(position)

    def batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        previous = b""
        block_bytes = min(BLOCK_BYTES, max(self.size, 256 * 1024))
        for line, block in line_blocks(self.path, self.label, block_bytes):
            if line <= self._header_line:
                *above, block = (block if b"\n" in block else block + b"\n").split(
                    b"\n", self._header_line - line + 1
                )
                line += len(above)
            if not block:
                continue
            self._learn_encoding(block)
            if (zero := block.find(b"\0")) >= 0:
                where = line + block.count(b"\n", 0, zero)
                raise UserError(f"{self.label}, line {where}: zero bytes. The file is cut short or damaged.")
            batch = self._regular(block, line, positions) or self._irregular(block, line, positions)
            if not block.endswith(b"\n") and len(self.header) - 1 in positions:
                self._check_last_value(previous, block, line)
            previous = block[-_HEAD_BYTES:]
            yield batch

    def _is_chinese(self) -> bool:
        return any("一" <= character <= "鿿" for character in "".join(self.header))

    def _learn_encoding(self, block: bytes) -> None:
        if not self._is_encoding_known and (encoding := detect_encoding(block)):
            self.encoding, self._is_encoding_known = encoding, True

    def _first_lines(self) -> Iterator[tuple[int, bytes]]:
        for first, block in line_blocks(self.path, self.label, _HEAD_BYTES):
            self._learn_encoding(block)
            lines = enumerate(io.BytesIO(block), first)
            for start, line in lines:
                number = start
                # A header's cell may hold a line end. Its row has the number of its last line.
                while _OPEN_CELL.search(line) and line.count(b'"') % 2 and (more := next(lines, None)):
                    number, line = more[0], line + more[1]
                if line.strip(b" \t\r\n,;"):
                    yield number, line
            if first > HEADER_ROWS**2:
                return

    def _cells(self, line: bytes) -> list[str]:
        return line.decode(self.encoding, "replace").split(self._delimiter)

    def _regular(self, block: bytes, line: int, positions: Sequence[int]) -> Batch | None:
        has_open_quote = b'"' in block and block.count(b'"') % 2
        foot = block[-max(1000, 100 * len(self.header)) :].rstrip().split(b"\n")[-FOOT_ROWS:]
        has_foot = any(is_note(cells) or is_total(cells) for cells in map(self._cells, foot))
        if has_open_quote or has_foot or self._header_bytes in block:
            return None
        wanted = [str(position) for position in positions]
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(block),
                pyarrow.csv.ReadOptions(
                    column_names=[str(position) for position in range(len(self.header))],
                    block_size=len(block) + 1,
                    use_threads=False,
                ),
                pyarrow.csv.ParseOptions(delimiter=self._delimiter, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    include_columns=wanted,
                    column_types=dict.fromkeys(wanted, pa.binary()),
                    null_values=["", "None", "--"],
                    strings_can_be_null=True,
                ),
            )
        except pa.ArrowInvalid:
            return None
        columns = (column.chunk(0) if column.num_chunks == 1 else column.combine_chunks() for column in table)
        if b'"' in block and len(table) != block.count(b"\n") + (not block.endswith(b"\n")):
            return None  # a quoted line end, which the line numbers must count
        return Batch(dict(zip(positions, columns, strict=True)), np.arange(line, line + len(table)))

    def _irregular(self, block: bytes, first_line: int, positions: Sequence[int]) -> Batch:
        # Latin-1 carries any bytes through the csv module unchanged.
        text = io.StringIO(block.decode("latin-1").rstrip("\x1a"), newline="")
        reader = csv.reader(text, delimiter=self._delimiter, strict=True)
        width = max(position for position, name in enumerate(self.header) if name) + 1
        header = _unquoted(self._header_bytes.decode("latin-1"), self._delimiter)
        header = [name.strip(" \t") for name in header or self.header if name.strip(" \t")]
        rows, lines = [], []
        line = first_line
        foot = first_line + block.rstrip(b" \t\n,;").count(b"\n") - FOOT_ROWS
        try:
            for row in reader:
                filled = [bare for cell in row if (bare := cell.strip(" \t"))]
                # Files joined end to end repeat the header, and its byte-order mark.
                is_header = filled[1:] == header[1:] and "".join(filled[:1]).endswith(header[0])
                if filled and not is_header and not self._is_note(filled, line > foot):
                    if len(row) < width or any(cell.strip() for cell in row[len(self.header) :]):
                        raise self._wrong_width(row, line)
                    rows.append(row)
                    lines.append(line)
                line = first_line + reader.line_num
        except csv.Error as error:
            raise UserError(
                f"{self.label}, line {line}: a quoted value is not closed where it should be ({error}). "
                "The file is cut short or damaged."
            ) from None
        columns = {
            position: pa.array([row[position].encode("latin-1") or None for row in rows], pa.binary())
            for position in positions
        }
        return Batch(columns, np.array(lines, dtype=np.int64))

    def _is_note(self, filled: list[str], is_at_foot: bool) -> bool:
        if not is_at_foot and len(filled) > 1 and not filled[0].startswith("# "):
            return False
        cells = [cell.encode("latin-1").decode(self.encoding, "replace") for cell in filled]
        return is_note(cells) or (is_at_foot and is_total(cells))

    def _wrong_width(self, row: list[str], line: int) -> UserError:
        text = self._delimiter.join(row).encode("latin-1").decode(self.encoding, "replace")
        if len(row) < len(self.header):
            cause = (
                f"It ends in column {self.header[len(row) - 1]}: the file is cut short, or a value is lost."
            )
        else:
            cause = f"Put quotes around a value that holds {self._delimiter!r}."
        return UserError(
            f"{self.label}, line {line}: {shown(text)} has {len(row)} values, and the header has "
            f"{len(self.header)}. {cause}"
        )

    def _check_last_value(self, previous: bytes, block: bytes, line: int) -> None:
        """Many whole files lack the last line end, so only a last value that is oddly short is suspect."""
        *above, last = (self._cells(x)[-1].strip() for x in (previous + block).split(b"\n")[-50:])
        if len(above) >= 5 and len(last) < min(map(len, above[1:])):
            line += block.count(b"\n")
            detail = (
                f"{self.label}, line {line}: the file has no last line end, and {shown(last)} in column "
                f"{self.header[-1]} is shorter than the values above it. It may be cut short."
            )
            self.findings.append(Finding("maybe_cut_short", detail, "The value was read as it stands."))


def _unquoted(text: str, delimiter: str) -> list[str] | None:
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return None
