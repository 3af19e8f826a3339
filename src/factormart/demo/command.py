"""`factormart demo-data`: write a synthetic market."""

import argparse
from pathlib import Path

from factormart import demo


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("directory", type=Path, metavar="DIR", help="the folder to write; it is made if it is missing")
    add("--stocks", type=int, default=demo.DEFAULT_STOCKS, metavar="N", help="stocks (default: %(default)s)")
    add(
        "--days", type=int, default=demo.DEFAULT_DAYS, metavar="N", help="trading days (default: %(default)s)"
    )
    add("--seed", type=int, default=0, metavar="N", help="picks the market (default: %(default)s)")
    add("--format", choices=["csv", "parquet"], default="parquet", help="file format (default: %(default)s)")
    add(
        "--layout",
        choices=["standard", "wind", "tushare"],
        default="standard",
        help="whose table and column names to use (default: %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    demo.write_market(args.directory, args.stocks, args.days, args.seed, args.format, args.layout)
    print(f"Wrote a synthetic market to {args.directory} (stocks: {args.stocks:,}, days: {args.days:,}).")
    print(f'Next: factormart build --data "{args.directory}"')
    return 0
