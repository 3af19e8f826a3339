"""Where the dashboard finds the marts: a warehouse file, or the PostgreSQL schema that they were published to."""

import importlib.util
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import parse_qsl, quote, unquote, urlencode, urlsplit

import duckdb

from factormart.dashboard.charts import DATASETS
from factormart.errors import UserError
from factormart.marts import open_warehouse, quoted
from factormart.publish.address import is_database_url, postgres_url

# In a bundle, it makes Superset ask for the password.
MASKED_PASSWORD = "X" * 10
PROBES = [f"select * from ({dataset.sql}) as probe limit 0" for dataset in DATASETS.values()]


@dataclass(frozen=True)
class Target:
    """Superset stores `uri`, so the password stands apart."""

    uri: str
    schema: str | None = None
    password: str = field(default="", repr=False)


def for_export(database: str, schema: str | None) -> Target:
    """Not checked, as the other Superset may be on another machine."""
    return (
        _postgres(database, schema, f":{MASKED_PASSWORD}")
        if is_database_url(database)
        else _file(database, schema)
    )


def checked(database: str, schema: str | None) -> Target:
    """One missing table would leave the whole dashboard waiting for a filter."""
    if is_database_url(database):
        target = _postgres(database, schema)
        # Superset brings its own driver, so ours may be absent.
        if importlib.util.find_spec("psycopg"):
            _check_published(postgres_url(database), schema)
        return target
    target = _file(database, schema)
    with open_warehouse(Path(database).expanduser()) as warehouse:
        try:
            warehouse.execute(";".join(PROBES))
        except (duckdb.CatalogException, duckdb.BinderException) as error:
            raise UserError(
                f"{database} lacks something that the dashboard reads. Run `factormart build` without --select.\n"
                f"{str(error).splitlines()[0]}"
            ) from None
    return target


def _file(database: str, schema: str | None) -> Target:
    if schema:
        raise UserError("--schema is for PostgreSQL, not a file.")
    path = Path(database).expanduser().absolute()
    if "?" in str(path):
        raise UserError(f"Superset cannot open {path}, as its path holds a question mark.")
    # A query can then neither read other files nor download an extension.
    return Target(f"duckdb:///{path.as_posix()}?access_mode=read_only&enable_external_access=false")


def _postgres(database: str, schema: str | None, shown_password: str = "") -> Target:
    url = urlsplit(postgres_url(database, option="--db"))
    options = dict(parse_qsl(url.query.replace("+", "%2B")))
    password = options.pop("password", None) or unquote(url.password or "")
    if "sslpassword" in options:
        raise UserError(
            "Superset would store sslpassword. Give it in a service file, and name that in PGSERVICE."
        )
    login = f"{url.username}{shown_password}@" if url.username else ""
    place = login + url.netloc.rpartition("@")[2] + unquote(url.path)
    return Target(
        f"postgresql://{place}{'?' * bool(options)}{urlencode(options, quote_via=quote)}", schema, password
    )


def _check_published(url: str, schema: str | None) -> None:
    import psycopg

    from factormart.publish.postgres import connect

    with connect(url, option="--db") as connection:
        try:
            search = [f"set search_path = {quoted(schema)}"] if schema else []
            connection.execute(";".join(search + PROBES).encode())
        except psycopg.Error as error:
            raise UserError(
                "The dashboard cannot read the marts there. Run `factormart publish` first, and give the same "
                f"--schema.\n{error.diag.message_primary}"
            ) from None
