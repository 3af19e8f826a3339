"""The hand market, built twice: as by default, and with repairs off and no benchmark chosen, and real prices."""

import shutil

import pandas as pd
import pytest

from support.hand_market import write_hand_market
from support.warehouse import build, shared

SELECT = ("--select", "+alpha_factors")


@pytest.fixture(scope="session")
def hand_data(once):
    return once("hand-market", write_hand_market)


@pytest.fixture(scope="session")
def hand_db(once, hand_data):
    return once(
        "hand-market.duckdb",
        lambda path: build(hand_data, path, *SELECT, benchmark_index="BENCH", risk_free_rate=0),
    )


@pytest.fixture(scope="session")
def unrepaired_hand_db(once, hand_data, hand_db):
    def make(path):
        build(hand_data, shutil.copy(hand_db, path), *SELECT, risk_free_rate=0, input_repairs="false")

    return once("hand-market-unrepaired.duckdb", make)


@pytest.fixture(scope="session")
def a_share_levels():
    """Daily total-return prices from the raw input. A stock that stops trading keeps its last."""
    raw = pd.read_parquet(shared("a_shares") / "prices.parquet").sort_values("trade_date")
    raw["trade_date"] = pd.to_datetime(raw.trade_date).astype("datetime64[ns]")
    delisted_on = (
        pd.read_parquet(shared("a_shares") / "securities.parquet").set_index("security_id").delisted_on
    )
    raw = raw[~(raw.trade_date >= pd.to_datetime(raw.security_id.map(delisted_on)))]
    growth = (raw.close / raw.prev_close).fillna(1)
    levels = raw.assign(level=growth.groupby(raw.security_id).cumprod())
    return levels.pivot(index="trade_date", columns="security_id", values="level").ffill()
