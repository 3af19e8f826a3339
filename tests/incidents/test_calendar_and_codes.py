"""Stray and unfinished days, changed and reused codes, price limits, and the tables beside the prices."""

import numpy as np
import pandas as pd
import pytest

from support.markets import DATED_BY
from support.tidy_market import DAYS, Stock, bystanders, run_on

OTHERS = bystanders(20)
NEW, OLD, OLDEST = "600001.SH", "600002.SH", "600003.SH"


def findings(models):
    return sorted(models["int_repair_findings"][["issue", "issue_date"]].itertuples(index=False, name=None))


def history(models, security_id):
    panel = models["int_stock_days"]
    return panel[panel.security_id == security_id].sort_values("day_index", ignore_index=True)


def thinned(days, kept):
    return [
        tables if n < kept else {"prices": tables["prices"][~tables["prices"].trade_date.isin(days)]}
        for n, tables in enumerate(OTHERS)
    ]


def test_stray_rows_make_no_trading_day():
    stray = pd.to_datetime(["2022-03-01", "2023-02-04", "2023-02-05", "2023-05-01", "2032-01-05"])
    rows = OTHERS[0]["prices"].head(5).assign(trade_date=stray)
    weekend = [
        {"prices": tables["prices"].head(1).assign(trade_date=pd.Timestamp("2023-03-04"))}
        for tables in OTHERS[:4]
    ]
    models = run_on(*OTHERS, {"prices": rows}, *weekend)
    assert sorted(models["int_calendar"].trade_date) == list(DAYS)
    assert findings(models) == [("stray_date", day) for day in sorted([*stray, pd.Timestamp("2023-03-04")])]
    assert models["int_securities"].seasoned_on.unique().tolist() == [DAYS[0]]


@pytest.mark.parametrize(
    ("days", "kept", "held_back"),
    [(DAYS[-1:], 6, 1), (DAYS[-2:], 9, 2), (DAYS[-1:], 14, 0), (DAYS[-2:-1], 6, 0), (DAYS[-4:], 6, 0)],
    ids=[
        "still loading",
        "two days loading",
        "mass suspension",
        "followed by a whole day",
        "a smaller market",
    ],
)
def test_a_thin_last_day_is_held_back_until_it_is_confirmed(days, kept, held_back):
    models = run_on(*thinned(days, kept))
    assert sorted(models["int_calendar"].trade_date) == list(DAYS[: len(DAYS) - held_back])
    assert sorted(models["int_date_faults"].trade_date) == list(DAYS[len(DAYS) - held_back :])


@pytest.mark.parametrize("backfilled", [False, True])
def test_a_company_keeps_its_history_through_two_changes_of_code(backfilled):
    stock = Stock(NEW, "table")
    stock.splits[50] = 2
    clean = stock.tables()
    clean["industries"] = pd.DataFrame({"security_id": [NEW], "industry": "Banks"})
    clean["special_treatment"] = pd.DataFrame(
        {"security_id": [NEW], "valid_from": DAYS[9], "valid_to": DAYS[19]}
    )
    changed = {}
    for name in "prices", "shares", "dividends", "special_treatment":
        frame, date = clean[name], DATED_BY[name]
        changed[name] = frame.assign(
            security_id=np.select([frame[date] < DAYS[30], frame[date] < DAYS[80]], [OLDEST, OLD], NEW)
        )
    if backfilled:
        changed["prices"] = pd.concat([changed["prices"], clean["prices"][:80].assign(volume=1.0)])
    changed["industries"] = clean["industries"].assign(security_id=OLDEST)
    changed["code_changes"] = pd.DataFrame(
        {"old_id": [OLDEST, OLD], "security_id": [OLD, NEW], "changed_on": DAYS[[30, 80]]}
    )
    changed["securities"] = pd.DataFrame(
        {"security_id": [OLD, NEW], "listed_on": DAYS[[30, 80]], "delisted_on": [DAYS[80], pd.NaT]}
    )
    models, expected = run_on(changed), run_on(clean)
    pd.testing.assert_frame_equal(history(models, NEW), history(expected, NEW))
    for name in "int_securities", "int_industry_spans", "int_splits":
        pd.testing.assert_frame_equal(models[name], expected[name])
    assert findings(models) == []


