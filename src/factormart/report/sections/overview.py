"""The top of the page: the day, the extent of the data and the headline numbers."""

from dataclasses import dataclass

from factormart.i18n import tr
from factormart.report.blocks import COUNT, PERCENT, SIGNED_PERCENT, Block, Figures, shown
from factormart.report.reader import Reader


@dataclass
class Overview:
    day: str
    extent: str
    blocks: list[Block]


def read(reader: Reader) -> Overview:
    built = ""
    if reader.has_rows("build_info"):
        built = tr(
            "Built {time:%Y-%m-%d %H:%M} UTC.", time=reader.value("select max(built_at) from build_info")
        )
    if not reader.has_rows("market_returns"):
        return Overview("", built, [])
    days, first, last, market_return, universe_size = reader.rows("""
        select count(*), min(trade_date), max(trade_date),
            arg_max_null(market_return, trade_date), arg_max_null(universe_size, trade_date)
        from market_returns
    """)[0]
    figures = [(tr("Market, last day"), shown(market_return, SIGNED_PERCENT), tr("cap-weighted"))]
    if reader.is_built("factor_returns"):
        styles = reader.rows(
            "select factor, factor_return from factor_returns where trade_date = ? and factor_type = 'style' "
            "order by factor_return",
            last,
        )
        for title, (factor, value) in zip(
            (tr("Best style"), tr("Worst style")), styles[-1:] + styles[:1], strict=False
        ):
            figures.append((title, shown(value, SIGNED_PERCENT), reader.label(factor)))
    if reader.has_rows("regression_stats"):
        query = "select max(r_squared) filter (trade_date = ?), avg(r_squared) from regression_stats"
        latest, mean = reader.rows(query, last)[0]
        figures.append(
            (tr("R², last day"), shown(latest, PERCENT), tr("{mean} on average", mean=shown(mean, PERCENT)))
        )
    figures.append((tr("Stocks"), shown(universe_size, COUNT), tr("in the estimation universe")))
    if reader.is_built("data_issues"):
        findings = reader.value("select count(*) from data_issues")
        figures.append((tr("Data findings"), shown(findings, COUNT), tr("over the whole history")))
    extent = tr("CNE5 model, {days:,} trading days from {first}.", days=days, first=first)
    return Overview(str(last), f"{extent} {built}", [Figures(figures)])
