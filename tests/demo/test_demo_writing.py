"""`demo-data` writes what `generate_market` gives, and never replaces a user's data."""

import argparse
import subprocess
import sys
from pathlib import Path

import pyarrow.csv
import pyarrow.parquet
import pytest

from factormart.demo import command, generate_market, market, write_market
from factormart.errors import UserError


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def read(path, schema):
    if path.suffix == ".parquet":
        return pyarrow.parquet.read_table(path)
    return pyarrow.csv.read_csv(path, convert_options=pyarrow.csv.ConvertOptions(column_types=schema))


@pytest.mark.parametrize("file_format", ["parquet", "csv"])
def test_files_hold_the_generated_tables(tmp_path, monkeypatch, file_format):
    monkeypatch.setattr(market, "BLOCK_STOCKS", 15)
    folder = tmp_path / "演示 it's [new]" / "data"
    write_market(folder, 40, 30, seed=3, file_format=file_format)
    tables = generate_market(40, 30, seed=3).tables
    assert set(contents(folder)) == {"SYNTHETIC.txt", *(f"{name}.{file_format}" for name in tables)}
    for name, table in tables.items():
        assert read(folder / f"{name}.{file_format}", table.schema).equals(table), name


def test_the_command_writes_a_labelled_market(tmp_path, capsys):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    assert (
        command.run(parser.parse_args([str(tmp_path), "--stocks", "5", "--days", "30", "--seed", "2"])) == 0
    )
    assert "synthetic" in capsys.readouterr().out
    label = (tmp_path / "SYNTHETIC.txt").read_text(encoding="utf-8")
    assert "synthetic" in label
    assert "stocks: 5\ndays: 30\nseed: 2\n" in label
    assert pyarrow.parquet.read_metadata(tmp_path / "securities.parquet").num_rows == 5


def test_the_flags_load_no_heavy_library():
    code = "import sys, factormart.demo.command; sys.exit(bool({'numpy', 'pyarrow'} & set(sys.modules)))"
    source = Path(command.__file__).parents[2]
    assert subprocess.run([sys.executable, "-c", code], cwd=source, check=False).returncode == 0


def test_rewriting_leaves_no_stale_file_and_keeps_other_files(tmp_path):
    used, fresh = tmp_path / "used", tmp_path / "fresh"
    write_market(used, 6, 20, file_format="csv")
    (used / ".daily.csv.demo-partial").write_bytes(b"left by a run that was killed")
    others = {"notes.md": b"mine", "factormart.duckdb": b"built from the demo"}
    for name, data in others.items():
        (used / name).write_bytes(data)
    write_market(used, 5, 10)
    write_market(fresh, 5, 10)
    assert contents(used) == contents(fresh) | others


@pytest.mark.parametrize(
    "name", ["prices.csv", "DAILY.CSV.GZ", "prices/2024.parquet", "行情.xlsx", "my.duckdb"]
)
def test_a_folder_of_other_data_is_refused(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_bytes(b"mine")
    with pytest.raises(UserError, match=name):
        write_market(tmp_path, 5, 10)
    assert contents(tmp_path) == {name: b"mine"}


@pytest.mark.parametrize("name", ["prices.parquet", "holdings.csv"])
def test_data_put_into_a_demo_folder_is_kept(tmp_path, name):
    write_market(tmp_path, 5, 10)
    (tmp_path / name).write_bytes(b"mine")
    before = contents(tmp_path)
    with pytest.raises(UserError, match=name):
        write_market(tmp_path, 5, 10, seed=1)
    assert contents(tmp_path) == before


def test_a_failed_write_leaves_the_earlier_market(tmp_path, monkeypatch):
    write_market(tmp_path, 5, 10)
    before = contents(tmp_path)

    def fill_the_disk(*arguments):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(pyarrow.parquet.ParquetWriter, "write_table", fill_the_disk)
    with pytest.raises(UserError, match="No space left"):
        write_market(tmp_path, 6, 10)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"stocks": 0}, "at least 1 stock"),
        ({"days": 0}, "1 to 12,600"),
        ({"days": 10**7}, "1 to 12,600"),
        ({"seed": -1}, "0 or more"),
        ({"file_format": "xlsx"}, "csv, parquet"),
        ({"layout": "other"}, "no layout 'other'"),
    ],
)
def test_a_bad_call_writes_nothing(tmp_path, arguments, message):
    with pytest.raises(UserError, match=message):
        write_market(tmp_path / "new", **arguments)
    assert not (tmp_path / "new").exists()


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "data").write_bytes(b"mine")
    with pytest.raises(UserError, match="needs a folder"):
        write_market(tmp_path / "data", 5, 10)
