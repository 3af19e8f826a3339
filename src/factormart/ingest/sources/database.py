"""A database behind a SQLAlchemy URL. It is only read, and its password is never shown or stored."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from urllib.parse import quote, quote_plus

import pyarrow as pa
import sqlalchemy as sa

from factormart.errors import UserError
from factormart.ingest.sources.base import Batch, Source, numbered

_BATCH_ROWS = 50_000
_HIDDEN = "***"
_SECRET_OPTION = re.compile("pass|pwd|secret|token|key|credential|odbc_connect|dsn|conninfo", re.IGNORECASE)
# For a URL that names no driver: the one that our extra installs.
_DRIVERS = {
    "postgres": "postgresql+psycopg",
    "postgresql": "postgresql+psycopg",
    "mysql": "mysql+pymysql",
    "mariadb": "mariadb+pymysql",
}
_EXTRAS = {"postgresql": "postgres", "mysql": "mysql", "mariadb": "mysql"}
_READ_ONLY = {
    "postgresql": "set transaction isolation level repeatable read, read only",
    "mysql": "start transaction with consistent snapshot, read only",
    "mariadb": "start transaction with consistent snapshot, read only",
    "oracle": "set transaction read only",
}


class Database:
    def __init__(self, address: str | Path) -> None:
        url = _parsed(address) if isinstance(address, str) else sa.URL.create("sqlite", database=str(address))
        secret_options = {
            name: url.normalized_query[name] for name in url.query if _SECRET_OPTION.search(name)
        }
        self._secrets = [str(url.password or ""), *(x for values in secret_options.values() for x in values)]
        shown = url.update_query_dict(dict.fromkeys(secret_options, _HIDDEN))
        self.location = shown.render_as_string(hide_password=True).replace(quote(_HIDDEN), _HIDDEN)
        self.schema = url.normalized_query.get("schema", [None])[-1]
        url = url.difference_update_query(["schema"])
        self._url = url.set(drivername=_DRIVERS.get(url.drivername, url.drivername))
        if url.get_backend_name() == "sqlite":
            file = Path(url.database or "").resolve().as_uri()
            self._url = url.set(database=file, query={"mode": "ro", "uri": "true"})

    @contextmanager
    def tables(self, is_wanted: Callable[[str], bool]) -> Iterator[tuple[list[Source], list[str]]]:
        """The wanted tables and views, all in one snapshot, and the names of the others."""
        with self.explained("Cannot connect to"):
            connection = self._engine().connect()
        try:
            with self.explained("Cannot list the tables of"):
                if statement := _READ_ONLY.get(self._url.get_backend_name()):
                    connection.exec_driver_sql(statement)
                inspector = sa.inspect(connection)
                names = inspector.get_table_names(self.schema) + inspector.get_view_names(self.schema)
                if connection.dialect.name == "postgresql":
                    names += inspector.get_materialized_view_names(self.schema)
            wanted: list[Source] = [
                DatabaseTable(f"table {name}", (name,), database=self, connection=connection)
                for name in sorted(names)
                if is_wanted(name)
            ]
            yield wanted, sorted(name for name in names if not is_wanted(name))
        finally:
            # Closing the link outright ends the transaction, even in the middle of a stream of rows.
            connection.invalidate()
            connection.close()

    @contextmanager
    def explained(self, failure: str) -> Iterator[None]:
        try:
            yield
        except UserError:
            raise
        except Exception as error:  # drivers raise what they like, and may quote the password
            cause = " ".join(str(getattr(error, "orig", None) or error).split())
            for secret in sorted(filter(None, self._secrets), key=len, reverse=True):
                for spelling in (secret, quote(secret, safe=""), quote_plus(secret)):
                    cause = cause.replace(spelling, _HIDDEN)
            raise UserError(f"{failure} {self.location}: {cause}") from None

    def _engine(self) -> sa.Engine:
        try:
            return sa.create_engine(self._url, poolclass=sa.NullPool)
        except ImportError as error:
            backend = self._url.get_backend_name()
            advice = f"Install the driver {error.name}."
            if extra := _EXTRAS.get(backend):
                advice = f'Run pip install "factormart[{extra}]", and begin the URL with {backend}://'
            raise UserError(f"The driver for {self.location} is not installed. {advice}") from None
        except sa.exc.NoSuchModuleError:
            raise UserError(
                f"{self.location} is no kind of database that SQLAlchemy knows here. "
                "Give a folder, a file, or a URL such as postgresql://user@host/database."
            ) from None


@dataclass(eq=False, kw_only=True)
class DatabaseTable(Source):
    database: Database
    connection: sa.Connection
    is_known_by_name_only = True

    def __post_init__(self) -> None:
        self._table = sa.table(self.names[0], schema=self.database.schema)
        with self.database.explained(f"Cannot read {self.label} of"):
            columns = sa.inspect(self.connection).get_columns(self.names[0], self.database.schema)
        self.header = tuple(column["name"] for column in columns)

    def batches(self, positions: Sequence[int]) -> Iterator[Batch]:
        query: sa.Select = sa.select(*(sa.column(self.header[position]) for position in positions))
        query = query.select_from(self._table).execution_options(yield_per=_BATCH_ROWS)
        with self.database.explained(f"Cannot read {self.label} of"), self.connection.execute(query) as rows:
            columns = ([_array(values) for values in zip(*part, strict=True)] for part in rows.partitions())
            yield from numbered(columns, positions)


def _array(values: Sequence[object]) -> pa.Array:
    kinds = set(map(type, values)) - {type(None)}
    if kinds <= {int, float, Decimal}:
        return pa.array([None if value is None else float(value) for value in values], pa.float64())  # type: ignore[arg-type]
    if kinds in ({str}, {bytes}, {date}):
        return pa.array(values)
    # Times go as text, so that one with a zone keeps its own day.
    return pa.array([None if value is None else str(value) for value in values], pa.string())


def _parsed(address: str) -> sa.URL:
    """A URL that may be split in the wrong place is never shown: any part could be the password."""
    try:
        url = sa.make_url(address)
    except (sa.exc.ArgumentError, ValueError):
        url = None
    is_unclear = url and url.password and (address.count("@") > 1 or re.search(r"\?[^@]*=[^@]*@", address))
    if url is None or is_unclear:
        raise UserError(
            "The database URL cannot be read. Write it as postgresql://user:password@host:5432/database, "
            "with any @ in a name or password as %40 and any ? as %3F."
        )
    return url
