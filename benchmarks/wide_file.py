"""Reading a wide table of closes, either way round, against the same closes in long form.

    python -m benchmarks.wide_file [--stocks 5000] [--days 2520]

The closes are synthetic. Each reading runs in a fresh process from an empty cache.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks.measure import python, size_parser

READ = """
import sys, pathlib, duckdb
from factormart.ingest import read_inputs
connection = duckdb.connect()
connection.execute("attach ':memory:' as factormart_raw")
connection.execute(";".join(read_inputs(sys.argv[1], pathlib.Path(sys.argv[2])).statements))
print(connection.execute("select sum(row_count) from factormart_raw.meta.inputs").fetchall()[0][0])
"""
WRITE = "import sys; from benchmarks.wide_file import write; write(*sys.argv[1:])"
SHAPES = {"long": "prices", "dates down": "close", "stocks down": "close"}


def write(root: str, stocks: str, days: str) -> None:
    count, length = int(stocks), int(days)
    steps = np.random.default_rng(0).normal(0, 0.02, (count, length))
    closes = (1 + 20 * np.exp(steps.cumsum(axis=1))).round(2)
    codes = pa.array([f"{600000 + number}.SH" for number in range(count)])
    dates = pa.array(np.busday_offset(np.datetime64("2015-01-05"), np.arange(length)))
    stock, day = np.divmod(np.arange(closes.size), length)
    tables = {
        "long": {"security_id": codes.take(stock), "trade_date": dates.take(day), "close": closes.ravel()},
        "dates down": {"date": dates} | dict(zip(codes.to_pylist(), closes, strict=True)),
        "stocks down": {"code": codes} | dict(zip(map(str, dates.to_pylist()), closes.T, strict=True)),
    }
    for shape, name in SHAPES.items():
        (folder := Path(root, shape)).mkdir()
        options = pyarrow.csv.WriteOptions(quoting_style="none")
        pyarrow.csv.write_csv(pa.table(tables[shape]), folder / f"{name}.csv", options)


def main() -> None:
    size = size_parser(__doc__).parse_args()
    with tempfile.TemporaryDirectory() as root:
        # In a process of its own, as a child's peak memory starts at its parent's.
        python("-c", WRITE, root, size.stocks, size.days)
        runs = {
            shape: python("-c", READ, Path(root, shape), Path(root, f"{shape} cache")) for shape in SHAPES
        }
    for shape, run in runs.items():
        if run.output.split()[-1] != str(size.stocks * size.days):
            sys.exit(f"{shape}: not every close was read.\n{run.output}")
        ratio = run.cpu_seconds / runs["long"].cpu_seconds
        print(
            f"{shape:<12}{run.seconds:6.1f} s{run.cpu_seconds:6.1f} CPU s{run.peak_gib:6.2f} GiB{ratio:6.2f} times"
        )


if __name__ == "__main__":
    main()
