"""Is the risk model any good: what it explains, and how its forecasts turned out."""

from factormart.i18n import mark, tr
from factormart.report.blocks import Block, Chart, Choice, Notice, Section, categories, series
from factormart.report.reader import Reader
from factormart.report.sections.factors import NEEDS_REGRESSION

MEAN_DAYS = 63
TRIALS = {
    "market": mark("Market"),
    "random_long_only": mark("Random, long only"),
    "random_long_short": mark("Random, long-short"),
    "minimum_variance": mark("Minimum variance"),
    "random_active": mark("Random, active"),
    "style_tenth": mark("A style's top or bottom tenth"),
    "least_risk": mark("Least risk"),
    "optimized_random": mark("Optimized on a random signal"),
    "optimized_style": mark("Optimized on a style"),
}
BIAS = """
    select
        period,
        subject_type,
        if(subject_type in ('factor', 'specific_size_decile'), subject, subject_type) as subject_group,
        avg(bias_statistic), avg(lower_bound), avg(upper_bound)
    from {mart}
    where bias_statistic is not null
    group by period, subject_type, subject_group
    order by period desc, subject_group != 'country', subject_group
"""


def section(reader: Reader) -> Section:
    blocks = [
        _r_squared(reader),
        _bias(reader, "monthly_bias_statistics", tr("Bias statistics over 21 days")),
        _bias(reader, "bias_statistics", tr("Bias statistics over one day")),
    ]
    return Section("model", tr("Model"), blocks)


def _r_squared(reader: Reader) -> Block:
    if lacking := reader.lacking("regression_stats", NEEDS_REGRESSION):
        return Notice(lacking, "R²")
    rows = reader.rows(f"""
        select trade_date, r_squared, if(count(*) over recent = {MEAN_DAYS}, avg(r_squared) over recent, null)
        from regression_stats
        window recent as (order by trade_date rows {MEAN_DAYS - 1} preceding)
    """)
    points = [(day, tr("Daily"), daily) for day, daily, _ in rows]
    points += [(day, tr("Mean of {days} days", days=MEAN_DAYS), mean) for day, _, mean in rows]
    data = series(points, digits=4) | {"percent": True, "range": [0, 1], "height": 280}
    note = tr(
        "The share of the day's squared excess returns that the factors explain, weighted and uncentered."
    )
    return Chart(tr("R² of the daily regression"), "barsAndMean", data, note, is_wide=True)


def _bias(reader: Reader, mart: str, title: str) -> Block:
    periods = reader.grouped(BIAS.format(mart=mart)).items() if reader.is_built(mart) else ()
    if not periods:
        return Notice(
            reader.why_empty(mart, tr("risk forecasts, which take some months of factor returns.")), title
        )
    shown = "select distinct factor from factor_returns where factor_type != 'industry'"
    factors = {name for (name,) in reader.rows(shown)} if reader.is_built("factor_returns") else set()
    options = [
        (tr("Whole history") if period == "all" else period, _bias_charts(reader, rows, factors))
        for period, rows in periods
    ]
    return Choice(title, options)


def _bias_charts(reader: Reader, rows: list[tuple], shown: set[str]) -> list[Block]:
    factors = {reader.label(name): rest for kind, name, *rest in rows if kind == "factor" and name in shown}
    others = {tr(TRIALS[kind]): rest for kind, _, *rest in rows if kind in TRIALS}
    others |= {
        tr("Specific, size decile {decile}", decile=int(name[-2:])): rest
        for kind, name, *rest in rows
        if kind == "specific_size_decile"
    }
    titles = tr("Factors"), tr("Portfolios and specific risk")
    notes = (
        tr(
            "The standard deviation of return over forecast risk. Above 1, risk was underestimated. "
            "A perfect forecast of normal returns falls in the band 95% of the time."
        ),
        tr("Each kind of trial portfolio is the mean of its members. Decile 1 has the smallest stocks."),
    )
    charts: list[Block] = []
    for title, values, note in zip(titles, (factors, others), notes, strict=True):
        if values:
            columns = zip(("bias", "lower", "upper"), zip(*values.values(), strict=True), strict=True)
            charts.append(Chart(title, "band", categories(list(values), dict(columns)), note))
    return charts
