"""Returns over the risk that was forecast for them, 1 and 21 days before: python_udfs/risk/trial_portfolios.py"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from python_udfs.glue.trials import Trials, score_table
from python_udfs.risk.trial_portfolios import Scores, daily_scores, monthly_scores

MONTH, MONTH_STARTS_EVERY = 21, 7
# The daily trials are many, so they hold only a seeded sample of about this many stocks.
SAMPLE = 300


def daily(inputs: dict[str, Any], days: pa.Table, seeds: Any) -> Iterator[tuple[int, Scores]]:
    """Held for a day, in the sampled stocks that have a return on it."""
    shares = SAMPLE / np.maximum(days["universe_size"], 1)
    starts = np.flatnonzero(np.asarray(days["has_forecast"])[:-1])
    sampled = seeds.filter(f"seed / pow(2, 64) <= {shares[starts].max(initial=0)}")
    trials = Trials(inputs, days, starts, sampled, "one_day_return")
    for start, day in enumerate(starts):
        returns = trials.excess_returns[day + 1]
        held, forecast = trials.forecast(
            start, 1, (trials.seeds / 2.0**64 < shares[day]) & ~np.isnan(returns)
        )
        yield (
            day + 1,
            trials.factor_scores(start, slice(day + 1, day + 2)) | daily_scores(forecast, returns[held]),
        )


def monthly(inputs: dict[str, Any], days: pa.Table, seeds: Any) -> Iterator[tuple[int, Scores]]:
    """Held for 21 days, in the whole universe. A day without a return adds nothing."""
    is_start = np.asarray(days["has_forecast"]) & (np.asarray(days["day_index"]) % MONTH_STARTS_EVERY == 0)
    starts = np.flatnonzero(is_start[:-MONTH])
    trials = Trials(inputs, days, starts, seeds, "stock_return")
    for start, day in enumerate(starts):
        ahead = slice(day + 1, day + 1 + MONTH)
        held, forecast = trials.forecast(start, MONTH)
        returns = np.nansum(trials.excess_returns[ahead, held], axis=0)
        scores = monthly_scores(forecast, returns, np.nansum(trials.factor_returns[ahead], axis=0))
        yield day + MONTH, trials.factor_scores(start, ahead) | scores


def model(dbt: Any, session: Any) -> pa.Table:
    inputs = {
        "exposures": dbt.ref("exposures"),
        "factors": dbt.ref("int_market_exposures"),
        "factor_covariance": dbt.ref("factor_covariance"),
        "specific_risk": dbt.ref("specific_risk"),
        "factor_returns": dbt.ref("factor_returns"),
        "stock_returns": dbt.ref("int_price_descriptors"),
    }
    days = (
        dbt.ref("int_calendar")
        .join(dbt.ref("market_returns").select("trade_date, universe_size"), "trade_date")
        .join(dbt.ref("int_risk_days").select("trade_date, factor_multiplier"), "trade_date", "left")
        .select("*, factor_multiplier is not null as has_forecast")
        .order("trade_date")
        .to_arrow_table()
    )
    # A stock's seed comes from its code alone, so no later listing changes an earlier draw.
    seeds = dbt.ref("int_securities").select("security_id, md5_number_lower(security_id) as seed")
    return pa.concat_tables(
        [
            score_table(days, 1, daily(inputs, days, seeds)),
            score_table(days, MONTH, monthly(inputs, days, seeds)),
        ]
    )
