"""The materializations without dbt: cut, batched, updated or overlaid, a model gives its plain select."""

from datetime import date, timedelta

import duckdb
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factormart.engine import overlay
from factormart.engine.plan import Plan, Step
from factormart.engine.refresh.change_log import ChangeLog
from factormart.engine.refresh.materializations import Refresher
from factormart.engine.refresh.model import Input, Model
from factormart.engine.refresh.storage import Storage
from factormart.errors import UserError

FIRST_DAY = date(2024, 1, 25)
BY_STOCK = "partition by security_id order by trade_date"
CARRIED = (
    f"last(price ignore nulls) over ({BY_STOCK}) as price, lag(trade_date) over ({BY_STOCK}) as day_before"
)


def relation(name):
    return f'"factormart"."main"."{name}"'


def model(name, kind, code, *parents, contract=None, **meta):
    inputs = [
        Input(parent, "raw.prices", "source")
        if parent == "raw"
        else Input(parent, relation(parent), "compared_by_date")
        for parent in parents
    ]
    code = code.format(**{each.name: each.relation for each in inputs})
    return Model(
        *(name, "main", name, relation(name), kind, False, False, code, meta, {}, contract or {}),
        *(inputs, inputs, relation("calendar"), relation("stocks")),
    )


def daily(name, columns, lookback, kind="incremental_by_date", **meta):
    code = f"select security_id, trade_date, {columns} from {{prices}}"
    return model(name, kind, code, "prices", date_column="trade_date", lookback={"prices": lookback}, **meta)


MODELS = [
    model("prices", "compared_by_date", "from {raw}", "raw", date_column="trade_date"),
    model(
        "calendar",
        "compared_by_date",
        "select distinct trade_date from {prices}",
        "prices",
        date_column="trade_date",
    ),
    model(
        "stocks",
        "compared_by_date",
        "select security_id, min(trade_date) as first_priced_on, date '9999-12-31' as delisted_on "
        "from {prices} group by all",
        "prices",
    ),
    daily("by_day", "sum(price) over (partition by trade_date) as total", 0, split_by="day"),
    daily("compared", "price > 5 as is_dear", 0, kind="compared_by_date"),
    daily(
        "week",
        f"sum(price) over ({BY_STOCK} range interval 7 day preceding) as total",
        "7 days",
        split_by="stock",
    ),
    daily(
        "month", "max(price) over (partition by month(trade_date) order by trade_date) as high", "0 months"
    ),
    daily("carried", CARRIED, {"to_last": ["price is not null"]}, split_by="stock"),
    daily("carried_lately", CARRIED, {"to_last": ["price is not null"], "while_listed": True}),
    model("dear", "portable_view", "from {compared} where is_dear", "compared"),
]
CELLS = st.tuples(st.sampled_from("ABC'"), st.integers(0, 45))
PRICES = st.one_of(st.none(), st.integers(1, 9))


def refresh_all(connection, prices, storage=Storage, models=MODELS):
    connection.execute("attach if not exists ':memory:' as raw")
    connection.execute(
        "create or replace table raw.prices (security_id varchar, trade_date date, price integer)"
    )
    rows = [(stock, FIRST_DAY + timedelta(day), price) for (stock, day), price in prices.items()]
    connection.execute(
        "insert into raw.prices select unnest(?, max_depth := 2)",
        [[dict(zip("abc", row, strict=True)) for row in rows]],
    )
    refresher = Refresher(ChangeLog(connection, "main_state"), storage(connection), "1", batch_rows=20)
    outcomes = {}
    for each in models:
        with connection.cursor().execute("use factormart") as cursor:
            outcomes[each.name] = refresher.refresh(cursor, each, full_refresh=False)
    return outcomes, refresher.storage


def assert_plain_selects(connection):
    for each in MODELS:
        stored = connection.execute(f"from {each.relation} order by all").fetchall()
        assert stored == connection.execute(f"from ({each.code}) order by all").fetchall(), each.name


@pytest.fixture
def connection():
    with duckdb.connect() as connection:
        yield connection.execute("attach ':memory:' as factormart; use factormart")


@settings(max_examples=8)
@given(
    st.dictionaries(CELLS, PRICES, min_size=12),
    st.lists(st.dictionaries(CELLS, PRICES, max_size=3), max_size=2),
)
def test_updates_give_the_plain_select(prices, edits):
    with duckdb.connect() as connection:
        connection.execute("attach ':memory:' as factormart; use factormart")
        for edit in [{}, *edits, {("A", 70): None, ("D", 70): 1}]:
            prices = prices | edit
            refresh_all(connection, prices)
            assert_plain_selects(connection)


def test_a_value_is_carried_over_a_suspension_of_any_length(connection):
    prices = {("A", 0): 1, ("B", 0): 2, ("B", 1): None}
    for day in (1, 10, 70, 500, 2000):
        prices |= {("A", day): None, ("B", day + 1): None, (f"new on {day}", day): 3}
        refresh_all(connection, prices)
        assert_plain_selects(connection)


def test_only_what_changed_is_recomputed(connection):
    prices = {(stock, day): 3 for stock in "AB" for day in range(10)}
    refresh_all(connection, prices)
    assert set(refresh_all(connection, prices)[0].values()) == {"UNCHANGED"}
    outcomes, _ = refresh_all(connection, prices | {("A", 5): 4})
    assert outcomes["week"] == "FROM 2024-01-30"
    assert {outcomes[name] for name in ("calendar", "compared", "dear")} == {"UNCHANGED"}


def test_an_overlay_leaves_the_file_alone_until_it_is_saved(tmp_path):
    database, prices = (
        tmp_path / "factormart.duckdb",
        {(stock, day): day % 9 for stock in "AB" for day in range(10)},
    )
    with duckdb.connect(str(database)) as connection:
        refresh_all(connection, prices)
    before, plan = database.read_bytes(), Plan({each.name: Step(model=each) for each in MODELS})
    with overlay.connect(database, plan, tmp_path / "spill") as connection:
        _, changes = refresh_all(connection, prices | {("A", 8): None, ("C", 11): 7}, overlay.Overlay)
        assert_plain_selects(connection)
        assert database.read_bytes() == before
        assert changes.open_in_place(connection, database, tmp_path / "probe")
        with pytest.raises(KeyboardInterrupt), changes.saving(connection):
            raise KeyboardInterrupt
        assert connection.execute("select count(*) from stocks").fetchall() == [(2,)]
        with changes.saving(connection):
            pass
        assert connection.execute("select count(*) from stocks").fetchall() == [(3,)]
        assert_plain_selects(connection)


@pytest.mark.parametrize(
    ("columns", "fault"),
    [
        ("1 as n, 2.0::double as extra", None),
        ("1.5::double as n", "n is DOUBLE, not INTEGER"),
        ("1::double as m", "n is missing"),
        ("1 as n, 'x' as note", "note .VARCHAR. is not declared"),
    ],
)
def test_a_contract_allows_only_the_columns_that_a_setting_adds(columns, fault, connection):
    mart = model(
        "mart",
        "incremental_by_date",
        f"select {columns}",
        contract={"n": "int"},
        further_columns={"double": "An extra."},
    )
    if fault:
        with pytest.raises(UserError, match=fault):
            refresh_all(connection, {("A", 0): 1}, models=[mart])
    else:
        refresh_all(connection, {("A", 0): 1}, models=[mart])
    assert connection.execute(
        "select count(*) from duckdb_tables() where table_name = 'mart'"
    ).fetchall() == [(not fault,)]
