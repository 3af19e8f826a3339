import json
import re

import duckdb
import pandas as pd
import pytest

from factormart.cli import main
from factormart.marts import mart_names
from support.warehouse import query

SECTIONS = ["factors", "portfolios", "stocks", "alphas", "model", "data"]
MARKUP = "</script><!--<img src=x onerror=alert(1)><b>万科</b>&amp;'\"%{y}{{7*7}}"


def report(database, out):
    assert main(["report", "--db", str(database), "--out", str(out)]) == 0
    return out


def copy_marts(source, target, selection):
    """A warehouse of plain tables, each the result of `selection`."""
    with duckdb.connect(str(source), read_only=True) as connection:
        names = [name for name in mart_names(connection) if not name.endswith("_long")]
    with duckdb.connect(str(target)) as connection:
        connection.execute(f"attach '{source}' as built (read_only)")
        connection.execute(
            "create schema main_state; create table main_state.change_log as from built.main_state.change_log"
        )
        for name in set(names) - {"descriptors", "exposures", "specific_returns", "alpha_factors"}:
            columns = connection.execute(f"describe built.{name}").fetchall()
            sql = selection(name, [column[0] for column in columns if column[1] == "VARCHAR"])
            connection.execute(f"create table {name} as {sql}")
    return target


def card(page, title):
    return page.locator("figure:visible", has=page.get_by_role("heading", name=title, exact=True))


def table(page, title):
    cells = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    headings, *rows = card(page, title).locator("tr").evaluate_all(cells)
    return pd.DataFrame(rows, columns=headings).set_index(headings[0])


def number(text):
    return float(re.sub("[%,]", "", text.replace("−", "-"))) / (100 if "%" in text else 1)


def traces(page, title):
    drawn = card(page, title).locator(".chart").evaluate("chart => chart.data.map(t => [t.name, t.x, t.y])")
    return {name: (x, y) for name, x, y in drawn}


@pytest.fixture(scope="module")
def demo_report(demo_db, tmp_path_factory):
    return report(demo_db, tmp_path_factory.mktemp("report") / "晨 报" / "report.html")


@pytest.fixture(scope="module")
def page(opened, demo_report):
    with opened(demo_report) as page:
        yield page


def test_every_section_has_its_charts_drawn(page):
    assert page.locator("section").evaluate_all("all => all.map(one => one.id)") == SECTIONS
    for section in set(SECTIONS) - {"stocks"}:
        charts = page.locator(f"#{section} .chart:visible").all()
        assert charts, section
        for chart in charts:
            assert chart.locator(".js-line, .point, .hm image").count(), section
    needs = [text for text in page.locator(".notice:visible").all_inner_texts() if "Needs" in text]
    assert all("Needs a signals table" in text for text in needs), "the demo market lacks only signals"


def test_the_page_says_what_it_is(page):
    assert page.title().startswith("SYNTHETIC")
    assert page.locator("#synthetic").is_visible()
    assert "independent of MSCI" in page.locator("footer").inner_text()


def test_period_returns_and_the_cumulative_chart_equal_the_mart(page, demo_db):
    returns = query(demo_db, "from factor_returns where factor = 'size'").set_index("trade_date")
    returns = returns["factor_return"].sort_index()
    last = returns.index[-1]
    starts = {
        "Day": returns.index[-2],
        "Month": last - pd.DateOffset(months=1),
        "Year": last - pd.DateOffset(years=1),
    }
    starts["YTD"] = pd.Timestamp(last.year - 1, 12, 31)
    shown = table(page, "Country and styles").loc["Size"]
    for period, start in starts.items():
        assert number(shown[period]) == pytest.approx(returns[returns.index > start].sum(), abs=5.1e-5), (
            period
        )
    for button, expected in (("All", returns.sum()), ("1Y", returns[returns.index > starts["Year"]].sum())):
        card(page, "Cumulative style returns").get_by_role("button", name=button).click()
        assert traces(page, "Cumulative style returns")["Size"][1][-1] == pytest.approx(expected, abs=1e-5)


def test_a_heading_sorts_its_table(page):
    card(page, "Industries").get_by_role("button", name="Month").click()
    months = list(table(page, "Industries")["Month"].map(number))
    assert months == sorted(months, reverse=True)
    assert months[0] > 0 > months[-1]


