"""Input tables as pandas frames, to cut and change them."""

import numpy as np
import pandas as pd

DATED_BY = {
    "prices": "trade_date",
    "shares": "effective_on",
    "securities": "listed_on",
    "industries": "valid_from",
    "special_treatment": "valid_from",
    "risk_free": "effective_on",
    "financials": "announced_on",
    "estimates": "estimated_on",
    "dividends": "ex_date",
    "index_prices": "trade_date",
    "index_weights": "trade_date",
    "options": "trade_date",
    "holdings": "trade_date",
    "signals": "trade_date",
}
EXTRA_STYLES = "extended,weekly_tip"


def read_market(folder):
    return {
        path.stem: pd.read_parquet(path, to_pandas_kwargs={"date_as_object": False})
        for path in folder.glob("*.parquet")
    }


def write_tables(folder, tables):
    folder.mkdir(parents=True, exist_ok=True)
    for name, frame in tables.items():
        frame.to_parquet(folder / f"{name}.parquet", index=False)
    return folder


def with_a_signal(tables):
    """`weekly_tip` is noise, given on Wednesdays, so that it must be carried over the other days."""
    days = tables["prices"].loc[
        lambda prices: prices.trade_date.dt.day_of_week == 2, ["security_id", "trade_date"]
    ]
    return tables | {"signals": days.assign(weekly_tip=np.random.default_rng(0).normal(size=len(days)))}


def trading_days(tables):
    return [pd.Timestamp(day) for day in sorted(tables["prices"].trade_date.unique())]


def as_known_on(tables, day):
    """The market as someone would have saved it on `day`: no later row, and no later end to a span."""
    known = {}
    for name, frame in tables.items():
        frame = frame[~(frame[DATED_BY[name]] > day)].copy()
        for end in {"valid_to", "delisted_on"} & set(frame):
            frame[end] = frame[end].where(frame[end] <= day)
        known[name] = frame
    return known
