"""A backtest on the report's page."""

from typing import Any

import numpy as np
import pandas as pd

from factormart.i18n import language, mark, tr
from factormart.report.blocks import (
    COUNT,
    NUMBER,
    PERCENT,
    SIGNED_PERCENT,
    Block,
    Chart,
    Figures,
    Heading,
    Notice,
    Section,
    Table,
    categories,
    rounded,
    shown,
)
from factormart.report.page import lay_out
from factormart.report.sections.overview import Overview
from factormart.report.sections.portfolios import SOURCES
from factormart.strategies.backtest import COSTS, DAYS_A_YEAR, Backtest, drawdown

FINE_PERCENT = "z.2%"
# Realized tracking error is measured over a quarter.
WINDOW = 63
RULES = {
    "suspended": mark("Suspended"),
    "limit_up": mark("Closed at the upper limit"),
    "limit_down": mark("Closed at the lower limit"),
    "delisted": mark("Delisted"),
}


def render(test: Backtest) -> str:
    sections = [
        Section("returns", tr("Returns"), _returns(test)),
        Section("risk", tr("Risk"), _risk(test)),
        Section("attribution", tr("Attribution"), _attribution(test)),
        Section("trading", tr("Trading"), _trading(test)),
        Section("strategy", tr("Strategy"), _strategy(test)),
    ]
    return lay_out(tr("Backtest"), _overview(test), sections, test.is_synthetic)


def _overview(test: Backtest) -> Overview:
    summary, days, benchmark = test.summary, test.returns.index, test.strategy.benchmark
    extent = tr(
        "{first} to {last}. Rebalances: {count:,}.",
        first=days[0].date(),
        last=days[-1].date(),
        count=test.holdings["trade_date"].nunique(),
    )
    forecast = tr("forecast {risk}", risk=shown(summary["forecast_tracking_error"], PERCENT))
    figures = [(tr("Return"), shown(summary["portfolio_return"], SIGNED_PERCENT), tr("yearly, after costs"))]
    if benchmark:
        against = tr("against {benchmark}", benchmark=benchmark)
        ratio = shown(summary["information_ratio"], NUMBER)
        figures += [
            (tr("Active return"), shown(summary["active_return"], SIGNED_PERCENT), against),
            (tr("Information ratio"), ratio, tr("after costs")),
        ]
    costs = tr("yearly, costing {cost}", cost=shown(summary["cost"], FINE_PERCENT))
    figures += [
        (_risk_title(test), shown(summary["tracking_error"], PERCENT), forecast),
        (tr("Largest drawdown"), shown(summary["max_drawdown"], PERCENT), tr("from a peak")),
        (tr("Turnover"), shown(summary["turnover"], ".0%"), costs),
    ]
    left_out = tr(
        "Market impact, the spread, limits on volume, whole lots, minimum fees, tax on dividends, and the cost of "
        "borrowing. Every order that the rules allow is filled in full at the close. A signal that was chosen with "
        "hindsight, or data that lacks delisted stocks or holds restated figures, flatters the result."
    )
    notices = [Notice(left_out, tr("What this leaves out")), *map(Notice, test.notes)]
    return Overview(test.strategy.name, extent, [Figures(figures), *notices])


def _returns(test: Backtest) -> list[Block]:
    names = {"portfolio_return": tr("Portfolio"), "benchmark_return": tr("Benchmark")}
    days = test.compared[list(names)[: 1 + bool(test.strategy.benchmark)]].rename(columns=names)
    growth = (1 + days).cumprod()
    falls, years = growth.apply(drawdown), (1 + days).groupby(days.index.year).prod() - 1
    if test.strategy.benchmark:
        falls[tr("Against the benchmark")] = drawdown(growth.iloc[:, 0] / growth.iloc[:, 1])
        years[tr("Active")] = years.iloc[:, 0] - years.iloc[:, 1]
    headings = [
        Heading(tr("Calendar year")),
        *(Heading(title, SIGNED_PERCENT, shaded=True) for title in years),
    ]
    note = tr("Total returns, from the close of the first trade. The portfolio's are after costs.")
    return [
        Chart(tr("Growth of 1"), "lines", _lines(growth, percent=False, height=380), note, is_wide=True),
        Chart(tr("Drawdown"), "lines", _lines(falls)),
        Table(
            tr("Return by year"),
            headings,
            list(years.itertuples()),
            tr("The first and last may be part years."),
        ),
    ]


def _risk(test: Backtest) -> list[Block]:
    days = test.compared.iloc[1:]
    realized = days["active_return"].rolling(WINDOW).std() * np.sqrt(DAYS_A_YEAR)
    risks = pd.DataFrame({tr("Forecast"): days["forecast_tracking_error"], tr("Realized"): realized})
    note = tr("Yearly. Realized is over the last {days} trading days.", days=WINDOW)
    styles, industries = (
        _of_type(test, test.exposures, "style"),
        _of_type(test, test.exposures, "industry").fillna(0),
    )
    means = categories(list(styles.columns), {tr("Mean"): styles.mean()})
    extremes = industries.agg(["mean", "min", "max"]).T.sort_values("mean", key=abs, ascending=False)
    headings = [Heading(title, "+z.1%", shaded=True) for title in (tr("Mean"), tr("Lowest"), tr("Highest"))]
    measured = tr("Less the benchmark's, if there is one.")
    return [
        Chart(_risk_title(test), "lines", _lines(risks, fromZero=True), note),
        Chart(tr("Mean style exposures"), "bars", means, measured),
        Chart(tr("Style exposures"), "lines", _lines(styles, percent=False, height=400), measured),
        Table(
            tr("Industry weights"),
            [Heading(tr("Industry")), *headings],
            list(extremes.itertuples()),
            measured,
        ),
    ]


