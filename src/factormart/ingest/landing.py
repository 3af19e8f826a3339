"""Reads the input on a connection of its own, and says how to query the result."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict, dataclass
from pathlib import Path

import duckdb
from filelock import FileLock

from factormart.errors import UserError
from factormart.ingest import catalog
from factormart.ingest.cache import Cache, digest_of
from factormart.ingest.mapping.draft import draft
from factormart.ingest.reader import Reader, candidates
from factormart.ingest.sql import literal
from factormart.ingest.tables import assemble


@dataclass(frozen=True)
class Landing:
    """The input, checked and typed.

    statements: run on a connection with an in-memory catalog attached as `factormart_raw`, they create
        `<layout>.<table>` for every declared table, `mapped.<table>` for all mapped layouts, and `meta`.
        The views read files in the cache.
    fingerprint: changes whenever the content of an input does.
    location: the absolute path, or the URL without its password.
    draft: a mapping to fill in, for the files that were not recognized.
    """

    statements: list[str]
    fingerprint: str
    is_synthetic: bool
    location: str
    draft: str = ""


def read_inputs(
    data: str,
    cache: Path,
    layout: str | None = None,
    memory_limit: str = "2GB",
    progress: Callable[[str], None] | None = None,
    on_change: Callable[[], None] | None = None,
) -> Landing:
    """Read a folder, a file, a DuckDB file or a SQLAlchemy URL. Raises UserError on input that is refused.

    `cache` keeps what was landed, so that an unchanged file is not parsed again. It serves one input at a
    time: a successful call removes what earlier calls left and this one does not need. `on_change` is called
    before each piece of work that `cache` does not spare.
    """
    tables = candidates(layout)
    try:
        with ExitStack() as resources:
            store = Cache(cache.resolve() / "landed", on_change)
            resources.enter_context(FileLock(store.folder.with_suffix(".lock")))
            connection = resources.enter_context(_connect(store, memory_limit))
            reader = Reader(store, connection, resources, progress or (lambda message: None))
            parts = reader.land(reader.recognize(reader.open(str(data)), tables))
            assembled = assemble(parts, store, connection)
            reader.findings += assembled.findings
            mapping = draft(reader.unplaced)
            precedence = reader.mapping.origin.precedence
            notes = [asdict(finding) for finding in reader.findings]
            fingerprint = digest_of([[part.key for part in parts], notes, reader.is_synthetic, precedence])
            dataset = (reader.location, reader.is_synthetic, fingerprint)
            meta = catalog.meta_statements(store, parts, reader.findings, dataset, assembled.digests)
            connection.close()
            store.remove_unused()
    except (OSError, duckdb.IOException) as error:
        raise UserError(f"The input could not be read, or stored in {cache}: {error}") from None
    except duckdb.OutOfMemoryException:
        raise UserError(f"Reading the input needs more memory than {memory_limit}, or more disk.") from None
    statements = catalog.table_statements(assembled.queries) + meta
    return Landing(statements, fingerprint, reader.is_synthetic, reader.location, mapping)


def _connect(cache: Cache, memory_limit: str) -> duckdb.DuckDBPyConnection:
    settings = {"temp_directory": str(cache.scratch()), "autoinstall_known_extensions": False}
    connection = duckdb.connect(config=settings)  # type: ignore[arg-type]
    try:
        connection.execute(f"set memory_limit = {literal(memory_limit)}")
    except duckdb.Error:
        raise UserError(f"The memory limit {memory_limit!r} is not a size such as 2GB.") from None
    connection.execute("set enable_progress_bar = false")
    return connection
