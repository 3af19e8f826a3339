"""From files to stored factor returns, dbt's tests included, beside skfolio on as many stock-days."""

import math
import os
import re
from pathlib import Path

from benchmarks import measure


def main() -> None:
    parser = measure.size_parser(__doc__)
    parser.add_argument(
        "--peer",
        type=Path,
        default=Path(__file__).with_name("skfolio_peer.py"),
        help="a script that takes STOCKS DAYS and prints its seconds last",
    )
    args = parser.parse_args()
    with measure.scratch_folder() as folder:
        data, database = (
            measure.write_market(folder / "data", args.stocks, args.days),
            folder / "bench.duckdb",
        )
        ours = measure.build(data, database, "--select", "+factor_returns")
        rows = measure.stock_days(database)
        print(f"factormart {ours}  {rows:,} stock-days, {database.stat().st_size / 2**30:.1f} GiB stored")
        measure.print_slowest_models(database)
        os.environ["FACTORMART_DATA"] = str(data)
        peer = measure.python(args.peer, math.ceil(rows / args.days), args.days)
    fit_seconds = float(peer.output.split()[-1])
    print(f"skfolio    {fit_seconds:6.1f} s {peer.peak_gib:5.1f} GiB  its fit alone, from arrays in memory")
    print(f"ratio      {ours.seconds / fit_seconds:6.2f}   {ours.peak_gib / peer.peak_gib:5.2f}")
    if files := re.search(r"reading (\S+) storing (\S+)", peer.output):
        whole = fit_seconds + float(files[1]) + float(files[2])
        print(
            f"like for like {ours.seconds / whole:.2f}, "
            f"with skfolio's {files[1]} s to read the files and {files[2]} s to store"
        )


if __name__ == "__main__":
    main()