def _attribution(test: Backtest) -> list[Block]:
    parts, total = test.linked_attribution, tr("Total")
    labels = {source: tr(label) for source, label in SOURCES.items()} | {COSTS: tr("Costs")}
    types = test.factors["factor_type"]
    sources = parts.T.groupby(lambda name: types.get(name, name)).sum().T
    sources = sources[[name for name in labels if name in sources and sources[name].abs().max() > 1e-9]]
    rows: list[tuple[str, float]] = []
    for source, value in sources.iloc[-1].items():
        styles = _of_type(test, parts, "style").iloc[-1].sort_values(ascending=False)
        rows += list(styles.items()) if source == "style" else [(labels[source], value)]
    rows.append((total, parts.iloc[-1].sum()))
    history = sources.rename(columns=labels).assign(**{total: parts.sum(axis=1)})
    headings = [Heading(tr("Source")), Heading(tr("Contribution"), SIGNED_PERCENT, shaded=True)]
    note = tr("Compounded over the whole period, less the benchmark's if there is one.")
    return [
        Table(tr("Return by factor"), headings, rows, note, is_ledger=True),
        Chart(tr("Return by source so far"), "lines", _lines(history, emphasis=total, height=440)),
    ]


def _trading(test: Backtest) -> list[Block]:
    turnover = test.returns["turnover"][test.holdings["trade_date"].unique()[1:]].to_frame(tr("Turnover"))
    costs = test.returns["cost"].cumsum().to_frame(tr("Costs"))
    stopped = test.unfilled["weight"].abs().groupby(test.unfilled["reason"]).agg(["size", "sum"])
    stopped = stopped.reindex(list(RULES), fill_value=0).rename(lambda rule: tr(RULES[rule]))
    headings = [
        Heading(tr("Reason")),
        Heading(tr("Orders"), COUNT),
        Heading(tr("Weight, summed"), FINE_PERCENT),
    ]
    left = tr(
        "Delisted holdings: {count:,}, with weights that add up to {weight:z.2%}. Each left at its last price, which a "
        "holder may not have got.",
        count=len(test.delisted),
        weight=test.delisted["weight"].sum(),
    )
    blocks: list[Block] = [
        Chart(
            tr("Turnover"),
            "lines",
            _lines(turnover, fromZero=True),
            tr("One way, at each rebalance but the first."),
        ),
        Chart(tr("Costs so far"), "lines", _lines(costs, fromZero=True), tr("Parts of the capital, summed.")),
        Table(
            tr("Orders not filled"),
            headings,
            list(stopped.itertuples()),
            tr("What could not be spent stayed in cash."),
        ),
    ]
    if test.delisted.empty:
        return [*blocks, Notice(tr("No holding was delisted."))]
    headings = [Heading(tr("Date")), Heading(tr("Stock")), Heading(tr("Weight"), FINE_PERCENT)]
    return [*blocks, Table(tr("Delistings"), headings, _rows(test.delisted), left)]


def _strategy(test: Backtest) -> list[Block]:
    strategy = test.strategy
    keys = ["signal", "score_return", "benchmark", "universe", "rebalance"]
    terms = (
        {key: getattr(strategy, key) for key in keys}
        | vars(strategy.limits)
        | {"costs": vars(strategy.costs)}
    )
    rows = [(key, _written(value)) for key, value in terms.items() if value not in (None, {})]
    blocks: list[Block] = [Table(tr("Terms"), [Heading(tr("Key")), Heading(tr("Value"))], rows)]
    if test.relaxed.empty:
        return [*blocks, Notice(tr("Every limit held at every decision."))]
    headings = [Heading(tr("Date")), Heading(tr("Limit")), Heading(tr("Stock or factor"))]
    headings += [Heading(tr("Asked"), "z.4f"), Heading(tr("Reached"), "z.4f")]
    note = tr("At the day of the decision. Weights then drift, and some orders are not filled.")
    return [*blocks, Table(tr("Limits relaxed"), headings, _rows(test.relaxed), note)]


def _risk_title(test: Backtest) -> str:
    return tr("Tracking error") if test.strategy.benchmark else tr("Total risk")


def _of_type(test: Backtest, columns: pd.DataFrame, factor_type: str) -> pd.DataFrame:
    """The columns that are factors of the type, under their names for people."""
    factors = test.factors[
        (test.factors["factor_type"] == factor_type) & test.factors.index.isin(columns.columns)
    ]
    names = factors[f"name_{language()}"].dropna().to_dict() if factor_type == "style" else {}
    return columns[factors.index].rename(columns=names)


def _lines(days: pd.DataFrame, percent: bool = True, **options: object) -> dict[str, Any]:
    lines = [{"name": name, "y": rounded(values)} for name, values in days.items()]
    return {"x": list(days.index.strftime("%Y-%m-%d")), "series": lines, "percent": percent, **options}


def _rows(log: pd.DataFrame) -> list[tuple]:
    return [(day.date(), *values) for day, *values in log.itertuples(index=False)]


def _written(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {_written(part)}" for key, part in value.items())
    return {"None": "null", "True": "true", "False": "false"}.get(str(value), str(value))
