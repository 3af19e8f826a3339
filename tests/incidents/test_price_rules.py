"""Each fault and each real event in a stock of its own. The panel must hold the true returns and caps."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest

from support.markets import DATED_BY
from support.tidy_market import DAYS, Stock, run_on

T = 70


@dataclass
class Case:
    """Days count from the fault's, T."""

    feed: str
    fault: list = field(default_factory=list)
    events: list = field(default_factory=list)
    issues: str = ""
    code: str = "60{:04}.SH"
    set_aside: tuple = ()
    unweighted: tuple = ()
    stale_shares: tuple = ()


def times(factor, columns, first=0, last=None, table="prices"):
    def edit(tables):
        end = T + (first if last is None else last)
        tables[table].loc[T + first : end, columns.split()] *= factor

    return edit


def lasting(factor, columns, first=0):
    return times(factor, columns, first, len(DAYS))


def put(value, column, first=0, last=None):
    def edit(tables):
        tables["prices"].loc[T + first : T + (first if last is None else last), column] = value

    return edit


def repeat_close(first, last, **changes):
    """Rows for suspended days, with the last close and whatever else the vendor has updated."""

    def edit(tables):
        prices = tables["prices"]
        rows = prices.loc[[T + first - 1] * (last - first + 1)].set_axis(range(T + first, T + last + 1))
        rows = rows.assign(trade_date=DAYS[rows.index], volume=0.0)
        if "prev_close" in rows:
            rows["prev_close"] = rows.close
        for column, factor in changes.items():
            rows.loc[T:, column] *= factor
        tables["prices"] = pd.concat([prices, rows]).sort_index()

    return edit


def move(size, day=0):
    return lambda stock: stock.returns.put(T + day, size)


def split(ratio, day=0):
    return lambda stock: stock.splits.put(T + day, ratio)


def issue_shares(ratio, day=0):
    return lambda stock: stock.issues.put(T + day, ratio)


def suspend(first, last):
    return lambda stock: stock.suspend(T + first, T + last)


def heavy_volume(stock):
    stock.turnover[T] = 0.3


def undeclared(stock):
    stock.declares_splits = False


def statements(stock):
    stock.files_statements = True


