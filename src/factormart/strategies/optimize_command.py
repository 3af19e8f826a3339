"""`factormart optimize`."""

import argparse
import sys
import warnings

import pandas as pd

from factormart.api.store import Store
from factormart.api.weights import Lists
from factormart.arguments import add_strategy_arguments, user_path
from factormart.errors import UserError
from factormart.report.page import write_whole
from factormart.risk_model import read_forecast
from factormart.strategies.held_file import Held, read_held
from factormart.strategies.optimizer import one_way
from factormart.strategies.rebalance import Planner, Rebalance, check_capital
from factormart.strategies.strategy import read_strategy


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_strategy_arguments(parser)
    parser.add_argument("--date", metavar="DAY", help="the close at which to decide (default: the last)")
    parser.add_argument("--held", metavar="FILE", type=user_path, help="what is held now (default: cash)")
    parser.add_argument(
        "--capital", metavar="AMOUNT", type=float, help="the fund's worth, to trade in whole lots"
    )
    parser.add_argument(
        "--relax", action="store_true", help="loosen limits that cannot all hold, and list them"
    )
    parser.add_argument(
        "--out", metavar="FILE", type=user_path, required=True, help="the CSV file of trades to write"
    )


def run(args: argparse.Namespace) -> int:
    if args.out.is_dir() or args.out.suffix.lower() != ".csv":
        raise UserError(f"--out takes a CSV file, such as trades.csv, and {args.out} is not named as one.")
    if args.held and args.out.resolve() == args.held.resolve():
        raise UserError(f"--out would replace {args.held}, the file of holdings. Give another name.")
    check_capital(args.capital)
    strategy = read_strategy(args.strategy)
    with Store(args.db) as store, warnings.catch_warnings(record=True) as caught:
        planner = Planner(Lists(store), strategy)
        forecast = read_forecast(store, args.date)
        day = forecast.model.trade_date
        held = Held(planner.lists.weights({}, day), capital=args.capital)
        if args.held:
            held = read_held(args.held, planner.lists, day, strategy.name, args.capital)
        result = planner.rebalance(forecast, held.weights, held.capital, args.relax, held.shares)
    # Excel needs the byte order mark to show Chinese names.
    mark = "" if result.trades["name"].fillna("").map(str.isascii).all() else "\ufeff"
    write_whole(args.out, mark + _as_text(result.trades).to_csv(lineterminator="\n"))
    print(_summary(result))
    for note in [*(str(one.message) for one in caught if one.category is UserWarning), *result.notes]:
        print(f"Warning: {note}", file=sys.stderr)
    print(f"Trades: {args.out}")
    return 0


def _as_text(trades: pd.DataFrame) -> pd.DataFrame:
    """A spreadsheet would run a name or a code that begins like a formula."""

    def text(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and value.startswith(tuple("=+-@\t\r")) else value

    return trades.assign(name=trades["name"].map(text)).rename(index=text)


def _summary(result: Rebalance) -> str:
    risk, trades = result.analysis.risk, result.trades
    lines = [
        f"At the close of {result.trade_date}: {len(result.weights):,} holdings, with a one-way turnover of "
        f"{one_way(trades['weight'] - trades['held_weight']):.1%}.",
        f"Forecast risk {risk['total_risk']:.2%}"
        + (f", tracking error {risk['tracking_error']:.2%}." if pd.notna(risk["tracking_error"]) else "."),
    ]
    if "shares" in trades:
        lines.append(f"In whole lots the stocks are worth {(trades['shares'] * trades['close']).sum():,.0f}.")
    return "\n".join(lines)
