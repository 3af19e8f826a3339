"""A model is a plain select over all history. To recompute only some days, or to fit the memory limit, its
materialization replaces each input by a part of it, as the model's `meta` allows:

lookback   {input: how far before the first recomputed day it is read}. An input is a table, view or source
           (`layout.table`) that the model reads, also through ephemeral models, and is cut by its own
           `date_column` (default `trade_date`). One that is not named is read for all dates. How far is:
             251                    trading days
             '13 months'            calendar months, from the first of the month
             '400 days'             calendar days
             'all'                  all history, but nothing after the batch's last day
             {'days': SQL}          trading days, from a query
             {'to_last': [SQL]}     for values that carry forward: back to each stock's last earlier row
                                    that meets each condition. `per` names another key than `security_id`
                                    ('true' for none). With `days` too, it starts that much earlier.
                                    With `while_listed`, delisted stocks need no earlier row, so that in a
                                    daily table only the few suspended stocks are looked for in history.
           A mapping may also have `column`, to cut by another date, and `until`, for rows that count from
           `column` up to that date.
split_by   'day': batches are ranges of dates. 'stock': they are ranges of stocks, and every input with a
           `security_id` is cut to the batch's.
whole      inputs that are never cut by stock.
news_in    an input. Only the stocks that have a row in it on a recomputed day are read, from any input.
row_cost   the memory that a stock-day takes in this model, against 1 for a usual one. It may be a query.
"""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from itertools import pairwise
from typing import Any

from factormart.engine.refresh.model import Input, Model
from factormart.engine.refresh.sql import BEGINNING_OF_TIME, Cursor, column_types, day, first_row, text

# About how far the windows over a stock's days read before the first recomputed one.
WINDOW_REACH = timedelta(days=730)
# Longer than a market's holidays, than most suspensions, and than nearly all.
RECENT_DAYS, *FURTHER_DAYS = 12, 100, 800


@dataclass(frozen=True)
class Batch:
    """Ranges that include their first member and not the next. None is no bound."""

    first_date: date | None = None
    next_date: date | None = None
    first_stock: str | None = None
    next_stock: str | None = None

    def days(self, column: str) -> str:
        conditions = [f"{column} >= {day(self.first_date)}"] if self.first_date else []
        conditions += [f"{column} < {day(self.next_date)}"] if self.next_date else []
        return " and ".join(conditions) or "true"


