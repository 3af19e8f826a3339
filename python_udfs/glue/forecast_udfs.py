"""The SQL face of factor_covariance.py, specific_risk.py and trial_portfolios.py.

Factors and stocks cross as numbers from 0, which SQL gives out in the order of their names.
"""

import numpy as np
import pyarrow as pa

from python_udfs.glue.arrow_lists import (
    Columns,
    Udf,
    constant,
    each_list,
    lists_beside,
    struct_list,
    to_lists,
)
from python_udfs.risk import specific_risk, trial_portfolios
from python_udfs.risk.factor_covariance import Estimator, Weighting, forecasts

# Stocks whose histories are worked on together: enough to keep numpy busy, few enough for the CPU's cache.
STOCKS_AT_ONCE = 256

STYLES = [
    "beta",
    "momentum",
    "size",
    "earnings_yield",
    "residual_volatility",
    "growth",
    "book_to_price",
    "leverage",
    "liquidity",
    "nonlinear_size",
]
STYLE_COLUMNS = dict.fromkeys(STYLES, "double")


def style_matrix(stocks: Columns) -> np.ndarray:
    return np.array([stocks[style] for style in STYLES])


def factor_forecasts(
    histories: pa.ChunkedArray,
    volatility_half_life: pa.ChunkedArray,
    volatility_lags: pa.ChunkedArray,
    correlation_half_life: pa.ChunkedArray,
    correlation_lags: pa.ChunkedArray,
    min_history: pa.ChunkedArray,
    adjust: pa.ChunkedArray,
) -> pa.Array:
    """A list is every day's factors. Returns one triangle of each wanted day's covariance."""
    volatility = Weighting(constant(volatility_half_life), constant(volatility_lags))
    correlation = Weighting(constant(correlation_half_life), constant(correlation_lags))

    def for_one_history(rows: Columns) -> Columns:
        days, factors = rows["day_index"], rows["factor"]
        returns = np.full((days.max(initial=0) + 1, factors.max(initial=0) + 1), np.nan)
        in_model, wanted = np.zeros(returns.shape, dtype=bool), np.zeros(len(returns), dtype=bool)
        kinds = np.zeros(returns.shape[1], dtype=int)
        returns[days, factors], in_model[days, factors] = rows["factor_return"], True
        wanted[days], kinds[factors] = rows["is_wanted"], rows["factor_type"]
        estimator = Estimator(returns, kinds, volatility, correlation)
        keys, values = [np.empty((3, 0), dtype=np.int32)], [np.empty(0)]
        for day, covariance in forecasts(
            estimator, in_model, wanted, constant(min_history), constant(adjust)
        ):
            first, second = np.nonzero(np.tri(len(covariance), dtype=bool))
            numbers = np.flatnonzero(in_model[day])
            keys.append(np.array([np.full(len(first), day), numbers[first], numbers[second]], dtype=np.int32))
            values.append(covariance[first, second])
        day_index, factor_1, factor_2 = np.hstack(keys)
        return {
            "day_index": day_index,
            "factor_1": factor_1,
            "factor_2": factor_2,
            "covariance": np.hstack(values),
        }

    return to_lists([for_one_history(rows) for rows in each_list(histories)])


def own_specific_risk(
    histories: pa.ChunkedArray,
    stock_count: pa.ChunkedArray,
    first_wanted: pa.ChunkedArray,
    last_wanted: pa.ChunkedArray,
    half_life: pa.ChunkedArray,
    lags: pa.ChunkedArray,
    window: pa.ChunkedArray,
) -> pa.Array:
    """The one list is all stocks' returns. Returns a list for each wanted day, with a place for every stock."""
    (rows,) = each_list(histories)
    first, days = constant(first_wanted), constant(last_wanted) - constant(first_wanted) + 1
    earliest = rows["day_index"].min(initial=first)
    returns = np.full((first + days + 1 - earliest, constant(stock_count)), np.nan)
    returns[rows["day_index"] - earliest, rows["stock"]] = rows["specific_return"]
    weighting, (own, weight) = (
        Weighting(constant(half_life), constant(lags)),
        np.empty((2, days, returns.shape[1])),
    )
    for start in range(0, returns.shape[1], STOCKS_AT_ONCE):
        group = slice(start, start + STOCKS_AT_ONCE)
        own[:, group], weight[:, group] = specific_risk.own_history(
            returns[:-1, group], earliest, days, weighting, constant(window)
        )
    stocks = pa.StructArray.from_arrays([each.ravel() for each in (own, weight, returns[-days:])], list(_OWN))
    by_day = pa.ListArray.from_arrays(np.arange(days + 1, dtype=np.int32) * returns.shape[1], stocks)
    day_index = np.arange(first, first + days, dtype=np.int32)
    return pa.ListArray.from_arrays(
        [0, days], pa.StructArray.from_arrays([day_index, by_day], ["day_index", "stocks"])
    )


