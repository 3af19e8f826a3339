"""Which factors have predicted next month's returns."""

from factormart.report.blocks import (
    COUNT,
    FINE,
    NUMBER,
    SIGNED,
    SIGNED_PERCENT,
    Block,
    Chart,
    Choice,
    Heading,
    Notice,
    Section,
    Table,
    categories,
    series,
)
from factormart.report.reader import Reader

NEEDS = "a month-end with factor values for enough stocks, and a whole month of prices after it."
COLUMNS = {
    "family": Heading("Family", minor=True),
    "case sign(expected_direction) when 1 then 'positive' when -1 then 'negative' else '' end": Heading(
        "Expected", minor=True
    ),
    "mean_rank_ic": Heading("Rank IC", FINE, shaded=True),
    "rank_ic_ir": Heading("IC IR", SIGNED, minor=True),
    "rank_ic_t_stat": Heading("t", "+z.1f"),
    "mean_neutral_rank_ic": Heading("Neutral rank IC", FINE, shaded=True, minor=True),
    "hit_rate": Heading("IC above 0", ".0%", minor=True),
    "top_minus_bottom": Heading("Top − bottom", SIGNED_PERCENT, shaded=True),
    "rank_autocorrelation": Heading("Autocorr.", NUMBER, minor=True),
    "coverage": Heading("Coverage", ".0%", minor=True),
    "month_count": Heading("Months", COUNT, minor=True),
}
IC = """
    select factor, month_end, rank_ic, if(count(rank_ic) over year = 12, avg(rank_ic) over year, null)
    from factor_ic
    where horizon_months = 1
    window year as (partition by factor order by month_end rows 11 preceding)
"""
QUANTILES = """
    select factor, month_end, quantile,
        mean_return - sum(stock_count * mean_return) over month / sum(stock_count) over month
    from factor_quantile_returns
    window month as (partition by factor, month_end)
    order by quantile
"""


def section(reader: Reader) -> Section:
    marts = ("factor_summary", "factor_ic", "factor_quantile_returns")
    lacking = next(filter(None, (reader.lacking(mart, NEEDS) for mart in marts)), None)
    return Section("alphas", "Alphas", [Notice(lacking)] if lacking else _blocks(reader))


def _blocks(reader: Reader) -> list[Block]:
    rows = reader.rows(f"""
        select factor, {", ".join(COLUMNS)}
        from (select * replace (if(kind = 'style', 'CNE5 style', family) as family) from factor_summary)
        where month_count > 0
        order by abs(rank_ic_t_stat) desc, factor
    """)
    if not rows:
        return [Notice(f"Needs {NEEDS}")]
    note = (
        "Monthly means against next month's return, before costs, strongest first. Neutral: net of industry "
        "and size. Top − bottom: the highest fifth of stocks less the lowest."
    )
    headings = [Heading("Factor"), *COLUMNS.values()]
    table = Table(
        "Does the factor work?", headings, [(reader.label(f), *rest) for f, *rest in rows], note, True
    )
    ics, quantiles = reader.grouped(IC), reader.grouped(QUANTILES)
    charts = [(reader.label(factor), _charts(ics[factor], quantiles[factor])) for factor, *_ in rows]
    blocks: list[Block] = [table, Choice("Factor", charts)]
    if untested := reader.rows("select factor from factor_summary where month_count = 0 order by factor"):
        names = "; ".join(reader.label(factor) for (factor,) in untested)
        blocks.append(
            Notice(f"{names}. Each needs a longer history, or an input listed under Data.", "No values")
        )
    return blocks


def _charts(ics: list[tuple], quantiles: list[tuple]) -> list[Block]:
    points = [(month, "Monthly", ic) for month, ic, _ in ics]
    points += [(month, "Mean of 12 months", mean) for month, _, mean in ics]
    by_month = series([(month, f"Q{quantile}", value) for month, quantile, value in quantiles], digits=6)
    known = {one["name"]: [value for value in one["y"] if value is not None] for one in by_month["series"]}
    means = categories(
        list(known), {"": [sum(values) / len(values) if values else None for values in known.values()]}
    )
    return [
        Chart("Rank IC", "barsAndMean", series(points, 4) | {"height": 240}, is_wide=True),
        Chart(
            "Mean monthly return by quantile",
            "columns",
            means | {"percent": True, "height": 280},
            "Less the mean of all stocks with a value. Q1 has the lowest values, Q5 the highest.",
        ),
        Chart(
            "Cumulative return by quantile",
            "cumulative",
            by_month | {"percent": True, "ordered": True, "height": 280},
            "The same returns summed, dated by the month-end on which the stocks were sorted.",
        ),
    ]
