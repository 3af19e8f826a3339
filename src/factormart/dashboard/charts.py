"""What the dashboard shows. Its SQL must run on both DuckDB and PostgreSQL, and lists no factor."""

from dataclasses import dataclass
from typing import Literal

from factormart.i18n import mark

PERCENT, FINE_PERCENT, NUMBER, FINE, COUNT = ".1%", ".2%", ".2f", ".3f", ",d"
DAY, WEEK, MONTH = "P1D", "P1W", "P1M"
DATES = ("trade_date", "month_end", "issue_date")
LAST_DAY = "(select max(trade_date) from market_returns)"


@dataclass(frozen=True)
class Dataset:
    """`keys` are the columns to group and filter by, `numbers` those to measure. `rows` follows `from`."""

    keys: str
    numbers: str
    rows: str

    @property
    def sql(self) -> str:
        return f"select {', '.join(self.keys.split() + self.numbers.split())} from {self.rows}"


def _on_last_day(table: str) -> str:
    days = "select portfolio_id, max(trade_date) as trade_date from portfolio_risk group by portfolio_id"
    return f"{table} inner join ({days}) as last_days using (portfolio_id, trade_date)"


DATASETS = {
    "styles": Dataset(
        "trade_date factor", "factor_return t_stat", "factor_returns where factor_type = 'style'"
    ),
    "industries": Dataset(
        "trade_date industry",
        "factor_return",
        "(select *, factor as industry from factor_returns where factor_type = 'industry') as industries",
    ),
    "regressions": Dataset("trade_date", "r_squared adjusted_r_squared", "regression_stats"),
    "stocks": Dataset("security_id name industry", "market_cap", "latest_exposures"),
    "exposures": Dataset("security_id trade_date factor", "value", "exposures_long"),
    "last_exposures": Dataset("security_id factor", "value", f"exposures_long where trade_date = {LAST_DAY}"),
    "specific_risk": Dataset("security_id trade_date", "specific_risk", "specific_risk"),
    "factor_summary": Dataset(
        "factor kind",
        "month_count mean_rank_ic rank_ic_t_stat mean_neutral_rank_ic top_minus_bottom coverage",
        "factor_summary where month_count > 0",
    ),
    "factor_ic": Dataset("factor month_end", "rank_ic neutral_rank_ic", "factor_ic where horizon_months = 1"),
    "quantiles": Dataset("factor month_end quantile", "mean_return", "factor_quantile_returns"),
    "portfolio_risk": Dataset(
        "portfolio_id trade_date", "total_risk factor_risk specific_risk tracking_error", "portfolio_risk"
    ),
    "portfolio_exposures": Dataset(
        "portfolio_id factor",
        "exposure active_exposure",
        f"{_on_last_day('portfolio_exposures')} where factor_type = 'style'",
    ),
    "risk_contributions": Dataset(
        "portfolio_id factor_type",
        "risk_contribution tracking_error_contribution",
        _on_last_day("portfolio_risk_contributions"),
    ),
    "attribution": Dataset(
        "portfolio_id trade_date factor_type", "linked_contribution", "portfolio_attribution"
    ),
    "style_attribution": Dataset(
        "portfolio_id factor",
        "linked_contribution",
        f"{_on_last_day('portfolio_attribution')} where factor_type = 'style'",
    ),
    "style_coverage": Dataset(
        "trade_date factor",
        "share_by_count",
        "coverage where factor in (select factor from factor_catalog where kind = 'style')",
    ),
    "last_coverage": Dataset(
        "factor missing_inputs", "share_by_count share_by_cap", f"coverage where trade_date = {LAST_DAY}"
    ),
    "market": Dataset("trade_date", "universe_size", "market_returns"),
    "issues": Dataset("table_name issue security_id issue_date detail action", "", "data_issues"),
    "build": Dataset(
        "data trade_date",
        "",
        f"""(
            select case when is_synthetic then 'SYNTHETIC, not real prices' else input_location end as data,
                {LAST_DAY} as trade_date
            from build_info order by built_at desc limit 1
        ) as last_build""",
    ),
}


@dataclass(frozen=True)
class Measure:
    title: str
    sql: str
    form: str = NUMBER


@dataclass(frozen=True)
class Chart:
    """`by` are the keys: a line's or a bar's axis and then its series, or a table's first columns."""

    title: str
    kind: Literal["line", "bar", "table"]
    dataset: str
    by: str
    measures: tuple[Measure, ...]
    # Of the page's twelve columns. Charts fill one row after another.
    width: int = 6
    height: int = 52
    grain: str = DAY
    is_cumulative: bool = False
    is_lowest_first: bool = False
    is_filtered: bool = True


@dataclass(frozen=True)
class Choice:
    """A filter on `column`, whose values `dataset` lists. One that is `single` always has a value."""

    title: str
    dataset: str
    column: str
    is_single: bool = True


@dataclass(frozen=True)
class Tab:
    title: str
    choice: Choice
    charts: list[Chart]


def _mean(title: str, column: str, form: str = NUMBER) -> Measure:
    return Measure(title, f"avg({column})", form)


def _sum(title: str, column: str, form: str = PERCENT) -> Measure:
    return Measure(title, f"sum({column})", form)


RETURN = _sum(mark("Return"), "factor_return")
EXPOSURE = _mean(mark("Exposure"), "value")
CONTRIBUTION = _sum(mark("Contribution"), "linked_contribution")
SPECIFIC_RISK = _mean(mark("Specific risk"), "specific_risk", PERCENT)
SHARE_OF_STOCKS = _mean(mark("Share of stocks"), "share_by_count", PERCENT)
FINDINGS = Measure(mark("Findings"), "count(*)", COUNT)

