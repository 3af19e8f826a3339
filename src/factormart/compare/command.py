"""`factormart compare`."""

import argparse
from pathlib import Path

import duckdb

from factormart.arguments import add_database_argument
from factormart.compare import exposures, returns
from factormart.compare.names import FactorNames
from factormart.compare.summary import summarize
from factormart.compare.vendor import load
from factormart.errors import UserError
from factormart.ingest.discover import open_file
from factormart.ingest.findings import Finding
from factormart.marts import mart_names, open_warehouse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--with",
        dest="file",
        metavar="FILE",
        type=Path,
        required=True,
        help="a vendor's factor returns or exposures, long or wide: CSV, Excel or Parquet",
    )
    add_database_argument(parser)


def run(args: argparse.Namespace) -> int:
    path: Path = args.file.expanduser().absolute()
    if not path.is_file():
        raise UserError(f"There is no file at {args.file}. --with takes one CSV, Excel or Parquet file.")
    sources = open_file(path, path.parent)
    if isinstance(sources, Finding):
        raise UserError(f"{sources.detail} {sources.action}")
    with open_warehouse(args.db) as warehouse:
        _need(warehouse, args.db, "exposures", "factor_catalog", "market_returns")
        known, summaries = FactorNames(warehouse), []
        # A workbook may hold returns on one sheet, and exposures on another.
        for source in sources:
            if vendor := load(source, known, warehouse):
                if not vendor.has_stocks:
                    _need(warehouse, args.db, "factor_returns")
                found = (exposures if vendor.has_stocks else returns).compare(warehouse, vendor, known.styles)
                summaries.append(summarize(warehouse, vendor, found, known.styles))
    if not summaries:
        raise UserError(
            f"{path.name} names none of our factors, in its header or in a column. The styles are "
            f"{', '.join(known.styles)}, and factor_catalog lists their other names."
        )
    print("\n\n".join(summaries))
    return 0


def _need(warehouse: duckdb.DuckDBPyConnection, database: Path, *marts: str) -> None:
    for mart in marts:
        if mart not in mart_names(warehouse) or not warehouse.execute(f"from {mart} limit 1").fetchall():
            raise UserError(f"{database} has no {mart} to compare. Run `factormart build` without --select.")
