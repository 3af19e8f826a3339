"""Publishes to a folder of Parquet files.

A file's name holds the digest of its content, so the folder is its own record of what was sent, and a
name never stands for two contents. The new tables are put together out of sight; swap.py shows them.
"""

import hashlib
import json
import os
import re
import shutil
from datetime import date
from pathlib import Path

import pyarrow
import pyarrow.parquet
from filelock import FileLock, Timeout

from factormart.errors import UserError
from factormart.publish.source import Mart, announce, by_year
from factormart.publish.swap import Swap

DIGEST_LENGTH = 16


def publish(marts: list[Mart], folder: Path, full_refresh: bool) -> dict[str, int]:
    """Returns the rows written for each table that changed."""
    if folder.exists() and not folder.is_dir():
        raise UserError(f"{folder} is a file. --to takes a folder.")
    swap = Swap(folder)
    swap.store.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(swap.store / "publish.lock", blocking=False):
            swap.tidy()
            try:
                return _publish(marts, swap, full_refresh)
            finally:
                swap.tidy()
    except Timeout:
        raise UserError(f"Another publish to {folder} is running. Try again when it ends.") from None


def _publish(marts: list[Mart], swap: Swap, full_refresh: bool) -> dict[str, int]:
    folder = swap.folder
    published = {path.name for path in folder.iterdir() if _is_our_table(path, swap)}
    for mart in marts:
        path = folder / mart.name
        if mart.name not in published and os.path.lexists(path):
            raise UserError(
                f"{path} was not made by factormart, and nothing was published. "
                "Move it, or publish to another folder."
            )

    wanted = {mart.name: _files_of(mart) for mart in marts}
    stored = {name: _our_files(folder / name) for name in published}
    removed = sorted(name for name in published if stored[name] and name not in wanted)
    sent = dict.fromkeys(removed, 0)
    kept: list[Path] = []
    for mart in marts:
        for file, dates in wanted[mart.name].items():
            path, row_count = Path(mart.name, file), sum(mart.parts[day].row_count for day in dates)
            if not full_refresh and _row_count(folder / path) == row_count:
                kept.append(path)
            else:
                _write(mart, dates, swap.staged / path)
                sent[mart.name] = sent.get(mart.name, 0) + row_count
        if stored.get(mart.name) != wanted[mart.name].keys():
            sent.setdefault(mart.name, 0)
        if mart.name in sent:
            announce(mart.name, sent[mart.name])
    if not sent:
        return sent

    for path in kept:
        _share(folder / path, swap.staged / path)
    for name in published:
        _carry_over_users_files(folder / name, swap.staged / name, stored[name])
    swap.show(published, changed=set(sent))
    for name in removed:
        print(f"  {name} is not in this warehouse: its files were removed.")
    return sent


def _files_of(mart: Mart) -> dict[Path, list[date]]:
    """The files that make up the table, each with its dates. An empty table has one, for its columns."""
    dates = list(mart.parts)
    # By what a row is, not by how many there are, so that a table's layout never changes as it grows.
    is_large = mart.date_column and ("security_id" in mart.key or mart.name == "factor_covariance")
    groups = {f"year={year}": days for year, days in by_year(dates)} if is_large and dates else {"": dates}
    files = {}
    for subfolder, days in groups.items():
        content = json.dumps([mart.description, mart.columns, [mart.parts[day] for day in days]])
        digest = hashlib.sha256(content.encode()).hexdigest()[:DIGEST_LENGTH]
        files[Path(subfolder, f"factormart-{mart.name}-{digest}.parquet")] = days
    return files


def _our_files(table: Path) -> set[Path]:
    name = re.compile(rf"factormart-{re.escape(table.name)}-[0-9a-f]{{{DIGEST_LENGTH}}}\.parquet")
    files = [*table.glob("*.parquet"), *table.glob("year=*/*.parquet")]
    return {path.relative_to(table) for path in files if name.fullmatch(path.name)}


def _is_our_table(path: Path, swap: Swap) -> bool:
    if path.is_symlink():
        return swap.is_our_link(path)
    return os.access(path, os.R_OK | os.X_OK) and path.is_dir() and bool(_our_files(path))


def _row_count(file: Path) -> int | None:
    """None for a file that is missing or damaged."""

    try:
        with file.open("rb") as opened:
            return int(pyarrow.parquet.read_metadata(opened).num_rows)
    except (OSError, pyarrow.ArrowException):
        return None


def _write(mart: Mart, dates: list[date], file: Path) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    columns = json.dumps({column.name: column.description for column in mart.columns}, ensure_ascii=False)
    mart.warehouse.execute(
        f"""
        copy ({mart.rows_on(dates)}) to {_text(str(file.absolute()))}
        (format parquet, kv_metadata {{description: {_text(mart.description)}, columns: {_text(columns)}}})
        """
    )
    with file.open("r+b") as written:
        os.fsync(written.fileno())


def _text(value: str) -> str:
    return "'" + value.replace("'", "''") + "'"


def _share(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.is_symlink():
        target.symlink_to(source.readlink())
        return
    try:
        target.hardlink_to(source)
    except OSError:
        shutil.copy2(source, target)


def _carry_over_users_files(table: Path, staged: Path, ours: set[Path]) -> None:
    """Whatever someone saved inside one of our tables' folders stays at its path."""
    for path in table.rglob("*"):
        relative = path.relative_to(table)
        if path.is_dir() and not path.is_symlink():
            if not path.name.startswith("year="):
                (staged / relative).mkdir(parents=True, exist_ok=True)
        elif relative not in ours:
            _share(path, staged / relative)
