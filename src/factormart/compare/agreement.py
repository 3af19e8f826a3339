"""What a comparison found, and the steps that returns and exposures share."""

from dataclasses import dataclass, field

import duckdb
import numpy as np
import pandas as pd

from factormart.errors import UserError
from factormart.i18n import tr

SHIFTS = (-1, 1, -2, 2)
MOST_PERIODS = 10
# A weaker correlation says nothing of a sign or of a mix-up.
CLEAR_CORRELATION = 0.3


@dataclass
class Agreement:
    days: pd.DatetimeIndex
    # A row for each factor: correlation, count, ours, theirs (each side's spread) and gap.
    by_factor: pd.DataFrame
    # A row for each period, and a column of correlations for each factor.
    by_period: pd.DataFrame
    # How the file had to be read. The figures are after these corrections.
    corrections: list[str]
    remarks: list[str] = field(default_factory=list)
    largest_gaps: pd.DataFrame = field(default_factory=pd.DataFrame)


def dates_of(warehouse: duckdb.DuckDBPyConnection, table: str) -> pd.DatetimeIndex:
    days = warehouse.execute(f"select distinct trade_date from {table} order by trade_date").df()
    return pd.DatetimeIndex(days["trade_date"]).as_unit("us")


def move_to_trading_days(warehouse: duckdb.DuckDBPyConnection, calendar: pd.DatetimeIndex) -> list[str]:
    """Undoes a shift by one calendar day, as a time zone causes. It shows in dates that fall on weekends."""
    theirs = dates_of(warehouse, "vendor")
    inside = theirs[(theirs >= calendar[0]) & (theirs <= calendar[-1])]
    strays = {step: (~(inside + pd.Timedelta(days=step)).isin(calendar)).sum() for step in (0, -1, 1)}
    step = min(strays, key=lambda step: strays[step])
    # Month ends also fall on weekends, but are no run of days.
    if strays[0] < 2 or strays[step] > strays[0] / 4 or inside.to_series().diff().median().days > 1:
        return []
    warehouse.execute(f"update vendor set trade_date = trade_date + {step}")
    if step < 0:
        return [tr("The dates are shifted: each is one calendar day late, as a time zone may cause.")]
    return [tr("The dates are shifted: each is one calendar day early, as a time zone may cause.")]


def shift_correction(shift: int) -> str:
    if shift > 0:
        return tr("The dates are shifted: each is late by {days} trading day(s).", days=shift)
    return tr("The dates are shifted: each is early by {days} trading day(s).", days=-shift)


def sign_correction(factor: str, correlation: float) -> str:
    return tr(
        "The sign of {factor} is reversed: as given, its correlation is {correlation:.2f}.",
        factor=factor,
        correlation=correlation,
    )


def moments(theirs: np.ndarray, ours: np.ndarray) -> tuple[np.ndarray, ...]:
    """By column, over the rows that both have: the count, and sums of their squares, ours and the products."""
    common = np.isfinite(theirs + ours)
    pair = np.where(common, [theirs, ours], 0)
    left, right = (pair - pair.sum(axis=1, keepdims=True) / common.sum(axis=0).clip(1)) * common
    return tuple(terms.sum(axis=0) for terms in (common, left**2, right**2, left * right))


def correlations(theirs: pd.DataFrame, ours: pd.DataFrame, fewest_rows: int) -> pd.Series:
    """Of each of their columns with ours of that name."""
    count, their_squares, our_squares, products = moments(
        theirs.to_numpy(float), ours.reindex_like(theirs).to_numpy(float)
    )
    scale = np.sqrt(their_squares * our_squares)
    return pd.Series(products / np.where((count >= fewest_rows) & (scale > 0), scale, np.nan), theirs.columns)


def mix_ups(crossed: pd.DataFrame, least: float) -> list[str]:
    """`crossed` has a row of correlations for each of their factors, and a column for each of ours."""
    remarks = []
    for factor, row in crossed.abs().fillna(0).iterrows():
        if row.max() > max(0.7, least) and row.max() > row.get(factor, 1) + CLEAR_CORRELATION:
            remarks.append(
                tr(
                    "Their {factor} is more like our {other} ({correlation:.2f}). Check the column names.",
                    factor=factor,
                    other=row.idxmax(),
                    correlation=row.max(),
                )
            )
    return remarks


def periods(days: pd.DatetimeIndex) -> pd.PeriodIndex:
    """The finest of months, quarters and years that fits on a line."""
    choices = [days.to_period(length) for length in "MQY"]
    return next((choice for choice in choices if choice.nunique() <= MOST_PERIODS), choices[-1])


def nothing_in_common(label: str, theirs: pd.DatetimeIndex, ours: pd.DatetimeIndex) -> UserError:
    def span(days: pd.DatetimeIndex) -> str:
        return f"{days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}" if len(days) else "no day"

    return UserError(
        f"{label} has too few values on our days to compare. It covers {span(theirs)}, and the warehouse {span(ours)}."
    )
