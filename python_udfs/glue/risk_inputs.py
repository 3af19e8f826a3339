"""What the risk model's Python models read: its parameters, and each day's stocks."""

from typing import Any

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from python_udfs.arrays import Codes, Floats
from python_udfs.glue.grids import Grid, distinct
from python_udfs.risk.factor_covariance import Weighting


def on_days(rows: DuckDBPyRelation, days: pa.Array) -> DuckDBPyRelation:
    return rows.filter(f"trade_date in (select unnest({[str(day) for day in days.to_pylist()]}::date[]))")


class Parameters:
    """The seed's row for the horizon, and the settings that a model's `meta` hands over."""

    def __init__(self, seed: DuckDBPyRelation, settings: dict[str, Any]) -> None:
        self.settings, horizon = settings, settings["risk_horizon"]
        rows = [row for row in seed.to_arrow_table().to_pylist() if row.pop("horizon") == horizon]
        self.row = rows[0] if len(rows) == 1 else {"horizon": None}
        for name, value in self.row.items():
            if value is None or value < 0 or (value == 0 and name.endswith("half_life")):
                raise ValueError(
                    f"seeds/risk_parameters.csv needs one row for the horizon {horizon}, "
                    f"with half-lives above 0 and no negative or empty value. Check {name}."
                )

    def is_on(self, switch: str) -> bool:
        return str(self.settings[switch]).lower() == "true"

    def weighting(self, subject: str) -> Weighting:
        lags = self.row[f"{subject}_lags"] if self.is_on("newey_west") else 0
        return Weighting(self.row[f"{subject}_half_life"], lags)


class Exposures:
    """Stocks that have a market cap, as arrays by day and stock. `values` has such an array for each style."""

    def __init__(self, exposures: DuckDBPyRelation, factors: DuckDBPyRelation, days: pa.Array) -> None:
        """`factors` is int_market_exposures."""
        rows = exposures.filter("market_cap is not null")
        self.days, self.ids = days, distinct(rows, "security_id")
        self.styles = distinct(factors.filter("factor_type = 'style'"), "factor").to_pylist()
        named = sorted(
            factors.filter("industry is not null").select("industry, factor").distinct().fetchall()
        )
        self.industries = [factor for _, factor in named]
        self.grid = Grid(trade_date=days, security_id=self.ids)
        arrays = self.grid.read(
            rows,
            ["weight_cap", "in_universe", "industry", *self.styles],
            coded={"industry": pa.array([industry for industry, _ in named], pa.string())},
        )
        self.cap, self.in_universe, self.values = arrays[0], arrays[1] == 1, arrays[3:]
        self.is_covered, self.industry = ~np.isnan(arrays[2]), np.nan_to_num(arrays[2]).astype(np.int32)

    @property
    def factors(self) -> list[str]:
        return ["country", *self.styles, *self.industries]

    def matrix(self, day: int, stocks: Codes) -> Floats:
        """A row for each stock and a column for each of `factors`. A style that does not exist is 0."""
        styles = np.nan_to_num(self.values[:, day, stocks].T)
        industries = np.eye(len(self.industries))[self.industry[day, stocks]]
        return np.column_stack([np.ones(len(stocks)), styles, industries])
