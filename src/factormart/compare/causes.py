"""What in our own data may explain a disagreement."""

from typing import Any

import duckdb

from factormart.compare.agreement import Agreement
from factormart.i18n import tr
from factormart.marts import mart_names

GOOD_CORRELATION = 0.9
GOOD_COVERAGE = 0.8


def of_styles(warehouse: duckdb.DuckDBPyConnection, found: Agreement, styles: list[str]) -> list[str]:
    correlations = found.by_factor["correlation"].filter(styles).sort_values(na_position="first")
    weak = correlations.index[~(correlations >= GOOD_CORRELATION)]
    period = [found.days[0].date(), found.days[-1].date()]
    shares = {}
    if "coverage" in mart_names(warehouse):
        query = "select factor, avg(share_by_count) from coverage where trade_date between ? and ? group by factor"
        shares = dict(warehouse.execute(query, period).fetchall())
    return [f"{style}: {cause}" for style in weak for cause in _of_style(warehouse, style, shares)]


def _of_style(warehouse: duckdb.DuckDBPyConnection, style: str, shares: dict[str, float]) -> list[str]:
    rows = warehouse.execute(
        """
        select factor, weight / sum(weight) over (), missing_inputs, notes from factor_catalog
        where style = $1 or factor = $1 order by weight desc nulls last, factor
        """,
        [style],
    ).fetchall()
    causes = []
    if absent := [
        (name, weight or 0, inputs) for name, weight, inputs, _ in rows if inputs and name != style
    ]:
        names, weights, inputs = zip(*absent, strict=True)
        message = (
            tr("it lacks {descriptors} ({weight:.0%} of its weight), as the input has no analyst forecasts.")
            if all(needed.startswith("estimates") for needed in inputs)
            else tr("it lacks {descriptors} ({weight:.0%} of its weight), as the input has no {inputs}.")
        )
        listed = "; ".join(dict.fromkeys(inputs))
        causes.append(message.format(descriptors=", ".join(names), weight=sum(weights), inputs=listed))
    sparse = [
        f"{name} {shares[name]:.0%}"
        for name, _, inputs, _ in rows
        if not inputs and shares.get(name) is not None and shares[name] < GOOD_COVERAGE
    ]
    if sparse:
        causes.append(tr("only part of our stocks have a value: {shares}.", shares=", ".join(sparse)))
    if any("methodology" in (notes or "").lower() for *_, notes in rows):
        causes.append(tr("it has two published definitions. Try the other value of the setting methodology."))
    return causes


def of_universe(warehouse: duckdb.DuckDBPyConnection, found: Agreement) -> list[str]:
    """Returns do not show a vendor's stocks, so the user must judge this one."""
    if found.by_factor["correlation"].median() >= GOOD_CORRELATION:
        return []
    query = "select avg(universe_size) from market_returns where trade_date between ? and ?"
    [(stocks,)] = warehouse.execute(query, [found.days[0].date(), found.days[-1].date()]).fetchall()
    return [
        tr(
            "Our regression has {stocks:,.0f} stocks on an average day. If the vendor's has other stocks or "
            "industries, every factor's return differs.",
            stocks=stocks,
        )
    ]


def of_stock(warehouse: duckdb.DuckDBPyConnection, stock: Any) -> str:
    """`stock` is a row of `Agreement.largest_gaps`."""
    causes = [
        cause
        for cause, holds in (
            (tr("ours is filled in"), stock.is_filled is True),
            (tr("suspended"), not stock.is_trading),
            (tr("outside our universe"), stock.is_trading and not stock.in_universe),
        )
        if holds
    ]
    if "data_issues" in mart_names(warehouse):
        # A fault stays in the windows of the price descriptors for about two years.
        issues = warehouse.execute(
            """
            select distinct issue from data_issues
            where security_id = $1 and coalesce(issue_date between $2 - interval 2 year and $2, true) order by issue
            """,
            [stock.security_id, stock.trade_date.date()],
        ).fetchall()
        causes += [issue for (issue,) in issues]
    return ", ".join(causes)
