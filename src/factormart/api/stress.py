"""What a portfolio would earn if factors moved: by given shocks, or as they did in a past period."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from factormart.api.analysis import forecastable, unmodelled_notes
from factormart.api.display import Displayed, Part, largest
from factormart.api.linking import carino
from factormart.api.store import Store, as_date, choices, listed
from factormart.errors import UserError
from factormart.risk_model import RiskModel


@dataclass(repr=False)
class Stress(Displayed):
    """Returns from factors alone: no stock's own news, and no interest.

    Attributes:
        returns: `portfolio_return`, `benchmark_return` and `active_return`.
        factors: each factor's `factor_return`, and its contributions to the first and the last of those.
        stocks: each holding's weight and its contribution to the portfolio's return.
    """

    trade_date: datetime.date
    returns: pd.Series
    factors: pd.DataFrame
    stocks: pd.DataFrame
    notes: list[str]

    def _parts(self) -> dict[str, Part]:
        return {
            f"Stress of the exposures at {self.trade_date}": self.returns.dropna(),
            "Largest factors": largest(self.factors, "contribution").dropna(axis=1, how="all"),
        }


def shocked_moves(model: RiskModel, shocks: Mapping[str, float], propagate: bool) -> pd.DataFrame:
    """One row of factor returns. Those not given are `F[others, given] F[given, given]⁻¹ shocks`, or 0."""
    covariance = model.factor_covariance
    for factor, shock in shocks.items():
        if factor not in covariance:
            raise UserError(f"The risk model has no factor {factor}. {choices(factor, covariance.columns)}")
        if not isinstance(shock, Real) or not math.isfinite(shock) or abs(shock) > 1:
            raise UserError(f"The shock to {factor} is {shock!r}. Give a return as a fraction: 0.05 for 5%.")
    given = pd.Series(shocks, dtype=float)
    moves = pd.Series(0.0, covariance.index)
    if propagate:
        inverse = np.linalg.pinv(covariance.loc[given.index, given.index].to_numpy(), hermitian=True)
        moves = covariance[given.index] @ (inverse @ given.to_numpy())
    moves[given.index] = given
    return moves.to_frame().T


def replayed_moves(store: Store, period: object) -> pd.DataFrame:
    if not isinstance(period, tuple | list) or len(period) != 2:
        raise UserError('replay takes a first and a last day, such as ("2015-06-15", "2015-07-08").')
    first, last = map(as_date, period)
    if first > last:
        raise UserError(f"The start, {first}, is after the end, {last}.")
    earliest, latest = store.column("select unnest([min(trade_date), max(trade_date)]) from factor_returns")
    moves = store.factor_returns(first, last)
    if moves.empty or first < earliest or last > latest:
        raise UserError(
            f"{first} to {last} cannot be replayed: factor returns run from {earliest} to {latest}."
        )
    return moves


def stress(model: RiskModel, weights: pd.Series, benchmark: pd.Series | None, moves: pd.DataFrame) -> Stress:
    """`moves` has a row of factor returns for each day. Exposures stay as they are, and the days compound."""
    moves = moves.reindex(columns=model.exposures.columns)
    held = model.known(weights)
    exposure = forecastable(model, weights) @ model.exposures
    theirs = exposure * np.nan if benchmark is None else forecastable(model, benchmark) @ model.exposures
    own_moves = _linked_moves(moves, exposure)
    own, other = exposure * own_moves, theirs * _linked_moves(moves, theirs)
    factors = pd.DataFrame(
        {
            "factor_return": (1 + moves).prod(min_count=1) - 1,
            "exposure": exposure,
            "contribution": own,
            "active_exposure": exposure - theirs,
            "active_contribution": own - other,
        }
    )
    totals = {"portfolio_return": own, "benchmark_return": other, "active_return": own - other}
    stocks = pd.DataFrame({"weight": held, "contribution": held * (model.exposures @ own_moves)})[held != 0]
    notes = unmodelled_notes(model, weights, benchmark)
    if absent := list(moves.columns[moves.isna().all() & (exposure != 0)]):
        notes.append(f"These factors have no returns in the period, and add nothing: {listed(absent)}.")
    returns = pd.DataFrame(totals).sum(min_count=1).rename("value")
    return Stress(model.trade_date, returns, factors, stocks, notes)


def _linked_moves(moves: pd.DataFrame, exposure: pd.Series) -> pd.Series:
    """Factor returns over the period, scaled so that exposures times them add up to the compounded return."""
    moves = moves.fillna(0)
    if len(moves) == 1:
        return moves.iloc[0]
    growth = 1 + moves @ exposure
    return carino(growth, 1) @ moves / carino(growth.cumprod(), 1).iloc[-1]
