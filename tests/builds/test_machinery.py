"""The parts that make a build quick, and that small builds do not reach."""

import shutil
import time
from threading import Event

import pandas as pd
import pytest

from factormart import demo, settings
from factormart.demo import write_market
from factormart.engine import inputs, runner, user_cache
from factormart.engine.dbt_run import Dbt
from factormart.engine.refresh.model import Model
from factormart.ingest import read_inputs
from support.markets import read_market, write_tables
from support.warehouse import REPOSITORY, assert_same_rows, build, factormart, steps_of


def test_a_parse_from_another_install_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr(user_cache, "user_cache_path", lambda name: tmp_path / "cache")
    parse = tmp_path / "partial_parse.msgpack"
    with user_cache.cached_parse(tmp_path, "old install"):
        parse.write_bytes(b"seeds of the old install")
    with user_cache.cached_parse(tmp_path, "new install"):
        assert not parse.exists()
    with user_cache.cached_parse(tmp_path, "old install"):
        assert parse.read_bytes() == b"seeds of the old install"


def test_a_change_is_announced_only_when_the_input_has_one(small_data, tmp_path):
    data, changed = shutil.copytree(small_data, tmp_path / "data"), Event()

    def announces():
        changed.clear()
        read_inputs(str(data), tmp_path / "cache", on_change=changed.set)
        return changed.is_set()

    assert [announces(), announces()] == [True, False]
    prices = data / "prices.parquet"
    pd.read_parquet(prices).iloc[1:].to_parquet(prices)
    assert [announces(), announces()] == [True, False]


def test_the_demo_market_is_written_again_only_if_a_file_of_it_changed(tmp_path, monkeypatch):
    written = []

    def write(folder):
        written.append(folder)
        write_market(folder, stocks=10, days=10)

    monkeypatch.setattr(demo, "write_market", write)
    chosen = settings.defaults(REPOSITORY)
    first = inputs.land(None, tmp_path, chosen)
    assert (inputs.land(None, tmp_path, chosen), len(written)) == (first, 1)
    (written[0] / "prices.parquet").unlink()
    inputs.land(None, tmp_path, chosen)
    assert len(written) == 2


def test_a_slow_disk_does_not_start_dbt_for_nothing(small_data, small_db, tmp_path, monkeypatch):
    database, land = shutil.copy(small_db, tmp_path / "slow.duckdb"), inputs.land
    build(small_data, database)
    monkeypatch.setattr(inputs, "land", lambda *arguments: time.sleep(1) or land(*arguments))
    monkeypatch.setattr(Dbt, "parse", lambda *_: pytest.fail("dbt started"))
    assert runner.build(runner.Request(str(small_data), database)).startswith("Nothing new")


def test_a_plan_is_run_without_dbt_until_a_query_gets_another_answer(small_data, tmp_path):
    database, options = (
        tmp_path / "w.duckdb",
        ("--select", "+int_beta_index_days", "--set", "beta_index=SYNTHETIC_INDEX"),
    )
    build(small_data, tmp_path / "first.duckdb", *options)
    build(small_data, database, *options)
    assert "dbt" not in steps_of(database)
    for table in ("main_seeds.factor_definitions", "factor_catalog", "main_intermediate.int_beta_index_days"):
        assert assert_same_rows(database, tmp_path / "first.duckdb", table)

    tables = read_market(small_data)
    tables["index_prices"]["index_id"] = "RENAMED"
    result = factormart(
        "build", "--data", write_tables(tmp_path / "data", tables), "--db", database, *options
    )
    assert (result.returncode, "Known indexes: RENAMED" in result.stderr) == (1, True)
    assert "Traceback" not in result.stderr
    assert assert_same_rows(database, tmp_path / "first.duckdb", "main_staging.stg_index_prices")


@pytest.mark.parametrize(("code", "parents"), [("from __dbt__cte__vendor", ["its_input"]), ("select 1", [])])
def test_a_connector_that_is_not_compiled_in_makes_nothing_out_of_date(code, parents):
    def node(name, kind, *above):
        config = {"materialized": kind, "meta": {}, "persist_docs": {}, "contract": {"enforced": False}}
        return dict.fromkeys(("name", "alias", "relation_name", "schema", "description"), name) | {
            "config": config,
            "depends_on": {"nodes": above},
            **{"resource_type": "model", "language": "sql", "columns": {}, "fqn": []},
        }

    stored = ["its_input", "model.factormart.int_calendar", "model.factormart.int_securities"]
    nodes = {name: node(name, "compared_by_date") for name in stored}
    nodes["vendor"] = node("vendor", "ephemeral", "its_input")
    staged = Model.of(node("staged", "compared_by_date", "vendor"), code, {"nodes": nodes})
    assert [parent.name for parent in staged.parents] == parents
