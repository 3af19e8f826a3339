"""A strategy's score: catalogue factors, each clipped and standardized as the styles are, in a weighted mean."""

import sys
from collections.abc import Mapping

import numpy as np
import pandas as pd

from factormart.api.store import Store, choices
from factormart.errors import UserError
from factormart.marts import quoted
from factormart.paths import project_directory
from factormart.risk_model import Forecast

sys.path.append(str(project_directory()))

from python_udfs.cross_sections import steps

# A factor that is not given for every day holds this long, which takes a monthly one to its next month end.
STALE_DAYS = 45
# The risk model is taken to know a factor when exposures leave less than this share of its variance.
LEAST_UNEXPLAINED = 0.1


def values_query(store: Store, factor: str) -> str:
    """SQL for each stock's value of the factor, as known at the close of the day `$1`."""
    catalog = store.frame("select factor, kind, table_name, column_name from factor_catalog").set_index(
        "factor"
    )
    if factor not in catalog.index:
        raise UserError(f"{factor} is not in factor_catalog. {choices(factor, catalog.index)}")
    kind, table, column = catalog.loc[factor]
    columns = store.frame(
        "select table_schema, column_name from information_schema.columns where table_name = ? "
        "order by table_schema != 'main'",
        table,
    )
    if columns.empty:
        raise UserError(f"{factor} is in the table {table}, which is not built.")
    if kind == "extra_style" and column not in set(columns["column_name"]):
        raise UserError(f"{factor} is not built. Build with --set extra_styles={factor}.")
    relation = f"{quoted(columns['table_schema'][0])}.{quoted(table)}"
    select = f"select security_id, cast({quoted(column)} as double) from {relation}"
    if kind == "signal":
        name = factor.replace("'", "''")
        return f"{select} where trade_date = $1 and factor = '{name}'"
    day = "month_end" if "month_end" in set(columns["column_name"]) else "trade_date"
    recent = f"{day} between $1 - {STALE_DAYS} and $1"
    return f"{select} where {recent} and {day} = (select max({day}) from {relation} where {recent})"


def standard_scores(store: Store, queries: Mapping[str, str], forecast: Forecast) -> pd.DataFrame:
    """Stocks by factors, with NaN where a value is missing."""
    stocks, settings = forecast.stocks, store.settings
    universe, caps = stocks["in_universe"].to_numpy(bool), stocks["weight_cap"].to_numpy(float)
    scores = {}
    for factor, query in queries.items():
        values = store.series(query, forecast.model.trade_date).reindex(stocks.index).to_numpy(float)
        values = np.where(np.isfinite(values), values, np.nan)
        clipped = steps.clip(values, universe, settings["clip_mads"], settings["clip_stdevs"])
        scores[factor] = steps.standardize(clipped, universe, caps, settings["min_cross_section"])
    return pd.DataFrame(scores, stocks.index)


def unmodelled_bets(scores: pd.DataFrame, forecast: Forecast, active: pd.Series) -> pd.Series:
    """The active exposure to what the risk model's factors leave of each score, in its standard deviations."""
    universe = forecast.stocks["in_universe"].to_numpy(bool)
    exposures, scores = forecast.model.exposures.to_numpy(), scores.fillna(0)
    left = scores - exposures @ np.linalg.lstsq(exposures[universe], scores[universe].to_numpy())[0]
    is_unknown = left[universe].var() > LEAST_UNEXPLAINED * scores[universe].var()
    return (active @ left / left[universe].std())[is_unknown]
