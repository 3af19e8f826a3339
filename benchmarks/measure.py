"""Runs a build in a process of its own, and measures it."""

import argparse
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import duckdb

from factormart.paths import work_directory


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu_seconds: float
    peak_gib: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:6.1f} s {self.peak_gib:5.1f} GiB {self.cpu_seconds:5.0f} CPU s"


def size_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--stocks", type=int, default=5000)
    parser.add_argument("--days", type=int, default=2520)
    return parser


def python(*arguments: object, environment: dict[str, str] | None = None) -> Run:
    """Wall time from start to exit, and peak resident memory. Needs Linux or macOS."""
    started = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    with tempfile.TemporaryFile("w+", encoding="utf-8") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        log.seek(0)
        output = log.read()
    if status:
        sys.exit(f"{' '.join(command)} failed:\n{output}")
    peak_gib = usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
    return Run(seconds, usage.ru_utime + usage.ru_stime, peak_gib, output)


def build(data: Path, database: Path, *arguments: str) -> Run:
    return python("-m", "factormart", "build", "--data", data, "--db", database, *arguments)


def forget_inputs(database: Path) -> None:
    """So that the next build checks the input again, as a first one does."""
    shutil.rmtree(work_directory(database), ignore_errors=True)


def write_market(folder: Path, stocks: int, days: int, layout: str = "standard") -> Path:
    print(f"Writing a synthetic market of {stocks:,} stocks by {days:,} days", flush=True)
    python("-m", "factormart", "demo-data", folder, "--stocks", stocks, "--days", days, "--layout", layout)
    return folder


def stock_days(database: Path) -> int:
    with duckdb.connect(str(database), read_only=True) as connection:
        return int(connection.execute("select count(*) from exposures").fetchall()[0][0])


def print_slowest_models(database: Path, at_least: float = 0.5) -> None:
    """Of the last build. Two steps can run at once, so the times overlap."""
    log = (work_directory(database) / "logs" / "steps.log").read_text(encoding="utf-8")
    print("".join(f"    {note}\n" for note in re.findall(r"^[A-Z].*", log, re.MULTILINE)), end="")
    for seconds, name in sorted(re.findall(r"([\d.]+) s  (\w+)", log), key=lambda pair: -float(pair[0])):
        if float(seconds) >= at_least:
            print(f"    {name:<36}{float(seconds):6.1f} s")


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Under TMPDIR. A first, tiny build parses the project and compiles the kernels, once per install."""
    print(f"{platform.platform()}, {os.cpu_count()} cores, DuckDB {duckdb.__version__}")
    with tempfile.TemporaryDirectory(prefix="factormart-bench-") as name:
        folder = Path(name)
        build(write_market(folder / "tiny", 10, 10), folder / "tiny.duckdb", "--select", "+factor_returns")
        yield folder
