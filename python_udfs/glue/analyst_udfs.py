"""The SQL face of cross_section.py, for the macros that analysts call."""

import numpy as np
import pyarrow as pa

from python_udfs.arrays import Floats
from python_udfs.cross_sections.steps import clip, neutralize, standardize
from python_udfs.glue.arrow_lists import Columns, Udf, constant, lists_with_matrix, struct_list, to_lists


def transform_cross_section(
    cross_sections: pa.ChunkedArray,
    step: pa.ChunkedArray,
    clip_mads: pa.ChunkedArray,
    clip_stdevs: pa.ChunkedArray,
    min_count: pa.ChunkedArray,
) -> pa.Array:
    """Each list is one day's stocks. `step` is clip, standardize or neutralize."""

    def for_one_day(stocks: Columns, styles: Floats) -> Floats:
        values = np.where(np.isfinite(stocks["value"]), stocks["value"], np.nan)
        universe, cap = stocks["in_universe"], stocks["weight_cap"]
        if constant(step) == "clip":
            return clip(values, universe, constant(clip_mads), constant(clip_stdevs))
        if constant(step) == "standardize":
            return standardize(values, universe, cap, constant(min_count))
        if np.count_nonzero(universe & ~np.isnan(values)) < constant(min_count):
            return np.full_like(values, np.nan)
        # A stock that the warehouse does not cover that day has no industry to be compared with.
        values = np.where(stocks["is_covered"], values, np.nan)
        return neutralize(values, styles.T, universe, cap, stocks["industry"])

    days = lists_with_matrix(cross_sections, "styles")
    return to_lists(
        [{"row_id": stocks["row_id"], "value": for_one_day(stocks, styles)} for stocks, styles in days]
    )


UDFS = [
    Udf(
        "transform_cross_section",
        transform_cross_section,
        [
            struct_list(
                row_id="bigint",
                value="double",
                is_covered="boolean",
                in_universe="boolean",
                weight_cap="double",
                industry="varchar",
                styles="double[]",
            ),
            *("varchar", "double", "double", "integer"),
        ],
        struct_list(row_id="bigint", value="double"),
    )
]
