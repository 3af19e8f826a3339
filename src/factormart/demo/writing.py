"""Write the demo market to a folder without ever replacing a user's own data."""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from factormart.demo import DEFAULT_DAYS, DEFAULT_STOCKS
from factormart.demo.layouts import LAYOUTS
from factormart.demo.market import Simulation
from factormart.demo.tables import Tables
from factormart.errors import UserError

MARKER = "SYNTHETIC.txt"
FORMATS = ("csv", "parquet")
ROW_GROUP_ROWS = 122_880  # DuckDB's own
INPUT_SUFFIXES = {".csv", ".tsv", ".gz", ".parquet", ".xlsx"}
DATABASE_SUFFIXES = {".duckdb", ".db"}
UNFINISHED = ".demo-partial"

Listing = set[tuple[str, int]]  # file names and sizes


def write_market(
    directory: Path,
    stocks: int = DEFAULT_STOCKS,
    days: int = DEFAULT_DAYS,
    seed: int = 0,
    file_format: str = "parquet",
    layout: str = "standard",
) -> None:
    """Write one file for each table, and `SYNTHETIC.txt`. An earlier demo market there is replaced."""
    if file_format not in FORMATS:
        raise UserError(f"The demo market has no format {file_format!r}. Choose from: {', '.join(FORMATS)}.")
    if layout not in LAYOUTS:
        raise UserError(f"The demo market has no layout {layout!r}. Choose from: {', '.join(LAYOUTS)}.")
    directory = Path(directory)
    simulation = Simulation(stocks, days, seed)
    parts = LAYOUTS[layout](simulation.parts(), simulation.economy.calendar)
    label = (
        "This data is synthetic. `factormart demo-data` made it up: no company, price or forecast is real.\n"
        f"stocks: {stocks}\ndays: {days}\nseed: {seed}\nlayout: {layout}\nformat: {file_format}\n"
    )
    try:
        old = _replaceable_files(directory)
        directory.mkdir(parents=True, exist_ok=True)
        try:
            _put_in_place(directory, label, old, _write_parts(directory, parts, file_format))
        finally:
            for leftover in directory.glob(f".*{UNFINISHED}"):
                leftover.unlink()
    except OSError as error:
        raise UserError(f"Cannot write the demo market to {directory}: {error.strerror or error}.") from error


def _replaceable_files(directory: Path) -> Listing:
    """The files of an earlier demo market. Any other data in the folder is a reason to stop."""
    if directory.exists() and not directory.is_dir():
        raise UserError(f"{directory} is a file. The demo market needs a folder.")
    marker = directory / MARKER
    text = marker.read_text(encoding="utf-8", errors="replace") if marker.is_file() else ""
    listed = {(name, int(size)) for name, size in re.findall(r"^file: (\S+) \((\d+) bytes\)$", text, re.M)}
    # A database beside a demo market was most likely built from it.
    suffixes = INPUT_SUFFIXES if listed else INPUT_SUFFIXES | DATABASE_SUFFIXES
    found = set()
    for path in directory.rglob("*"):
        if path.suffix.lower() in suffixes and path.is_file():
            name = path.relative_to(directory).as_posix()
            if (entry := (name, path.stat().st_size)) not in listed:
                raise UserError(
                    f"{directory} holds {name}, which demo-data did not write or which has changed since. "
                    "Nothing was written. Choose a new or empty folder, or move that file away."
                )
            found.add(entry)
    return found


def _unfinished(directory: Path, name: str) -> Path:
    return directory / f".{name}{UNFINISHED}"


def _write_parts(directory: Path, parts: Iterator[Tables], file_format: str) -> Listing:
    """Append each part to its table's file, under a name that no reader takes for input."""
    writers: dict[str, Any] = {}

    def append(part: Tables) -> None:
        while part:  # emptied as it goes, to free the memory for the next block
            table_name, table = part.popitem()
            name = f"{table_name}.{file_format}"
            if name not in writers:
                file = stack.enter_context(_unfinished(directory, name).open("wb"))
                writers[name] = stack.enter_context(_open_writer(file, table.schema, file_format))
            writers[name].write_table(table, ROW_GROUP_ROWS)

    # A second core writes one part while the first makes the next.
    with ExitStack() as stack, ThreadPoolExecutor(1) as pool:
        writing = pool.submit(append, {})
        for part in parts:
            writing.result()
            writing = pool.submit(append, part)
        writing.result()
    return {(name, _unfinished(directory, name).stat().st_size) for name in writers}


def _open_writer(file: Any, schema: pa.Schema, file_format: str) -> Any:
    if file_format == "csv":
        return pyarrow.csv.CSVWriter(file, schema)
    # A small dictionary is given up early on columns that hardly repeat.
    return pyarrow.parquet.ParquetWriter(file, schema, dictionary_pagesize_limit=2**15)


def _put_in_place(directory: Path, label: str, old: Listing, new: Listing) -> None:
    def mark(files: Listing) -> None:
        lines = "".join(f"file: {name} ({size} bytes)\n" for name, size in sorted(files))
        _unfinished(directory, MARKER).write_text(label + lines, encoding="utf-8")
        _unfinished(directory, MARKER).replace(directory / MARKER)

    # Stopped at any step, the folder holds only files that its marker lists, and of one market.
    mark(old | new)
    for name, _ in old:
        (directory / name).unlink()
    for name, _ in new:
        _unfinished(directory, name).replace(directory / name)
    mark(new)
