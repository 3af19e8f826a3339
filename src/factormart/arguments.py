"""What several commands' arguments share."""

import argparse
from pathlib import Path

from factormart.paths import default_database, file_not_url


def add_database_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--db",
        metavar="FILE",
        type=_database_path,
        default=str(default_database()),
        help="the warehouse (default: FACTORMART_DB, else factormart.duckdb)",
    )


def add_strategy_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("strategy", metavar="STRATEGY", type=user_path, help="the strategy's YAML file")
    add_database_argument(parser)


def user_path(text: str) -> Path:
    return Path(text).expanduser()


def _database_path(text: str) -> Path:
    return file_not_url(user_path(text))
