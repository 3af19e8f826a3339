import json
import os
import shutil
from pathlib import Path

import duckdb
import pyarrow.dataset
import pyarrow.parquet
import pytest
from filelock import FileLock

from factormart.publish import folder as folder_target
from factormart.publish.swap import Swap
from support.published import SMALL_TABLES, in_folder, in_warehouse, publish_and_die

needs_links = pytest.mark.skipif(os.name == "nt", reason="Windows renames folders instead")


@pytest.fixture(params=["links", "renames"])
def folder(request, tmp_path, monkeypatch):
    """Each test runs with symbolic links, and as on a file system that has no links of any kind."""

    def unsupported(*_):
        raise OSError("not supported")

    if request.param == "renames":
        monkeypatch.setattr(Path, "symlink_to", unsupported)
        monkeypatch.setattr(Path, "hardlink_to", unsupported)
    return tmp_path / "共享 o'folder"


def files(folder, table="exposures"):
    return {
        path.parent.name: (path.name, path.stat().st_mtime_ns) for path in (folder / table).rglob("*.parquet")
    }


def test_first_publish_equals_the_marts(warehouse, folder):
    assert "synthetic" in warehouse.publish(folder)
    assert in_folder(folder) == in_warehouse(warehouse.path)
    assert {path.name for path in folder.iterdir()} == {".factormart", *SMALL_TABLES}
    assert set(files(folder)) == {"year=2022", "year=2023", "year=2024"}
    dataset = pyarrow.dataset.dataset(folder / "exposures", partitioning="hive")
    assert dataset.to_table(filter=pyarrow.dataset.field("year") == 2024).num_rows == 6
    stored = pyarrow.parquet.read_metadata(dataset.files[0]).metadata
    assert stored[b"description"].decode() == "Each stock's 风格, 100% of them."
    assert json.loads(stored[b"columns"])["size"] == "Log of market cap."


def test_a_new_day_rewrites_its_year_alone(warehouse, folder):
    warehouse.publish(folder)
    before = files(folder)
    warehouse.add_day()
    warehouse.publish(folder)
    assert in_folder(folder) == in_warehouse(warehouse.path)
    assert [year for year in before if files(folder)[year] != before[year]] == ["year=2024"]
    # No second copy is left for a search of the whole folder to find.
    assert len([name for _, _, names in os.walk(folder) for name in names if "exposures" in name]) == 3


def test_the_same_rows_in_another_order_are_not_sent(warehouse, folder):
    warehouse.publish(folder)
    warehouse.change("create or replace table market_returns as from market_returns order by trade_date desc")
    assert "Nothing to send" in warehouse.publish(folder)
    assert "4 changed" in warehouse.publish(folder, "--full-refresh")


@pytest.mark.parametrize(
    "change",
    [
        "update exposures set size = nextafter(size, 1) where trade_date = '2022-12-30' and industry = '银行'",
        "update exposures set size = beta, beta = size where trade_date = '2023-06-01'",
        "update exposures set industry = null where industry = ''",
        "delete from exposures where year(trade_date) = 2023",
        "delete from exposures",
        "alter table exposures add column growth double",
    ],
)
def test_any_change_arrives(warehouse, folder, change):
    warehouse.publish(folder)
    warehouse.change(change)
    warehouse.publish(folder)
    assert in_folder(folder) == in_warehouse(warehouse.path)


def test_a_damaged_or_missing_file_is_written_again(warehouse, folder):
    warehouse.publish(folder)
    first, second, _ = (folder / "exposures").rglob("*.parquet")
    first.write_bytes(b"PAR1")
    second.unlink()
    warehouse.publish(folder)
    assert in_folder(folder) == in_warehouse(warehouse.path)


def test_users_files_stay_also_when_their_table_goes(warehouse, folder):
    warehouse.publish(folder)
    shutil.copytree(folder / "exposures", folder / "exposures_backup")
    theirs = ["notes.txt", "exposures/year=2024/notes.txt", "market_returns/mine/a.parquet"]
    for name in theirs:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(name, encoding="utf-8")
    warehouse.add_day()
    warehouse.change("drop table market_returns")
    assert "market_returns is not in this warehouse" in warehouse.publish(folder)
    assert [(folder / name).read_text(encoding="utf-8") for name in theirs] == theirs
    assert set(files(folder, "market_returns")) == {"mine"}
    assert len(files(folder, "exposures_backup")) == 3
    assert "Nothing to send" in warehouse.publish(folder)


