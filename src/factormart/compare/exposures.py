"""Compares style exposures, one day's stocks at a time."""

import duckdb
import numpy as np
import pandas as pd

from factormart.compare import agreement
from factormart.compare.agreement import CLEAR_CORRELATION, SHIFTS, Agreement
from factormart.compare.vendor import Vendor
from factormart.errors import UserError
from factormart.i18n import tr
from factormart.marts import quoted

FEWEST_STOCKS = 10
SAMPLED_DAYS = 9
LISTED_STOCKS = 10
# In standard deviations. A smaller gap is rounding.
SMALLEST_GAP = 0.005
PAIRS = """
    vendor as theirs
    inner join our_days on theirs.trade_date = our_days.their_date
    inner join exposures as ours on ours.trade_date = our_days.our_date and ours.security_id = theirs.security_id
"""


def compare(warehouse: duckdb.DuckDBPyConnection, vendor: Vendor, styles: list[str]) -> Agreement:
    calendar, factors = agreement.dates_of(warehouse, "market_returns"), list(vendor.names)
    corrections = agreement.move_to_trading_days(warehouse, calendar)
    their_days = agreement.dates_of(warehouse, "vendor")
    # A month end that is no trading day has the exposures of the day before.
    positions = pd.Series(calendar.searchsorted(their_days, side="right") - 1, their_days)
    positions = positions[(their_days >= calendar[0]) & (their_days <= calendar[-1])].drop_duplicates()
    if positions.empty:
        raise agreement.nothing_in_common(vendor.label, their_days, calendar)
    sample = _Sample(warehouse, positions, calendar, factors, styles)
    if shift := sample.shift():
        corrections.append(agreement.shift_correction(shift))
    positions = positions[(positions - shift).between(0, len(calendar) - 1)] - shift
    warehouse.register(
        "our_days", pd.DataFrame({"their_date": positions.index, "our_date": calendar[positions]})
    )

    remarks = _stocks_apart(warehouse, vendor)
    daily = _daily_moments(warehouse, factors)
    if daily.empty:
        raise agreement.nothing_in_common(vendor.label, their_days, calendar)
    for factor, correlation in daily.groupby("factor", sort=False)["correlation"].mean().items():
        if correlation < -CLEAR_CORRELATION:
            corrections.append(agreement.sign_correction(factor, correlation))
            daily.loc[daily["factor"] == factor, ["correlation", "their_spread"]] *= -1

    # The root mean square of the difference of two standardized columns.
    daily["gap"] = np.sqrt(2 * (1 - daily["correlation"]).clip(lower=0))
    by_factor = daily.groupby("factor").agg(
        correlation=("correlation", "mean"),
        count=("trade_date", "count"),
        ours=("our_spread", "mean"),
        theirs=("their_spread", lambda spreads: spreads.abs().mean()),
        gap=("gap", "mean"),
    )
    by_day = daily.pivot(index="trade_date", columns="factor", values="correlation").reindex(columns=factors)
    days = pd.DatetimeIndex(by_day.index)
    remarks += agreement.mix_ups(sample.crossed(shift), CLEAR_CORRELATION)
    by_period = by_day.groupby(agreement.periods(days)).mean()
    stocks = _stocks_that_differ(warehouse, daily)
    return Agreement(days, by_factor.reindex(factors), by_period, corrections, remarks, stocks)


class _Sample:
    """Both sides on a few of the vendor's days and the day before each, and ours on the days around them."""

    def __init__(
        self,
        warehouse: duckdb.DuckDBPyConnection,
        positions: pd.Series,
        calendar: pd.DatetimeIndex,
        factors: list[str],
        styles: list[str],
    ) -> None:
        picks = np.unique(
            np.linspace(min(1, len(positions) - 1), len(positions) - 1, SAMPLED_DAYS, dtype=int)
        )
        self._positions, self._picks = positions, picks
        chosen = positions.iloc[np.union1d(picks, (picks - 1).clip(0))]
        around = {position + step for position in chosen for step in (0, *SHIFTS)} & {*range(len(calendar))}
        self._theirs = self._read(warehouse, "vendor", factors, dict(zip(chosen.index, chosen, strict=True)))
        self._ours = self._read(warehouse, "exposures", styles, {calendar[at]: at for at in around})
        self._absent = pd.DataFrame(columns=styles, dtype=float)

    def shift(self) -> int:
        """Exposures move slowly, so a shift shows in their changes. With one day there are only levels."""
        misfits = {shift: self._misfit(shift) for shift in (0, *SHIFTS)}
        ratios = {shift: (misfits[shift] / misfits[0]).median() for shift in SHIFTS}
        clear = [shift for shift in SHIFTS if ratios[shift] < 0.7]
        return min(clear, key=lambda shift: ratios[shift], default=0)

    def crossed(self, shift: int) -> pd.DataFrame:
        theirs, ours = self._pair(self._picks[-1], shift)
        both = pd.concat([theirs, ours], axis=1, keys=["theirs", "ours"])
        # With few stocks, unrelated styles may look alike.
        return both.corr(min_periods=3 * FEWEST_STOCKS).xs("theirs").xs("ours", axis=1)

    def _misfit(self, shift: int) -> pd.Series:
        misfits = []
        for pick in self._picks:
            theirs, ours = self._pair(pick, shift)
            if pick:
                their_last, our_last = self._pair(pick - 1, shift)
                theirs, ours = theirs - their_last, ours - our_last
            misfits.append(1 - agreement.correlations(theirs, ours, FEWEST_STOCKS).abs())
        # The constant keeps two perfect fits equal.
        return pd.DataFrame(misfits).median() + 1e-9

    def _pair(self, pick: int, shift: int) -> tuple[pd.DataFrame, pd.DataFrame]:
        position = self._positions.iloc[pick]
        return self._theirs[position], self._ours.get(position - shift, self._absent)

    @staticmethod
    def _read(
        warehouse: duckdb.DuckDBPyConnection,
        table: str,
        columns: list[str],
        positions: dict[pd.Timestamp, int],
    ) -> dict[int, pd.DataFrame]:
        listed = ", ".join(f"date '{day:%Y-%m-%d}'" for day in positions)
        rows = warehouse.execute(f"""
            select trade_date, security_id, {", ".join(map(quoted, columns))}
            from {table} where trade_date in ({listed}) and security_id is not null
        """).df()
        return {
            positions[day]: one.set_index("security_id")[columns] for day, one in rows.groupby("trade_date")
        }


