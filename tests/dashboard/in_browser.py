"""The dashboard in Chromium. `make test-dashboard` runs this, and installs Superset the first time."""

import json
import os
import shutil
import sys
from pathlib import Path

import duckdb
import pytest

from benchmarks.browser import visiting
from factormart.cli import main
from factormart.dashboard import bundle, targets
from factormart.dashboard.charts import TABS
from factormart.dashboard.server import serving
from factormart.i18n import speaking
from support.servers import postgres_server
from support.warehouse import query

HOME = Path(os.environ.get("SUPERSET_TEST_HOME") or Path(sys.prefix, "superset"))
SCHEMA = "factors"
RETURNS, STOCK = TABS[:2]


@pytest.fixture(scope="module")
def published(a_shares_db):
    with postgres_server() as server:
        assert main(["publish", "--db", str(a_shares_db), "--to", server.url, "--schema", SCHEMA]) == 0
        yield server


def assert_all_is_shown(visit, server, database):
    for tab in TABS:
        visit.open(tab)
        for chart in tab.charts:
            values = [
                value
                for row in visit.rows(chart)
                for value in list(row.values())[len(chart.by.split()) - 1 :]
            ]
            assert any(values), chart.title
    assert visit.errors == []
    assert [url for url in visit.addresses if not url.startswith((server.address, "data:", "blob:"))] == []

    sums = query(
        database,
        "select factor, sum(factor_return) as total from factor_returns where factor_type = 'style' group by all",
    )
    drawn = visit.rows(RETURNS.charts[0])[-1]
    assert [drawn[factor] for factor in sums["factor"]] == pytest.approx(list(sums["total"]))
    assert_shows_stock(visit, query(database, "from latest_exposures order by security_id limit 1").iloc[0])


def assert_shows_stock(visit, stock):
    drawn = dict(row.values() for row in visit.rows(STOCK.charts[2]))
    assert {"size", "beta"} <= set(drawn)
    assert drawn == pytest.approx(stock[list(drawn)].to_dict())


def test_on_duckdb_with_a_stock_chosen(a_shares_db):
    with serving(targets.checked(str(a_shares_db), None), HOME, 0) as server, visiting(server) as visit:
        assert_all_is_shown(visit, server, a_shares_db)
        assert server.password_file.stat().st_mode & 0o077 == 0
        stock = query(a_shares_db, "from latest_exposures order by market_cap desc limit 1").iloc[0]
        visit.open(STOCK)
        visit.choose(STOCK, stock["security_id"])
        assert_shows_stock(visit, stock)
        assert visit.errors == []


def test_on_postgres_in_chinese(a_shares_db, published):
    target = targets.checked(published.url, SCHEMA)
    with speaking("zh"), serving(target, HOME, 0) as server, visiting(server) as visit:
        assert_all_is_shown(visit, server, a_shares_db)
    for kept in (server.log, HOME / "superset.db"):
        assert published.password.encode() not in kept.read_bytes()
        assert server.password.encode() not in kept.read_bytes()


def test_the_export_imports_in_one_step(a_shares_db, published):
    archive = bundle.archive(targets.for_export(published.url, SCHEMA))
    with serving(targets.checked(str(a_shares_db), None), HOME, 0) as server, visiting(server) as visit:
        visit.open(RETURNS)
        visit.page.goto("about:blank")
        api, client = f"{server.address}/api/v1", visit.page.request
        headers = {"X-CSRFToken": client.get(f"{api}/security/csrf_token/").json()["result"]}
        (HOME / "bundle.done").unlink()
        for kind in ("dashboard", "chart", "dataset", "database"):
            for number in client.get(f"{api}/{kind}/?q=(page_size:100)").json()["ids"]:
                assert client.delete(f"{api}/{kind}/{number}", headers=headers).ok
        form = {
            "formData": {"name": "factormart.zip", "mimeType": "application/zip", "buffer": archive},
            "passwords": json.dumps({"databases/factormart.yaml": published.password}),
        }
        answer = client.post(f"{api}/dashboard/import/", headers=headers, multipart=form)
        assert answer.ok, answer.text()
        visit.errors.clear()
        visit.page.goto(server.dashboard)
        assert_all_is_shown(visit, server, a_shares_db)


def test_a_warehouse_with_no_portfolio_still_opens(small_db, tmp_path):
    database = shutil.copy(small_db, tmp_path / "我的 仓库.duckdb")
    with duckdb.connect(str(database)) as connection:
        connection.execute(
            "alter table portfolio_risk rename to old_risk; create view portfolio_risk as from old_risk limit 0"
        )
    with serving(targets.checked(str(database), None), HOME, 0) as server, visiting(server) as visit:
        visit.open(RETURNS)
        visit.open(STOCK)
        assert visit.page.get_by_text("SYNTHETIC, not real prices").is_visible()
        assert visit.errors == []