US, CHINEXT, TICK, COUNT, JUMP = (
    "US{}",
    "30{:04}.SZ",
    "bad_price_tick",
    "share_count_fault",
    "share_count_jump",
)
CASES = {
    **{
        f"close x{factor} in a feed of {feed}": Case(feed, [times(factor, "close")], issues=TICK, set_aside=(0,))
        for feed in ("reference", "factor", "closes", "table")
        for factor in (100, 0.1, 1.5)
    },
    **{
        f"close x{factor} that the {feed} columns put right": Case(feed, [times(factor, "close")], issues=TICK)
        for feed in ("cap", "cap alone", "amount", "all")
        for factor in (100, 0.1)
    },
    "a tick that the next reference repeats": Case(
        "reference", [times(100, "close"), times(100, "prev_close", 1)], issues=TICK, set_aside=(0,)
    ),
    "a tick that the cap and the reference repeat": Case(
        "cap", [times(100, "close market_cap float_market_cap"), times(100, "prev_close", 1)], issues=TICK,
        set_aside=(0,),
    ),
    "three days in cents": Case("factor", [times(100, "close", 0, 2)], issues=TICK, set_aside=(0, 1, 2)),
    "two ticks, a day apart": Case(
        "closes", [times(10, "close"), times(10, "close", 2)], issues=TICK, set_aside=(0, 2)
    ),
    "a tick before a suspension": Case(
        "factor", [times(10, "close"), repeat_close(1, 9)], [suspend(1, 9)], TICK + " bonus_in_suspension",
        set_aside=(0,),
    ),
    "a tick on resuming": Case("factor", [times(10, "close")], [suspend(-9, -1)], TICK, set_aside=(0,)),
    "a tick on an ex-date": Case("reference", [times(100, "close")], [split(2)], TICK, set_aside=(0,)),
    "a tick with no price limit": Case("factor", [times(0.1, "close")], issues=TICK, code=US, set_aside=(0,)),
    "a bad reference": Case("reference", [times(10, "prev_close")], issues="bad_prev_close"),
    "a bad reference on an ex-date": Case(
        "reference", [times(10, "prev_close")], [split(2), undeclared], "bad_prev_close bad_split_ratio"
    ),
    "a factor that jumps for good": Case("factor", [lasting(20, "adj_factor")], issues="adj_factor_jump"),
    "a factor that is wrong for a day": Case("all", [times(0.1, "adj_factor")], issues="adj_factor_jump"),
    "a false split within a wide limit": Case(
        "all", [times(1.15, "adj_factor")], issues="adj_factor_jump", code="30{:04}.SZ"
    ),
    "a factor that jumps with no price limit": Case(
        "factor", [lasting(1.5, "adj_factor")], issues="adj_factor_jump", code=US
    ),
    "a factor that starts again": Case("factor", [put(1, "adj_factor", 0, 99)], issues="adj_factor_reset"),
    "a bonus that only the shares show": Case("closes", [], [split(2), undeclared], "unadjusted_split bad_split_ratio"),
    "a bonus that only the cap shows": Case(
        "cap alone", [], [split(1.5), undeclared], "unadjusted_split bad_split_ratio"
    ),
    "a small declared bonus": Case("closes", [], [split(1.1), move(0.01)], "unadjusted_split"),
    "a reverse split with no price limit": Case("closes", [], [split(0.1)], "unadjusted_split", US),
    "a bonus that the factor misses": Case("factor", [lasting(0.5, "adj_factor")], [split(2)], "unadjusted_split"),
    "shares that follow their split a day late": Case("reference", [times(0.5, "total_shares")], [split(2)], COUNT),
    "bonus shares beside a repeated close": Case(
        "reference", [repeat_close(-5, 9, total_shares=2, float_shares=2)], [suspend(-5, 9), split(2)],
        "bonus_in_suspension",
    ),
    "a new factor beside a repeated close": Case(
        "factor", [repeat_close(-5, 9, adj_factor=2)], [suspend(-5, 9), split(2)]
    ),
    **{
        f"shares x{factor} for {days} days": Case("reference", [times(factor, "total_shares", 0, days - 1)], [], COUNT)
        for factor, days in [(1e4, 1), (1e4, 3), (1e4, 8), (10, 2), (0.1, 1), (1e-4, 3)]
    },
    "shares and float in the wrong unit": Case("reference", [times(1e4, "total_shares float_shares")], issues=COUNT),
    "shares that the cap contradicts": Case("all", [times(4, "total_shares")], issues=COUNT),
    "a cap that the shares contradict": Case("all", [times(0.2, "market_cap")], issues=COUNT),
    "a cap in the wrong unit": Case("cap", [times(1e-4, "market_cap", 0, 1)], issues=COUNT),
    "shares x100 on an ex-date": Case("factor", [times(100, "total_shares")], [split(2)], COUNT),
    "a float past the total": Case("reference", [times(10, "float_shares")], issues=COUNT),
    "a float cap in the wrong unit": Case("cap", [times(1e-4, "float_market_cap")], issues=COUNT),
    "a bad row of the shares table": Case(
        "table", [times(10, "total_shares", table="shares")], [split(2), issue_shares(1.5, 30)], COUNT
    ),
    "a bad first row of the shares table": Case(
        "table", [times(1e4, "total_shares", -T, table="shares")], [split(2), statements], COUNT
    ),
    "a volume in lots": Case("amount", [times(0.01, "volume")], issues="bad_volume"),
    "a bad amount": Case("amount", [times(100, "amount")]),
    # What is real stays.
    "limit moves": Case("reference", [], [move(0.1), move(-0.1, 1), move(0.1, 2)]),
    "limit moves on ChiNext": Case("closes", [], [move(0.2), move(-0.2, 1)], code=CHINEXT),
    "a move of two days": Case("factor", [], [move(0.2)], "beyond_price_limit"),
    "a resumption that doubles": Case("reference", [], [suspend(-30, -1), move(1.1)]),
    "a resumption that doubles after a bonus": Case("reference", [], [suspend(-30, -1), split(2, -9), move(1)]),
    "a relisting at eleven times": Case(
        "reference", [], [suspend(-65, -1), move(10)], "extreme_move", unweighted=(0, 1, 2)
    ),
    "a crash with no price limit": Case("factor", [], [move(-0.75)], code=US),
    "a crash on heavy volume": Case("factor", [], [move(-0.86), heavy_volume], code=US),
    "a takeover with no price limit": Case("factor", [], [move(3.3), move(-0.6, 1)], code=US),
    "a collapse that the amount confirms": Case("amount", [times(0.7, "amount")], [move(-0.93)], "extreme_move", US),
    "a collapse that later closes confirm": Case("factor", [], [move(-0.93)], "extreme_move", US, set_aside=(0, 1, 2)),
    "a bonus issue": Case("all", [], [split(3)]),
    "a ten for one split in the shares table": Case("table", [], [split(10)], code=US),
    "a placement": Case("cap", [], [issue_shares(2.5)]),
    "a backdoor listing": Case("reference", [], [issue_shares(31)], JUMP, unweighted=(0, 1, 2)),
    "a backdoor listing in the shares table": Case("table", [], [issue_shares(20)], JUMP, unweighted=(0, 1, 2)),
    "tenfold shares that stay": Case("closes", [], [issue_shares(10)], COUNT, stale_shares=(0, 1, 2)),
    "tenfold shares that a statement confirms": Case(
        "table", [], [issue_shares(10), statements], COUNT, stale_shares=range(30)
    ),
}  # fmt: skip


