"""Runs Superset on the loopback address, as a child process."""

import json
import os
import secrets
import socket
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from factormart.dashboard import bundle, environment
from factormart.dashboard.targets import Target
from factormart.errors import UserError
from factormart.i18n import language

HOST = "127.0.0.1"
STOP_SECONDS = 10


@dataclass
class Server:
    address: str
    password_file: Path
    log: Path
    process: subprocess.Popen[str]

    @property
    def dashboard(self) -> str:
        return f"{self.address}/superset/dashboard/{bundle.SLUG}/"

    @property
    def password(self) -> str:
        return self.password_file.read_text(encoding="utf-8").strip()


@contextmanager
def serving(target: Target, home: Path, port: int) -> Iterator[Server]:
    """Port 0 takes a free one."""
    _check_port(port)
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(home / "lock", blocking=False))
        except Timeout:
            raise UserError(f"A dashboard is already running from {home}. Stop it, or give --home.") from None
        python = environment.prepared(home / "environment")
        _generate(home / "secret", 48)
        _generate(home / "password", 15)
        print("Starting Superset. The first start takes a minute or two.")
        log = home / "superset.log"
        process = subprocess.Popen(
            [python, environment.FILES / "serve.py"],
            cwd=home,
            env=_variables(home) | ({"PGPASSWORD": target.password} if target.password else {}),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stack.enter_context(log.open("wb")),
            text=True,
        )
        stack.callback(_stop, process)
        assert process.stdin and process.stdout
        with suppress(BrokenPipeError):
            print(
                json.dumps({"port": port, "files": bundle.files(target, "assets")}),
                file=process.stdin,
                flush=True,
            )
        if not (answer := process.stdout.readline().strip()).isdigit():
            raise UserError(f"Superset did not start. Its log is {log}.")
        yield Server(f"http://{HOST}:{answer}", home / "password", log, process)


def _check_port(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except (OSError, OverflowError):
        raise UserError(f"Port {port} is in use or not allowed. Give another with --port.") from None


def _generate(file: Path, size: int) -> None:
    if not file.exists() or not file.read_bytes().strip():
        file.touch(mode=0o600)
        file.write_text(secrets.token_urlsafe(size), encoding="utf-8")


def _variables(home: Path) -> dict[str, str]:
    """Without the settings of any other Superset, or of our own Python."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("SUPERSET", "FLASK", "PYTHON"))
    }
    return kept | {
        "SUPERSET_HOME": str(home),
        "SUPERSET_CONFIG_PATH": str(environment.FILES / "superset_config.py"),
        "FACTORMART_LANG": language(),
        "PYTHONUTF8": "1",
    }


def _stop(process: subprocess.Popen[str]) -> None:
    process.terminate()
    try:
        process.communicate(timeout=STOP_SECONDS)
    except subprocess.TimeoutExpired:
        process.kill()
        process.communicate()
