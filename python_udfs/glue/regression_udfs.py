"""The SQL face of cross_sections/regression.py."""

import numpy as np
import pyarrow as pa

from python_udfs.cross_sections.regression import Regressions, regress
from python_udfs.glue.arrow_lists import Udf, constant, struct_list, to_arrow
from python_udfs.glue.column_lists import ColumnLists, struct

STATISTICS = ("r_squared", "adjusted_r_squared", "stock_count")
ESTIMATES = {
    "factor_return": "factor_returns",
    "t_stat": "t_stats",
    "variance_inflation": "variance_inflation",
}
FACTORS = struct_list(
    factor="varchar", factor_type="varchar", **dict.fromkeys((*ESTIMATES, *STATISTICS), "double")
)


def daily_regression(
    cross_sections: pa.ChunkedArray, exposures: pa.ChunkedArray, min_count: pa.ChunkedArray
) -> pa.Array:
    """Each row is one day's stocks, and their styles by name. A day with too few has no factors."""
    days, styles = ColumnLists(cross_sections), ColumnLists(exposures)
    names = [field.name for field in exposures.type]
    specific, factors = np.empty(days.offsets[-1]), []
    for (stocks, edges, part), (columns, _, _) in zip(days.blocks(), styles.blocks(), strict=True):
        matrix, cap = np.array(list(columns.values())), stocks["universe_cap"]
        fits = regress(stocks["excess_return"], stocks["industry"], matrix, cap, constant(min_count), edges)
        specific[part] = fits.specific_returns
        factors.append(_factor_lists(fits, days.labels["industry"][: stocks["industry"].max() + 1], names))
    return struct({"specific_returns": days.lists(specific), "factors": pa.concat_arrays(factors)})


def _factor_lists(fits: Regressions, industries: list[str], styles: list[str]) -> pa.Array:
    days, factors = np.nonzero(~np.isnan(fits.factor_returns))
    kinds = ["country", *["industry"] * len(industries), *["style"] * len(styles)]
    rows = {
        "factor": pa.array(["country", *industries, *styles]).take(factors),
        "factor_type": pa.array(kinds).take(factors),
        **{name: to_arrow(getattr(fits, field)[days, factors]) for name, field in ESTIMATES.items()},
        **{name: to_arrow(getattr(fits, name)[days].astype(float)) for name in STATISTICS},
    }
    offsets = np.searchsorted(days, np.arange(len(fits.stock_count) + 1)).astype(np.int32)
    return pa.ListArray.from_arrays(offsets, struct(rows))


UDFS = [
    Udf("daily_regression", daily_regression, None, f"struct(specific_returns double[], factors {FACTORS})")
]
