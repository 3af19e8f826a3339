"""The hand market, built twice: as by default, and with repairs off and no benchmark chosen."""

import shutil

import pytest

from support.hand_market import write_hand_market
from support.warehouse import build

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