def test_a_new_listing_inherits_nothing_from_the_company_that_had_its_code():
    earlier, later = (Stock(NEW, "factor", seed).tables()["prices"] for seed in (1, 2))
    listing = {"securities": pd.DataFrame({"security_id": [NEW], "listed_on": DAYS[60]})}
    models = run_on(*OTHERS, listing, {"prices": pd.concat([earlier[:20], later[60:]])})
    pd.testing.assert_frame_equal(
        history(models, NEW), history(run_on(*OTHERS, listing, {"prices": later[60:]}), NEW)
    )
    old = history(models, f"{NEW}~old")
    assert old.close[old.in_universe].tolist() == earlier.close[:20].tolist()
    assert old.trade_date.max() == DAYS[59]
    assert findings(models) == [("code_reused", DAYS[60])]


def test_a_delisting_before_the_listing_is_ignored():
    dates = pd.DataFrame(
        {"security_id": [NEW], "listed_on": DAYS[0], "delisted_on": pd.Timestamp("2009-01-01")}
    )
    models = run_on(Stock(NEW, "factor").tables(), {"securities": dates})
    assert len(history(models, NEW)) == len(DAYS)
    assert findings(models) == [("delisted_before_listing", pd.Timestamp("2009-01-01"))]


def test_a_move_is_judged_by_the_board_and_the_listing_day():
    first_days = {
        NEW: 0,
        OLD: 38,
        "300001.SZ": 0,
        "688001.SH": 36,
        "688002.SH": 35,
        "830001.BJ": 0,
        "AAPL": 0,
    }
    parts = []
    for code, first_day in first_days.items():
        stock = Stock(code, "reference")
        stock.returns[40] = -0.4
        parts.append({"prices": stock.tables()["prices"][first_day:]})
    steps = run_on(*parts)["int_price_steps"]
    limits = steps[steps.trade_date == DAYS[40]].set_index("security_id").day_limit.fillna(0)
    assert limits[list(first_days)].tolist() == [0.1, 0.1, 0.2, 0, 0.2, 0.3, 0]


def test_a_split_ratio_answers_to_the_close_and_the_shares():
    stocks = [Stock(f"60000{n}.SH", "reference", n) for n in range(5)]
    for stock in stocks[:4]:
        stock.splits[50] = 2
    right, tenfold, late, missing, invented = (stock.tables() for stock in stocks)
    tenfold["dividends"]["split_ratio"] = 20.0
    late["dividends"]["ex_date"] = DAYS[70]
    del missing["dividends"]
    invented["dividends"] = late["dividends"].assign(security_id="600004.SH", split_ratio=10.0)
    splits = run_on(right, tenfold, late, missing, invented)["int_splits"].sort_values("security_id")
    assert splits.to_numpy().tolist() == [[f"60000{n}.SH", DAYS[50], 2, 2] for n in range(4)]
    # In adjusted closes no split shows, and the table is believed.
    assert run_on(invented)["int_splits"].split_ratio.tolist() == [10]


def test_a_bad_index_close_or_rate_is_left_out_and_a_lasting_one_is_taken():
    closes = np.linspace(3000, 4000, len(DAYS))
    closes[[20, 40, 41, 60]] *= [100, 0.1, 0.1, 1.6]
    closes[80:] *= 0.77
    closes[100:] *= 10
    rates = pd.DataFrame(
        {"effective_on": DAYS[:9], "annual_rate": [0.02, 0.2, 0.02, 2, 0.03, -0.005, 0.3, 0.3, 0.3]}
    )
    index = pd.DataFrame({"index_id": "000300.SH", "trade_date": DAYS, "close": closes})
    models = run_on(OTHERS[0], {"index_prices": index, "risk_free": rates})
    assert list(DAYS.difference(models["int_index_prices"].trade_date)) == list(
        DAYS[[20, 40, 41, 60, 100, 101, 102]]
    )
    yearly = (1 + models["int_calendar"].sort_values("trade_date").risk_free_return[:9]) ** 252 - 1
    assert yearly.tolist() == pytest.approx([0.02, 0.02, 0.02, 0.02, 0.03, -0.005, -0.005, -0.005, 0.3])
    assert {issue for issue, _ in findings(models)} == {"bad_index_close", "bad_rate"}
