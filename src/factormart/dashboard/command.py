"""`factormart dashboard`."""

import argparse
import sys
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

from factormart.dashboard import bundle, targets
from factormart.dashboard.server import serving
from factormart.errors import UserError
from factormart.paths import default_database


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--db",
        metavar="FILE_OR_URL",
        default=str(default_database()),
        help="the warehouse, or the postgresql:// URL that it was published to "
        "(default: FACTORMART_DB, else factormart.duckdb)",
    )
    add("--schema", metavar="NAME", help="the PostgreSQL schema (default: the user's own, usually public)")
    add("--port", type=int, default=8088, help="on 127.0.0.1 (default: %(default)s)")
    add(
        "--home",
        metavar="FOLDER",
        type=Path,
        default=user_data_path("factormart", appauthor=False) / "superset",
        help="where Superset is installed and keeps its state (default: %(default)s)",
    )
    add(
        "--export",
        metavar="FILE.zip",
        type=Path,
        help="only write the dashboard, to import into your own Superset",
    )


def run(args: argparse.Namespace) -> int:
    if args.export:
        if args.export.suffix.lower() != ".zip":
            raise UserError("--export takes a name that ends in .zip.")
        args.export.expanduser().write_bytes(bundle.archive(targets.for_export(args.db, args.schema)))
        print(f"Wrote {args.export}. In Superset, choose Dashboards, then Import.")
        return 0
    target = targets.checked(args.db, args.schema)
    with serving(target, args.home.expanduser().absolute(), args.port) as server:
        # Redirected output is a log.
        password = server.password if sys.stdout.isatty() else f"in {server.password_file}"
        print(f"Dashboard: {server.dashboard}\nUser: admin\nPassword: {password}\nCtrl+C stops it.")
        with suppress(KeyboardInterrupt):
            server.process.wait()
            raise UserError(f"Superset has stopped. Its log is {server.log}.")
    return 0