def planted(number, case):
    stock = Stock(case.code.format(number), case.feed, seed=number)
    for event in case.events:
        event(stock)
    tables = stock.tables()
    for fault in case.fault:
        fault(tables)
    return stock, tables


STOCKS = {name: planted(number, case) for number, (name, case) in enumerate(CASES.items())}
GIVEN = [tables for _, tables in STOCKS.values()]


@pytest.fixture(scope="module")
def repaired():
    models = run_on(*GIVEN)
    return models["int_stock_days"].sort_values("day_index"), models["int_repair_findings"]


def flags(offsets):
    return np.isin(np.arange(len(DAYS)), [T + offset for offset in offsets])


@pytest.mark.parametrize("name", CASES)
def test_the_panel_holds_the_truth(repaired, name):
    case, (stock, _) = CASES[name], STOCKS[name]
    panel, findings = (frame[frame.security_id == stock.security_id].reset_index() for frame in repaired)
    trades = stock.trades & ~flags(case.set_aside)
    known = stock.truth.where(pd.Series(trades), axis=0).ffill()
    known.loc[flags(case.stale_shares), "market_cap"] = known.close * known.total_shares[T - 1]
    growth = (known.close * known.adj_factor).pct_change()

    assert panel.is_trading.tolist() == trades.tolist()
    assert panel.in_universe.tolist() == (trades & ~flags(case.unweighted)).tolist()
    np.testing.assert_allclose(panel.market_cap, known.market_cap, rtol=1e-9)
    np.testing.assert_allclose(panel.stock_return, growth, atol=1e-9)
    np.testing.assert_allclose(panel.one_day_return, growth.where(trades & np.roll(trades, 1)), atol=1e-9)
    has_weight = panel.in_universe & panel.in_universe.shift(fill_value=False)
    np.testing.assert_allclose(panel.market_weight, known.market_cap.shift().where(has_weight), rtol=1e-9)
    if not case.stale_shares:
        shares = known.total_shares if case.feed in ("closes", "cap alone", "amount") else known.float_shares
        np.testing.assert_allclose(panel.turnover, known.volume / shares * trades, rtol=1e-9)
    assert set(findings.issue) == set(case.issues.split())
    assert not case.issues or {DAYS[T], DAYS[0]} & set(findings.issue_date)


