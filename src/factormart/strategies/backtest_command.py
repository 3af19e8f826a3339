"""`factormart backtest`."""

import argparse
import sys

from factormart.api.store import Store
from factormart.api.weights import Lists
from factormart.arguments import add_strategy_arguments, user_path
from factormart.errors import UserError
from factormart.i18n import tr
from factormart.strategies import backtest
from factormart.strategies.rebalance import Planner
from factormart.strategies.strategy import read_strategy


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_strategy_arguments(parser)
    parser.add_argument(
        "--out",
        metavar="FOLDER",
        type=user_path,
        required=True,
        help="where to write holdings.csv, returns.csv and report.html",
    )


def run(args: argparse.Namespace) -> int:
    if args.out.is_file():
        raise UserError(f"{args.out} is a file. --out takes a folder.")
    backtest.refuse_foreign_holdings(args.out)
    strategy = read_strategy(args.strategy)
    with Store(args.db) as store:
        result = backtest.run(Planner(Lists(store), strategy), progress=True)
    result.write(args.out)
    print(result.heading)
    print(result.summary.dropna().to_string(float_format="{:z.4f}".format))
    for note in result.notes:
        print(tr("Warning: {note}", note=note), file=sys.stderr)
    print(tr("Report: {path}", path=args.out / "report.html"))
    return 0
