"""What each stock's price rows show about how they were read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import sqrt
from typing import NamedTuple

import duckdb

from factormart.ingest.sql import literal

COLUMNS = (
    *("security_id", "trade_date", "close", "prev_close", "change", "total_return", "adj_factor"),
    *("volume", "amount", "total_shares", "market_cap", "is_adjusted"),
)
# As the layout says; in percent where a decimal was expected; and the reverse.
RETURN_SCALES = (1.0, 0.01, 100.0)


class Quarter(NamedTuple):
    """Medians over `days`. gap: log10 of amount / (volume x close), which is about 0 for a right reading."""

    days: int
    gap: float
    log_factor: float | None

    @property
    def tolerance(self) -> float:
        """The day's mean price lies within a few percent of its close, and nearer in the median."""
        return 0.004 + 0.07 / sqrt(self.days) + 0.06 / self.days


@dataclass(frozen=True)
class Evidence:
    """Counts are of days.

    moves: those that follow a trading day, have a reference price, and on which the close moved.
    agreeing: for each of RETURN_SCALES, the moves on which the reference is the last close.
    compared, differing: those with a reference and a last close, and where the two differ.
    ex_dates, unmarked_ex_dates: those on which the factor moves, and where the reference ignores it.
    jumps, unfelt_jumps: those on which it moves by a tenth, and where it rises and the close does not fall.
    factor_squares, factor_products: sums of the factor's log move times itself, and times the close's.
    """

    security_id: str
    days: int
    traded: int
    negative: int
    off_cent: int
    is_flagged: bool | None
    last_factor: float | None
    shares: float | None
    moves: int
    agreeing: list[int]
    compared: int
    differing: list[int]
    ex_dates: int
    unmarked_ex_dates: int
    jumps: int
    unfelt_jumps: int
    quarters: list[Quarter]
    factor_squares: float | None = None
    factor_products: float | None = None


def gather(
    connection: duckdb.DuckDBPyConnection, rows: str, stocks: Sequence[str] | None
) -> Iterator[Evidence]:
    """`rows` has COLUMNS in standard units."""
    chosen = f"and security_id in ({', '.join(map(literal, stocks))})" if stocks else ""
    references = [
        f"coalesce(prev_close, close - change, close / nullif(1 + total_return * {scale}, 0))"
        for scale in RETURN_SCALES
    ]
    is_last = [f"abs({reference} - last_close) <= rounding" for reference in references]
    counts = {
        "days": "true",
        "traded": "volume > 0",
        "negative": "close < 0",
        "off_cent": "abs(close * 100 - round(close * 100)) > 0.03",
        "moves": "is_move",
        "compared": f"({is_last[0]}) is not null",
        "ex_dates": "abs(factor_move) * close > 2 * rounding",
        "unmarked_ex_dates": f"abs(factor_move) * close > 2 * rounding and {is_last[0]}",
        "jumps": "abs(factor_move) > 0.1",
        "unfelt_jumps": "factor_move > 0.1 and close > last_close * exp(-factor_move / 2)",
    }
    counts |= {f"agreeing{n}": f"is_move and {test}" for n, test in enumerate(is_last)}
    counts |= {f"differing{n}": f"not {test}" for n, test in enumerate(is_last)}
    totals = {name: f"sum({name})::bigint" for name in counts}
    for name in ("agreeing", "differing"):
        totals[name] = f"[{', '.join(totals.pop(f'{name}{n}') for n in range(len(RETURN_SCALES)))}]"
    found = connection.execute(
        f"""
        with days as (
            select
                *,
                lag(close) over stock as last_close,
                0.011 + 0.0003 * abs(last_close) as rounding,
                trade_date - lag(trade_date) over stock <= 3 and abs(close - last_close) > 2 * rounding
                    and coalesce(prev_close, change, total_return) is not null as is_move,
                case when adj_factor > 0 then log10(adj_factor) end as log_factor,
                ln(10) * (log_factor - lag(log_factor) over stock) as factor_move,
                case when close / last_close > 0 then ln(close / last_close) end as close_move,
                case when close > 0 and volume > 0 and amount > 0 then log10(amount / volume / close) end as gap
            from ({rows})
            where close != 0 {chosen}
            window stock as (partition by security_id order by trade_date)
        ),

        quarters as (
            select
                security_id,
                date_trunc('quarter', trade_date) as quarter,
                {", ".join(f"count(*) filter ({test}) as {name}" for name, test in counts.items())},
                sum(factor_move * factor_move) filter (close_move is not null) as factor_squares,
                sum(factor_move * close_move) as factor_products,
                max(is_adjusted) as flag,
                arg_max(adj_factor, trade_date) as last_factor,
                max(coalesce(total_shares, market_cap / close)) as shares,
                (count(gap), median(gap), median(log_factor) filter (gap is not null)) as figures,
                count(gap) as gaps
            from days
            group by all
        )

        select
            security_id,
            {", ".join(f"{total} as {name}" for name, total in totals.items())},
            sum(factor_squares) as factor_squares,
            sum(factor_products) as factor_products,
            max(flag) = 1 as is_flagged,
            arg_max(last_factor, quarter) as last_factor,
            median(shares) as shares,
            list(figures order by quarter) filter (gaps > 0) as quarters
        from quarters
        group by security_id
        order by security_id
        """
    )
    names = [column[0] for column in found.description]
    for row in found.fetchall():
        figures = dict(zip(names, row, strict=True))
        figures["quarters"] = [Quarter(*quarter) for quarter in figures["quarters"] or ()]
        yield Evidence(**figures)
