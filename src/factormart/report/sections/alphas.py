"""Which factors have predicted the returns of the next month and the next days, and how alike they are."""

from factormart.i18n import mark, tr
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

NEEDS = mark("a month-end with factor values for enough stocks, and a whole month of prices after it.")
FAMILIES = (mark("price"), mark("growth"), mark("value"), mark("quality"), mark("analysts"), mark("options"))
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
DAILY_QUANTILES = """
    select factor, horizon_days, quantile, avg(excess)
    from (
        select *, mean_return - sum(stock_count * mean_return) over day / sum(stock_count) over day as excess
        from factor_daily_quantile_returns
        window day as (partition by factor, formed_on, horizon_days)
    )
    group by all
    order by all
"""
CORRELATIONS = """
    select factor, other_factor, avg(rank_correlation) as mean, count(*)
    from factor_correlations
    where factor < other_factor
    group by all
    order by round(abs(mean), 6) desc, factor, other_factor
"""


def section(reader: Reader) -> Section:
    marts = ("factor_summary", "factor_ic", "factor_quantile_returns")
    lacking = next(filter(None, (reader.lacking(mart, tr(NEEDS)) for mart in marts)), None)
    monthly = [Notice(lacking)] if lacking else _over_months(reader)
    return Section(
        "alphas", tr("Alphas"), [*_warnings(reader), *monthly, *_over_days(reader), *_alike(reader)]
    )


def _warnings(reader: Reader) -> list[Block]:
    query = "select detail from data_issues where issue = 'signal_may_look_ahead' order by detail"
    found = reader.rows(query) if reader.is_built("data_issues") else []
    return [Notice(detail, tr("Too good to be true")) for (detail,) in found]


def _over_months(reader: Reader) -> list[Block]:
    columns = {
        "mean_rank_ic": Heading(tr("Rank IC"), FINE, shaded=True),
        "rank_ic_ir": Heading(tr("IC IR"), SIGNED, minor=True),
        "rank_ic_t_stat": Heading("t", "+z.1f"),
        "mean_neutral_rank_ic": Heading(tr("Neutral rank IC"), FINE, shaded=True, minor=True),
        "hit_rate": Heading(tr("IC above 0"), ".0%", minor=True),
        "top_minus_bottom": Heading(tr("Top − bottom"), SIGNED_PERCENT, shaded=True),
        "rank_autocorrelation": Heading(tr("Autocorr."), NUMBER, minor=True),
        "coverage": Heading(tr("Coverage"), ".0%", minor=True),
        "month_count": Heading(tr("Months"), COUNT, minor=True),
    }
    rows = reader.rows(f"""
        select factor, kind, family, sign(expected_direction), {", ".join(columns)}
        from factor_summary
        where month_count > 0
        order by abs(rank_ic_t_stat) desc, factor
    """)
    if not rows:
        return [Notice(reader.why_empty("factor_summary", tr(NEEDS)))]
    kinds = {"style": tr("CNE5 style"), "extra_style": tr("further style"), "signal": tr("your signal")}
    directions = {1: tr("positive"), -1: tr("negative")}
    table = Table(
        tr("Does the factor work?"),
        [
            Heading(tr("Factor")),
            Heading(tr("Family"), minor=True),
            Heading(tr("Expected"), minor=True),
            *columns.values(),
        ],
        [
            (
                reader.label(factor),
                kinds.get(kind, tr(family) if family in FAMILIES else family),
                directions.get(sign, ""),
                *rest,
            )
            for factor, kind, family, sign, *rest in rows
        ],
        tr(
            "Monthly means against next month's return, before costs, strongest first. Neutral: net of industry "
            "and size. Top − bottom: the highest fifth of stocks less the lowest."
        ),
        is_wide=True,
    )
    ics, quantiles = reader.grouped(IC), reader.grouped(QUANTILES)
    charts = [(reader.label(factor), _monthly_charts(ics[factor], quantiles[factor])) for factor, *_ in rows]
    blocks: list[Block] = [table, Choice(tr("Factor"), charts)]
    if untested := reader.rows("select factor from factor_summary where month_count = 0 order by factor"):
        names = "; ".join(reader.label(factor) for (factor,) in untested)
        text = tr("{names}. Each needs a longer history, or an input listed under Data.", names=names)
        blocks.append(Notice(text, tr("No values")))
    return blocks


