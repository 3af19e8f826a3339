"""A fund's positions from close to close, under A-share trading rules."""

import datetime
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from factormart.api.store import Store
from factormart.strategies.optimizer import one_way
from factormart.strategies.strategy import Costs

# A limit price is rounded to the cent.
HALF_TICK = 0.005 + 1e-6
STOCK_DAYS = "main_intermediate.int_stock_days"


def stock_returns(store: Store, first: datetime.date, last: datetime.date) -> dict[datetime.date, pd.Series]:
    """Each day's total return of every listed stock. It is 0 in a suspension."""
    days = store.stocks_by_day(
        f"select trade_date, security_id, coalesce(stock_return, 0) as day_return from {STOCK_DAYS} "
        "where trade_date between ? and ?",
        first,
        last,
    )
    return {day: stocks["day_return"] for day, stocks in days.items()}


def blocked_stocks(store: Store, day: datetime.date, stocks: pd.Index) -> pd.DataFrame:
    """For each stock that is still listed, whether it `is_suspended`, `is_limit_up` or `is_limit_down` at the close."""
    codes = "(select null as given_id, null as security_id)"
    codes = "main_intermediate.int_codes" if store.has("main_intermediate.int_codes") else codes
    return store.frame(
        f"""
        with limits as (
            from {store.seed("price_limits")} where valid_from <= $1
            qualify valid_from = max(valid_from) over (partition by board)
        ),
        treated as (
            select unnest([spans.security_id, codes.security_id])
            from main_staging.stg_special_treatment as spans left join {codes} as codes on spans.security_id = given_id
            where spans.valid_from <= $1 and coalesce($1 < spans.valid_to, true)
        ),
        stocks as (
            select
                security_id, is_trading, close, close / (1 + stock_return) as reference,
                if(security_id in (from treated), special_treatment_limit, price_limit) as reach
            from (from {STOCK_DAYS} where trade_date = $1 and security_id in (select unnest($2::varchar[])))
            left join limits on regexp_matches(split_part(security_id, '~', 1), code_pattern)
        )
        select
            security_id,
            not bool_and(is_trading) as is_suspended,
            coalesce(bool_or(close >= reference * (1 + reach) - {HALF_TICK}), false) as is_limit_up,
            coalesce(bool_or(close <= reference * (1 - reach) + {HALF_TICK}), false) as is_limit_down
        from stocks group by security_id
        """,
        day,
        list(stocks),
    ).set_index("security_id")


@dataclass
class Fill:
    """As fractions of capital. `unfilled` has a row for each order that a rule stopped."""

    cost: float
    turnover: float
    unfilled: pd.DataFrame


@dataclass
class Book:
    """Weights at the last close. The proceeds of delistings are `idle`: they earn nothing until the next trade."""

    weights: pd.Series = field(
        default_factory=lambda: pd.Series(dtype=float, index=pd.Index([], dtype="str"))
    )
    idle: float = 0.0

    def drift(self, returns: pd.Series, risk_free: float) -> tuple[float, pd.Series]:
        """Moves on a day. Gives its return, and the weights of the stocks that are no longer listed."""
        stocks, weights = self.weights.index, self.weights.to_numpy()
        moves = returns.reindex(stocks).to_numpy()
        is_gone = np.isnan(moves)
        earned = float(np.nansum(weights * moves) + (1 - weights.sum() - self.idle) * risk_free)
        gone = self.weights[is_gone]
        self.weights = pd.Series(weights * (1 + moves) / (1 + earned), stocks)[~is_gone]
        self.idle = (self.idle + weights[is_gone].sum()) / (1 + earned)
        return earned, gone

    def trade(self, decided: pd.Series, target: pd.Series, blocked: pd.DataFrame, costs: Costs) -> Fill:
        """Carries out the change from `decided`, the weights at the close before, to `target`."""
        stocks = target.index.union(decided.index).union(self.weights.index)
        now, before, after = (one.reindex(stocks, fill_value=0.0) for one in (self.weights, decided, target))
        # A position that shrinks does so by a share of itself, so that one that is closed goes whole.
        is_shrinking = (after * before >= 0) & (after.abs() < before.abs())
        orders = (after - before).mask(is_shrinking, now * (after / before - 1))

        rules = blocked.reindex(stocks)
        reasons = pd.Series(None, stocks, dtype=object).case_when(
            [
                (rules["is_suspended"].isna(), "delisted"),
                (rules["is_suspended"].eq(True), "suspended"),
                (rules["is_limit_up"].eq(True) & (orders > 0), "limit_up"),
                (rules["is_limit_down"].eq(True) & (orders < 0), "limit_down"),
            ]
        )
        unfilled = pd.DataFrame({"reason": reasons, "weight": orders})[reasons.notna() & (orders != 0)]
        filled = _purchases_within(orders.where(reasons.isna(), 0.0), after.sum() - now.sum(), costs)
        cost = float(costs.buy * filled.clip(lower=0).sum() - costs.sell * filled.clip(upper=0).sum())
        weights = (now + filled) / (1 - cost)
        self.weights, self.idle = weights[weights != 0], 0.0
        return Fill(cost, one_way(filled), unfilled)


def _purchases_within(orders: pd.Series, spendable: float, costs: Costs) -> pd.Series:
    """Purchases, all cut alike to what `spendable` and the sales pay for, costs included."""
    buys, sells = orders.clip(lower=0), orders.clip(upper=0)
    if not buys.any():
        return orders
    scale = max(spendable - sells.sum() * (1 - costs.sell), 0) / (buys.sum() * (1 + costs.buy))
    return sells + buys * min(scale, 1)