def _stocks_apart(warehouse: duckdb.DuckDBPyConnection, vendor: Vendor) -> list[str]:
    [(common, only_theirs, only_ours, their_example, our_example)] = warehouse.execute("""
        select
            count(theirs.id) filter (ours.id is not null), count(*) - count(ours.id), count(*) - count(theirs.id),
            min(theirs.id), min(ours.id)
        from (
            select distinct security_id from vendor where trade_date in (select their_date from our_days)
        ) as theirs (id)
        full join (
            select distinct security_id from exposures where trade_date in (select our_date from our_days)
        ) as ours (id) on theirs.id = ours.id
    """).fetchall()
    if common < FEWEST_STOCKS:
        raise UserError(
            f"{vendor.label} shares {common} stocks with the warehouse, and a comparison needs {FEWEST_STOCKS}. "
            f"Its codes look like {their_example}, and ours like {our_example}."
        )
    if not (only_theirs or only_ours):
        return []
    return [
        tr(
            "{common:,} stocks are on both sides, {theirs:,} only in the file and {ours:,} only here. "
            "Exposures are standardized over each side's own stocks.",
            common=common,
            theirs=only_theirs,
            ours=only_ours,
        )
    ]


def _daily_moments(warehouse: duckdb.DuckDBPyConnection, factors: list[str]) -> pd.DataFrame:
    """A row for each day and factor, over the stocks that have a value on both sides."""

    def moments(factor: str) -> str:
        pair = f"ours.{quoted(factor)}, theirs.{quoted(factor)}"
        return f"""{{
            'factor': {duckdb.ConstantExpression(factor)}, 'stocks': regr_count({pair}), 'correlation': corr({pair}),
            'our_mean': regr_avgy({pair}), 'our_spread': sqrt(regr_syy({pair}) / regr_count({pair})),
            'their_mean': regr_avgx({pair}), 'their_spread': sqrt(regr_sxx({pair}) / regr_count({pair}))
        }}"""

    return warehouse.execute(f"""
        from (
            select ours.trade_date, unnest([{", ".join(map(moments, factors))}], recursive := true)
            from {PAIRS} group by ours.trade_date
        )
        where stocks >= {FEWEST_STOCKS} and isfinite(correlation)
    """).df()


def _stocks_that_differ(warehouse: duckdb.DuckDBPyConnection, daily: pd.DataFrame) -> pd.DataFrame:
    """Each stock's worst style, by the root mean square gap, with theirs put on our mean and spread."""
    slope = daily["our_spread"] / daily["their_spread"]
    scales = daily.assign(slope=slope, intercept=daily["our_mean"] - slope * daily["their_mean"])
    wide = scales.pivot(index="trade_date", columns="factor", values=["slope", "intercept"])
    wide.columns = [f"{factor}_{part}" for part, factor in wide.columns]
    warehouse.register("scales", wide.reset_index())
    stored = warehouse.table("exposures").columns

    def differences(factor: str) -> str:
        ours, filled = f"ours.{quoted(factor)}", f"{factor}_is_filled"
        theirs = f"(theirs.{quoted(factor)} * {quoted(f'{factor}_slope')} + {quoted(f'{factor}_intercept')})"
        is_filled = f"ours.{quoted(filled)}" if filled in stored else "false"
        return f"""{{
            'factor': {duckdb.ConstantExpression(factor)}, 'gap': sqrt(avg(pow({ours} - {theirs}, 2))),
            'worst': arg_max({{
                'trade_date': ours.trade_date, 'ours': {ours}, 'theirs': {theirs}, 'is_filled': {is_filled},
                'is_trading': ours.is_trading, 'in_universe': ours.in_universe
            }}, abs({ours} - {theirs}))
        }}"""

    return warehouse.execute(f"""
        from (
            select
                ours.security_id,
                unnest([{", ".join(map(differences, daily["factor"].unique()))}], recursive := true)
            from {PAIRS} inner join scales on ours.trade_date = scales.trade_date
            group by ours.security_id
        )
        where gap >= {SMALLEST_GAP}
        qualify row_number() over (partition by security_id order by gap desc, factor) = 1
        order by gap desc, security_id
        limit {LISTED_STOCKS}
    """).df()
