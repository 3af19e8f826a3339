"""The trading calendar, and the fiscal quarters around it."""

from dataclasses import dataclass

import numpy as np

LAST_DAY = np.datetime64("2025-12-31")
NO_DATE = np.datetime64("NaT", "D")
YEARS_BEFORE = 5  # of statements before the first price
YEARS_AFTER = 3  # of earnings for analysts to forecast


@dataclass(frozen=True)
class Calendar:
    """Elsewhere a `day` is a position in `dates`, and a `quarter` one in `period_ends`."""

    dates: np.ndarray
    period_ends: np.ndarray  # whole years, so quarter % 4 == 3 ends a year

    def quarter_of(self, dates: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.period_ends, dates)

    def day_by(self, dates: np.ndarray) -> np.ndarray:
        """The last trading day on or before each date; the first day for earlier dates."""
        return np.maximum(np.searchsorted(self.dates, dates, side="right") - 1, 0)

    def day_after(self, dates: np.ndarray) -> np.ndarray:
        """The first trading day after each date; one past the end if there is none."""
        return np.searchsorted(self.dates, dates, side="right")

    @property
    def month_ends(self) -> np.ndarray:
        months = self.dates.astype("datetime64[M]")
        return np.flatnonzero(np.append(months[1:] != months[:-1], True))

    @property
    def rebalance_days(self) -> np.ndarray:
        return np.union1d([0], self.month_ends)


def make_calendar(days: int) -> Calendar:
    last_year = LAST_DAY.astype(object).year
    holidays = [day for year in range(last_year - days // 200 - 1, last_year + 1) for day in _holidays(year)]
    dates = np.busday_offset(LAST_DAY, np.arange(1 - days, 1), holidays=holidays)
    first_year = dates[0].astype(object).year - YEARS_BEFORE
    quarters = 4 * (last_year + YEARS_AFTER - first_year + 1)
    next_months = np.datetime64(f"{first_year}-04") + 3 * np.arange(quarters)
    return Calendar(dates, next_months.astype("datetime64[D]") - 1)


def _holidays(year: int) -> list[np.datetime64]:
    # The Spring Festival starts on the eve of the first new moon from 21 January on.
    january_21 = np.datetime64(f"{year}-01-21")
    to_new_moon = (np.datetime64("2000-01-07") - january_21).astype(int) % 29.530588
    breaks = [(january_21 + int(to_new_moon) - 1, 7)]
    for start, length in [("01-01", 1), ("04-05", 1), ("05-01", 3), ("10-01", 7)]:
        breaks.append((np.datetime64(f"{year}-{start}"), length))
    return [start + offset for start, length in breaks for offset in range(length)]
