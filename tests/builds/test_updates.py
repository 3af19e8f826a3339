"""An updated warehouse equals a full rebuild, whatever changed."""

import random
import shutil
from datetime import date
from itertools import pairwise

import duckdb
import pandas as pd
import pytest

from benchmarks.stages import write_days
from factormart.demo import write_market
from support.markets import EXTRA_STYLES, as_known_on, read_market, trading_days, with_a_signal, write_tables
from support.warehouse import assert_same_rows, build, query, reading, steps_of


class Market:
    """The whole synthetic market, of which a growing part is known, and the edits made to it."""

    def __init__(self, tables, seed):
        self.tables, self.random = tables, random.Random(seed)
        self.days = trading_days(tables)
        self.today = len(self.days) - 45

    def known(self):
        return as_known_on(self.tables, self.days[self.today])

    def past_row(self, table, dated, within):
        frame = self.tables[table]
        recent = frame[dated].between(self.days[self.today - within], self.days[self.today - 1])
        return self.random.choice(list(frame.index[recent]))

    def past_day(self, within):
        return self.days[self.today - self.random.randint(1, within)]

    def stock(self):
        return self.tables["prices"].security_id[self.past_row("prices", "trade_date", 1)]

    def new_day(self):
        self.today += 1

    def new_weeks(self):
        self.today += self.random.randint(5, 25)

    def corrected_price(self):
        self.tables["prices"].loc[self.past_row("prices", "trade_date", 200), "close"] *= 1.02

    def removed_price(self):
        self.tables["prices"] = self.tables["prices"].drop(self.past_row("prices", "trade_date", 60))

    def removed_day(self):
        self.tables["prices"] = self.tables["prices"][self.tables["prices"].trade_date != self.past_day(20)]

    def restatement(self):
        reports = self.tables["financials"]
        row = reports.loc[[self.past_row("financials", "announced_on", 300)]].copy()
        row[["net_income_ytd", "revenue_ytd", "common_equity"]] *= 1.3
        row["announced_on"] = max(self.past_day(30), row.announced_on.iloc[0] + pd.Timedelta(days=1))
        self.tables["financials"] = pd.concat([reports, row], ignore_index=True)

    def removed_statement(self):
        self.tables["financials"] = self.tables["financials"].drop(
            self.past_row("financials", "announced_on", 150)
        )

    def corrected_estimate(self):
        self.tables["estimates"].loc[self.past_row("estimates", "estimated_on", 90), "eps_mean"] *= 1.5

    def corrected_signal(self):
        self.tables["signals"].loc[self.past_row("signals", "trade_date", 90), "weekly_tip"] += 1

    def listing(self):
        model, first = self.stock(), self.past_day(100)
        listed = f"6039{self.random.randint(10, 99)}.SH"
        for name in ("prices", "financials", "industries"):
            frame = self.tables[name]
            rows = frame[frame.security_id == model].assign(security_id=listed)
            rows = rows[rows.trade_date >= first] if name == "prices" else rows
            self.tables[name] = pd.concat([frame, rows], ignore_index=True)

    def delisting(self):
        stock, day, prices = self.stock(), self.past_day(40), self.tables["prices"]
        self.tables["prices"] = prices[(prices.security_id != stock) | (prices.trade_date < day)]
        self.tables["securities"].loc[self.tables["securities"].security_id == stock, "delisted_on"] = day

    def special_treatment(self):
        span = pd.DataFrame({"security_id": [self.stock()], "valid_from": [self.past_day(50)]})
        self.tables["special_treatment"] = pd.concat(
            [self.tables["special_treatment"], span], ignore_index=True
        )


EDITS = [
    Market.corrected_price,
    Market.removed_price,
    Market.removed_day,
    Market.restatement,
    Market.removed_statement,
    Market.corrected_estimate,
    Market.listing,
    Market.delisting,
    Market.special_treatment,
]


def assert_equal_to_a_full_rebuild(data, database, folder, **settings):
    rebuilt = folder / "rebuilt.duckdb"
    rebuilt.unlink(missing_ok=True)
    build(data, rebuilt, **settings)
    tables = query(
        rebuilt,
        """
        select table_schema || '.' || table_name as name from information_schema.tables
        where table_schema != 'main_state' and table_name != 'build_info' and table_name not like '%long'
        """,
    )
    assert len(tables) > 30
    with reading(database), reading(rebuilt):
        for table in tables.name:
            # Nested columns cannot be sorted by. The marts show what is in the first two.
            if table.endswith("int_regressions"):
                table = f"(select * exclude (factors) from {table})"
            elif table.endswith("_evaluation"):
                table = f"(select * exclude (correlations) from {table})"
            elif table.endswith("int_further_figures"):
                table = f"(select unnest(figures, recursive := true) from {table} as figures)"
            assert_same_rows(database, rebuilt, table, tolerance=1e-7)