ABOVE_TABS = Chart(mark("The data and its last day"), "table", "build", "data trade_date", (), 12, 17)
# A table of charts reads best with one or a few lines for each.
# fmt: off
TABS = [
    Tab(
        mark("Factor returns"),
        Choice(mark("Style"), "styles", "factor", is_single=False),
        [
            Chart(
                mark("Style returns, summed by week"), "line", "styles", "trade_date factor", (RETURN,), 7,
                grain=WEEK, is_cumulative=True,
            ),
            Chart(
                mark("Styles in the period"), "table", "styles", "factor",
                (
                    Measure(mark("Yearly return"), "252 * avg(factor_return)", PERCENT),
                    Measure(mark("Volatility"), "sqrt(252) * stddev_samp(factor_return)", PERCENT),
                    Measure(mark("Days with |t| > 2"), "avg(case when abs(t_stat) > 2 then 1.0 else 0.0 end)", PERCENT),
                ),
                5,
            ),
            Chart(mark("Industry returns, summed"), "bar", "industries", "industry", (RETURN,), 7, is_filtered=False),
            Chart(
                mark("Share of returns explained, by month"), "line", "regressions", "trade_date",
                (_mean("R²", "r_squared", PERCENT), _mean(mark("Adjusted R²"), "adjusted_r_squared", PERCENT)),
                5, grain=MONTH, is_filtered=False,
            ),
        ],
    ),
    Tab(
        mark("A stock"),
        Choice(mark("Stock"), "stocks", "security_id"),
        [
            Chart(
                mark("The stock"), "table", "stocks", "security_id name industry",
                (_mean(mark("Market cap"), "market_cap", ",.0f"),), 12, 19,
            ),
            Chart(mark("Exposures, by month"), "line", "exposures", "trade_date factor", (EXPOSURE,), 7, grain=MONTH),
            Chart(mark("Exposures on the last day"), "bar", "last_exposures", "factor", (EXPOSURE,), 5),
            Chart(mark("Specific risk, yearly"), "line", "specific_risk", "trade_date", (SPECIFIC_RISK,), 12, 36),
        ],
    ),
    Tab(
        mark("Factor tests"),
        Choice(mark("Factor"), "factor_summary", "factor"),
        [
            Chart(
                mark("Rank IC with next month's return, summed"), "line", "factor_ic", "month_end",
                (_sum(mark("Rank IC"), "rank_ic", NUMBER), _sum(mark("Neutral rank IC"), "neutral_rank_ic", NUMBER)),
                is_cumulative=True,
            ),
            Chart(
                mark("Next month's return, by quantile"), "bar", "quantiles", "quantile",
                (_mean(mark("Return"), "mean_return", FINE_PERCENT),),
            ),
            Chart(
                mark("All factors, over the whole history"), "table", "factor_summary", "factor kind",
                (
                    _mean(mark("Rank IC"), "mean_rank_ic", FINE),
                    _mean(mark("t-statistic"), "rank_ic_t_stat"),
                    _mean(mark("Neutral rank IC"), "mean_neutral_rank_ic", FINE),
                    _mean(mark("Top less bottom"), "top_minus_bottom", FINE_PERCENT),
                    _mean(mark("Coverage"), "coverage", PERCENT),
                    _mean(mark("Months"), "month_count", COUNT),
                ),
                12, 70, is_filtered=False,
            ),
        ],
    ),
    Tab(
        mark("Portfolios"),
        Choice(mark("Portfolio"), "portfolio_risk", "portfolio_id"),
        [
            Chart(
                mark("Forecast risk, yearly"), "line", "portfolio_risk", "trade_date",
                (
                    _mean(mark("Total risk"), "total_risk", PERCENT),
                    _mean(mark("Factor risk"), "factor_risk", PERCENT),
                    SPECIFIC_RISK,
                    _mean(mark("Tracking error"), "tracking_error", PERCENT),
                ),
            ),
            Chart(
                mark("Return since the first day, by source"), "line", "attribution", "trade_date factor_type",
                (CONTRIBUTION,),
            ),
            Chart(
                mark("Style exposures on the last day"), "bar", "portfolio_exposures", "factor",
                (_mean(mark("Exposure"), "exposure"), _mean(mark("Active exposure"), "active_exposure")), 4,
            ),
            Chart(
                mark("Risk on the last day, by source"), "bar", "risk_contributions", "factor_type",
                (
                    _sum(mark("Total risk"), "risk_contribution"),
                    _sum(mark("Tracking error"), "tracking_error_contribution"),
                ),
                4,
            ),
            Chart(
                mark("Return since the first day, by style"), "bar", "style_attribution", "factor", (CONTRIBUTION,), 4
            ),
        ],
    ),
    Tab(
        mark("Data health"),
        Choice(mark("Kind of finding"), "issues", "issue", is_single=False),
        [
            Chart(
                mark("Stocks with a value of their own, by month"), "line", "style_coverage", "trade_date factor",
                (SHARE_OF_STOCKS,), grain=MONTH, is_filtered=False,
            ),
            Chart(
                mark("Coverage on the last day"), "table", "last_coverage", "factor missing_inputs",
                (SHARE_OF_STOCKS, _mean(mark("Share of market cap"), "share_by_cap", PERCENT)),
                is_lowest_first=True, is_filtered=False,
            ),
            Chart(
                mark("Stocks in the estimation universe"), "line", "market", "trade_date",
                (_mean(mark("Stocks"), "universe_size", COUNT),), is_filtered=False,
            ),
            Chart(mark("Findings, by kind"), "table", "issues", "table_name issue", (FINDINGS,)),
            Chart(mark("Latest findings"), "table", "issues", "issue_date security_id issue detail action", (), 12),
        ],
    ),
]
# fmt: on
