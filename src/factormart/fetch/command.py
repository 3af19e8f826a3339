"""`factormart fetch`: download a market into a folder that `build` reads."""

import argparse
import os
import re
from contextlib import closing
from datetime import date
from pathlib import Path

from filelock import FileLock, Timeout

from factormart.errors import UserError
from factormart.fetch.download import DEFAULT_FIRST_DAY, Download
from factormart.fetch.errors import FetchError
from factormart.fetch.folder import HIDDEN, Folder
from factormart.fetch.free import baostock_api, eastmoney_api, shenwan
from factormart.fetch.free import market as free
from factormart.fetch.tushare import api as tushare_api
from factormart.fetch.tushare import market as tushare
from factormart.ingest.discover import SYNTHETIC_MARK

TOKEN_VARIABLE = "TUSHARE_TOKEN"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common = argparse.ArgumentParser(add_help=False)
    add = common.add_argument
    add("--to", metavar="FOLDER", type=Path, required=True, help="the folder to fill or bring up to date")
    add(
        "--from",
        metavar="DATE",
        type=_day,
        dest="first",
        help=f"the first day of prices (default: the folder's, else {DEFAULT_FIRST_DAY})",
    )
    add(
        "--until",
        metavar="DATE",
        type=_day,
        help="the last day (default: today from 18:00 in Beijing, else yesterday)",
    )
    add("--refresh-from", metavar="DATE", type=_day, help="ask again for all that is dated from this day on")
    add("--calls-per-minute", metavar="N", type=_positive, help="another limit than the source's usual one")

    sources = parser.add_subparsers(required=True, metavar="SOURCE", dest="source")
    add = sources.add_parser(
        "tushare", parents=[common], help=f"Tushare Pro, with the token in {TOKEN_VARIABLE}"
    ).add_argument
    add("--api-url", metavar="URL", default=tushare_api.ADDRESS, help="default: %(default)s")
    add = sources.add_parser(
        "free", parents=[common], help="baostock, Eastmoney and Shenwan, with no account"
    ).add_argument
    add("--baostock-address", metavar="HOST:PORT", default=baostock_api.ADDRESS, help="default: %(default)s")
    add(
        "--baostock-version",
        metavar="VERSION",
        default=baostock_api.CLIENT_VERSION,
        help="default: %(default)s",
    )
    add("--eastmoney-url", metavar="URL", default=eastmoney_api.ADDRESS, help="default: %(default)s")
    add("--shenwan-url", metavar="URL", default=shenwan.ADDRESS, help="default: %(default)s")


def run(args: argparse.Namespace) -> int:
    root = args.to.expanduser()
    if root.is_file():
        raise UserError(f"--to takes a folder, but {root} is a file.")
    if (root / SYNTHETIC_MARK).exists():
        raise UserError(
            f"{root} holds a synthetic market, which would mix with the real one. Choose another folder."
        )
    try:
        download = _tushare(args, root) if args.source == "tushare" else _free(args, root)
    except Timeout:
        raise UserError(f"Another download is already filling {root}.") from None
    except FetchError as error:
        raise UserError(f"{error}\nWhat has come is kept: the same command goes on from there.") from None

    for note in download.notes:
        print(note)
    if held := download.folder.state.get("held"):
        print(f"{root} has prices from {held[0]} to {held[1]}.")
    if download.has_failed:
        raise UserError("The download is not complete. The same command goes on from where it stopped.")
    print(f'Next: factormart build --data "{root}"')
    return 0


def _tushare(args: argparse.Namespace, root: Path) -> Download:
    token = os.environ.get(TOKEN_VARIABLE, "").strip()
    if not re.fullmatch(r"[\w.+=-]+", token, re.ASCII):
        raise UserError(
            f"Set {TOKEN_VARIABLE} to your Tushare token, without quotes or spaces. "
            "`factormart fetch free` needs no account."
        )
    limit = args.calls_per_minute or tushare_api.CALLS_PER_MINUTE
    with closing(tushare_api.Tushare(args.api_url, token, limit)) as api, _lock(root):
        download = _download(args, root)
        tushare.get_market(api, download)
    return download


def _free(args: argparse.Namespace, root: Path) -> Download:
    prices = baostock_api.Baostock(
        args.baostock_address, args.baostock_version, args.calls_per_minute or baostock_api.CALLS_PER_MINUTE
    )
    accounts = eastmoney_api.Eastmoney(
        args.eastmoney_url, args.calls_per_minute or eastmoney_api.CALLS_PER_MINUTE
    )
    with (
        closing(prices),
        closing(accounts),
        closing(shenwan.Shenwan(args.shenwan_url)) as classes,
        _lock(root),
    ):
        download = _download(args, root)
        free.get_market(prices, accounts, classes, download)
    return download


def _lock(root: Path) -> FileLock:
    (root / HIDDEN).mkdir(parents=True, exist_ok=True)
    return FileLock(root / HIDDEN / "lock", blocking=False)


def _download(args: argparse.Namespace, root: Path) -> Download:
    return Download(Folder(root, args.source), args.first, args.until, args.refresh_from)


def _day(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date such as 2024-01-31") from None
    if day.year < 1990:
        raise argparse.ArgumentTypeError("the exchanges opened in 1990")
    return day


def _positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)
