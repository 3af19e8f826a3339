"""Is the risk model any good: what it explains, and how its forecasts turned out."""

from factormart.report.blocks import Block, Chart, Choice, Notice, Section, categories, series
from factormart.report.reader import Reader
from factormart.report.sections.factors import NEEDS_REGRESSION
from factormart.report.sections.stocks import STYLES

MEAN_DAYS = 63
TRIALS = {
    "market": "Market",
    "random_long_only": "Random, long only",
    "random_long_short": "Random, long-short",
    "minimum_variance": "Minimum variance",
}
BIAS = """
    select
        period,
        subject_type,
        if(subject_type in ('factor', 'specific_size_decile'), subject, subject_type) as subject_group,
        avg(bias_statistic), avg(lower_bound), avg(upper_bound)
    from bias_statistics
    where bias_statistic is not null
    group by period, subject_type, subject_group
    order by period desc, subject_group != 'country', subject_group
"""


def section(reader: Reader) -> Section:
    return Section("model", "Model", [_r_squared(reader), _bias(reader)])


def _r_squared(reader: Reader) -> Block:
    if lacking := reader.lacking("regression_stats", NEEDS_REGRESSION):
        return Notice(lacking, "R²")
    rows = reader.rows(f"""
        select trade_date, r_squared, if(count(*) over recent = {MEAN_DAYS}, avg(r_squared) over recent, null)
        from regression_stats
        window recent as (order by trade_date rows {MEAN_DAYS - 1} preceding)
    """)
    points = [(day, "Daily", daily) for day, daily, _ in rows]
    points += [(day, f"Mean of {MEAN_DAYS} days", mean) for day, _, mean in rows]
    data = series(points, digits=4) | {"percent": True, "range": [0, 1], "height": 280}
    note = "The share of the day's squared excess returns that the factors explain, weighted and uncentered."
    return Chart("R² of the daily regression", "barsAndMean", data, note, is_wide=True)


def _bias(reader: Reader) -> Block:
    periods = reader.grouped(BIAS).items() if reader.is_built("bias_statistics") else ()
    if not periods:
        needs = "risk forecasts, which take some months of factor returns."
        return Notice(reader.why_empty("bias_statistics", needs), "Bias statistics")
    options = [
        ("Whole history" if period == "all" else period, _bias_charts(reader, rows))
        for period, rows in periods
    ]
    return Choice("Bias statistics", options)


def _bias_charts(reader: Reader, rows: list[tuple]) -> list[Block]:
    factors = {
        reader.label(name): rest
        for kind, name, *rest in rows
        if kind == "factor" and name in ("country", *STYLES)
    }
    others = {TRIALS[kind]: rest for kind, _, *rest in rows if kind in TRIALS}
    others |= {
        f"Specific, size decile {int(name[-2:])}": rest
        for kind, name, *rest in rows
        if kind == "specific_size_decile"
    }
    notes = (
        "The standard deviation of return over forecast risk. Above 1, risk was underestimated. "
        "A perfect forecast of normal returns falls in the band 95% of the time.",
        "Each kind of trial portfolio is the mean of its members. Decile 1 has the smallest stocks.",
    )
    charts: list[Block] = []
    for title, values, note in zip(
        ("Factors", "Portfolios and specific risk"), (factors, others), notes, strict=True
    ):
        if values:
            columns = zip(("bias", "lower", "upper"), zip(*values.values(), strict=True), strict=True)
            charts.append(Chart(title, "band", categories(list(values), dict(columns)), note))
    return charts
