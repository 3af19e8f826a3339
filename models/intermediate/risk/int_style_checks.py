"""On every 21st day, each style's stability and overlap with other factors: python_udfs/risk/style_checks.py"""

from typing import Any

import numpy as np
import pyarrow as pa

from python_udfs.glue.grids import Grid, distinct
from python_udfs.glue.risk_inputs import Exposures, on_days
from python_udfs.risk.style_checks import overlaps, stability


def model(dbt: Any, session: Any) -> pa.Table:
    days = distinct(dbt.ref("int_calendar").filter("day_index % 21 = 0"), "trade_date")
    stocks = Exposures(on_days(dbt.ref("exposures"), days), dbt.ref("int_market_exposures"), days)
    grid = Grid(trade_date=days, factor=pa.array(stocks.styles, pa.string()))
    steadiness, inflation = np.full((2, *grid.shape), np.nan)
    overlapping, weights = np.full(grid.shape, "", object), np.sqrt(stocks.cap)
    for day, universe in enumerate(stocks.in_universe):
        exposures = stocks.matrix(day, np.flatnonzero(universe))[:, 1:]
        inflation[day], named = overlaps(exposures, len(stocks.styles), weights[day, universe])
        overlapping[day] = [", ".join(stocks.factors[1 + other] for other in others) for others in named]
        if day > 0:
            both = universe & stocks.in_universe[day - 1]
            steadiness[day] = stability(
                stocks.values[:, day - 1, both], stocks.values[:, day, both], weights[day, both]
            )
    checked = ~np.isnan(steadiness) | ~np.isnan(inflation)
    return grid.table(checked, stability=steadiness, variance_inflation=inflation, overlapping=overlapping)
