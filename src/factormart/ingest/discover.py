"""Finds the files under a folder and opens each as one or more sources."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from factormart.errors import UserError
from factormart.ingest.cache import file_digest
from factormart.ingest.findings import Finding
from factormart.ingest.recognize import is_table_name
from factormart.ingest.sources.base import Source
from factormart.ingest.sources.delimited import DelimitedFile
from factormart.ingest.sources.parquet import ParquetFile
from factormart.ingest.sources.workbook import sheets

SYNTHETIC_MARK = "SYNTHETIC.txt"
_READ = {".csv", ".tsv", ".txt", ".gz", ".parquet", ".pq", ".xlsx", ".xlsm", ".xls"}
# Data that the user may expect to be read. Anything else, such as notes and scripts, is passed over.
_NOT_READ = {
    ".zip",
    ".7z",
    ".rar",
    ".bz2",
    ".xz",
    ".zst",
    ".ods",
    ".xlsb",
    ".jsonl",
    ".feather",
    ".arrow",
} | {
    ".pkl",
    ".h5",
    ".dta",
    ".sas7bdat",
    ".mat",
    ".dbf",
}
_FORMATS = "Save it as .csv, .csv.gz, .tsv, .parquet or .xlsx."


def data_files(folder: Path, cache: Path) -> Iterator[Path]:
    """In a fixed order, through links, without hidden files, Excel's lock files and our own cache."""

    def fail(error: OSError) -> None:
        raise error

    seen = {cache}
    for parent, folders, files in os.walk(folder, onerror=fail, followlinks=True):
        place = Path(parent).resolve()
        if place in seen and Path(parent) != folder:
            folders.clear()
            continue
        seen.add(place)
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__")))
        for name in sorted(files):
            path = Path(parent, name)
            is_data = path.suffix.lower() in _READ | _NOT_READ and name != SYNTHETIC_MARK
            if is_data and not name.startswith((".", "~$")):
                yield path


def open_file(path: Path, root: Path) -> list[Source] | Finding:
    """A file's content decides how it is read: a broker's .xls is often tab-separated text."""
    # A name in another encoding, as unpacking a Windows archive leaves, cannot be stored as it is.
    label = path.relative_to(root).as_posix().encode(errors="replace").decode()
    *folders, name = (root.name, *label.split("/"))
    stem = Path(name[:-3] if name.lower().endswith(".gz") else name).stem
    suffix = path.suffix.lower()
    if not path.is_file():
        raise UserError(
            f"{label} is not a file that can be read. If it is a link, what it points to is gone."
        )
    with path.open("rb") as file:
        magic = file.read(4)
    is_other_archive = suffix == ".gz" and Path(path.stem).suffix.lower() in {
        ".tar",
        ".json",
        ".sql",
        *_NOT_READ,
    }
    if (
        suffix in _NOT_READ
        or is_other_archive
        or (suffix == ".xls" and magic.startswith((b"\xd0\xcf", b"<")))
    ):
        if is_table_name(stem) and not any(path.with_suffix(other).exists() for other in _READ - {suffix}):
            raise UserError(f"{label} is in a format that cannot be read. {_FORMATS}")
        return Finding(
            "unread_format", f"{label} is in a format that cannot be read.", f"Not read. {_FORMATS}"
        )
    identity: dict[str, Any] = {
        "folders": tuple(reversed(folders)),
        "digest": file_digest(path),
        "size": path.stat().st_size,
    }
    if magic == b"PAR1" or suffix in (".parquet", ".pq"):
        return [ParquetFile(label, (stem,), path=path, **identity)]
    if magic == b"PK\x03\x04" or suffix in (".xlsx", ".xlsm"):
        empty = Finding("empty_file", f"{label} is empty.", "Not read.")
        return [*sheets(path, label, stem, **identity)] or empty
    return [DelimitedFile(label, (stem,), path=path, **identity)]
