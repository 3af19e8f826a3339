"""The SQL face of time_series.py and styles.py."""

from typing import Any

import numpy as np
import pyarrow as pa

from python_udfs.cross_sections import styles
from python_udfs.glue.arrow_lists import (
    Columns,
    Udf,
    constant,
    each_list,
    lists_beside,
    struct_list,
    to_lists,
)
from python_udfs.time_series.returns import cumulative_range, rolling_regression

# Columns that go into a UDF and come back beside its results, which is quicker than a join.
STOCK_COLUMNS = {
    "security_id": "varchar",
    "industry": "varchar",
    "market_cap": "double",
    "weight_cap": "double",
    "is_trading": "boolean",
    "in_universe": "boolean",
}


def rolling_descriptors(
    histories: pa.ChunkedArray,
    window: pa.ChunkedArray,
    half_life: pa.ChunkedArray,
    min_observations: pa.ChunkedArray,
    months: pa.ChunkedArray,
    days_per_month: pa.ChunkedArray,
    methodology: pa.ChunkedArray,
) -> pa.Array:
    """Each list is one stock's consecutive days, in any order. Only the wanted days come back."""
    regression = constant(window), constant(half_life), constant(min_observations)
    cmra_terms = constant(months), constant(days_per_month), constant(methodology)

    def for_one_stock(days: Columns) -> Columns:
        order = np.argsort(days["stock_day"], kind="stable")
        beta, hsigma = rolling_regression(
            days["excess_return"][order], days["market_excess_return"][order], *regression
        )
        cmra = cumulative_range(days["excess_log_return"][order], *cmra_terms)
        results = {"stock_day": days["stock_day"][order], "beta": beta, "hsigma": hsigma, "cmra": cmra}
        is_wanted = days["is_wanted"][order]
        return {name: values[is_wanted] for name, values in results.items()}

    return to_lists([for_one_stock(days) for days in each_list(histories)])


def style_exposures(
    cross_sections: pa.ChunkedArray,
    weights: pa.ChunkedArray,
    methodology: pa.ChunkedArray,
    clip_mads: pa.ChunkedArray,
    clip_stdevs: pa.ChunkedArray,
    min_count: pa.ChunkedArray,
) -> pa.Array:
    """Each list is one day's stocks."""
    by_style, early = _weights_by_style(constant(weights) or []), constant(methodology) == 2012
    orthogonal_to = {"residual_volatility": ["beta", "size"][: 1 + early], "liquidity": ["size"][:early]}
    recipe = [
        styles.Style(name, by_style.get(name, {}), True, ["size"], None, orthogonal_to.get(name, []))
        if name in styles.FILLABLE
        else styles.Style(name, by_style.get(name, {}), False)
        for name in styles.STYLES[:-1]
    ] + [styles.Style("nonlinear_size", cube_of="size", orthogonal_to=["size"], clip_residual=True)]
    limits = constant(clip_mads), constant(clip_stdevs), constant(min_count)

    def for_one_day(stocks: Columns) -> Columns:
        day = styles.Day(stocks["weight_cap"], stocks["in_universe"], stocks["industry"], *limits)
        exposures, filled = styles.style_exposures(stocks, recipe, day)
        exposures = {name: exposures[name] for name in styles.STYLES}
        return exposures | {f"{style}_is_filled": mask for style, mask in filled.items()}

    days = each_list(cross_sections, skip=["security_id"])
    return lists_beside(cross_sections, list(STOCK_COLUMNS), map(for_one_day, days))


def _weights_by_style(rows: list[dict[str, Any]]) -> dict[str, dict[str, float]]:
    weights: dict[str, dict[str, float]] = {}
    for row in rows:
        if row["weight"] > 0:
            weights.setdefault(row["style"], {})[row["descriptor"]] = row["weight"]
    return weights


UDFS = [
    Udf(
        "rolling_descriptors",
        rolling_descriptors,
        [
            struct_list(
                stock_day="bigint",
                is_wanted="boolean",
                **dict.fromkeys(("excess_return", "market_excess_return", "excess_log_return"), "double"),
            ),
            *("integer", "double", "integer", "integer", "integer", "integer"),
        ],
        struct_list(stock_day="bigint", beta="double", hsigma="double", cmra="double"),
    ),
    Udf(
        "style_exposures",
        style_exposures,
        [
            struct_list(**STOCK_COLUMNS, **dict.fromkeys(styles.DESCRIPTORS, "double")),
            struct_list(style="varchar", descriptor="varchar", weight="double"),
            *("integer", "double", "double", "integer"),
        ],
        struct_list(
            **STOCK_COLUMNS,
            **dict.fromkeys(styles.STYLES, "double"),
            **{f"{style}_is_filled": "boolean" for style in styles.FILLABLE},
        ),
    ),
]