def test_the_search_shows_a_stocks_exposures(page, demo_db):
    stock = query(demo_db, "from latest_exposures order by market_cap limit 1").iloc[0]
    for typed in (stock["security_id"].lower(), f" {stock['name']} "):
        page.fill("#search", "no such stock")
        assert not page.locator("#stock").is_visible()
        page.fill("#search", typed)
        shown = table(page, f"{stock['security_id']} {stock['name']}")
        assert number(shown.loc["Size", "Exposure"]) == pytest.approx(stock["size"], abs=0.0051)
        assert number(shown.loc["Beta", "Exposure"]) == pytest.approx(stock["beta"], abs=0.0051)
        assert shown.loc["Size", "Percentile"] == "0"


def test_choosing_an_alpha_draws_its_ic(page, demo_db):
    page.locator("#alphas select").select_option(label="Momentum")
    page.settle()
    ics = query(demo_db, "from factor_ic where factor = 'momentum' and horizon_months = 1 order by month_end")
    assert traces(page, "Rank IC")["Monthly"][1] == pytest.approx(list(ics["rank_ic"]), abs=1e-4)
    shown = table(page, "Does the factor work?").loc["Momentum", "Rank IC"]
    assert number(shown) == pytest.approx(ics["rank_ic"].mean(), abs=5.1e-4)


def test_a_portfolios_risk_and_return_add_up_to_the_marts(page, demo_db):
    mine = "where portfolio_id = 'SYNTHETIC_VALUE'"
    risk = query(demo_db, f"from portfolio_risk {mine} order by trade_date").iloc[-1]
    shown = table(page, "Risk by source").map(number)
    assert list(shown.loc["Total"]) == pytest.approx([risk["total_risk"], risk["tracking_error"]], abs=5.1e-5)
    assert list(shown.drop("Total").sum()) == pytest.approx(list(shown.loc["Total"]), abs=5e-4)

    page.get_by_label("Attribution of").first.select_option(label="Return")
    page.settle()
    daily = query(
        demo_db, f"select trade_date, sum(contribution) as day from portfolio_attribution {mine} group by 1"
    )
    compounded = (1 + daily.set_index("trade_date")["day"].sort_index()).cumprod() - 1
    assert number(table(page, "Return by source").loc["Total", "All"]) == pytest.approx(
        compounded.iloc[-1], abs=5.1e-5
    )
    days, totals = traces(page, "Return so far, compounded")["Total"]
    assert totals == pytest.approx(list(compounded[pd.to_datetime(days)]), abs=4e-4)
    assert pd.Timestamp(days[-1]) == compounded.index[-1]


def test_brinson_effects_equal_the_mart(page, demo_db):
    last = query(demo_db, "from portfolio_brinson qualify trade_date = max(trade_date) over ()")
    expected = last[["linked_allocation", "linked_selection", "linked_interaction"]].sum()
    shown = table(page, "Active return by industry").map(number)
    assert list(shown.loc["Total"]) == pytest.approx([*expected, expected.sum()], abs=5.1e-5)
    drawn = traces(page, "Allocation and selection so far")
    assert drawn["Selection"][1][-1] == pytest.approx(expected["linked_selection"], abs=1e-4)


def test_a_backtests_page_shows_its_files(opened, demo_db, tmp_path):
    strategy = {"name": MARKUP, "signal": "accruals", "benchmark": "SYNTHETIC_INDEX", "start": "2025-10-01"}
    strategy |= {"limits": {"tracking_error": 0.02, "turnover": 0.001}, "costs": {"buy": 0.001}}
    (tmp_path / "strategy.yml").write_text(json.dumps(strategy), encoding="utf-8")
    assert (
        main(["backtest", str(tmp_path / "strategy.yml"), "--db", str(demo_db), "--out", str(tmp_path)]) == 0
    )
    returns = pd.read_csv(tmp_path / "returns.csv")
    own = (1 - returns["cost"][0]) * (1 + returns["portfolio_return"][1:]).prod()
    benchmark = (1 + returns["benchmark_return"][1:]).prod()
    with opened(tmp_path / "report.html") as page:
        assert page.title().startswith("SYNTHETIC")
        assert MARKUP in page.locator("h1").text_content()
        assert "Market impact" in page.locator("main").inner_text()
        growth = traces(page, "Growth of 1")
        assert [growth[name][1][-1] for name in growth] == pytest.approx([own, benchmark], abs=1e-5)
        by_factor = table(page, "Return by factor")["Contribution"].map(number)
        assert by_factor["Total"] == pytest.approx(own - benchmark, abs=5.1e-5)
        assert by_factor.drop("Total").sum() == pytest.approx(by_factor["Total"], abs=5e-4)
        assert "turnover" in set(table(page, "Limits relaxed")["Limit"])


