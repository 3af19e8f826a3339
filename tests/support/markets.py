"""Input tables as pandas frames, to cut and change them."""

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
}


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
