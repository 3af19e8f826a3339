"""Compares daily factor returns."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from statistics import median

import duckdb
import numpy as np
import pandas as pd

from factormart.compare import agreement
from factormart.compare.agreement import CLEAR_CORRELATION, SHIFTS, Agreement
from factormart.compare.vendor import Vendor
from factormart.errors import UserError
from factormart.i18n import mark, tr

FEWEST_DAYS = 5
FEWEST_DAYS_OF_PERIOD = 15
DAYS_PER_YEAR = 252
LISTED_DAYS = 5
FORMS = {
    "daily": "",
    "sum": mark("The returns are cumulative: a running sum."),
    "compounded": mark("The returns are cumulative: compounded."),
    "index": mark("The returns are cumulative: an index or net value."),
}
UNITS = {1: "", 100: mark("The returns are in percent."), 10_000: mark("The returns are in basis points.")}


@dataclass(frozen=True)
class Reading:
    """One way to understand a vendor's numbers. `shift` is how many trading days late its dates are."""

    form: str = "daily"
    unit: int = 1
    shift: int = 0

    def daily(self, given: np.ndarray) -> np.ndarray:
        """`given` has a row for each of our trading days."""
        values = given / self.unit
        if self.form == "sum":
            values = values - _lagged(values, 1)
        elif self.form != "daily":
            level = values + (self.form == "compounded")
            values = level / _lagged(np.where(level > 0, level, np.nan), 1) - 1
        return _lagged(values, -self.shift)

    def corrections(self) -> list[str]:
        found = [tr(message) for message in (FORMS[self.form], UNITS[self.unit]) if message]
        return found + [agreement.shift_correction(self.shift)] * bool(self.shift)


def compare(warehouse: duckdb.DuckDBPyConnection, vendor: Vendor, styles: list[str]) -> Agreement:
    calendar, factors = agreement.dates_of(warehouse, "market_returns"), list(vendor.names)
    corrections = agreement.move_to_trading_days(warehouse, calendar)
    given = warehouse.execute("from vendor order by trade_date").df().set_index("trade_date")[factors]
    their_days = pd.DatetimeIndex(given.index)
    stored = warehouse.execute("select trade_date, factor, factor_return from factor_returns").df()
    all_ours = stored.pivot(index="trade_date", columns="factor", values="factor_return").reindex(calendar)
    ours, given = all_ours.reindex(columns=factors), given.reindex(calendar)
    if (given.notna() & ours.notna()).sum().max() < FEWEST_DAYS:
        raise agreement.nothing_in_common(vendor.label, their_days, all_ours.dropna(how="all").index)
    if (spacing := np.median(np.diff(np.flatnonzero(given.notna().any(axis=1))))) > 1:
        raise UserError(f"{vendor.label} has a value every {spacing:.0f} trading days. Give daily returns.")

    # Industries are drawn differently by each vendor, so the styles decide how the file is read.
    leading = [factor for factor in factors if factor in styles] or factors
    usual = best_reading(given[leading].to_numpy(float), ours[leading].to_numpy(float), Reading())
    corrections += usual.corrections()
    theirs = pd.DataFrame(usual.daily(given.to_numpy(float)), calendar, factors)
    exceptions = defaultdict(list)
    for factor in leading:
        column = given[[factor]].to_numpy(float)
        if (reading := best_reading(column, ours[[factor]].to_numpy(float), usual)) != usual:
            theirs[factor] = reading.daily(column)[:, 0]
            exceptions[reading].append(factor)
    for reading, names in exceptions.items():
        text = " ".join(reading.corrections()) or tr("The returns are daily fractions.")
        corrections.append(tr("Only for {factors}: {correction}", factors=", ".join(names), correction=text))

    ours, theirs = ours.where(theirs.notna()), theirs.where(ours.notna())
    for factor, correlation in agreement.correlations(theirs, ours, FEWEST_DAYS).items():
        if correlation < -_beyond_chance(ours[factor].count()):
            corrections.append(agreement.sign_correction(factor, correlation))
            theirs[factor] *= -1
    days = pd.DatetimeIndex(ours.dropna(how="all").index)
    ours, theirs = ours.loc[days], theirs.loc[days]

    both = pd.concat(
        [theirs[leading], all_ours.reindex(days).filter(styles)], axis=1, keys=["theirs", "ours"]
    )
    crossed = both.corr().xs("theirs").xs("ours", axis=1) if "ours" in both else pd.DataFrame()
    remarks = agreement.mix_ups(crossed, _beyond_chance(len(days)))
    if strays := len(their_days[(their_days > days[0]) & (their_days < days[-1])].difference(calendar)):
        remarks.append(tr("Dates that are no trading day here were left out: {count:,}.", count=strays))
    yearly = np.sqrt(DAYS_PER_YEAR)
    by_factor = {
        "correlation": agreement.correlations(theirs, ours, FEWEST_DAYS),
        "count": ours.count(),
        "ours": ours.std() * yearly,
        "theirs": theirs.std() * yearly,
        "gap": (ours - theirs).std() * yearly,
    }
    by_period = {
        period: agreement.correlations(rows, ours, FEWEST_DAYS_OF_PERIOD)
        for period, rows in theirs.groupby(agreement.periods(days))
    }
    pairs = pd.DataFrame({"ours": ours[leading].stack(), "theirs": theirs[leading].stack()}).dropna()
    gaps = (pairs["ours"] - pairs["theirs"]).abs()
    largest = pairs.loc[gaps[gaps >= 5e-5].nlargest(LISTED_DAYS).index]
    return Agreement(days, pd.DataFrame(by_factor), pd.DataFrame(by_period).T, corrections, remarks, largest)


def best_reading(given: np.ndarray, ours: np.ndarray, assumed: Reading) -> Reading:
    """The assumed reading, in the unit that fits, unless another agrees with ours by more than chance."""
    scores = {}
    for form, shift in product(FORMS, (0, *SHIFTS)):
        units = [1] if form == "index" else UNITS
        fits = {unit: _fit(Reading(form, unit, shift).daily(given), ours) for unit in units}
        unit = min(fits, key=lambda unit: (fits[unit][1], unit != assumed.unit))
        scores[Reading(form, unit, shift)] = fits[unit][0]
    plain = next(found for found in scores if (found.form, found.shift) == (assumed.form, assumed.shift))
    best = max(scores, key=lambda reading: scores[reading])
    days = np.median(np.isfinite(given + ours).sum(axis=0))
    is_clear = scores[best] > _beyond_chance(days) and 1 - scores[best] < 0.7 * (1 - scores[plain]) - 0.01
    return best if is_clear else plain


def _fit(theirs: np.ndarray, ours: np.ndarray) -> tuple[float, float]:
    """The median factor's concordance, whatever its sign, and how far apart the variances are, in logs."""
    _, their_squares, our_squares, products = agreement.moments(theirs, ours)
    moves = their_squares * our_squares > 0
    if not moves.any():
        return 0, np.inf
    concordance = abs(2 * products[moves]) / (their_squares + our_squares)[moves]
    return median(concordance), abs(median(np.log(their_squares[moves] / our_squares[moves])))


def _lagged(values: np.ndarray, rows: int) -> np.ndarray:
    moved = np.roll(values, rows, axis=0)
    moved[slice(rows) if rows >= 0 else slice(rows, None)] = np.nan
    return moved


def _beyond_chance(days: float) -> float:
    """A correlation that unrelated series of this length rarely reach."""
    return max(CLEAR_CORRELATION, float(np.tanh(3.5 / np.sqrt(max(days - 3, 1)))))
