"""Superset's own Python environment. Its libraries are older than factormart's, so the two cannot share one."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from factormart.errors import UserError

FILES = Path(__file__).with_name("superset")
REQUIREMENTS, CONSTRAINTS = FILES / "requirements.txt", FILES / "constraints.txt"
PYTHONS = ("3.12", "3.11")
TRACKING_PIXEL = re.compile(rb"https://[\w.]*scarf\.sh/pixel/")


def prepared(folder: Path) -> Path:
    """The environment's Python, installed first if need be."""
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / "installed"
    wanted = hashlib.sha256(REQUIREMENTS.read_bytes() + CONSTRAINTS.read_bytes()).hexdigest()
    if not (python.exists() and stamp.exists() and stamp.read_text(encoding="utf-8") == wanted):
        if folder.exists() and any(folder.iterdir()) and not (folder / "pyvenv.cfg").exists():
            raise UserError(f"{folder} is not a Python environment. Move it, or give another --home.")
        base = _base_python()
        print(f"Installing Apache Superset from your package index into {folder} (once; about 1 GB).")
        _install(base, folder, python)
        mend_pages(next(folder.glob("**/site-packages/superset/static")))
        stamp.write_text(wanted, encoding="utf-8")
    return python


def mend_pages(static: Path) -> None:
    """Removes the tracking pixel, for which Superset has no setting once its pages are built."""
    for script in static.glob("assets/*.js"):
        text, count = TRACKING_PIXEL.subn(b"data:,", script.read_bytes())
        if count:
            # uv links each file to its cache, which must stay as it is.
            script.unlink()
            script.write_bytes(text)
    # Every page asks for this file, which the package lacks.
    (static / "service-worker.js").touch()


def _base_python() -> str:
    if "{}.{}".format(*sys.version_info) in PYTHONS:
        return sys.executable
    for version in PYTHONS:
        if found := shutil.which(f"python{version}"):
            return found
    raise UserError(f"Superset needs Python {' or '.join(PYTHONS)}. Put one on PATH as python{PYTHONS[0]}.")


def _install(base: str, folder: Path, python: Path) -> None:
    # By name, from their folder: both installers would split a path at its spaces.
    packages = ["--quiet", "--requirement", REQUIREMENTS.name, "--constraint", CONSTRAINTS.name]
    uv = shutil.which("uv", path=os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()]))
    installer = (
        [uv, "pip", "install", "--python", str(python)] if uv else [str(python), "-m", "pip", "install"]
    )
    for command in (
        [base, "-m", "venv", "--clear", str(folder), *["--without-pip"] * bool(uv)],
        installer + packages,
    ):
        if subprocess.run(command, cwd=FILES, check=False).returncode:
            raise UserError("Superset could not be installed: see the lines above. Run the command again.")
