"""What the commands `optimize` and `backtest` share."""

import argparse
from pathlib import Path

from factormart.paths import default_database


def add_strategy_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("strategy", metavar="STRATEGY", type=user_path, help="the strategy's YAML file")
    parser.add_argument(
        "--db",
        metavar="FILE",
        type=user_path,
        default=default_database(),
        help="the warehouse (default: FACTORMART_DB, else factormart.duckdb)",
    )


def user_path(text: str) -> Path:
    return Path(text).expanduser()
