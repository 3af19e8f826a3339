"""The SQL face of time_series.py and styles.py."""

from typing import Any

import numpy as np
import pyarrow as pa

from python_udfs import styles
from python_udfs.arrow_lists import Columns, Udf, constant, each_list, struct_list, to_lists
from python_udfs.time_series import cumulative_range, rolling_regression

# Columns that go into a UDF and come back beside its results, which is quicker than a join.
DAY_COLUMNS = {
    "trade_date": "date",
    "day_index": "integer",
    **dict.fromkeys(("is_covered", "is_trading", "in_universe"), "boolean"),
    **dict.fromkeys(("market_cap", "weight_cap", "stock_return", "one_day_return"), "double"),
    **dict.fromkeys(("dastd", "rstr", "stom", "stoq", "stoa"), "double"),
}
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
    """Each list is one stock's consecutive days, in any order."""
    regression = constant(window), constant(half_life), constant(min_observations)
    cmra_terms = constant(months), constant(days_per_month), constant(methodology)

    def for_one_stock(days: Columns) -> Columns:
        order = np.argsort(days["day_index"], kind="stable")
        beta, hsigma = rolling_regression(
            days["excess_return"][order], days["market_excess_return"][order], *regression
        )
        cmra = cumulative_range(days["excess_log_return"][order], *cmra_terms)
        as_given = days["day_index"] - days["day_index"][order[0]]
        return {"beta": beta[as_given], "hsigma": hsigma[as_given], "cmra": cmra[as_given]}

    results = [for_one_stock(days) for days in each_list(histories, skip=DAY_COLUMNS.keys() - {"day_index"})]
    return to_lists(results, beside=histories, carried=list(DAY_COLUMNS))


def style_exposures(
    cross_sections: pa.ChunkedArray,
    weights: pa.ChunkedArray,
    methodology: pa.ChunkedArray,
    clip_mads: pa.ChunkedArray,
    clip_stdevs: pa.ChunkedArray,
    min_count: pa.ChunkedArray,
) -> pa.Array:
    """Each list is one day's stocks."""
    recipe = styles.Recipe(
        _weights_by_style(constant(weights) or []),
        *map(constant, (methodology, clip_mads, clip_stdevs, min_count)),
    )

    def for_one_day(stocks: Columns) -> Columns:
        exposures, filled = styles.style_exposures(
            stocks, stocks["weight_cap"], stocks["in_universe"], stocks["industry"], recipe
        )
        return exposures | {f"{style}_is_filled": mask for style, mask in filled.items()}

    results = [for_one_day(stocks) for stocks in each_list(cross_sections, skip=["security_id"])]
    return to_lists(results, beside=cross_sections, carried=list(STOCK_COLUMNS))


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
                **DAY_COLUMNS,
                **dict.fromkeys(("excess_return", "market_excess_return", "excess_log_return"), "double"),
            ),
            *("integer", "double", "integer", "integer", "integer", "integer"),
        ],
        struct_list(**DAY_COLUMNS, beta="double", hsigma="double", cmra="double"),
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
