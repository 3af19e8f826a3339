"""Mistakes in the call give a few plain lines."""

import re

import pytest

from factormart import __version__, settings
from factormart.cli import main
from support.warehouse import REPOSITORY, factormart


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("metodology=2012", "Did you mean methodology?"),
        ("methodology=2011", "Known values: 2013, 2012"),
        ("beta_window=abc", "whole number"),
        ("beta_window=0", "positive"),
        ("beta_window=20", "beta_min_observations (63) cannot be above beta_window"),
        ("risk_free_rate=4", "between"),
        ("clip_mads=nan", "must be a number"),
        ("memory_limit=lots", "such as 4GB"),
        ("memory_limit=10MB", "at least 1GB"),
        ("beta_index={{ 1 }}", "template"),
        ("methodology", "NAME=VALUE"),
    ],
)
def test_a_bad_setting_is_refused(assignment, message, tmp_path, capsys):
    assert main(["build", "--db", str(tmp_path / "w.duckdb"), "--set", assignment]) == 1
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_file_that_is_no_database_is_left_alone(tmp_path, capsys):
    notes = tmp_path / "notes.txt"
    notes.write_text("precious notes", encoding="utf-8")
    assert main(["build", "--data", str(tmp_path), "--db", str(notes)]) == 1
    assert "not a DuckDB database" in capsys.readouterr().err
    assert notes.read_text(encoding="utf-8") == "precious notes"


@pytest.mark.parametrize("command", ["build", "report"])
def test_a_url_for_the_warehouse_is_refused_without_its_password(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main([command, "--db", "postgresql://me:secret@127.0.0.1/marts"]) == 1
    message = capsys.readouterr().err
    assert ("not a database URL" in message, "secret" in message, list(tmp_path.iterdir())) == (
        True,
        False,
        [],
    )


def test_a_mistake_found_by_dbt_is_plain_too(small_data, tmp_path):
    result = factormart("build", "--data", small_data, "--db", tmp_path / "w.duckdb", "--select", "+exposure")
    assert result.returncode == 1
    assert "matches no model" in result.stderr
    assert "Traceback" not in result.stderr
    assert not (tmp_path / "w.duckdb").exists()


def test_every_setting_is_documented_and_the_versions_agree():
    page = (REPOSITORY / "docs" / "settings.md").read_text(encoding="utf-8")
    assert [name for name in settings.defaults(REPOSITORY) if f"`{name}`" not in page] == []
    project = (REPOSITORY / "dbt_project.yml").read_text(encoding="utf-8")
    assert re.search(r'^version: "(.*)"', project, re.MULTILINE)[1] == __version__
