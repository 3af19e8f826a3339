"""From weights to orders in whole lots."""

import numpy as np
import pandas as pd

from factormart.ingest.ids import A_SHARE
from factormart.strategies.strategy import Costs

A_SHARE_LOT = 100
STAR_PREFIX, STAR_LEAST_ORDER = "68", 200


def in_lots(
    trades: pd.DataFrame, closes: pd.Series, capital: float, costs: Costs, held_shares: pd.Series | None
) -> pd.DataFrame:
    """Each position is rounded down, then the nearest to another lot get one while the cash lasts.

    A position that is closed goes whole, odd lot and all. Shares that are not given are worked out from weights.
    """
    close = closes.reindex(trades.index)
    is_a_share = np.array([bool(A_SHARE.fullmatch(code)) for code in trades.index], bool)
    lot = np.where(is_a_share, A_SHARE_LOT, 1)
    least = np.where(is_a_share & trades.index.str.startswith(STAR_PREFIX), STAR_LEAST_ORDER, lot)
    held = (trades["held_weight"] * capital / close / lot).round() * lot
    if held_shares is not None:
        held = held_shares.reindex(trades.index).fillna(held)
    wanted = (trades["weight"] * capital / close - held).where(trades["weight"] != trades["held_weight"], 0)
    is_closed = trades["weight"] == 0
    orders = np.maximum(np.floor(wanted / lot + 1e-9) * lot, -held.where(trades["weight"] > 0, np.inf))
    orders = orders.where(orders.abs() >= least, 0).mask(is_closed, -held)

    def outlay(shares: pd.Series) -> pd.Series:
        return shares * close * np.where(shares > 0, 1 + costs.buy, 1 - costs.sell)

    spare = capital * (trades["weight"].sum() - trades["held_weight"].sum()) - outlay(orders).sum()
    if spare < 0 and (is_bought := orders > 0).any():
        # Costs took more than rounding down left.
        fewer = np.floor(orders * max(1 + spare / outlay(orders)[is_bought].sum(), 0) / lot) * lot
        fewer = orders.mask(is_bought, fewer.where(fewer >= least, 0))
        spare, orders = spare + outlay(orders).sum() - outlay(fewer).sum(), fewer
    shortfall = ((wanted - orders) / lot).mask(is_closed, 0)
    more = orders + lot
    extra = (outlay(more) - outlay(orders))[(shortfall > 0.5) & ((more.abs() >= least) | (more == 0))]
    extra = extra[shortfall[extra.index].sort_values(ascending=False, kind="stable").index]
    orders = orders.mask(orders.index.isin(extra.index[extra.cumsum() <= spare]), more)
    shares = {"shares": held + orders, "held_shares": held, "trade_shares": orders}
    return trades.assign(
        close=close, **{name: count.round().astype("Int64") for name, count in shares.items()}
    )
