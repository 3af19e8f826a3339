"""`factormart report`."""

import argparse
from pathlib import Path

import duckdb

from factormart.arguments import add_database_argument
from factormart.errors import UserError
from factormart.i18n import tr
from factormart.marts import open_warehouse
from factormart.report.page import render, write_whole
from factormart.report.reader import Reader


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_database_argument(parser)
    parser.add_argument(
        "--out",
        metavar="FILE",
        type=Path,
        default=Path("factormart-report.html"),
        help="the page to write (default: %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    out: Path = args.out.expanduser()
    if out.is_dir():
        raise UserError(f"{out} is a folder. --out takes a file, such as {out / 'report.html'}.")
    if out.exists() and out.suffix.lower() not in (".html", ".htm"):
        raise UserError(f"{out} exists and is not named as an HTML file, so it was not replaced.")
    with open_warehouse(args.db) as connection:
        try:
            page = render(Reader(connection))
        except (duckdb.BinderException, duckdb.CatalogException) as error:
            raise UserError(
                f"{args.db} lacks something that the report reads. Run `factormart build` on it again.\n"
                f"{str(error).splitlines()[0]}"
            ) from None
    write_whole(out, page)
    print(tr("Report: {path} ({size:.1f} MB)", path=out, size=out.stat().st_size / 1e6))
    return 0
