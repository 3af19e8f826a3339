"""Is the risk model any good: what it explains, and how its forecasts turned out."""

from factormart.report.blocks import Block, Chart, Notice, Section, series
from factormart.report.reader import Reader
from factormart.report.sections.factors import NEEDS_REGRESSION

MEAN_DAYS = 63


def section(reader: Reader) -> Section:
    return Section("model", "Model", [_r_squared(reader)])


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
