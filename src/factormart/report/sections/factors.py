"""Factor returns: cumulative, over the last day, month and year, and their correlations."""

from factormart.i18n import mark, tr
from factormart.report.blocks import (
    PERCENT,
    SIGNED_PERCENT,
    Block,
    Chart,
    Heading,
    Notice,
    Section,
    Table,
    categories,
    series,
)
from factormart.report.reader import Reader

NEEDS_REGRESSION = mark(
    "a regression: two days or more of prices and market caps, for more stocks than there are factors."
)
MIN_CORRELATION_DAYS = 20
LAST_DAY = "(select max(trade_date) from factor_returns)"
# A period that began before the factor did has no return, rather than that of a shorter one.
SUM_AFTER = "if(min(trade_date) <= {start}, sum(factor_return) filter (trade_date > {start}), null)"
PERIOD_STARTS = ("day - interval 1 month", "day - cast(dayofyear(day) as integer)", "day - interval 1 year")
RECENT_RETURNS = f"""
    with last as (select {LAST_DAY} as day)
    select
        factor,
        max(factor_return) filter (trade_date = day) as day_return,
        max(t_stat) filter (trade_date = day),
        {", ".join(SUM_AFTER.format(start=start) for start in PERIOD_STARTS)}
    from factor_returns, last
    where (factor_type = 'industry') = ?
    group by factor, day
    having day_return is not null
    order by factor != 'country', day_return desc, factor
"""


def section(reader: Reader) -> Section:
    lacking = reader.lacking("factor_returns", tr(NEEDS_REGRESSION))
    blocks: list[Block] = [Notice(lacking)] if lacking else _blocks(reader)
    return Section("factors", tr("Factors"), blocks)


def _blocks(reader: Reader) -> list[Block]:
    return [
        _recent(reader, tr("Country and styles"), of_industries=False),
        _recent(reader, tr("Industries"), of_industries=True),
        _cumulative(reader, "style", tr("Cumulative style returns"), is_wide=True),
        _correlations(reader),
        _cumulative(reader, "country", tr("Cumulative country return"), is_wide=False),
    ]


def _recent(reader: Reader, title: str, of_industries: bool) -> Table:
    day = reader.value(f"select {LAST_DAY}")
    headings = [
        Heading(tr("Factor")),
        Heading(tr("Day"), SIGNED_PERCENT, shaded=True),
        Heading("t", "+z.1f", minor=True),
    ]
    headings += [
        Heading(tr("Month"), SIGNED_PERCENT, shaded=True),
        Heading(tr("YTD"), SIGNED_PERCENT, shaded=True, minor=True),
        Heading(tr("Year"), SIGNED_PERCENT, shaded=True),
    ]
    rows = reader.rows(RECENT_RETURNS, of_industries)
    if reader.is_built("factor_covariance"):
        query = "select factor_1, sqrt(covariance) from factor_covariance where trade_date = ? and factor_1 = factor_2"
        if volatilities := dict(reader.rows(query, day)):
            headings.append(Heading(tr("Vol."), PERCENT, minor=True))
            rows = [(*row, volatilities.get(row[0])) for row in rows]
    note = tr("Net of the country and the styles. Click a heading to sort.")
    if not of_industries:
        note = tr("Sums of daily returns to {day}; t is that day's.", day=day)
        note += " " + tr("Vol. is the forecast, yearly.") if headings[-1].form == PERCENT else ""
        rows = [(reader.label(factor), *values) for factor, *values in rows]
    return Table(title, headings, rows, note)


def _cumulative(reader: Reader, factor_type: str, title: str, is_wide: bool) -> Block:
    query = (
        "select trade_date, factor, factor_return from factor_returns where factor_type = ? order by factor"
    )
    rows = [(day, reader.label(factor), value) for day, factor, value in reader.rows(query, factor_type)]
    if not rows:
        return Notice(tr("Needs a style with exposures."), title)
    data = series(rows, digits=7) | {"percent": True, "period": "1Y", "height": 380 if is_wide else 400}
    note = tr(
        "Daily returns to one unit of exposure, summed. Click a name to hide it, double-click to see it alone."
    )
    return Chart(title, "cumulative", data, note if is_wide else tr("Daily excess returns, summed."), is_wide)


def _correlations(reader: Reader) -> Block:
    title = tr("Factor correlations")
    pairs = reader.rows(f"""
        with recent as (
            select * from factor_returns
            where factor_type != 'industry' and trade_date > {LAST_DAY} - interval 1 year
        )
        select one.factor, other.factor, corr(one.factor_return, other.factor_return)
        from recent as one inner join recent as other using (trade_date)
        group by all
        having count(*) >= {MIN_CORRELATION_DAYS}
    """)
    if not pairs:
        return Notice(tr("Needs {days} days of factor returns.", days=MIN_CORRELATION_DAYS), title)
    correlation = {(one, other): value for one, other, value in pairs if one != other}
    factors = sorted({row[0] for row in pairs}, key=lambda factor: (factor != "country", factor))
    matrix = {reader.label(one): [correlation.get((one, other)) for other in factors] for one in factors}
    data = categories(list(matrix), matrix) | {"height": 400}
    return Chart(
        title, "heatmap", data, tr("Of daily returns over the last year. Blue is positive, orange negative.")
    )
