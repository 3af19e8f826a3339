"""The folder that a download fills, and its ledger of what was got when.

A piece is the rows of one request or a few, such as `daily/20240131`, and is one Parquet file. It is first
written under `.fetch/`, where no build looks, and moves into view when its table is complete.
"""

import json
import shutil
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from factormart.errors import UserError
from factormart.fetch.rows import Rows

HIDDEN = ".fetch"


class Entry(NamedTuple):
    """A piece with no rows has no file."""

    run: int
    as_of: date
    rows: int
    size: int


class Folder:
    def __init__(self, root: Path, source: str) -> None:
        self.root = root
        self.hidden = root / HIDDEN / source
        self._pending = self.hidden / "pending"
        self._ledger = self.hidden / "ledger.jsonl"
        self._entries: dict[str, Entry] = {}
        self.state: dict[str, Any] = {}
        self._pending.mkdir(parents=True, exist_ok=True)
        for line in self._ledger.read_bytes().splitlines() if self._ledger.exists() else ():
            # A kill may tear the last line. Its piece is then asked for again.
            with suppress(ValueError):
                self._take(json.loads(line))

    def _take(self, record: list[Any] | dict[str, Any]) -> None:
        if isinstance(record, dict):
            self.state = record
        else:
            piece, run, as_of, rows, size = record
            self._entries[piece] = Entry(run, date.fromisoformat(as_of), rows, size)

    def save_state(self, **state: Any) -> None:
        """Writes the ledger anew, without its outdated lines."""
        self.state |= state
        records = [self.state, *([piece, *entry] for piece, entry in self._entries.items())]
        scratch = self.hidden / "ledger.tmp"
        scratch.write_text("".join(map(_line, records)), encoding="utf-8")
        scratch.replace(self._ledger)

    def path(self, piece: str) -> Path:
        pending = _file(self._pending, piece)
        return pending if pending.exists() else _file(self.root, piece)

    def entry(self, piece: str) -> Entry | None:
        """None also if its file has been deleted or cut short."""
        entry = self._entries.get(piece)
        if entry is None or not entry.rows:
            return entry
        path = self.path(piece)
        return entry if path.exists() and path.stat().st_size == entry.size else None

    def pieces(self, table: str) -> list[str]:
        return [piece for piece in self._entries if piece.startswith(f"{table}/")]

    def count(self, piece: str) -> int:
        entry = self.entry(piece)
        return entry.rows if entry else 0

    def has(self, table: str) -> bool:
        return any(map(self.count, self.pieces(table)))

    def shows(self, table: str) -> bool:
        """Whether a build would see any of it."""
        return any(_file(self.root, piece).exists() for piece in self.pieces(table))

    def read(self, piece: str) -> Rows:
        if not self.count(piece):
            return []
        with self.path(piece).open("rb") as file:
            return pq.ParquetFile(file).read(use_threads=False).to_pylist()

    def put(self, piece: str, rows: pa.Table, run: int, as_of: date) -> None:
        """An empty reply takes nothing away: busy servers give them in error."""
        if not rows.num_rows:
            held = self.entry(piece) or Entry(run, as_of, 0, 0)
            self._record(piece, held._replace(run=run, as_of=as_of))
            return
        if piece not in self._entries and _file(self.root, piece).exists():
            raise UserError(
                f"{_file(self.root, piece)} was not written by this download, which would replace it. "
                "Move it away, or choose another folder."
            )
        scratch, path = self.hidden / "piece.tmp", _file(self._pending, piece)
        with scratch.open("wb") as file:
            pq.write_table(rows, file)
        path.parent.mkdir(parents=True, exist_ok=True)
        size = scratch.replace(path).stat().st_size
        self._record(piece, Entry(run, as_of, rows.num_rows, size))

    def withdraw(self, piece: str) -> None:
        """Keep a piece from coming into view, and have it asked for again."""
        _file(self._pending, piece).unlink(missing_ok=True)
        # No file has this size.
        self._record(piece, Entry(0, date.min, rows=1, size=-1))

    def _record(self, piece: str, entry: Entry) -> None:
        self._entries[piece] = entry
        with self._ledger.open("a", encoding="utf-8") as ledger:
            ledger.write(_line([piece, *entry]))

    def publish(self, pieces: Iterable[str]) -> None:
        for piece in sorted(pieces):
            if _file(self._pending, piece).exists() and self.entry(piece):
                path = _file(self.root, piece)
                path.parent.mkdir(parents=True, exist_ok=True)
                _file(self._pending, piece).replace(path)

    def remove(self, table: str) -> None:
        for piece in self.pieces(table):
            _file(self.root, piece).unlink(missing_ok=True)
            del self._entries[piece]
        shutil.rmtree(self._pending / table, ignore_errors=True)


def _file(base: Path, piece: str) -> Path:
    return base / f"{piece}.parquet"


def _line(record: object) -> str:
    return json.dumps(record, default=str) + "\n"
