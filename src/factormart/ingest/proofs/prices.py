"""Proves a layout's prices on their rows, and gives them as they are then read."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from factormart.ingest import ids
from factormart.ingest.cache import Cache, Facts
from factormart.ingest.findings import Finding
from factormart.ingest.layouts.common import has_only_indexes
from factormart.ingest.mapping.entries import Entry
from factormart.ingest.matching import Match
from factormart.ingest.parts import Part
from factormart.ingest.proofs.evidence import COLUMNS, Evidence, gather
from factormart.ingest.proofs.verdicts import Changes, Claims, Remark, Verdict
from factormart.ingest.sql import literal, quoted, read_parquet

# A table this large has one reading for all its stocks, so a sample that proves it spares a pass over it.
SAMPLED_ABOVE_ROWS = 1_000_000
SAMPLED_STOCKS = 40
# A year of trading days, in which most companies pay a dividend.
_YEAR = 240
# A move of the factor that stands well out of a day's noise.
_CLEAR_MOVE = 0.15
_REFERENCES = ("prev_close", "change", "total_return")
_COUNTS = ("total_shares", "market_cap", "float_shares", "float_market_cap")
LAST_CLOSE = Remark(
    "reference_is_last_close",
    "prev_close",
    "the previous close is always the last close, and never an ex-rights reference",
    "Unless the closes are adjusted, a dividend counts as a loss. Add adj_factor, or amount and the table dividends.",
)


@dataclass(frozen=True)
class Proved:
    """digest: of the changes, which may reach back to any date. None if there are none.

    unreferenced: the stocks whose closes are proved raw, and whose prev_close is only the last close.
    """

    query: str
    findings: list[Finding]
    digest: str | None
    unreferenced: list[str]


class PriceProof:
    """`rows` is the query of `parts`. `factors` is that of the table with their factors, and its parts."""

    def __init__(self, parts: Sequence[Part], rows: str, factors: tuple[str, Sequence[Part]] | None) -> None:
        self.parts, self.rows, self.factors = parts, rows, factors
        self.layout, self.table = parts[0].matches[0].layout, parts[0].matches[0].target
        declared = {column.name for column in self.table.columns}
        own = {name: (name, 1.0) for name in (*COLUMNS, *_COUNTS) if name in declared}
        self.columns: Mapping[str, tuple[str, float]] = own | dict(self.table.as_prices)
        self.sources: dict[str, list[Match]] = {}
        for part in parts:
            for stock, number in part.stocks.items():
                sources = self.sources.setdefault(stock, [])
                if all(part.matches[number].given != other.given for other in sources):
                    sources.append(part.matches[number])

    def run(self, cache: Cache, connection: duckdb.DuckDBPyConnection) -> Proved:
        def make(path: Path) -> Facts:
            verdicts = self._verdicts(connection)
            changed = [
                {"stock": x.rows.security_id} | asdict(x.changes) for x in verdicts if x.changes != Changes()
            ]
            if changed:
                with path.open("wb") as file:
                    pq.write_table(pa.Table.from_pylist(changed), file)
            unreferenced = [
                x.rows.security_id
                for x in verdicts
                if LAST_CLOSE in x.remarks and x.rows.quarters and not x.is_in_doubt
            ]
            return {"findings": [*map(asdict, self._findings(verdicts))], "unreferenced": unreferenced}

        parts = [*self.parts, *(self.factors[1] if self.factors else ())]
        said = [match.is_adjusted for part in self.parts for match in part.matches]
        key = cache.key("proof", [part.key for part in parts], said)
        facts = cache.entry(key, make)
        query = self._changed(cache.parquet(key)) if facts["parquet"] else self.rows
        return Proved(
            query,
            [Finding(**finding) for finding in facts["findings"]],
            facts["parquet"],
            facts["unreferenced"],
        )

    def _verdicts(self, connection: duckdb.DuckDBPyConnection) -> list[Verdict]:
        stocks = sorted(stock for stock in self.sources if not has_only_indexes([stock]))
        matches = [match for part in self.parts for match in part.matches]
        witnesses = {self.columns[x][0] for x in (*_REFERENCES, "adj_factor", "amount") if x in self.columns}
        if self.layout == "standard" and all(
            x.given.isdisjoint(witnesses) and not x.is_adjusted for x in matches
        ):
            return []
        is_large = sum(sum(part.row_counts) for part in self.parts) > SAMPLED_ABOVE_ROWS
        is_by_stock = any(ids.code_in_name(match.source.names[0]) for match in matches)

        def judged(chosen: list[str] | None) -> list[Verdict]:
            known = set(stocks)
            found = [
                x for x in gather(connection, self._in_standard_units(), chosen) if x.security_id in known
            ]
            are_raw = _fall_as_factors_rise(found)
            verdicts = [Verdict(x, self._claims(x.security_id), are_raw) for x in found]
            _drop_idle_factors(verdicts)
            if self.layout == "standard" and not is_by_stock and not any(x.is_adjusted for x in matches):
                verdicts = _of_the_whole(verdicts)
            _note_references(
                verdicts, any("change" in x.given and "prev_close" not in x.given for x in matches)
            )
            return verdicts

        if is_large and not is_by_stock:
            sampled = judged(stocks[:: max(1, len(stocks) // SAMPLED_STOCKS)])
            if all(x.changes == Changes() and LAST_CLOSE not in x.remarks for x in sampled):
                return sampled
        return judged(None)

    def _source_of(self, stock: str, *columns: str) -> Match:
        names = {self.columns.get(name, (name,))[0] for name in columns}
        return next((x for x in self.sources[stock] if not names.isdisjoint(x.given)), self.sources[stock][0])

    def _claims(self, stock: str) -> Claims:
        closes = self._source_of(stock, "close", "adj_close")
        if not isinstance(closes.table, Entry):
            volume, amount = (float(self.columns[name][1]) for name in ("volume", "amount"))
            return Claims(volume, amount, is_adjusted=closes.is_adjusted)
        volumes, amounts = (self._source_of(stock, name) for name in ("volume", "amount"))
        has_closes = any("close" in match.given for match in self.sources[stock])
        entries = [match.table for match in self.sources[stock] if isinstance(match.table, Entry)]
        return Claims(
            volumes.unit("volume"),
            amounts.unit("amount") or 1.0,
            frozenset().union(*(entry.settled for entry in entries)),
            closes.is_adjusted if has_closes else closes.is_adjusted or None,
            is_documented=False,
            is_volume_adjusted=closes.table.is_volume_adjusted,
            has_own_factor=any("adj_factor" in match.given for match in self.sources[stock]),
        )

    def _findings(self, verdicts: Sequence[Verdict]) -> Iterator[Finding]:
        """One for each file and remark."""
        groups: dict[tuple[str, Remark], list[tuple[str, str]]] = {}
        for verdict in verdicts:
            stock = verdict.rows.security_id
            for remark in verdict.remarks:
                label = self._source_of(stock, remark.column).source.label
                groups.setdefault((label, remark._replace(figure="")), []).append((stock, remark.figure))
        for (label, remark), ((stock, figure), *others) in groups.items():
            whose = f"{stock} and others" if others else stock
            detail = f"In {label}, for {whose}, {remark.detail}{f' ({figure})' if figure else ''}."
            yield Finding(remark.issue, detail, remark.action, "prices", stock)

    def _with_factors(self) -> str:
        own = quoted(self.columns["adj_factor"][0])
        if not self.factors:
            return f"select *, {own} as _factor from ({self.rows})"
        key = ", ".join(map(quoted, self.table.key))
        return (
            f"select own.*, coalesce(own.{own}, factors.{own}) as _factor "
            f"from ({self.rows}) as own left join ({self.factors[0]}) as factors using ({key})"
        )

    def _in_standard_units(self) -> str:
        def value(name: str) -> str:
            column, unit = ("_factor", 1) if name == "adj_factor" else self.columns.get(name, ("", 1))
            return "null::double" if not column else quoted(column) + f" * {unit}::double" * (unit != 1)

        return f"select {', '.join(f'{value(name)} as {name}' for name in COLUMNS)} from ({self._with_factors()})"

    def _changed(self, changes: Path) -> str:
        own = {name: f"own.{quoted(column)}" for name, (column, _) in self.columns.items()}

        def times(name: str) -> str:
            return f"if(changes.stock is null, 1, changes.{name}::double)"

        factor = "if(changes.base is null, 1, nullif(own._factor, 0) / changes.base::double)"
        references = ", ".join(f"{own[name]} * {times('reference')}" for name in _REFERENCES if name in own)
        is_needed = f"changes.factor = 'one_if_needed' and coalesce(own._factor, {references}) is null"
        values = {
            "close": f"/ {factor}",
            "prev_close": f"* {times('reference')} / {factor}",
            "change": f"* {times('reference')} / {factor}",
            "total_return": f"* {times('reference')} * {times('total_return')}",
            "volume": f"* {times('volume')} * if(changes.restores_volume, {factor}, 1)",
            "amount": f"* {times('amount')}",
        } | dict.fromkeys(_COUNTS, f"* {times('counts')}")
        values = {name: f"{own[name]} {value}" for name, value in values.items() if name in own}
        values["adj_factor"] = (
            f"case when changes.factor = 'one' or {is_needed} then 1 "
            f"when changes.factor is distinct from 'none' then {own['adj_factor']} end"
        )
        replaced = ", ".join(f"{value} as {quoted(self.columns[name][0])}" for name, value in values.items())
        return (
            f"select own.* exclude (_factor) replace ({replaced}) from ({self._with_factors()}) as own "
            f"left join {read_parquet([changes])} as changes on {own['security_id']} = changes.stock"
        )


def _of_the_whole(verdicts: list[Verdict]) -> list[Verdict]:
    """In one table of many stocks, what only a few show is no misreading. It is left to the repairs."""
    if 4 * sum(bool(verdict.remarks) for verdict in verdicts) <= len(verdicts):
        for verdict in verdicts:
            verdict.changes, verdict.remarks = Changes(), []
    return verdicts


def _fall_as_factors_rise(found: Sequence[Evidence]) -> bool:
    """Raw closes do, and adjusted ones do not. It takes a bonus issue or many dividends to tell."""
    squares = sum(x.factor_squares or 0 for x in found)
    return squares > _CLEAR_MOVE**2 and sum(x.factor_products or 0 for x in found) < -0.7 * squares


def _drop_idle_factors(verdicts: Sequence[Verdict]) -> None:
    """Asked for raw prices, a source that adjusts gives the factor 1 throughout, which would hide dividends."""
    own = [x for x in verdicts if x.claims.is_volume_adjusted and x.rows.last_factor is not None]
    is_idle = all(x.rows.last_factor == 1 and not x.rows.factor_squares for x in own)
    if is_idle and any(x.differing or x.rows.days >= _YEAR for x in own):
        for verdict in own:
            if not verdict.is_adjusted and not verdict.claims.is_adjusted:
                verdict.changes.factor = "none"


def _note_references(verdicts: Sequence[Verdict], is_from_change: bool) -> None:
    """An ex-rights reference differs from the last close about once a year. A vendor's change may never."""
    unexplained = [
        verdict
        for verdict in verdicts
        if verdict.rows.compared
        and verdict.rows.last_factor is None
        and verdict.changes.reference
        and not verdict.is_adjusted
    ]
    is_long = any(verdict.rows.compared >= _YEAR for verdict in unexplained)
    is_rare = 10 * _YEAR * sum(x.differing for x in unexplained) < sum(x.rows.compared for x in unexplained)
    for verdict in unexplained if is_rare and (is_long or is_from_change) else ():
        verdict.remarks.append(LAST_CLOSE)


def with_ex_rights(rows: str, stocks: Sequence[str], dividends: Sequence[str]) -> str:
    """`rows` of prices, with the references of `stocks` lowered by the dividends that the queries give."""
    columns = "security_id, ex_date, cash_per_share, split_ratio"
    paid = " union all ".join(f"select {columns} from ({query})" for query in dividends)
    return f"""
        select own.* replace ((own.prev_close - coalesce(paid.cash, 0)) / coalesce(paid.split, 1) as prev_close)
        from ({rows}) as own
        left join (
            select security_id, ex_date, greatest(max(cash_per_share), 0) as cash,
                max(split_ratio) filter (split_ratio > 0) as split
            from ({paid}) where security_id in ({", ".join(map(literal, stocks))}) group by all
        ) as paid on own.security_id = paid.security_id and own.trade_date = paid.ex_date
    """
