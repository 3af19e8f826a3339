"""The SQL face of factor_regression.py."""

import numpy as np
import pyarrow as pa

from python_udfs.cross_sections.regression import Regression, regress
from python_udfs.cross_sections.styles import STYLES
from python_udfs.glue.arrow_lists import (
    Columns,
    Floats,
    Udf,
    constant,
    each_list,
    lists_beside,
    struct_list,
    to_lists,
)

STYLE_COLUMNS = dict.fromkeys(STYLES, "double")
STOCK_RESULTS = struct_list(security_id="varchar", specific_return="double")
FACTOR_RESULTS = struct_list(
    factor="varchar",
    factor_type="varchar",
    **dict.fromkeys(("factor_return", "t_stat", "variance_inflation"), "double"),
    **dict.fromkeys(("r_squared", "adjusted_r_squared", "stock_count"), "double"),
)


def style_matrix(stocks: Columns) -> Floats:
    return np.array([stocks[style] for style in STYLES])


def daily_regression(cross_sections: pa.ChunkedArray, min_count: pa.ChunkedArray) -> pa.Array:
    """Each list is one day's stocks. A day with too few gets a country row with only its stock count."""
    specific, factors = [], []
    for stocks, given in zip(each_list(cross_sections, skip=["security_id"]), cross_sections, strict=True):
        codes, cap = stocks["industry"], stocks["universe_cap"]
        fit = regress(stocks["excess_return"], codes, style_matrix(stocks), cap, constant(min_count))
        specific.append({"specific_return": fit.specific_returns if fit else np.full(len(cap), np.nan)})
        if fit:
            member = np.empty(codes.max() + 1, dtype=np.intp)
            member[codes] = np.arange(len(codes))
            industries = given.values.field("industry").take(member[fit.industries]).to_pylist()
            factors.append(_factor_rows(fit, industries))
        else:
            factors.append(_no_factor_rows(int(np.sum(cap > 0))))
    return pa.StructArray.from_arrays(
        [lists_beside(cross_sections, ["security_id"], specific), to_lists(factors)],
        ["stocks", "factors"],
    )


def _factor_rows(fit: Regression, industries: list[str]) -> Columns:
    count = len(fit.factor_returns)
    return {
        "factor": np.array(["country", *industries, *(STYLES[row] for row in fit.styles)], dtype=object),
        "factor_type": np.repeat(["country", "industry", "style"], [1, len(industries), len(fit.styles)]),
        "factor_return": fit.factor_returns,
        "t_stat": fit.t_stats,
        "variance_inflation": fit.variance_inflation,
        "r_squared": np.full(count, fit.r_squared),
        "adjusted_r_squared": np.full(count, fit.adjusted_r_squared),
        "stock_count": np.full(count, float(fit.stock_count)),
    }


def _no_factor_rows(stock_count: int) -> Columns:
    missing = ("factor_return", "t_stat", "variance_inflation", "r_squared", "adjusted_r_squared")
    return {
        "factor": np.array(["country"], dtype=object),
        "factor_type": np.array(["country"]),
        **{name: np.array([np.nan]) for name in missing},
        "stock_count": np.array([float(stock_count)]),
    }


UDFS = [
    Udf(
        "daily_regression",
        daily_regression,
        [
            struct_list(
                security_id="varchar",
                excess_return="double",
                industry="varchar",
                universe_cap="double",
                **STYLE_COLUMNS,
            ),
            "integer",
        ],
        f"struct(stocks {STOCK_RESULTS}, factors {FACTOR_RESULTS})",
    ),
]
