"""The published statements, and the special treatment that bad ones bring."""

import numpy as np
import pyarrow as pa

from factormart.demo.accounts import Accounts
from factormart.demo.dates import NO_DATE, Calendar
from factormart.demo.listings import Listings
from factormart.demo.tables import BALANCES, FLOWS, make_table
from factormart.demo.trading import Trading

YEARS_IN_PROSPECTUS = 3
WRITTEN_DOWN = ("net_income", "common_equity", "total_equity", "invested_capital", "total_assets")


def financials_table(
    calendar: Calendar, listings: Listings, accounts: Accounts, trading: Trading
) -> pa.Table:
    figures = accounts.figures | {"dividends_paid": _dividends_paid(calendar, listings, accounts, trading)}
    first_period = calendar.dates[listings.first_day] - 366 * YEARS_IN_PROSPECTUS
    is_public = (listings.first_day == 0) | (calendar.period_ends[:, None] >= first_period)
    published_on = np.stack([accounts.announced_on, accounts.restated_on])
    stock, quarter, restated = np.nonzero((is_public & (published_on <= listings.last_date)).T)

    def year_to_date(flow: np.ndarray) -> np.ndarray:
        return flow.reshape(-1, 4, listings.count).cumsum(axis=1).reshape(flow.shape)

    rows = {name: year_to_date(figures[name])[quarter, stock] for name in (*FLOWS, "operating_income")}
    rows |= {name: figures[name][quarter, stock] for name in BALANCES}
    for name in WRITTEN_DOWN:
        rows[name] -= restated * accounts.write_down[quarter, stock]

    period_end = calendar.period_ends[quarter]
    shares = trading.total_shares[calendar.day_by(period_end), stock]
    return make_table(
        "financials",
        security_id=listings.ids.take(stock),
        period_end=period_end,
        announced_on=published_on[restated, quarter, stock],
        fiscal_year=period_end.astype("datetime64[Y]").astype(int) + 1970,
        fiscal_quarter=quarter % 4 + 1,
        eps_ytd=np.round(rows["net_income"] / shares, 4),
        operating_eps_ytd=np.round(rows["operating_income"] / shares, 4),
        shares_outstanding=shares,
        **{f"{name}_ytd": rows[name] for name in FLOWS},
        **{name: rows[name] for name in BALANCES},
    )


def _dividends_paid(
    calendar: Calendar, listings: Listings, accounts: Accounts, trading: Trading
) -> np.ndarray:
    """What went ex in each quarter; the planned amount for quarters before the first price."""
    quarter_of_day = calendar.quarter_of(calendar.dates)
    is_earlier = np.arange(len(calendar.period_ends))[:, None] < quarter_of_day[listings.first_day]
    paid = np.where(is_earlier, accounts.figures["dividends_paid"], 0)
    day, stock = np.nonzero(trading.cash)
    paid[quarter_of_day[day], stock] = np.round(
        trading.cash[day, stock] * trading.total_shares[day - 1, stock]
    )
    return paid


def special_treatment_table(listings: Listings, accounts: Accounts) -> pa.Table:
    """From the day after a yearly report of a second loss or negative equity, until one with neither."""
    made_loss = accounts.figures["net_income"].reshape(-1, 4, listings.count).sum(axis=1) < 0
    is_ailing = accounts.figures["common_equity"][3::4] < 0
    is_ailing[1:] |= made_loss[1:] & made_loss[:-1]
    starts_on = np.busday_offset(accounts.announced_on[3::4] + 1, 0, roll="forward")
    is_ailing &= (starts_on > listings.listed_on) & (starts_on <= listings.last_date)

    turn = np.diff(is_ailing.astype(int), axis=0, prepend=0).T
    stock, first_year = np.nonzero(turn == 1)
    # The accounts run past the last day, so every span has a year that ends it.
    valid_to = starts_on[np.nonzero(turn == -1)[1], stock]
    return make_table(
        "special_treatment",
        security_id=listings.ids.take(stock),
        valid_from=starts_on[first_year, stock],
        valid_to=np.where(valid_to <= listings.last_date[stock], valid_to, NO_DATE),
    )
