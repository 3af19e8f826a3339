"""The daily covariance of the factors, before the volatility regime: python_udfs/risk/factor_covariance.py"""

from typing import Any

import numpy as np
import pyarrow as pa

from python_udfs.glue.grids import Grid, distinct
from python_udfs.glue.risk_inputs import Parameters
from python_udfs.risk.factor_covariance import Estimator, contained, forecasts


def model(dbt: Any, session: Any) -> pa.Table:
    parameters = Parameters(dbt.ref("risk_parameters"), dbt.config.meta_get("settings"))
    fitted, exposed = dbt.ref("factor_returns"), dbt.ref("int_market_exposures")
    both = fitted.select("trade_date, factor, factor_type").union(
        exposed.select("trade_date, factor, factor_type")
    )
    days, factors = distinct(dbt.ref("int_calendar"), "trade_date"), distinct(both, "factor")
    kinds = np.array([kind for _, kind in sorted(both.aggregate("factor, min(factor_type)").fetchall())])
    grid = Grid(trade_date=days, factor=factors)

    (returns,) = grid.read(fitted, ["factor_return"])
    has_return, is_exposed = ~np.isnan(returns), grid.has(exposed)
    # The regression leaves out a style that the other factors duplicate exactly. They carry its risk.
    is_idle = (
        is_exposed[:-1] & (kinds == "style") & ~has_return[1:] & has_return[1:].any(axis=1, keepdims=True)
    )
    returns[1:][is_idle] = 0
    returns[Grid(trade_date=days).has(dbt.ref("int_faulty_days"))] = np.nan

    volatility, correlation = parameters.weighting("volatility"), parameters.weighting("correlation")
    returns = contained(returns, volatility)
    has_forecast = np.cumsum(has_return.any(axis=1)) >= int(parameters.settings["risk_min_history"])
    in_model = (has_return | is_exposed) & has_forecast[:, None]
    wanted = Grid(trade_date=days).has(dbt.ref("market_returns"))
    over_horizon, one_day = (
        forecasts(
            Estimator(returns, kinds, *terms), in_model, wanted, parameters.is_on("eigenfactor_adjustment")
        )
        for terms in [(volatility, correlation), (volatility.without_lags(), correlation.without_lags())]
    )
    pairs = Grid(trade_date=days.filter(wanted), factor_1=factors, factor_2=factors)
    triangle = ~np.isnan(over_horizon) & np.tri(len(factors), dtype=bool)
    return pairs.table(triangle, covariance=over_horizon, one_day_covariance=one_day)