def plan_batches(cursor: Cursor, model: Model, first_date: date | None, batch_rows: int) -> list[Batch]:
    """Equal batches of at most `batch_rows` usual stock-days. `first_date` is None for all history."""
    split_by = model.meta.get("split_by")
    if not split_by:
        return [Batch(first_date)]
    has_windows = split_by == "stock" and any(
        _terms(model, each).get("days") not in (None, 0, 1) for each in model.inputs
    )
    since = (first_date or BEGINNING_OF_TIME) - WINDOW_REACH * has_windows
    days, stocks = first_row(
        cursor,
        f"""
        select
            (select list(trade_date order by trade_date) from {model.calendar} where trade_date >= {day(since)}),
            (select list(security_id order by security_id) from {model.securities})
        """,
    )
    row_cost = model.meta.get("row_cost", 1)
    if isinstance(row_cost, str):
        (row_cost,) = first_row(cursor, row_cost)
    members = (days if split_by == "day" else stocks) or []
    count = min(math.ceil(len(days or ()) * len(stocks or ()) * row_cost / batch_rows), len(members))
    edges = pairwise([None, *(members[len(members) * n // count] for n in range(1, count)), None])
    if split_by == "day":
        return [Batch(start or first_date, end) for start, end in edges]
    return [Batch(first_date, None, start, end) for start, end in edges]


def cut_inputs(cursor: Cursor, model: Model, batch: Batch) -> dict[str, str]:
    """For each input's relation, the part that `batch` needs."""
    of_stocks = _stock_conditions(model, batch)
    parts = {}
    for each in model.inputs:
        is_cut_by_stock = (
            of_stocks
            and each.name not in model.meta.get("whole", ())
            and "security_id" in column_types(cursor, each.relation)
        )
        parts[each.relation] = _part(cursor, model, each, batch, [*of_stocks] if is_cut_by_stock else [])
    return parts


def _stock_conditions(model: Model, batch: Batch) -> list[str]:
    conditions = [f"security_id >= {text(batch.first_stock)}"] if batch.first_stock else []
    conditions += [f"security_id < {text(batch.next_stock)}"] if batch.next_stock else []
    for news in model.inputs:
        if news.name == model.meta.get("news_in") and batch.first_date:
            with_news = f"select security_id from {news.relation} where {batch.days(news.date_column)}"
            conditions.append(f"security_id in ({with_news})")
    return conditions


def _terms(model: Model, table: Input) -> dict[str, Any]:
    lookback = model.meta.get("lookback", {}).get(table.name)
    return lookback if isinstance(lookback, dict) else {} if lookback is None else {"days": lookback}


def _part(cursor: Cursor, model: Model, table: Input, batch: Batch, conditions: list[str]) -> str:
    terms = _terms(model, table)
    dated, source = terms.get("column", table.date_column), f"{table.relation} as part"
    before, of_stocks = "", [*conditions]
    if terms and batch.next_date:
        conditions.append(f"{dated} < {day(batch.next_date)}")
    if terms and terms.get("days") != "all" and batch.first_date:
        start = _lookback_start(cursor, model, terms.get("days") or 0, batch.first_date)
        if terms.get("while_listed"):
            recent = f"{start} - {RECENT_DAYS}"
            recent_rows = f"from {table.relation} where {' and '.join([*conditions, f'{dated} >= {recent}'])}"
            absent = partial(_absent, cursor, model, table, start)
            if not (lately := absent(RECENT_DAYS, of_stocks)):
                return f"({recent_rows})"
            is_absent = f"security_id in ({', '.join(map(text, lately))})"
            conditions += [is_absent, f"{dated} < {recent}"]
            if enough := next((days for days in FURTHER_DAYS if not absent(days, [is_absent])), None):
                conditions.append(f"{dated} >= {start} - {enough}")
            start, before = recent, f"select * {recent_rows} union all "
        if terms.get("to_last"):
            key = terms.get("per", "security_id")
            lasts = ", ".join(f"max({dated}) filter ({condition})" for condition in terms["to_last"])
            source += f"""
                left join (
                    select ({key}) as carried_key, least({lasts}, max({dated})) as carried_from
                    from {table.relation}
                    where {" and ".join([*conditions, f"{dated} < {start}"])}
                    group by all
                ) on ({key}) is not distinct from carried_key
            """
            start = f"coalesce(carried_from, {start})"
        conditions.append(f"{terms.get('until', dated)} >= {start}")
    if not conditions:
        return table.relation
    return f"({before}select part.* from {source} where {' and '.join(conditions)})"


def _absent(cursor: Cursor, model: Model, table: Input, start: str, days: int, among: list[str]) -> list[str]:
    """The stocks, listed throughout the `days` before `start`, that lack a row in them for some condition."""
    stocks, since = " and ".join([*among, "true"]), f"{start} - {days}"
    met = " and ".join(f"bool_or({each})" for each in _terms(model, table)["to_last"])
    absent = f"""
        select security_id from {model.securities}
        where {stocks} and first_priced_on < {since} and delisted_on >= {start}
        except
        select security_id from {table.relation}
        where {stocks} and {table.date_column} >= {since} and {table.date_column} < {start}
        group by all having {met}
    """
    return [security_id for (security_id,) in cursor.execute(absent).fetchall()]


def _lookback_start(cursor: Cursor, model: Model, length: int | str, first_date: date) -> str:
    """A constant, so that DuckDB skips the row groups before it."""
    first = day(first_date)
    if length == 0:
        return first
    if str(length).endswith(" months"):
        return f"cast(date_trunc('month', {first}) - interval '{length}' as date)"
    if str(length).endswith(" days"):
        return f"cast({first} - interval '{length}' as date)"
    earlier = f"list(trade_date order by trade_date desc)[cast(({length}) as bigint)]"
    (start,) = first_row(cursor, f"select {earlier} from {model.calendar} where trade_date < {first}")
    return day(start or BEGINNING_OF_TIME)
