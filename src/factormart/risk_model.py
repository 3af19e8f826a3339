"""One day's risk model as pandas objects, for optimizers and notebooks."""

import datetime
import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from factormart.api.store import Date, Store

Weights: TypeAlias = pd.Series | Mapping[str, float]

SUFFIX = " (industry)"
LINES_OF_THE_MARTS = ("country", "specific", "risk_free", "unmodelled")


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

    def covariance_with(self, weights: Weights) -> pd.Series:
        """Each stock's yearly covariance with a portfolio."""
        held = self._held(weights).to_numpy()
        exposures = self.exposures.to_numpy()
        by_factors = exposures @ (self.factor_covariance.to_numpy() @ (held @ exposures))
        return pd.Series(by_factors + held * self.specific_risk.to_numpy() ** 2, self.exposures.index)

    def risk(self, weights: Weights) -> float:
        """A portfolio's yearly volatility, or the tracking error of active weights."""
        held = self._held(weights)
        return float(np.sqrt(max(held.to_numpy() @ self.covariance_with(held).to_numpy(), 0)))

    def factor_exposures(self, weights: Weights) -> pd.Series:
        """A portfolio's exposure to each factor."""
        return pd.Series(self._held(weights).to_numpy() @ self.exposures.to_numpy(), self.exposures.columns)

    def known(self, weights: pd.Series) -> pd.Series:
        """A weight for each stock of the model, and for nothing else."""
        return weights.reindex(self.exposures.index, fill_value=0.0)

    def unmodelled(self, weights: pd.Series) -> pd.Series:
        """The holdings that `known` leaves out."""
        return weights[(self.exposures.index.get_indexer(weights.index) < 0) & (weights != 0)]

    def _held(self, weights: Weights) -> pd.Series:
        given = pd.Series(weights, dtype=float)
        if unknown := list(self.unmodelled(given).index):
            warnings.warn(
                f"The model lacks {len(unknown):,} of the holdings, such as {unknown[0]}. They count for nothing.",
                stacklevel=3,
            )
        return self.known(given)


def load_risk_model(
    database: str | os.PathLike[str], trade_date: datetime.date | str | None = None
) -> RiskModel:
    """The forecast made at the close of `trade_date`, or the latest. A day with none raises `UserError`."""
    with Store(Path(database)) as store:
        return read_forecast(store, trade_date).model


@dataclass(frozen=True)
class Forecast:
    """A risk model, with its stocks' rows of `exposures` and the type of each factor."""

    model: RiskModel
    stocks: pd.DataFrame
    factor_types: pd.Series

    def factors(self, factor_type: str) -> list[str]:
        return list(self.factor_types.index[self.factor_types == factor_type])


def read_forecast(store: Store, date: Date | None) -> Forecast:
    day = store.forecast_day(date)
    return read_forecasts(store, day, day)[day]


def read_forecasts(store: Store, first: datetime.date, last: datetime.date) -> dict[datetime.date, Forecast]:
    """Every forecast from `first` to `last`."""
    days = "where trade_date between $1 and $2"
    pairs = store.frame(f"from factor_covariance {days}", first, last)
    covariances = pairs.set_index(["trade_date", "factor_1", "factor_2"])["covariance"].unstack()
    stocks = store.stocks_by_day(
        f"""select columns(lambda name: not ends_with(name, '_is_filled'))
        from (from exposures {days}) inner join (from specific_risk {days}) using (security_id, trade_date)""",
        first,
        last,
    )
    return {
        day.date(): _forecast(day.date(), stocks[day.date()], covariance.droplevel(0), store.styles)
        for day, covariance in covariances.groupby("trade_date")
        if day.date() in stocks
    }


def _forecast(
    day: datetime.date, stocks: pd.DataFrame, covariance: pd.DataFrame, styles: list[str]
) -> Forecast:
    exposures, types = exposure_matrix(stocks, styles)
    exists = ~np.isnan(exposures.to_numpy()).all(axis=0)
    if not exists.all():
        exposures, types = exposures.loc[:, exists], types[exists]
    covariance = covariance.reindex(index=types.index, columns=types.index)
    return Forecast(RiskModel(day, exposures, covariance, stocks["specific_risk"]), stocks, types)


def exposure_matrix(stocks: pd.DataFrame, styles: list[str]) -> tuple[pd.DataFrame, pd.Series]:
    """Rows of the table `exposures` with a column for each factor, and each factor's type."""
    codes, industries = pd.factorize(stocks["industry"])
    taken, styles = {*LINES_OF_THE_MARTS, *styles}, sorted(styles)
    names = np.array([_industry_factor(industry, taken) for industry in industries], dtype=object)
    order = names.argsort()
    factors = pd.Index(["country", *names[order], *styles], name="factor")
    matrix = np.column_stack([np.ones(len(stocks)), codes[:, None] == order, stocks[styles].to_numpy(float)])
    types = ["country"] + ["industry"] * len(names) + ["style"] * len(styles)
    return pd.DataFrame(matrix, stocks.index, factors, copy=False), pd.Series(
        types, factors, name="factor_type"
    )


def _industry_factor(industry: str, taken: set[str]) -> str:
    """The industry's name in the marts, where one that is named like another factor has a suffix."""
    stem = industry
    while stem.endswith(SUFFIX):
        stem = stem.removesuffix(SUFFIX)
    return industry + SUFFIX if stem in taken else industry