def specific_forecasts(
    cross_sections: pa.ChunkedArray,
    histories: pa.ChunkedArray,
    blend: pa.ChunkedArray,
    shrinkage: pa.ChunkedArray,
) -> pa.Array:
    """For each day, its stocks and what `own_specific_risk` gave."""
    is_blended, strength = constant(blend), constant(shrinkage)
    results = []
    for stocks, history in zip(
        each_list(cross_sections, skip=["security_id"]), each_list(histories), strict=True
    ):
        own, weight, next_return = (history[name][stocks["stock"]] for name in _OWN)
        cap = stocks["weight_cap"]
        weight = weight if is_blended else np.isfinite(own).astype(float)
        risk = specific_risk.blended(own, weight, stocks["industry"], style_matrix(stocks), cap)
        decile = specific_risk.size_deciles(cap)
        risk = specific_risk.shrunk(risk, decile, cap, strength)
        results.append(
            {"volatility": risk, "next_return": next_return, "size_decile": (decile + 1).astype(np.int8)}
        )
    return lists_beside(cross_sections, list(_STOCK), results)


def trial_returns(
    cross_sections: pa.ChunkedArray, covariances: pa.ChunkedArray, regimes: pa.ChunkedArray
) -> pa.Array:
    """For one day's stocks and factors, each trial portfolio's next return over its forecast volatility.

    Here the country is factor 0, the styles follow in their usual order, and the industries come last.
    """
    kinds = np.repeat(list(trial_portfolios.KINDS), list(trial_portfolios.KINDS.values()))
    numbers = np.concatenate([np.arange(1, count + 1) for count in trial_portfolios.KINDS.values()])

    def for_one_day(stocks: Columns, pairs: Columns, multiplier: float) -> Columns:
        covariance = np.zeros((max(pairs["factor_1"].max(), pairs["factor_2"].max(), len(STYLES)) + 1,) * 2)
        covariance[pairs["factor_1"], pairs["factor_2"]] = pairs["covariance"]
        covariance[pairs["factor_2"], pairs["factor_1"]] = pairs["covariance"]
        exposures = np.eye(len(covariance))[stocks["industry"]]
        exposures[:, 0], exposures[:, 1 : len(STYLES) + 1] = 1, np.nan_to_num(style_matrix(stocks).T)
        model = exposures, covariance * multiplier**2, stocks["specific_variance"]
        weights = trial_portfolios.trial_weights(stocks["seed"], *model)
        scores = weights @ stocks["next_return"] / np.sqrt(trial_portfolios.variances(weights, *model))
        return {"kind": kinds, "number": numbers, "standardized_return": scores}

    days = zip(each_list(cross_sections), each_list(covariances), regimes.to_pylist(), strict=True)
    return to_lists([for_one_day(*day) for day in days])


_PAIR = {"factor_1": "integer", "factor_2": "integer", "covariance": "double"}
_OWN = dict.fromkeys(("own", "weight", "next_return"), "double")
_FACTOR_DAY = {"day_index": "integer", "is_wanted": "boolean", "factor": "integer", "factor_type": "varchar"}
_STOCK = {"security_id": "varchar", "weight_cap": "double", "in_universe": "boolean"}

UDFS = [
    Udf(
        "factor_forecasts",
        factor_forecasts,
        [
            struct_list(**_FACTOR_DAY, factor_return="double"),
            *("double", "integer") * 2,
            "integer",
            "boolean",
        ],
        struct_list(day_index="integer", **_PAIR),
    ),
    Udf(
        "own_specific_risk",
        own_specific_risk,
        [
            struct_list(day_index="integer", stock="integer", specific_return="double"),
            *("integer", "integer", "integer", "double", "integer", "integer"),
        ],
        struct_list(day_index="integer", stocks=struct_list(**_OWN)),
    ),
    Udf(
        "specific_forecasts",
        specific_forecasts,
        [
            struct_list(**_STOCK, stock="integer", industry="varchar", **STYLE_COLUMNS),
            struct_list(**_OWN),
            "boolean",
            "double",
        ],
        struct_list(**_STOCK, volatility="double", next_return="double", size_decile="tinyint"),
    ),
    Udf(
        "trial_returns",
        trial_returns,
        [
            struct_list(
                seed="ubigint",
                next_return="double",
                specific_variance="double",
                industry="integer",
                **STYLE_COLUMNS,
            ),
            struct_list(**_PAIR),
            "double",
        ],
        struct_list(kind="varchar", number="bigint", standardized_return="double"),
    ),
]
