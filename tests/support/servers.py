"""Throwaway PostgreSQL and MariaDB servers from Debian's packages, on loopback and a free port.

    with postgres_server() as server:
        engine = sqlalchemy.create_engine(server.url)

Each has one empty database and a user who may do anything in it. Root and ordinary users can start them.
"""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest
import sqlalchemy

HOST = "127.0.0.1"
START_SECONDS = 120


@dataclass(frozen=True)
class Server:
    driver: str
    port: int
    password: str
    user: str = "quant"
    database: str = "market"

    @property
    def url(self):
        return f"{self.driver}://{self.user}:{self.password}@{HOST}:{self.port}/{self.database}"


@contextmanager
def postgres_server():
    versions = sorted(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda path: float(path.parent.name))
    initdb = _program("initdb", "postgresql", *reversed(versions))
    server = Server("postgresql+psycopg", _free_port(), secrets.token_hex(8), database="postgres")
    with _home("postgres") as (home, account):
        (home / "password").write_text(server.password, encoding="utf-8")
        (home / "password").chmod(0o644)
        setup = ["--auth=scram-sha-256", "--pwfile=password", "--encoding=UTF8", "--no-locale", "--no-sync"]
        _run([initdb, "--pgdata=data", f"--username={server.user}", *setup], home, account)
        command = [initdb.resolve().with_name("postgres"), "-D", "data", "-h", HOST, "-p", str(server.port)]
        command += ["-c", "unix_socket_directories=", "-c", "fsync=off"]
        # SIGINT is PostgreSQL's fast shutdown: it does not wait for clients.
        with _serving(command, server, home, account, signal.SIGINT):
            yield server


@contextmanager
def mariadb_server():
    daemon = _program("mariadbd", "mariadb-server", "/usr/sbin")
    install = _program("mariadb-install-db", "mariadb-server")
    server = Server("mysql+pymysql", _free_port(), secrets.token_hex(8))
    with _home("mysql") as (home, account):
        options = ["--no-defaults", f"--datadir={home / 'data'}", "--innodb-log-file-size=8M"]
        _run([install, *options, "--skip-test-db", "--skip-name-resolve"], home, account)
        (home / "start.sql").write_text(
            f"create database {server.database} character set utf8mb4;\n"
            f"create user {server.user}@'{HOST}' identified by '{server.password}';\n"
            f"grant all on *.* to {server.user}@'{HOST}' with grant option;\n",
            encoding="utf-8",
        )
        (home / "start.sql").chmod(0o644)
        options += [f"--bind-address={HOST}", f"--port={server.port}", "--skip-name-resolve"]
        options += [f"--socket={home / 'socket'}", f"--init-file={home / 'start.sql'}"]
        with _serving([daemon, *options], server, home, account, signal.SIGTERM):
            yield server


def _program(name, package, *folders):
    if sys.platform != "linux":
        pytest.skip(f"the test server is started from the Debian package {package}")
    found = shutil.which(name, path=os.pathsep.join([*map(str, folders), os.environ.get("PATH", "")]))
    if found:
        return Path(found)
    reason = f"{name} is not installed (Debian package {package})"
    return pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)


def _free_port():
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        return probe.getsockname()[1]


@contextmanager
def _home(service_user):
    """A temporary folder, and the arguments that run a process as its owner. Neither server runs as root."""
    with tempfile.TemporaryDirectory(prefix="factormart-") as folder:
        account = {}
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            import pwd

            entry = pwd.getpwnam(service_user)
            os.chown(folder, entry.pw_uid, entry.pw_gid)
            account = {"user": entry.pw_uid, "group": entry.pw_gid, "extra_groups": []}
        yield Path(folder), account


def _run(command, home, account):
    done = subprocess.run(command, cwd=home, capture_output=True, text=True, check=False, **account)
    if done.returncode:
        pytest.fail(f"{command[0]} failed:\n{done.stdout}{done.stderr}")


@contextmanager
def _serving(command, server, home, account, stop_signal):
    log = home / "server.log"
    with log.open("wb") as output:
        process = subprocess.Popen(command, cwd=home, stdout=output, stderr=output, **account)
    try:
        deadline = time.monotonic() + START_SECONDS
        while not _answers(server):
            if process.poll() is not None or time.monotonic() > deadline:
                pytest.fail(f"{command[0]} did not start:\n{log.read_text('utf-8', 'replace')}")
            time.sleep(0.1)
        yield
    finally:
        process.send_signal(stop_signal)
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _answers(server):
    engine = sqlalchemy.create_engine(server.url, poolclass=sqlalchemy.NullPool)
    try:
        engine.connect().close()
    except sqlalchemy.exc.OperationalError:
        return False
    return True
