"""`factormart publish`."""

import argparse
import importlib.util
from pathlib import Path

import duckdb

from factormart.arguments import add_database_argument
from factormart.errors import UserError
from factormart.marts import is_synthetic, open_warehouse
from factormart.publish import folder
from factormart.publish.address import is_database_url, postgres_url
from factormart.publish.source import read_marts
from factormart.publish.swap import STORE

MEMORY_LIMIT = "2GB"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_database_argument(parser)
    add(
        "--to",
        metavar="FOLDER_OR_URL",
        required=True,
        help="a folder for Parquet files, or postgresql://user@host/database (password: PGPASSWORD or the URL)",
    )
    add("--schema", metavar="NAME", help="the PostgreSQL schema (default: the user's own, usually public)")
    add("--full-refresh", action="store_true", help="send everything, changed or not")


def run(args: argparse.Namespace) -> int:
    url = postgres_url(args.to) if is_database_url(args.to) else None
    if url and not importlib.util.find_spec("psycopg"):
        raise UserError(
            "Publishing to PostgreSQL needs its driver, which the extra factormart[postgres] holds. "
            'To add it: pip install "psycopg[binary]"'
        )
    if not url and (args.schema or not args.to.strip()):
        raise UserError(
            "--to is empty." if not args.to.strip() else "--schema is for PostgreSQL, not a folder."
        )

    with open_warehouse(args.db) as warehouse:
        # Left alone, DuckDB would keep all that it reads. The largest need is to sort one year of one table.
        warehouse.execute(f"set memory_limit = '{MEMORY_LIMIT}'")
        try:
            marts, long_views = read_marts(warehouse)
            if url:
                from factormart.publish import postgres

                place, sent = postgres.publish(marts, long_views, url, args.schema, args.full_refresh)
            else:
                place = str(Path(args.to).expanduser())
                _refuse_input_folder(warehouse, Path(place))
                sent = folder.publish(marts, Path(place), args.full_refresh)
        except duckdb.Error as error:
            raise UserError(f"Could not publish {args.db}. The old data stands.\n{error}") from None
        label = " of synthetic data" if is_synthetic(warehouse) else ""

    if sent:
        print(
            f"Published {len(marts)} tables{label} to {place}: {len(sent)} changed, {sum(sent.values()):,} rows sent."
        )
    else:
        print(f"Nothing to send: {place} already holds these {len(marts)} tables{label}.")
    return 0


def _refuse_input_folder(warehouse: duckdb.DuckDBPyConnection, target: Path) -> None:
    """A build would take marts such as portfolio_holdings for input. A target already in use is left to its owner."""
    if "input_location" not in warehouse.table("build_info").columns or (target / STORE).exists():
        return
    (location,) = warehouse.execute("select arg_max(input_location, built_at) from build_info").fetchall()[0]
    if (
        location
        and Path(location).is_absolute()
        and target.resolve().is_relative_to(Path(location).resolve())
    ):
        raise UserError(
            f"{target} is in the input, where the next build would read it too. Publish elsewhere."
        )
