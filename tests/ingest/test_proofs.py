"""A synthetic stock, written wrongly in each known way, is read right or reported."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factormart.ingest.proofs import prices
from factormart.ingest.proofs.evidence import Evidence, Quarter
from factormart.ingest.proofs.verdicts import Claims, Verdict


def stock(code="600000.SH", events=((100, 1.02), (200, 2.0)), seed=0):
    """300 days of raw prices. An event is a day and the ratio of the last close to the ex-rights reference."""
    random = np.random.default_rng(seed)
    steps = np.ones(300)
    for day, ratio in events:
        steps[day] = ratio
    factor = 3 * steps.cumprod()
    close = (150 * np.exp(random.normal(0, 0.02, 300).cumsum()) / factor).round(2)
    volume = random.integers(1000, 9000, 300) * 100.0
    return pd.DataFrame(
        {
            "security_id": code,
            "trade_date": pd.bdate_range("2022-01-03", periods=300).strftime("%Y%m%d"),
            "close": close,
            "prev_close": (np.r_[close[0], close[:-1]] / steps).round(2),
            "adj_factor": factor,
            "volume": volume,
            "amount": (volume * close * random.normal(1, 0.01, 300)).round(),
        }
    )


RAW = stock()
RETURNS = RAW["close"] / RAW["prev_close"] - 1


def csv(**columns):
    return pd.DataFrame(columns).to_csv(index=False)


def everyday(rows=RAW, **columns):
    return {"600000.csv": csv(date=rows["trade_date"], **{"close": rows["close"]} | columns)}


def read(raw, column, table="mapped.prices"):
    return [value for _, value in raw.rows(table, f"trade_date, {column}")]


def tushare(rows, **changes):
    columns = {"ts_code": rows["security_id"], "trade_date": rows["trade_date"], "close": rows["close"]}
    columns |= {"pre_close": rows["prev_close"], "vol": rows["volume"] / 100, "amount": rows["amount"] / 1000}
    return csv(**{name: values for name, values in (columns | changes).items() if values is not None})


@pytest.mark.parametrize(("lot", "money"), [(1, 1), (100, 1), (100, 1e3), (1, 1e4), (100, 1e4)])
def test_the_amount_shows_the_units(inputs, lot, money):
    raw = inputs.read(everyday(volume=RAW["volume"] / lot, amount=RAW["amount"] / money))
    assert read(raw, "volume") == pytest.approx(list(RAW["volume"]))
    assert read(raw, "amount") == pytest.approx(list(RAW["amount"]))
    assert raw.issues == ["wrong_units"] * (lot * money != 1)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    volume=st.sampled_from([1.0, 100.0]),
    amount=st.sampled_from([1.0, 1e3, 1e4]),
    claimed=st.sampled_from([None, 1.0, 100.0]),
    noise=st.lists(st.floats(-0.01, 0.01), min_size=1, max_size=12),
)
def test_whatever_is_claimed_the_changes_make_amount_volume_times_close(volume, amount, claimed, noise):
    gap = np.log10(volume / (claimed or 1) / amount)
    quarters = [Quarter(60, gap + each, None) for each in noise]
    rows = Evidence("600000.SH", 60, 60, 0, 0, None, None, None, 0, [0] * 3, 0, [0] * 3, 0, 0, 0, 0, quarters)
    changes = Verdict(rows, Claims(claimed, is_documented=False)).changes
    assert 10**gap * changes.amount / changes.volume == pytest.approx(1)
    assert (claimed or 1) * changes.volume in (1, 100)


def test_units_that_change_over_time_are_reported_and_left(inputs):
    volume = RAW["volume"].where(RAW["trade_date"] < "20220701", RAW["volume"] / 100)
    raw = inputs.read(everyday(volume=volume, amount=RAW["amount"]))
    assert raw.issues == ["wrong_units"]
    assert read(raw, "volume") == list(volume)


def test_a_doubt_is_told_until_the_mapping_settles_it(inputs):
    raw = inputs.read(everyday(volume=RAW["volume"] / 100))
    assert raw.issues == ["adjustment_unknown", "volume_unit_unknown"]
    assert all("factormart.yml" in action for action in raw.column("meta.findings", "action"))
    raw = inputs.read(
        {"factormart.yml": "sources: [{files: '*.csv', units: {volume: lots}, adjusted: false}]"}
    )
    assert raw.issues == []
    assert read(raw, "volume") == list(RAW["volume"])


def test_a_unit_that_the_user_states_is_kept_but_doubted(inputs):
    mapping = "sources: [{files: '*.csv', units: {volume: shares}}]"
    raw = inputs.read(
        everyday(volume=RAW["volume"] / 100, amount=RAW["amount"]) | {"factormart.yml": mapping}
    )
    assert raw.issues == ["wrong_units"]
    assert read(raw, "volume") == list(RAW["volume"] / 100)


def test_a_header_states_its_unit(inputs):
    columns = {
        "成交量(手)": RAW["volume"] / 100,
        "总市值（亿元）": RAW["close"] * 2,
        "前收盘价": RAW["prev_close"],
    }
    raw = inputs.read(everyday(**columns))
    assert raw.issues == []
    assert read(raw, "volume") == list(RAW["volume"])
    assert read(raw, "market_cap") == pytest.approx(list(RAW["close"] * 2e8))


def test_a_cap_in_unstated_hundreds_of_millions_is_not_used(inputs):
    raw = inputs.read(everyday(总市值=RAW["close"] * 2, 前收盘价=RAW["prev_close"]))
    assert raw.issues == ["wrong_units"]
    assert set(read(raw, "market_cap")) == {None}


@pytest.mark.parametrize(("scale", "issues"), [(100, []), (1, ["wrong_units"])])
def test_the_closes_show_whether_a_change_is_in_percent(inputs, scale, issues):
    raw = inputs.read(everyday(涨跌幅=RETURNS * scale))
    assert read(raw, "prev_close") == pytest.approx(list(RAW["prev_close"]))
    assert raw.issues == issues


def test_a_change_that_is_something_else_is_not_used(inputs):
    raw = inputs.read(everyday(涨跌幅=100 * RAW["close"].pct_change(5)))
    assert "wrong_reference" in raw.issues
    assert set(read(raw, "prev_close")) == {None}


@pytest.mark.parametrize("base", ["backward", "forward", "forward from a later day"])
@pytest.mark.parametrize(
    "events", [((100, 1.02), (200, 2.0)), ((60, 1.015), (180, 1.012))], ids=["bonus", "cash"]
)
def test_closes_that_pro_bar_adjusted_are_not_adjusted_twice(inputs, base, events):
    rows = stock(events=events)
    divisor = {"backward": 1, "forward": rows["adj_factor"].iloc[-1], "forward from a later day": 9}[base]
    adjusted = rows["close"] * rows["adj_factor"] / divisor
    factors = csv(ts_code="600000.SH", trade_date=rows["trade_date"], adj_factor=rows["adj_factor"])
    raw = inputs.read(
        {"daily.csv": tushare(rows, close=adjusted, pre_close=adjusted.shift()), "adj_factor.csv": factors}
    )
    assert raw.issues == ["adjusted_prices"]
    closes, references = (
        np.array(read(raw, name, "tushare.daily"), float) for name in ("close", "pre_close")
    )
    assert closes == pytest.approx(list(rows["close"]), rel=0.004 if divisor == 9 else 1e-9)
    assert (closes / references)[1:] == pytest.approx(list(rows["close"] / rows["prev_close"])[1:], abs=5e-4)


def test_without_an_amount_a_jump_of_the_factor_shows_adjusted_closes(inputs):
    adjusted = RAW["close"] * RAW["adj_factor"]
    daily = tushare(
        RAW, close=adjusted, pre_close=adjusted.shift(), amount=None, adj_factor=RAW["adj_factor"]
    )
    raw = inputs.read({"daily.csv": daily})
    assert raw.issues == ["adjusted_prices"]
    assert set(read(raw, "adj_factor", "tushare.daily")) == {1}


def test_an_overwritten_previous_close_gives_way_to_the_factor(inputs):
    raw = inputs.read(
        {"daily.csv": tushare(RAW, pre_close=RAW["close"].shift(), adj_factor=RAW["adj_factor"])}
    )
    assert raw.issues == ["reference_is_last_close"]
    assert set(read(raw, "pre_close", "tushare.daily")) == {None}
    assert read(raw, "close * adj_factor", "tushare.daily") == pytest.approx(
        list(RAW["close"] * RAW["adj_factor"])
    )


def test_a_reference_that_is_only_the_last_close_is_reported_in_any_layout(inputs):
    rows = RAW.drop(columns="adj_factor")
    assert inputs.read({"prices.csv": rows.to_csv()}).issues == []
    overwritten = rows.assign(prev_close=rows["close"].shift())
    assert inputs.read({"prices.csv": overwritten.to_csv()}).issues == ["reference_is_last_close"]
    month = RAW[:20]
    eastmoney = csv(日期=month["trade_date"], 收盘=month["close"], 涨跌额=month["close"].diff())
    raw = inputs.read({"prices.csv": rows.to_csv(), "000001.csv": eastmoney})
    assert "reference_is_last_close" in raw.issues


@pytest.mark.parametrize(("code", "unit"), [("sh600000", 100), ("sh688001", 1)])
def test_tencents_amount_is_the_volume(inputs, code, unit):
    bars = dict.fromkeys(("open", "close", "high", "low"), RAW["close"])
    raw = inputs.read({f"{code}.csv": csv(date=RAW["trade_date"], **bars, amount=RAW["volume"] / unit)})
    assert read(raw, "volume") == list(RAW["volume"])
    assert set(read(raw, "amount")) == {None}
    assert raw.issues == ["adjustment_unknown", "volume_assumed"]


def test_closes_that_are_said_to_be_adjusted_are_made_raw_by_their_factor(inputs):
    rows = RAW.drop(columns=["amount", "prev_close"]).assign(close=RAW["close"] * RAW["adj_factor"])
    raw = inputs.read(
        {"prices.csv": rows.to_csv(), "factormart.yml": "sources: [{files: prices.csv, adjusted: true}]"}
    )
    assert read(raw, "close", "standard.prices") == pytest.approx(list(RAW["close"]))
    assert raw.issues == []


@pytest.mark.parametrize("sampled_above", [10, prices.SAMPLED_ABOVE_ROWS])
def test_in_the_standard_layout_one_stocks_fault_is_no_misreading(inputs, monkeypatch, sampled_above):
    monkeypatch.setattr(prices, "SAMPLED_ABOVE_ROWS", sampled_above)
    monkeypatch.setattr(prices, "SAMPLED_STOCKS", 4)
    rows = pd.concat(stock(f"60000{number}.SH", seed=number) for number in range(8))
    in_lots = rows.assign(volume=rows["volume"] / 100)
    one = pd.concat([in_lots[:300], rows[300:]])
    assert inputs.read({"prices.csv": one.to_csv()}).issues == []
    raw = inputs.read({"prices.csv": in_lots.to_csv()})
    assert raw.issues == ["wrong_units"]
    assert raw.rows("prices", "sum(volume)") == [(rows["volume"].sum(),)]


@pytest.mark.parametrize(
    ("name", "columns", "why"),
    [
        ("600000.csv", {"market_value": 5e8}, "its rows are daily prices"),
        ("caps.csv", {"market_value": 5e10}, "those of whole companies"),
    ],
)
def test_a_companys_values_are_no_portfolio(inputs, name, columns, why):
    raw = inputs.beside_prices({name: csv(date=RAW["trade_date"], ticker="600000", **columns)})
    assert raw.rows("holdings") == []
    assert why in raw.column("meta.findings", "detail")[0]


def test_of_a_brokers_counts_the_one_that_makes_the_value_is_held(inputs):
    text = "证券代码,证券数量,股票余额,最新价,最新市值\n600000,2000,1000,9,9000\n1,300,300,10,3000\n"
    assert inputs.beside_prices({"a_20240131.csv": text}).column("holdings", "shares") == [300, 1000]


def test_dividends_give_the_reference_that_eastmoneys_change_lacks(inputs):
    closes, days = RAW["close"], RAW["trade_date"]
    columns = {"涨跌额": closes.diff(), "成交量": RAW["volume"] / 100, "成交额": RAW["amount"]}
    cash = closes[99] - RAW["prev_close"][100]
    dividends = csv(
        security_id="600000.SH", ex_date=days[[100, 200]], cash_per_share=[cash, 0], split_ratio=[1, 2]
    )
    raw = inputs.read({"600000.csv": csv(日期=days, 收盘=closes, **columns), "dividends.csv": dividends})
    assert read(raw, "prev_close")[1:] == pytest.approx(list(RAW["prev_close"][1:]), abs=0.0051)
    assert "The table dividends gave the reference" in raw.column("meta.findings", "action")[0]
