"""Reading a folder of per-stock GBK files, against DuckDB's own read_csv on the same files in UTF-8.

    python benchmarks/stock_files.py [--stocks 5000] [--days 2400]

The files are synthetic, in the quantclass layout. Each side runs in a fresh process, and its time includes
starting Python. DuckDB is told the columns and their types, which is its quickest way, and loads the files
into a table in memory. factormart starts from an empty cache: it recognizes and hashes each file, checks every
value that it needs and every key, and writes Parquet.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.csv

NOTICE = "合成数据，仅供测试\n"
HEADER = "股票代码,股票名称,交易日期,开盘价,最高价,最低价,收盘价,前收盘价,成交量,成交额,流通市值,总市值\n"
DUCKDB = """
import sys, duckdb
connection = duckdb.connect()
connection.execute("set enable_progress_bar = false")
columns = {"code": "text", "name": "text", "day": "date"} | {f"n{i}": "double" for i in range(9)}
options = f"skip = 1, header = true, auto_detect = false, columns = {columns}"
connection.execute(f"create table prices as from read_csv('{sys.argv[1]}/*.csv', {options})")
print(connection.execute("select count(*) from prices").fetchone()[0])
"""
FACTORMART = """
import sys, pathlib, duckdb
from factormart.ingest import read_inputs
connection = duckdb.connect()
connection.execute("attach ':memory:' as factormart_raw")
for statement in read_inputs(sys.argv[1], pathlib.Path(sys.argv[2])).statements:
    connection.execute(statement)
print(connection.execute("select sum(row_count) from factormart_raw.meta.inputs").fetchone()[0])
"""


def stock_file(number: int, days: int) -> tuple[str, str]:
    random = np.random.default_rng(number)
    code = f"sh{600000 + number // 2}" if number % 2 else f"sz{300000 + number // 2}"
    path = (20 * np.exp(np.cumsum(random.normal(0, 0.02, days + 1)))).round(2) + 0.0
    close, volume, shares = path[1:], random.integers(10**5, 10**8, days), random.integers(10**8, 10**10)
    columns = [
        [code] * days,
        [f"合成{number:04}"] * days,
        np.busday_offset("2015-01-05", np.arange(days)),
        *((close * move).round(2) for move in (0.995, 1.01, 0.99)),
        close,
        path[:-1],
        volume,
        *((close * count).round(2) for count in (volume, shares // 2, shares)),
    ]
    body = pa.BufferOutputStream()
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    pyarrow.csv.write_csv(pa.table(columns, names=HEADER.split(",")), body, options)
    return f"{code}.csv", NOTICE + HEADER + body.getvalue().to_pybytes().decode()


def measure(name: str, rows: int, script: str, *paths: Path) -> tuple[float, float]:
    """Seconds on the clock and of CPU. Memory and CPU are sampled 50 times a second."""
    start = time.perf_counter()
    process = psutil.Popen([sys.executable, "-c", script, *map(str, paths)], stdout=subprocess.PIPE)
    peak = cpu = 0.0
    while process.poll() is None:
        peak, cpu = max(peak, process.memory_info().rss), sum(process.cpu_times()[:2])
        time.sleep(0.02)
    seconds = time.perf_counter() - start
    if process.stdout.read().strip() != str(rows).encode():
        sys.exit(f"{name} did not read all {rows:,} rows.")
    print(f"{name:<28}{seconds:7.1f} s{cpu:7.1f} s of CPU{peak / 2**30:7.2f} GiB")
    return seconds, cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--stocks", type=int, default=5000)
    parser.add_argument("--days", type=int, default=2400)
    size = parser.parse_args()
    rows = size.stocks * size.days
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        for number in range(size.stocks):
            name, text = stock_file(number, size.days)
            for encoding in ("gbk", "utf-8"):
                (root / encoding).mkdir(exist_ok=True)
                (root / encoding / name).write_bytes(text.encode(encoding))
        print(f"{size.stocks:,} synthetic files, {rows:,} rows, {psutil.cpu_count()} cores")
        theirs = measure("DuckDB read_csv, UTF-8", rows, DUCKDB, root / "utf-8")
        ours = measure("factormart, GBK", rows, FACTORMART, root / "gbk", root / "cache")
        measure("factormart, nothing changed", rows, FACTORMART, root / "gbk", root / "cache")
    print(f"Ratio: {ours[0] / theirs[0]:.2f} on the clock, {ours[1] / theirs[1]:.2f} in CPU time")


if __name__ == "__main__":
    main()
