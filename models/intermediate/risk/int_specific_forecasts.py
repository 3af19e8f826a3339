"""Each stock's daily specific volatility, before the volatility regime: python_udfs/risk/specific_risk.py"""

from typing import Any

import numpy as np
import pyarrow as pa

from python_udfs.glue.grids import Grid, distinct
from python_udfs.glue.risk_inputs import Exposures, Parameters
from python_udfs.risk.specific_risk import blended, deciles, own_histories, serial_scale, shrunk


def model(dbt: Any, session: Any) -> pa.Table:
    parameters = Parameters(dbt.ref("risk_parameters"), dbt.config.meta_get("settings"))
    factors = dbt.ref("int_market_exposures")
    stocks = Exposures(dbt.ref("exposures"), factors, distinct(dbt.ref("market_returns"), "trade_date"))
    regression_days = np.asarray(distinct(dbt.ref("regression_stats"), "trade_date"))
    history = np.searchsorted(regression_days, np.asarray(stocks.days), side="right")
    has_forecast = stocks.is_covered & (history >= int(parameters.settings["risk_min_history"]))[:, None]

    days = distinct(dbt.ref("int_calendar"), "trade_date")
    first_day = dbt.ref("int_calendar").min("day_index").fetchall()[0][0] or 1
    sound_returns = dbt.ref("specific_returns").join(dbt.ref("int_faulty_days"), "trade_date", "anti")
    (returns,) = Grid(trade_date=days, security_id=stocks.ids).read(sound_returns, ["specific_return"])
    own, weight, serial, floor = own_histories(
        returns, first_day, len(stocks.days), parameters.weighting("specific")
    )

    strength = parameters.row["shrinkage"] if parameters.is_on("specific_shrinkage") else 0
    own_share = weight if parameters.is_on("structural_blend") else 1.0 * np.isfinite(own)
    volatility, size = np.full(stocks.cap.shape, np.nan), np.zeros(stocks.cap.shape, np.int8)
    for day in np.flatnonzero(has_forecast.any(axis=1)):
        each = day, np.flatnonzero(has_forecast[day])
        cap, styles = stocks.cap[each], stocks.values[:, day].take(each[1], axis=1)
        size[each] = deciles(cap)
        risk = blended(own[each], own_share[each], stocks.industry[each], styles, cap)
        volatility[each] = shrunk(risk, size[each], cap, strength)
    if parameters.is_on("structural_blend"):
        np.maximum(volatility, floor, out=volatility)
    return stocks.grid.table(
        has_forecast & ~np.isnan(volatility),
        volatility=volatility * serial_scale(serial, np.where(has_forecast, weight, 0))[:, None],
        one_day_volatility=volatility,
        size_decile=size + 1,
        universe_cap=np.where(stocks.in_universe, stocks.cap, np.nan),
    )