@pytest.mark.long
@pytest.mark.parametrize(("seed", "settings"), [(0, {}), (1, {"extra_styles": EXTRA_STYLES})])
def test_seeded_sequences_of_changes(seed, settings, small_data, tmp_path):
    """The two sequences share out every kind of edit, each applied alone, with new days between."""
    tables, data, database = read_market(small_data), tmp_path / "data", tmp_path / "w.duckdb"
    market = Market(with_a_signal(tables) if settings else tables, seed)
    build(write_tables(data, market.known()), database, **settings)
    edits = random.Random(0).sample(EDITS, len(EDITS))[seed::2] + [Market.corrected_signal] * bool(settings)
    for edit in edits:
        edit(market)
        if market.random.random() < 0.5:
            market.new_day()
        build(write_tables(data, market.known()), database, **settings)
    for passing_time in (Market.new_weeks, Market.new_day):
        passing_time(market)
        build(write_tables(data, market.known()), database, **settings)
    assert "dbt" not in steps_of(database)
    assert "working copy" not in steps_of(database)
    assert_equal_to_a_full_rebuild(data, database, tmp_path, **settings)

    # The last build added one day, and recomputed no other.
    last = "select arg_max(changed_from, step) from main_state.change_log where model = ?"
    for model in ("int_stock_days", "int_price_descriptors", "exposures"):
        assert query(database, last, model).iloc[0, 0] > market.days[market.today - 1]


def test_tushare_days_that_come_in_new_files(tmp_path):
    """Only the new dates are restaged, yet counts and factors carry on from the days before."""
    whole, data, database = tmp_path / "whole", tmp_path / "data", tmp_path / "w.duckdb"
    write_market(whole, stocks=25, days=260, seed=2, layout="tushare")
    basics = pd.read_parquet(whole / "daily_basic.parquet")
    first_day, middle_day = (sorted(set(basics.trade_date))[-back] for back in (40, 20))
    basics.loc[basics.trade_date >= sorted(set(basics.trade_date))[-50], ["float_share", "circ_mv"]] = None
    basics.loc[basics.trade_date >= middle_day, "total_share"] *= 1.01
    basics.to_parquet(whole / "daily_basic.parquet")
    cuts = [date.min, *(pd.Timestamp(str(day)).date() for day in (first_day, middle_day)), date.max]
    for first, end in pairwise(cuts):
        write_days(whole, data / str(first), first, end)
        build(data, database, "--select", "+market_returns", "+stg_estimates")
    assert f"stg_shares  FROM {cuts[2]}" in steps_of(database)
    build(data, tmp_path / "rebuilt.duckdb", "--select", "+market_returns", "+stg_estimates")
    for table in ("prices", "shares", "estimates"):
        assert assert_same_rows(database, tmp_path / "rebuilt.duckdb", f"main_staging.stg_{table}")
    assert_same_rows(database, tmp_path / "rebuilt.duckdb", "data_issues")


def test_nothing_new_a_new_setting_and_a_full_refresh(small_data, small_db, tmp_path):
    database = shutil.copy(small_db, tmp_path / "renamed 仓库.v2.duckdb")
    with duckdb.connect(str(database)) as connection:
        connection.execute("create table picks as select security_id from latest_exposures limit 3")
        connection.execute("create view picked as from exposures semi join picks using (security_id)")
    before = database.read_bytes()
    assert build(small_data, database).startswith("Nothing new")
    assert database.read_bytes() == before

    liquidity_on_size = "select abs(corr(liquidity, size)) from latest_exposures where in_universe"
    correlation = query(database, liquidity_on_size).iloc[0, 0]
    build(small_data, database, "--select", "+exposures", methodology=2012)
    assert query(database, liquidity_on_size).iloc[0, 0] != pytest.approx(correlation)
    runs = "select count(*) from main_state.change_log where model = 'int_stock_days'"
    assert query(database, runs).iloc[0, 0] == 1

    build(small_data, database, "--full-refresh")
    assert query(database, runs).iloc[0, 0] == 2
    assert assert_same_rows(database, small_db, "exposures")
    assert query(database, "select count(distinct security_id) from picked").iloc[0, 0] == 3
    assert len(query(database, "from build_info")) == 3


def test_marts_selected_alone_read_the_regressions_of_an_earlier_release(small_data, small_db, tmp_path):
    database = shutil.copyfile(small_db, tmp_path / "w.duckdb")
    with duckdb.connect(str(database)) as connection:
        connection.execute(
            """
            create or replace table main_intermediate.int_regressions as
            select * exclude (factors) from main_intermediate.int_regressions
            union all by name
            select trade_date, unnest(factors, recursive := true) from main_intermediate.int_regressions;
            delete from factor_returns;
            delete from regression_stats;
            """
        )
    build(small_data, database, "--select", "factor_returns regression_stats")
    for table in ("factor_returns", "regression_stats"):
        assert assert_same_rows(database, small_db, table) > 500


def test_row_groups_are_merged_only_once_one_of_our_tables_is_sparse(demo_data, demo_db, tmp_path):
    database = shutil.copyfile(demo_db, tmp_path / "w.duckdb")

    def is_merged_by_a_build(table):
        with duckdb.connect(str(database), config={"max_vacuum_tasks": 0}) as connection:
            connection.execute("create table if not exists notes as from exposures")
            connection.execute(f"delete from {table} where rowid % 10 > 0")
            connection.execute("delete from main_state.last_success")
        stored_rows = f"select estimated_size from duckdb_tables() where table_name = '{table}'"
        before = query(database, stored_rows).iloc[0, 0]
        build(demo_data, database, "--select", "build_info")
        return query(database, stored_rows).iloc[0, 0] < before

    assert not is_merged_by_a_build("notes")
    assert is_merged_by_a_build("exposures")