def test_a_lasting_fall_that_nothing_explains_is_no_return():
    tables = Stock("600000.SH", "closes").tables()
    lasting(0.5, "close")(tables)
    models = run_on(tables)
    days = models["int_stock_days"].sort_values("day_index").iloc[T : T + 3]
    assert days.is_trading.tolist() == [False, True, True]
    assert days.stock_return.isna().tolist() == [False, True, False]
    assert days.close.tolist()[1:] == tables["prices"].close[T + 1 : T + 3].tolist()
    assert models["int_repair_findings"].issue.tolist() == ["unadjusted_split"]


def test_a_long_run_of_closes_in_cents_stays_outside_the_universe():
    tables = Stock("600000.SH", "factor").tables()
    times(100, "close", 0, 9)(tables)
    days = run_on(tables)["int_stock_days"].sort_values("day_index")
    assert days.in_universe.tolist() == (~flags(range(13))).tolist()


def test_after_days_that_the_input_lacks_the_factor_is_believed():
    stock = Stock("600000.SH", "all")
    stock.returns[T - 9 : T] = 0.04
    tables = stock.tables()
    panel = run_on({"prices": tables["prices"].drop(range(T - 9, T))})["int_stock_days"].set_index(
        "trade_date"
    )
    assert panel.stock_return[DAYS[T]] == pytest.approx(1.04**9 * (1 + stock.returns[T]) - 1)


def test_bonus_shares_wait_for_the_close_in_a_feed_with_no_volume():
    stock = Stock("600000.SH", "reference")
    stock.suspend(T - 5, T + 9)
    stock.splits[T] = 2
    tables = stock.tables()
    repeat_close(-5, 9, total_shares=2, float_shares=2)(tables)
    panel = run_on(tables | {"prices": tables["prices"].drop(columns="volume")})["int_stock_days"]
    np.testing.assert_allclose(panel.sort_values("day_index").market_cap, stock.truth.market_cap)


def test_a_volume_past_all_the_shares_is_missing():
    tables = Stock("600000.SH", "reference").tables()
    times(1e4, "volume")(tables)
    panel = run_on(tables)["int_stock_days"]
    assert panel[panel.turnover.isna()].trade_date.tolist() == [DAYS[T]]
    assert panel.is_trading.all()


@pytest.mark.parametrize("last_day", [T, T + 1, T + 3])
def test_a_day_is_judged_on_what_was_known_at_its_close(repaired, last_day):
    known = [
        {name: frame[frame[DATED_BY[name]] <= DAYS[last_day]] for name, frame in tables.items()}
        for tables in GIVEN
    ]
    panels = run_on(*known)["int_stock_days"], repaired[0][repaired[0].trade_date <= DAYS[last_day]]
    pd.testing.assert_frame_equal(
        *(panel.sort_values(["security_id", "trade_date"], ignore_index=True) for panel in panels)
    )


def test_with_repairs_off_values_are_as_given_and_still_reported(repaired):
    models = run_on(*GIVEN, input_repairs=False)
    given = models["stg_prices"].merge(models["int_stock_days"], on=["security_id", "trade_date"])
    assert len(given) == len(models["stg_prices"])
    assert (given.close_x == given.close_y).all()
    assert (given.total_shares_x == given.total_shares_y)[given.total_shares_x.notna()].all()
    assert given.one_day_return.max() > 90
    findings = models["int_repair_findings"]
    assert set(findings.issue) == set(repaired[1].issue) - {"bonus_in_suspension"}
    assert not findings.action.str.startswith("Repaired").any()
