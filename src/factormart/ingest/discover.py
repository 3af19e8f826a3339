"""Finds the files under a folder and opens each as one or more sources."""

import os
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from factormart.errors import UserError
from factormart.ingest import limits
from factormart.ingest.cache import file_digest
from factormart.ingest.findings import Finding
from factormart.ingest.mapping import built_in
from factormart.ingest.mapping.built_in import is_table_name
from factormart.ingest.mapping.form import Mapping, is_among
from factormart.ingest.schema import fold
from factormart.ingest.sources.base import Source
from factormart.ingest.sources.delimited import DelimitedFile
from factormart.ingest.sources.parquet import ParquetFile
from factormart.ingest.sources.text import File
from factormart.ingest.sources.workbook import OLD_FORMAT, sheets

SYNTHETIC_MARK = "SYNTHETIC.txt"
_READ = {".csv", ".tsv", ".txt", ".gz", ".parquet", ".pq", ".xlsx", ".xlsm", ".xls"}
# Data that the user may expect to be read. Anything else, such as notes and scripts, is passed over.
_ARCHIVES = {".zip", ".7z", ".rar", ".bz2", ".xz", ".zst"}
_NOT_READ = _ARCHIVES | set(".ods .xlsb .jsonl .feather .arrow .pkl .h5 .dta .sas7bdat .mat .dbf".split())  # noqa: SIM905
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


def open_file(path: Path, root: Path, mapping: Mapping | None = None) -> list[Source] | Finding:
    # A name in another encoding, as unpacking a Windows archive leaves, cannot be stored as it is.
    label = path.relative_to(root).as_posix().encode(errors="replace").decode()
    mapping = mapping or Mapping()
    if _is_ignored(label, mapping):
        return []
    if not path.is_file():
        raise UserError(
            f"{label} is not a file that can be read. If it is a link, what it points to is gone."
        )
    folders = tuple(reversed((root.name, *label.split("/")[:-1])))
    suffix = path.suffix.lower()
    if suffix == ".zip" and (members := _members(path, label, folders, mapping)):
        return members
    with path.open("rb") as file:
        magic = file.read(4)
    is_other_archive = suffix == ".gz" and Path(path.stem).suffix.lower() in {
        ".tar",
        ".json",
        ".sql",
        *_NOT_READ,
    }
    if suffix in _NOT_READ or is_other_archive or (suffix == ".xls" and magic.startswith(b"<")):
        return _unread(path, f"{label} is in a format that cannot be read.")
    try:
        return _opened(path, label, folders, file_digest(path), path.stat().st_size, mapping)
    except UserError as error:
        # Word files and locked workbooks begin as an old workbook does.
        if magic == OLD_FORMAT and suffix == ".xls":
            return _unread(path, str(error))
        raise


def _unread(path: Path, detail: str) -> Finding:
    """It stops the build if it is plainly meant as a table."""
    stem = _stem(path.name)
    has_other_format = any(path.with_suffix(other).exists() for other in _READ - {path.suffix.lower()})
    if is_table_name(stem, "standard") and not has_other_format:
        raise UserError(f"{detail} {_FORMATS}")
    return Finding("unread_format", detail, f"Not read. {_FORMATS}")


def _stem(name: str) -> str:
    return PurePosixPath(name[:-3] if name.lower().endswith(".gz") else name).stem


def _is_ignored(label: str, mapping: Mapping) -> bool:
    return any(is_among(label, each.ignore) for each in (mapping, *built_in.mappings()) if each.ignore)


def _opened(
    path: File, label: str, folders: tuple[str, ...], digest: str, size: int, mapping: Mapping
) -> list[Source] | Finding:
    """A file's content decides how it is read: a broker's .xls is often tab-separated text."""
    with path.open("rb") as file:
        magic = file.read(4)
    stem, suffix = _stem(label), path.suffix.lower()
    identity: dict[str, Any] = {
        "folders": folders,
        "digest": digest,
        "size": size,
        "own_headers": mapping.headers,
    }
    if isinstance(path, Path) and (magic == b"PAR1" or suffix in (".parquet", ".pq")):
        return [ParquetFile(label, (stem,), path=path, place=(label, ""), **identity)]
    if magic in (b"PK\x03\x04", OLD_FORMAT) or suffix in (".xlsx", ".xlsm"):
        empty = Finding("empty_file", f"{label} is empty.", "Not read.")
        return [*sheets(path, label, stem, **identity)] or empty
    return [DelimitedFile(label, (stem,), path=path, place=(label, ""), **identity)]


def _members(path: Path, label: str, folders: tuple[str, ...], mapping: Mapping) -> list[Source]:
    """What a vendor delivers zipped, and what the mapping names. Any other archive may be a backup."""
    zipped = [each for each in (mapping, *built_in.mappings()) if each.is_zipped]
    names = tuple(name for each in zipped for entry in each.entries for name in entry.spellings)
    try:
        archive = zipfile.ZipFile(path)
    except zipfile.BadZipFile:
        return []
    digest = file_digest(path)
    sources: list[Source] = []
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        name = PurePosixPath(member.filename)
        place = f"{label}/{name}"
        is_wanted = fold(name.stem).startswith(names) or any(rule.covers(place) for rule in mapping.rules)
        is_data = name.suffix.lower() in _READ - {".parquet", ".pq"} and not name.name.startswith(".")
        if is_wanted and is_data and not _is_ignored(place, mapping):
            limits.check_unpacked(place, member.compress_size, member.file_size, limits.GZIP_BYTES)
            try:
                file = zipfile.Path(archive, member.filename)
                opened = _opened(file, place, (path.stem, *folders), digest, member.file_size, mapping)
            except (RuntimeError, zipfile.BadZipFile, zlib.error, EOFError) as error:
                raise UserError(f"{place} cannot be unpacked: {error}. Unpack it yourself.") from None
            sources += [] if isinstance(opened, Finding) else opened
    return sources