def _monthly_charts(ics: list[tuple], quantiles: list[tuple]) -> list[Block]:
    points = [(month, tr("Monthly"), ic) for month, ic, _ in ics]
    points += [(month, tr("Mean of 12 months"), mean) for month, _, mean in ics]
    by_month = series([(month, f"Q{quantile}", value) for month, quantile, value in quantiles], digits=6)
    known = {one["name"]: [value for value in one["y"] if value is not None] for one in by_month["series"]}
    means = categories(
        list(known), {"": [sum(values) / len(values) if values else None for values in known.values()]}
    )
    return [
        Chart(tr("Rank IC"), "barsAndMean", series(points, 4) | {"height": 240}, is_wide=True),
        Chart(
            tr("Mean monthly return by quantile"),
            "columns",
            means | {"percent": True, "height": 280},
            tr("Less the mean of all stocks with a value. Q1 has the lowest values, Q5 the highest."),
        ),
        Chart(
            tr("Cumulative return by quantile"),
            "cumulative",
            by_month | {"percent": True, "ordered": True, "height": 280},
            tr("The same returns summed, dated by the month-end on which the stocks were sorted."),
        ),
    ]


def _over_days(reader: Reader) -> list[Block]:
    if not (reader.is_built("factor_decay") and reader.is_built("factor_daily_quantile_returns")):
        return []
    title = tr("Over the next days")
    columns = {
        "horizon_days": Heading(tr("Days"), COUNT),
        "mean_rank_ic": Heading(tr("Rank IC"), FINE, shaded=True),
        "rank_ic_t_stat": Heading("t", "+z.1f"),
        "mean_neutral_rank_ic": Heading(tr("Neutral rank IC"), FINE, shaded=True, minor=True),
        "last_day_rank_ic": Heading(tr("Last day's rank IC"), FINE, shaded=True, minor=True),
        "top_minus_bottom": Heading(tr("Top − bottom"), SIGNED_PERCENT, shaded=True),
        "top_turnover": Heading(tr("Turnover"), ".0%", minor=True),
        "rank_autocorrelation": Heading(tr("Autocorr."), NUMBER, minor=True),
    }
    factors = reader.grouped(
        f"select factor, {', '.join(columns)} from factor_decay order by factor, horizon_days"
    )
    if not factors:
        return [Notice(tr("Needs a signals table, or factors named in the setting daily_factors."), title)]
    table = Table(
        title,
        [Heading(tr("Factor")), *columns.values()],
        [(reader.label(factor), *row) for factor, rows in factors.items() for row in rows],
        tr(
            "Means over all trading days, before costs. The last day's rank IC is against that day's return alone. "
            "Turnover: the share of the highest fifth that was not in it as many days before."
        ),
        is_wide=True,
    )
    quantiles = reader.grouped(DAILY_QUANTILES)
    charts = [
        (reader.label(factor), _daily_charts(rows, quantiles[factor])) for factor, rows in factors.items()
    ]
    return [table, Choice(tr("Factor"), charts)]


def _daily_charts(horizons: list[tuple], quantiles: list[tuple]) -> list[Block]:
    labels = {days: tr("Day {days}", days=days) for days, *_ in horizons}
    returns = {(days, quantile): value for days, quantile, value in quantiles}
    fifths = range(1, 6)
    by_quantile = categories(
        [f"Q{quantile}" for quantile in fifths],
        {label: [returns.get((days, quantile)) for quantile in fifths] for days, label in labels.items()},
    )
    decay = categories(list(labels.values()), {"": [last_day for _, _, _, _, last_day, *_ in horizons]})
    return [
        Chart(
            tr("Decay"), "columns", decay | {"height": 280}, tr("Mean rank IC with that day's return alone.")
        ),
        Chart(
            tr("Mean return by quantile"),
            "columns",
            by_quantile | {"percent": True, "height": 280},
            tr("Up to that day, less the mean of all stocks with a value."),
        ),
    ]


def _alike(reader: Reader) -> list[Block]:
    pairs = reader.rows(CORRELATIONS) if reader.is_built("factor_correlations") else []
    # Each factor's nearest neighbour is the first pair that it is in.
    nearest: dict[str, tuple] = {}
    for one, other, mean, months in pairs:
        nearest.setdefault(one, (reader.label(one), reader.label(other), mean, months))
        nearest.setdefault(other, (reader.label(other), reader.label(one), mean, months))
    headings = [
        Heading(tr("Factor")),
        Heading(tr("Most like")),
        Heading(tr("Correlation"), SIGNED, shaded=True),
        Heading(tr("Months"), COUNT, minor=True),
    ]
    note = tr("Mean correlation of their ranks at month-ends. The table factor_correlations has every pair.")
    return (
        [Table(tr("Which factors are alike?"), headings, list(nearest.values()), note, True)] if pairs else []
    )
