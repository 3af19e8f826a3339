"""`factormart build`."""

import argparse
import os

from factormart import settings
from factormart.arguments import add_database_argument
from factormart.engine.runner import Request, build


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--data",
        metavar="PATH",
        default=os.environ.get("FACTORMART_DATA"),
        help="a folder, a DuckDB file or a database URL (default: FACTORMART_DATA, else a synthetic market)",
    )
    add_database_argument(parser)
    add("--set", metavar="NAME=VALUE", action="append", default=[], help="change a setting; may be repeated")
    add(
        "--select",
        metavar="DBT_SELECTOR",
        action="extend",
        nargs="+",
        default=[],
        help="build a part, such as +exposures, +alpha_factors or +factor_returns",
    )
    add("--full-refresh", action="store_true", help="recompute everything, changed or not")
    add("--verbose", action="store_true", help="show dbt's own log")


def run(args: argparse.Namespace) -> int:
    given = settings.parse_assignments(args.set)
    print(build(Request(args.data, args.db, given, args.select, args.full_refresh, args.verbose)))
    return 0
