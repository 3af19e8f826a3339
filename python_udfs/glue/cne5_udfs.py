"""The SQL face of time_series/returns.py and cross_sections/styles.py."""

import json

import numpy as np
import pyarrow as pa

from python_udfs.cross_sections.styles import Days, Style, style_exposures
from python_udfs.glue.arrow_lists import Udf, constant
from python_udfs.glue.column_lists import ColumnLists, struct
from python_udfs.time_series.returns import cumulative_range, rolling_regression, rolling_stdev

ROLLING = ("beta", "hsigma", "dastd", "cmra")
STYLE_FIELDS = ("name", "weights", "clip_descriptors", "fill_from", "cube_of", "clip_residual")


def rolling_descriptors(histories: pa.ChunkedArray, settings: pa.ChunkedArray) -> pa.Array:
    """Each row is one stock's consecutive days, in any order."""
    stocks, given = ColumnLists(histories), constant(settings)
    beta, dastd = (
        (int(given[f"{name}_window"]), float(given[f"{name}_half_life"]), given[f"{name}_min_observations"])
        for name in ("beta", "dastd")
    )
    cmra = given["cmra_months"], given["days_per_month"], given["methodology"]
    results = np.empty((len(ROLLING), stocks.offsets[-1]))
    for days, edges, part in stocks.blocks():
        # A stock's days are consecutive, so each one's place in time is its distance from the first.
        numbers = days["day_number"]
        places = numbers + (edges[:-1] - np.minimum.reduceat(numbers, edges[:-1])).repeat(np.diff(edges))
        stock, market, logs = np.empty((3, len(places)))
        stock[places], market[places] = days["excess_return"], days["market_excess_return"]
        logs[places] = days["excess_log_return"]
        values = (
            *rolling_regression(stock, market, *beta, edges),
            rolling_stdev(stock, *dastd, edges),
            cumulative_range(logs, *cmra, edges),
        )
        for row, series in zip(results, values, strict=True):
            row[part] = series.take(places)
    return struct({name: stocks.lists(column) for name, column in zip(ROLLING, results, strict=True)})


def daily_styles(
    cross_sections: pa.ChunkedArray, recipe: pa.ChunkedArray, settings: pa.ChunkedArray
) -> pa.Array:
    """Each row is one day's stocks. Gives a list for each style of `recipe`, and for each that is filled in."""
    days, given = ColumnLists(cross_sections), constant(settings)
    styles = [
        Style(
            **{name: row[name] for name in STYLE_FIELDS},
            orthogonal_to=row[f"orthogonal_to_{given['methodology']}"],
        )
        for row in json.loads(constant(recipe))
    ]
    limits = float(given["clip_mads"]), float(given["clip_stdevs"]), given["min_cross_section"]
    fillable = [style.name for style in styles if style.fill_from]
    values, flags = (
        np.empty((len(styles), days.offsets[-1])),
        np.empty((len(fillable), days.offsets[-1]), bool),
    )
    for stocks, edges, part in days.blocks():
        block = Days(
            stocks["weight_cap"], stocks["in_universe"], stocks["industry"].astype(int), edges, *limits
        )
        exposures, is_filled = style_exposures(stocks, styles, block)
        for row, style in zip(values, styles, strict=True):
            row[part] = exposures[style.name]
        for row, name in zip(flags, fillable, strict=True):
            row[part] = is_filled[name]
    return struct({"styles": days.lists_of_lists(values), "is_filled": days.lists_of_lists(flags)})


UDFS = [
    Udf(
        "rolling_descriptors",
        rolling_descriptors,
        None,
        f"struct({', '.join(f'{n} double[]' for n in ROLLING)})",
    ),
    Udf("style_exposures", daily_styles, None, "struct(styles double[][], is_filled boolean[][])"),
]