def test_a_whole_market_with_many_portfolios_is_under_10_mb(demo_db, tmp_path):
    def multiplied(name, text_columns):
        column, copies = ("security_id", 20) if name == "latest_exposures" else ("portfolio_id", 26)
        if column not in text_columns or name == "portfolio_holdings":
            return f"from built.{name}"
        # Enough days to fill each portfolio's charts.
        rows = f"(from built.{name} where trade_date > '2025-06-01')"
        return f"select rows.* replace ({column} || copy as {column}) from {rows} as rows, range({copies}) as t (copy)"

    database = copy_marts(demo_db, tmp_path / "many.duckdb", multiplied)
    assert len(query(database, "from latest_exposures")) > 5000
    out = report(database, tmp_path / "report.html")
    assert "first 50 of 52" in out.read_text(encoding="utf-8")
    assert out.stat().st_size < 10e6


def test_a_phone_needs_no_sideways_scrolling(page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 390")
    widths = page.locator(".chart:visible").evaluate_all("all => all.map(chart => chart.layout.width)")
    page.set_viewport_size({"width": 1366, "height": 800})
    assert min(widths) > 300


def test_names_from_the_input_stay_text(opened, demo_db, tmp_path):
    def with_markup(name, text_columns):
        changed = {
            column: "true"
            for column in text_columns
            if column in ("name", "industry", "portfolio_id", "detail")
        }
        changed |= {"factor": "factor_type = 'industry'"} if "factor_type" in text_columns else {}
        changed |= {"name_en": "true"} if "name_en" in text_columns else {}
        replaced = [
            f"if({when}, $${MARKUP}$$ || {column}, {column}) as {column}" for column, when in changed.items()
        ]
        return f"select * {'replace (' + ', '.join(replaced) + ')' if replaced else ''} from built.{name}"

    database = copy_marts(demo_db, tmp_path / "names.duckdb", with_markup)
    with opened(report(database, tmp_path / "report.html")) as page:
        assert table(page, "Industries").index.str.startswith(MARKUP).all()
        page.fill("#search", "万科")
        assert MARKUP in page.locator("#stock-name").text_content()
        assert page.locator("#portfolios option").first.text_content().startswith(MARKUP)
        for title in ("Cumulative style returns", "Factor correlations"):
            chart = card(page, title).locator(".chart")
            chart.locator(".nsewdrag").hover(position={"x": 8, "y": 45}, force=True)
            chart.locator(".hoverlayer text").first.wait_for(state="attached")
            assert MARKUP in chart.locator(".hoverlayer").text_content()
        assert page.locator("main img").count() == 0


def test_marts_with_no_rows_say_what_they_need(opened, demo_db, tmp_path):
    database = copy_marts(demo_db, tmp_path / "empty.duckdb", lambda name, _: f"from built.{name} limit 0")
    with opened(report(database, tmp_path / "report.html")) as page:
        for section in SECTIONS:
            assert "Needs " in page.locator(f"#{section}").inner_text()
        assert "synthetic" not in page.locator("body").inner_text().lower()


def test_any_mart_may_be_missing(demo_db, tmp_path):
    def a_few_rows(name, _):
        return f"from built.{name} limit 50"

    database = copy_marts(demo_db, tmp_path / "part.duckdb", a_few_rows)
    told = set()
    for name in query(database, "show tables")["name"]:
        with duckdb.connect(str(database)) as connection:
            connection.execute(f"alter table {name} rename to hidden")
        if f"Needs the table {name}," in report(database, tmp_path / "report.html").read_text(
            encoding="utf-8"
        ):
            told.add(name)
        with duckdb.connect(str(database)) as connection:
            connection.execute(f"alter table hidden rename to {name}")
    assert told >= {
        "factor_returns",
        "portfolio_risk",
        "latest_exposures",
        "factor_ic",
        "bias_statistics",
        "coverage",
    }


def test_the_warehouse_is_never_the_output(demo_db, tmp_path, capsys):
    for out in (demo_db, tmp_path):
        assert main(["report", "--db", str(demo_db), "--out", str(out)]) == 1
    assert "not replaced" in capsys.readouterr().err
    assert len(query(demo_db, "from market_returns"))
