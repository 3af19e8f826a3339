"""What can be tested without Superset. in_browser.py has the rest."""

import io
import socket
import zipfile

import duckdb
import pytest
import yaml

from factormart.cli import main
from factormart.dashboard import bundle, environment, targets
from factormart.dashboard.charts import DATASETS, TABS
from factormart.marts import open_warehouse


def test_every_chart_has_numbers_on_the_demo(demo_db):
    with open_warehouse(demo_db) as warehouse:
        for chart in bundle.CHARTS:
            columns = ", ".join([*chart.by.split(), *(measure.sql for measure in chart.measures)])
            rows = warehouse.sql(f"select {columns} from ({DATASETS[chart.dataset].sql}) group by all")
            counts = rows.aggregate("count(columns(*))").fetchall()[0]
            assert chart.dataset == "issues" or all(counts[len(chart.by.split()) :] or counts), chart.title


def test_every_filter_finds_its_column():
    for tab in TABS:
        for name in [tab.choice.dataset, *(chart.dataset for chart in tab.charts if chart.is_filtered)]:
            assert tab.choice.column in DATASETS[name].keys.split(), (tab.title, name)


@pytest.mark.parametrize(
    "url", ["quant:hush@127.0.0.1/db?sslmode=require", "quant@127.0.0.1/db?password=hush"]
)
def test_an_export_holds_no_password(url, tmp_path):
    assert main(["dashboard", "--db", f"postgresql://{url}", "--export", str(tmp_path / "out.zip")]) == 0
    with zipfile.ZipFile(io.BytesIO((tmp_path / "out.zip").read_bytes())) as archive:
        texts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert not any("hush" in text for text in texts.values())
    uri = yaml.safe_load(texts["factormart/databases/factormart.yaml"])["sqlalchemy_uri"]
    assert uri.startswith(f"postgresql://quant:{targets.MASKED_PASSWORD}@127.0.0.1/db")


def test_mistakes_are_told_before_anything_is_installed(small_db, tmp_path, capsys):
    partial = tmp_path / "partial.duckdb"
    with duckdb.connect(str(partial)) as connection:
        connection.execute("create schema main_state; create table main_state.change_log (model text)")
        connection.execute("create table build_info as select 1")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        for database, cause in (
            (tmp_path / "none", "no warehouse"),
            (partial, "lacks"),
            (small_db, "in use"),
        ):
            assert (
                main(["dashboard", "--db", str(database), "--port", port, "--home", str(tmp_path / "home")])
                == 1
            )
            assert cause in capsys.readouterr().err
    assert not (tmp_path / "home").exists()


def test_the_tracking_pixel_goes_and_a_linked_copy_stays(tmp_path):
    (tmp_path / "assets").mkdir()
    original = "src=`https://example.gateway.scarf.sh/pixel/1`"
    (tmp_path / "cached.js").write_text(original, encoding="utf-8")
    (tmp_path / "assets" / "menu.js").hardlink_to(tmp_path / "cached.js")
    environment.mend_pages(tmp_path)
    assert (tmp_path / "assets" / "menu.js").read_text(encoding="utf-8") == "src=`data:,1`"
    assert (tmp_path / "cached.js").read_text(encoding="utf-8") == original
