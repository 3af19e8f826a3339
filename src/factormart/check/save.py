"""`factormart check --save`: what was read, as files of the standard layout."""

from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from factormart.errors import UserError
from factormart.i18n import tr
from factormart.ingest.discover import SYNTHETIC_MARK
from factormart.ingest.layouts.standard import TABLES
from factormart.ingest.sql import literal, quoted

SELECTED = tuple(f"+stg_{table.name}" for table in TABLES)
# In each file's metadata, so that no other file is ever replaced.
_MARK = "factormart_check"


def check_folder(folder: Path, data: str) -> None:
    if folder.exists() and not folder.is_dir():
        raise UserError(f"{folder} is a file. --save needs a folder.")
    if "://" not in data and folder.resolve().is_relative_to(Path(data).expanduser().resolve()):
        raise UserError(f"{folder} is in the input, where the next build would read it too. Save elsewhere.")
    for table in TABLES:
        if (path := folder / f"{table.name}.parquet").exists() and not _is_ours(path):
            raise UserError(
                f"{path} was not written by --save, and would be replaced. Choose another folder."
            )


def write_tables(connection: duckdb.DuckDBPyConnection, folder: Path, is_synthetic: bool) -> str:
    """A table with no rows gets no file. Returns a line that says what was written."""
    [(has_splits,)] = connection.execute("select has_split_ratios from main_staging.stg_dataset").fetchall()
    written = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if is_synthetic:
            (folder / SYNTHETIC_MARK).write_text("This data is synthetic.\n", encoding="utf-8")
        for table in TABLES:
            path, staged = folder / f"{table.name}.parquet", f"main_staging.stg_{table.name}"
            if not connection.execute(f"select 1 from {staged} limit 1").fetchall():
                path.unlink(missing_ok=True)
                continue
            # An empty column of split ratios would say that there were no splits.
            columns = [quoted(c.name) for c in table.columns if has_splits or c.name != "split_ratio"]
            unfinished = folder / f".{path.name}.partial"
            connection.execute(
                f"copy (select {', '.join(columns)} from {staged} order by {', '.join(map(quoted, table.key))}) "
                f"to {literal(unfinished.resolve())} (format parquet, kv_metadata {{{_MARK}: 'saved'}})"
            )
            unfinished.replace(path)
            written.append(path.name)
    except (OSError, duckdb.IOException) as error:
        raise UserError(f"Cannot save to {folder}: {error}") from None
    return tr("Saved in {folder}: {files}", folder=folder, files=", ".join(written))


def _is_ours(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return _MARK.encode() in (pq.read_metadata(file).metadata or {})
    except (OSError, pa.ArrowException):
        return False
