"""Every test here runs under the guard, and waits on a clock that takes no time."""

import os
import subprocess
import sys
from dataclasses import dataclass

import pyarrow.parquet as pq
import pytest

from factormart.cli import main
from factormart.demo import generate_market
from factormart.fetch import calls
from fetch.mocks import guard
from fetch.mocks.baostock import BaostockMock
from fetch.mocks.eastmoney import EastmoneyMock, ShenwanMock
from fetch.mocks.market import free_tables, tushare_tables
from fetch.mocks.serving import DROP, Clock
from fetch.mocks.tushare import TOKEN, TushareMock
from support.warehouse import REPOSITORY, environment


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    guard.install(monkeypatch)
    monkeypatch.setenv("TUSHARE_TOKEN", TOKEN)
    monkeypatch.setattr(calls, "time", Clock())
    return calls.time


@dataclass
class Result:
    code: int
    output: str


class Downloads:
    """Runs `factormart fetch` into one folder, always with the mocks' addresses."""

    def __init__(self, folder, capsys, *arguments):
        self.folder, self._capsys = folder, capsys
        self._arguments = ["fetch", *arguments, "--to", folder]
        self.printed = ""

    def attempt(self, *arguments):
        code = main(list(map(str, [*self._arguments, *arguments])))
        output = "".join(self._capsys.readouterr())
        self.printed += output
        return Result(code, output)

    def run(self, *arguments):
        result = self.attempt(*arguments)
        assert result.code == 0, result.output
        return result.output

    def run_and_kill(self, mock, is_last, *arguments):
        """In a process of its own, which dies while it waits for the first request that `is_last`."""

        def kill(request, number):
            if is_last(request):
                process.kill()
                return DROP
            return None

        ports = ",".join(map(str, guard.PORTS))
        command = [sys.executable, "-m", guard.__name__, ports, *self._arguments, *arguments]
        path = os.pathsep.join(str(REPOSITORY / folder) for folder in ("src", "tests"))
        mock.fault = kill
        process = subprocess.Popen(
            [*map(str, command), "--calls-per-minute", "1000000"],
            env=environment(PYTHONPATH=path),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        self.printed += process.communicate(timeout=300)[0]
        mock.fault = lambda request, number: None
        assert process.returncode != 0
        assert "Error" not in self.printed

    def files(self, table=""):
        """Those that a build would see."""
        return sorted(path for path in (self.folder / table).rglob("*.parquet") if ".fetch" not in path.parts)

    def rows(self, table, *columns):
        rows = [row for path in self.files(table) for row in pq.ParquetFile(path).read().to_pylist()]
        return sorted((tuple(row[column] for column in columns) for row in rows), key=repr)


@pytest.fixture(scope="session")
def tiny():
    """A synthetic market that ends on 2025-12-31."""
    return generate_market(stocks=12, days=30, seed=3).tables


@pytest.fixture(scope="session")
def tiny_tushare(tiny):
    return tushare_tables(tiny)


@pytest.fixture(scope="session")
def tiny_free(tiny):
    return free_tables(tiny)


@pytest.fixture
def served(tiny_tushare, tiny_free):
    """What the servers hold. A module may serve another market."""
    return tiny_tushare, *tiny_free


@pytest.fixture
def tushare(served, clock):
    with TushareMock(served[0], clock) as mock:
        yield mock


@pytest.fixture
def baostock(served):
    with BaostockMock(served[1]) as mock:
        yield mock


@pytest.fixture
def eastmoney(served):
    with EastmoneyMock(served[2]) as mock:
        yield mock


@pytest.fixture
def shenwan(served):
    with ShenwanMock(served[3]) as mock:
        yield mock


@pytest.fixture
def from_tushare(tmp_path, capsys, tushare):
    return Downloads(tmp_path / "the 数据 [o'f] a=b", capsys, "tushare", "--api-url", tushare.url)


@pytest.fixture
def from_free(tmp_path, capsys, baostock, eastmoney, shenwan):
    addresses = ["--baostock-address", baostock.address, "--eastmoney-url", eastmoney.url]
    return Downloads(
        tmp_path / "the 数据 [o'f] a=b", capsys, "free", *addresses, "--shenwan-url", shenwan.url
    )
