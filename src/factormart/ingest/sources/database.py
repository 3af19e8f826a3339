"""A database behind a SQLAlchemy URL. It is only read, and its password is never shown or stored."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote, quote_plus

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql.base import PGInspector

from factormart.errors import UserError
from factormart.ingest.sources.base import Source
from factormart.ingest.sources.database_table import DatabaseTable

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
# SQLAlchemy lists no synonyms.
_SYNONYMS = {
    "oracle": """
        select synonym_name from all_synonyms
        where owner = coalesce(upper(:schema), sys_context('userenv', 'current_schema'))
            or (owner = 'PUBLIC' and :schema is null and table_owner not in ('SYS', 'SYSTEM'))
    """,
    "mssql": "select name from sys.synonyms where schema_name(schema_id) = coalesce(:schema, schema_name())",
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
                names = self._names(connection)
            wanted: list[Source] = [
                DatabaseTable(
                    f"table {name}",
                    (name,),
                    header=self._header(connection, name, is_synonym),
                    connection=connection,
                    schema=self.schema,
                    explained=self.explained,
                    batch_rows=_BATCH_ROWS,
                )
                for name, is_synonym in sorted(names.items())
                if is_wanted(name)
            ]
            yield wanted, sorted(name for name in names if not is_wanted(name))
        finally:
            # Closing the link outright ends the transaction, even in the middle of a stream of rows.
            connection.invalidate()
            connection.close()

    def _names(self, connection: sa.Connection) -> dict[str, bool]:
        """All that can be selected from, and whether each is a synonym."""
        inspector, dialect = sa.inspect(connection), connection.dialect
        names = inspector.get_table_names(self.schema) + inspector.get_view_names(self.schema)
        with suppress(NotImplementedError):
            names += inspector.get_materialized_view_names(self.schema)
        if isinstance(inspector, PGInspector):
            names += inspector.get_foreign_table_names(self.schema)
        synonyms: Iterable[str] = ()
        if query := _SYNONYMS.get(dialect.name):
            synonyms = connection.scalars(sa.text(query), {"schema": self.schema}).all()
            synonyms = map(dialect.normalize_name, synonyms) if dialect.requires_name_normalize else synonyms
        return dict.fromkeys(synonyms, True) | dict.fromkeys(names, False)

    def _header(self, connection: sa.Connection, name: str, is_synonym: bool) -> tuple[str, ...]:
        with self.explained(f"Cannot read table {name} of"):
            # The catalogue has no columns for a synonym, and MySQL's wants SHOW VIEW for a view.
            if is_synonym or connection.dialect.name in ("mysql", "mariadb"):
                query = sa.select(sa.text("*")).select_from(sa.table(name, schema=self.schema))
                with connection.execute(query.where(sa.false())) as nothing:
                    return tuple(nothing.keys())
            return tuple(column["name"] for column in sa.inspect(connection).get_columns(name, self.schema))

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
