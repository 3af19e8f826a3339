"""One day's risk model as pandas objects, for optimizers and notebooks."""

import datetime
import os
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from factormart.errors import UserError
from factormart.marts import mart_names, open_warehouse

TABLES = ("exposures", "factor_covariance", "specific_risk")


@dataclass(frozen=True)
class RiskModel:
    """The yearly covariance of stocks is `X @ F @ X.T + diag(s ** 2)`, in the order of the fields below.

    `exposures` has a row for each stock of `specific_risk`, and a column for each factor of
    `factor_covariance`, in the same order. Nothing is missing.
    """

    trade_date: datetime.date
    exposures: pd.DataFrame
    factor_covariance: pd.DataFrame
    specific_risk: pd.Series


def load_risk_model(
    database: str | os.PathLike[str], trade_date: datetime.date | str | None = None
) -> RiskModel:
    """The forecast made at the close of `trade_date`, or the latest. A day with none raises `UserError`."""
    with open_warehouse(Path(database)) as connection:
        if not set(TABLES) <= set(mart_names(connection)):
            raise UserError(f"{database} has no risk model. Run `factormart build` without --select.")
        days = connection.sql("select trade_date from main_intermediate.int_risk_days order by 1").fetchall()
        day = _chosen_day([day for (day,) in days], trade_date)
        pairs = connection.execute("select * from factor_covariance where trade_date = ?", [day]).df()
        stocks = connection.execute(
            """select * from exposures join specific_risk using (security_id, trade_date)
            where trade_date = ? order by security_id""",
            [day],
        ).df()
        factors = connection.execute(
            """select factor, factor_type, industry from main_intermediate.int_market_exposures
            where trade_date = ? order by factor_type, factor""",
            [day],
        ).fetchall()
    stocks = stocks.set_index("security_id")
    columns = {
        factor: 1
        if kind == "country"
        else stocks[factor]
        if kind == "style"
        else stocks["industry"] == industry
        for factor, kind, industry in factors
    }
    exposures = pd.DataFrame(columns, index=stocks.index, dtype=float).rename_axis(columns="factor")
    covariance = pairs.pivot(index="factor_1", columns="factor_2", values="covariance")
    covariance = covariance.reindex(index=exposures.columns, columns=exposures.columns)
    return RiskModel(day, exposures, covariance, stocks["specific_risk"])


def _chosen_day(days: list[datetime.date], asked: datetime.date | str | None) -> datetime.date:
    if not days:
        raise UserError(
            "There is no risk forecast yet: the data has fewer regression days than risk_min_history."
        )
    if asked is None:
        return days[-1]
    try:
        day = datetime.date.fromisoformat(str(asked)[:10])
    except ValueError:
        raise UserError(f"{asked!r} is not a date such as {days[-1]}.") from None
    if day not in days:
        earlier = [other for other in days if other < day]
        hint = f"The last before it is {earlier[-1]}." if earlier else f"The first is {days[0]}."
        raise UserError(f"There is no risk forecast for {day}. {hint}")
    return day