def test_a_users_folder_under_our_name_stops_the_publish(warehouse, folder):
    (folder / "exposures").mkdir(parents=True)
    (folder / "exposures" / "data.parquet").write_bytes(b"theirs")
    assert "not made by factormart" in warehouse.publish(folder, status=1)
    assert [path.read_bytes() for path in folder.rglob("*.parquet")] == [b"theirs"]


def test_a_copy_of_the_folder_with_its_links_resolved_takes_updates(warehouse, folder, tmp_path):
    warehouse.publish(folder)
    copy = shutil.copytree(folder, tmp_path / "copy")
    warehouse.add_day()
    warehouse.publish(copy)
    assert in_folder(copy) == in_warehouse(warehouse.path)


def test_a_failed_write_leaves_the_old_data(warehouse, folder, monkeypatch):
    warehouse.publish(folder)
    old, write = in_folder(folder), folder_target._write

    def full_disk(mart, *rest):
        if mart.name == "market_returns":
            raise duckdb.IOException("No space left on device")
        write(mart, *rest)

    monkeypatch.setattr(folder_target, "_write", full_disk)
    warehouse.add_day()
    assert "No space left" in warehouse.publish(folder, status=1)
    assert in_folder(folder) == old


@pytest.mark.parametrize("failing_rename", [1, 2, 3, 4])
def test_a_file_held_open_on_windows_leaves_the_old_data(warehouse, tmp_path, monkeypatch, failing_rename):
    monkeypatch.setattr(Swap, "_link_next", lambda _: False)
    folder, rename, calls = tmp_path / "out", Path.rename, iter(range(1, 99))
    warehouse.publish(folder)
    old = in_folder(folder)

    def refused(source, target):
        if next(calls) == failing_rename:
            raise PermissionError(13, "Access is denied", str(source))
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", refused)
    warehouse.add_day()
    assert "old data stands" in warehouse.publish(folder, status=1)
    assert in_folder(folder) == old


@needs_links
def test_a_kill_leaves_all_old_or_all_new_and_the_next_publish_recovers(warehouse, tmp_path):
    folder = tmp_path / "out"
    warehouse.publish(folder)
    old = in_folder(folder)
    warehouse.add_day()
    for point in [("factormart.publish.folder", "_write", 2), ("pathlib.Path", "replace", 1)]:
        publish_and_die(warehouse.path, folder, at=point)
        assert in_folder(folder) == old
    publish_and_die(warehouse.path, folder, at=("factormart.publish.swap.Swap", "tidy", 2))
    assert in_folder(folder) == in_warehouse(warehouse.path)
    warehouse.publish(folder)
    assert len(list((folder / ".factormart").glob("tables-*"))) == 1


def test_a_kill_between_renames_is_mended_by_the_next_publish(warehouse, tmp_path):
    warehouse.publish(tmp_path / "linked")
    folder = shutil.copytree(tmp_path / "linked", tmp_path / "plain")
    warehouse.add_day()
    publish_and_die(warehouse.path, folder, at=("pathlib.Path", "rename", 4))
    warehouse.publish(folder)
    assert in_folder(folder) == in_warehouse(warehouse.path)


def test_the_second_of_two_publishes_stops(warehouse, folder):
    warehouse.publish(folder)
    with FileLock(folder / ".factormart" / "publish.lock"):
        assert "Another publish" in warehouse.publish(folder, status=1)


def test_bad_calls_get_plain_errors(warehouse, tmp_path):
    assert "is a file" in warehouse.publish(warehouse.path, status=1)
    assert "is empty" in warehouse.publish("", status=1)
    assert "for PostgreSQL" in warehouse.publish(tmp_path, "--schema", "x", status=1)
    warehouse.change("drop schema main_state cascade")
    assert "no factormart tables" in warehouse.publish(tmp_path / "out", status=1)
    warehouse.path.write_text("a,b", encoding="utf-8")
    assert "not a DuckDB database" in warehouse.publish(tmp_path / "out", status=1)
    warehouse.path.unlink()
    assert "no warehouse" in warehouse.publish(tmp_path / "out", status=1)
    assert not list(tmp_path.iterdir())


def test_the_input_folder_is_no_target(warehouse, tmp_path):
    warehouse.change(f"alter table build_info add input_location varchar default '{tmp_path / 'data'}'")
    assert "is in the input" in warehouse.publish(tmp_path / "data" / "factors", status=1)
    assert not (tmp_path / "data").exists()
