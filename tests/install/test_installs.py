"""The wheel, the git URL and the dbt package, each in an empty folder with an awkward name."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from support.warehouse import REPOSITORY, environment, query

FOLDER = "我的 因子's folder"


def run(*command, cwd, **variables):
    """With no path to the checkout, so that only what was installed can be imported."""
    variables = {name: value for name, value in environment(**variables).items() if name != "PYTHONPATH"}
    result = subprocess.run(
        list(map(str, command)), cwd=cwd, env=variables, capture_output=True, encoding="utf-8"
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def python_and_packages(folder):
    locations = {"base": folder, "platbase": folder}
    packages, scripts = (Path(sysconfig.get_path(kind, "venv", locations)) for kind in ("purelib", "scripts"))
    return scripts / Path(sys.executable).name, packages


def install(requirement, folder):
    """Into a new environment that borrows this one's dependencies. Returns its Python and site-packages."""
    venv.create(folder)
    python, packages = python_and_packages(folder)
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-deps",
        "--no-compile",
        requirement,
        cwd=folder,
    )
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")
    return python, packages


def files_in(folder):
    return {
        path: path.stat().st_mtime_ns
        for path in folder.rglob("*")
        if path.is_file() and path.suffix != ".pyc"
    }


@pytest.fixture(scope="module")
def git_url(once):
    """The working tree, committed to a repository of its own."""

    def make(folder):
        listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=REPOSITORY)
        for name in filter(lambda name: (REPOSITORY / name).is_file(), listed.split("\0")):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(REPOSITORY / name, folder / name)
        identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
        for command in (("init", "-b", "main"), ("add", "."), (*identity, "commit", "-m", "test")):
            run("git", *command, cwd=folder)

    return once("factormart.git", make).as_uri()


@pytest.fixture(scope="module")
def installed_from_git(git_url, once):
    return python_and_packages(once("from git", lambda folder: install(f"git+{git_url}", folder)))


def build_in_an_empty_folder(python, packages, folder, *selection):
    folder.mkdir()
    command, before = shutil.which("factormart", path=python.parent), files_in(packages)
    run(command, "demo-data", "行情 data", "--stocks", 15, "--days", 90, "--format", "csv", cwd=folder)
    assert "15 stocks" in run(command, "build", "--data", "行情 data", *selection, cwd=folder)
    assert query(folder / "factormart.duckdb", "select count(size) from latest_exposures").iloc[0, 0] >= 10
    run(command, "report", "--out", "报告.html", cwd=folder)
    assert files_in(packages) == before
    assert {path.name for path in folder.iterdir()} == {
        "行情 data",
        "factormart.duckdb",
        ".factormart.duckdb.work",
        "报告.html",
    }


@pytest.mark.long
def test_wheel(tmp_path):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, REPOSITORY, cwd=tmp_path)
    python, packages = install(next(tmp_path.glob("*.whl")), tmp_path / "环境 one")
    build_in_an_empty_folder(python, packages, tmp_path / FOLDER)


def test_git_url(installed_from_git, tmp_path):
    build_in_an_empty_folder(*installed_from_git, tmp_path / FOLDER, "--select", "+latest_exposures")


@pytest.mark.long
def test_dbt_package_as_the_manual_sets_it_up(git_url, installed_from_git, small_data, tmp_path):
    project = tmp_path / FOLDER
    page = (REPOSITORY / "docs" / "install.md").read_text(encoding="utf-8")
    files = re.findall(r"^`(\S+)`:\n\n```\w+\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    assert len(files) == 4
    for name, text in files:
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        (project / name).write_text(text.replace("REPOSITORY_URL", git_url), encoding="utf-8")
    dbt = (installed_from_git[0], "-m", "dbt.cli.main")
    run(*dbt, "deps", cwd=project)
    own_var = ("--vars", "{my_own_var: 1}")
    run(*dbt, "build", *own_var, cwd=project, FACTORMART_DATA=os.fspath(small_data))
    database = project / "research.duckdb"
    scores = query(database, "select stddev(turnover_score) as spread from turnover_scores where in_universe")
    assert scores.spread[0] == pytest.approx(1, abs=0.05)
    assert '"methodology": 2012' in query(database, "select settings from build_info").settings[0]

    run(*dbt, "docs", "generate", *own_var, cwd=project)
    assert "model.factormart.exposures" in (project / "target" / "catalog.json").read_text(encoding="utf-8")
