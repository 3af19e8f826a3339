"""Reads what is held from a file, in any form that the input table `holdings` may take."""

import datetime
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
import pyarrow as pa

from factormart.api.store import listed
from factormart.api.weights import Lists
from factormart.errors import UserError
from factormart.ingest.convert import Converter
from factormart.ingest.discover import open_file
from factormart.ingest.findings import Finding
from factormart.ingest.layouts.standard import HOLDINGS
from factormart.ingest.mapping import built_in
from factormart.ingest.mapping.form import Mapping
from factormart.ingest.matching import matched
from factormart.ingest.misses import Unplaced
from factormart.ingest.proofs.files import with_held_shares
from factormart.ingest.recognize import Recognizer


@dataclass
class Held:
    """`shares` and `capital` are known only where the file gives shares or values."""

    weights: pd.Series
    shares: pd.Series | None = None
    capital: float | None = None


def read_held(path: Path, lists: Lists, day: datetime.date, name: str, capital: float | None) -> Held:
    """The latest list up to `day`, as it stands. Values are parts of `capital`, if it is given."""
    rows = _latest_list(_rows(path, lists, day), path, day, name).set_index("security_id")
    rows.index = lists.security_ids(rows.index, day)
    prices = lists.store.closes(day).reindex(rows.index).mask(rows.index == lists.rules.cash_id, 1.0)
    values = rows["market_value"].fillna(rows["shares"] * prices)
    by_weight = rows["weight"].count() >= max(values.count(), 1)
    amounts = rows["weight"] if by_weight else values
    if amounts.isna().any():
        lack = "weight" if by_weight else "price on that day. Give its market_value"
        raise UserError(
            f"{path} cannot be valued on {day}: {listed(rows.index[amounts.isna()])} has no {lack}."
        )
    shares = rows["shares"].groupby(level=0).sum(min_count=1)
    if by_weight:
        return Held(lists.weights(amounts, day, capital), shares, capital)
    values = lists.amounts(values, day)
    worth = lists.capital(values, capital)
    return Held(lists.looked_through(values / worth, day), shares, worth or None)


def _rows(path: Path, lists: Lists, day: datetime.date) -> pd.DataFrame:
    if not path.is_file():
        raise UserError(f"There is no file of holdings at {path}.")
    sources = open_file(path, path.parent)
    if isinstance(sources, Finding):
        raise UserError(f"{sources.detail} {sources.action}")
    layouts = [(layout, table) for layout, table in built_in.tables() if table.name == HOLDINGS.name]
    defaults = {"portfolio_id": path.stem, "trade_date": day.isoformat()}
    tables: list[pa.Table] = []
    for source in sources:
        try:
            found = Recognizer(layouts, Mapping()).recognize(source)
        except Unplaced:
            # A file named as the table, such as positions.csv, that has no date.
            found = None
        match = (
            found[0] if isinstance(found, list) else with_held_shares(matched(source, "standard", HOLDINGS))
        )
        # One list needs neither a name nor a date.
        unstated = {key: value for key, value in defaults.items() if key not in match.positions}
        match = replace(match, constants=unstated | match.constants)
        if not match.missing:
            tables += Converter(match, 0, lists.rules).rows()
        elif len(sources) == 1:
            raise UserError(f"{path} lacks a column: {'; '.join(match.missing)}.")
    if not tables:
        raise UserError(f"{path} has no rows of security_id with a weight, shares or market_value.")
    return pa.concat_tables(tables).to_pandas()


def _latest_list(rows: pd.DataFrame, path: Path, day: datetime.date, name: str) -> pd.DataFrame:
    portfolios = list(rows["portfolio_id"].unique())
    if len(portfolios) > 1:
        if name not in portfolios:
            raise UserError(
                f"{path} has the portfolios {listed(portfolios)}, and none is the strategy's {name}."
            )
        rows = rows[rows["portfolio_id"] == name]
    dates = rows["trade_date"]
    # This morning's statement may be dated after the last close.
    if dates.nunique() > 1:
        if dates.min() > day:
            raise UserError(f"{path} has no list by {day}. Its first is of {dates.min()}.")
        rows = rows[dates == dates[dates <= day].max()]
    return rows
