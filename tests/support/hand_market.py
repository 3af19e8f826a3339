"""A synthetic market whose alphas can be worked out on paper. Each stock is there to show one rule.

It has every weekday from 2019 to Friday 28 June 2024. A stock closes at 20 with 100 shares unless it
says otherwise.
"""

from collections import defaultdict

import numpy as np
import pandas as pd

from support.untidy_statements import add_untidy_stocks

DAYS = pd.bdate_range("2019-01-01", "2024-06-28")
MONTHS = np.asarray(12 * (DAYS.year - 2019) + DAYS.month - 1)
QUARTERS = pd.date_range("2020-06-30", "2024-03-31", freq="QE")
DATE_COLUMNS = ("trade_date", "period_end", "announced_on", "estimated_on", "ex_date", "expiry")


def alternating(odd, even):
    """A level on each day that gains these returns in turn, month by month."""
    return np.cumprod(np.where(np.arange(66) % 2, 1 + odd, 1 + even))[MONTHS]


def last_four(earlier, *values):
    return [earlier] * (len(QUARTERS) - 4) + list(values)


class Market:
    days = DAYS

    def __init__(self):
        self.tables = defaultdict(list)

    def add(self, table, stock, **columns):
        is_one_row = all(np.ndim(values) == 0 for values in columns.values())
        self.tables[table].append(
            pd.DataFrame({"security_id": stock} | columns, index=[0] if is_one_row else None)
        )

    def stock(
        self, name, close=20.0, first=DAYS[0], split_on=None, halt=None, repeats_close=False, industry=None
    ):
        """`close` is before the split, which is two for one."""
        prices = pd.DataFrame({"security_id": name, "trade_date": DAYS, "close": close, "volume": 10.0})
        factor = np.where(pd.Timestamp(split_on or "2100-01-01") <= DAYS, 2.0, 1.0)
        halted = pd.Timestamp(halt or "2100-01-01") <= DAYS
        factor[halted] = 1
        prices = prices.assign(close=prices.close / factor, adj_factor=factor, total_shares=100 * factor)
        prices.loc[halted, "volume"] = 0
        self.tables["prices"].append(prices[(pd.Timestamp(first) <= DAYS) & (~halted | repeats_close)])
        if industry:
            self.add("industries", name, industry=industry)

    def firm(self, name, industry=None, keep=slice(None), **changes):
        """Quarterly flows from 2020 Q2 to 2024 Q1, each announced 30 days after its end."""
        self.stock(name, industry=industry)
        figures = {
            "period_end": QUARTERS,
            "announced_on": QUARTERS + pd.Timedelta(days=30),
            "eps_qtr": [0.25] * 4 + [0.5] * 12,
            "revenue_qtr": [100.0] * 4 + [270.0] * 12,
            "shares_outstanding": last_four(100, 70, 80, 85, 85),
            "common_equity": last_four(500, 700, 800, 800, 900),
            "total_equity": last_four(600, 900, 1000, 1000, 1100),
            "total_assets": last_four(1600, 1700, 1800, 1900, 2000),
            "net_income_qtr": 40,
            "operating_cash_flow_qtr": 60,
            "capital_expenditure_qtr": 15,
            "depreciation_qtr": 10,
            "dividends_paid_qtr": 5,
            "current_assets": 600,
            "current_liabilities": 400,
            "total_debt": 500,
        }
        self.tables["financials"].append(pd.DataFrame({"security_id": name} | figures | changes).iloc[keep])

    def estimate(self, name, horizon, estimated_on, period_end=None, **figures):
        self.add(
            "estimates", name, horizon=horizon, estimated_on=estimated_on, period_end=period_end, **figures
        )

    def chain(self, name, day="2024-06-28", expiry="2024-07-19", strikes=(20,), calls=None, puts=None):
        for option_type, quotes in (("call", calls), ("put", puts)):
            if quotes:
                terms = {
                    "trade_date": day,
                    "expiry": expiry,
                    "strike": list(strikes),
                    "option_type": option_type,
                }
                self.add("options", name, **terms, **quotes)

    def write(self, folder):
        folder.mkdir()
        for name, parts in self.tables.items():
            table = pd.concat(parts, ignore_index=True)
            for column in table.columns.intersection(DATE_COLUMNS):
                table[column] = pd.to_datetime(table[column]).dt.date
            table.to_parquet(folder / f"{name}.parquet")


def write_hand_market(folder):
    market = Market()
    for add in (
        _prices,
        _statements,
        _dividends,
        _bonus_issue,
        _forecasts,
        _surprises,
        _options,
        add_untidy_stocks,
    ):
        add(market)
    market.write(folder)


def _prices(market):
    for name, level in (("BENCH", alternating(0.02, -0.01)), ("OTHER", alternating(0.0, 0.03))):
        market.tables["index_prices"].append(
            pd.DataFrame({"index_id": name, "trade_date": DAYS, "close": level})
        )
    # 0.5% a month plus 1.5 times the benchmark
    mover = 20 * alternating(0.035, -0.01)
    market.stock("MOVER", mover, split_on="2023-09-15")
    market.add("dividends", "MOVER", ex_date="2023-09-15", split_ratio=2.0)
    market.stock("SIXTY", mover, first="2019-06-03")
    market.stock("FIFTY_NINE", mover, first="2019-07-01")
    market.stock("YOUNG", first="2023-06-01")
    market.stock("NO_SHARES")
    market.tables["prices"][-1]["total_shares"] = np.nan
    for name, repeats_close in (("HALTED", False), ("HALTED_WITH_ROWS", True)):
        market.stock(name, halt="2024-05-10", repeats_close=repeats_close)
        market.add("dividends", name, ex_date="2024-05-20", split_ratio=2.0)
        market.add(
            "financials", name, period_end="2024-03-31", announced_on="2024-04-30", common_equity=500,
            shares_outstanding=100,
        )  # fmt: skip


def _statements(market):
    market.firm("FIRM", "Tools", operating_eps_qtr=0.45)
    market.firm("PEER", "Tools", operating_cash_flow_qtr=100, invested_capital=800, total_equity=np.nan)
    market.firm(
        "LAGGARD",
        "Tools",
        operating_cash_flow_qtr=20,
        eps_qtr=[-0.25] * 4 + [0.5] * 12,
        net_income_qtr=[-25] * 4 + [40] * 12,
    )
    market.firm("ALONE", "Ships", revenue_qtr=[0.0] * 4 + [270.0] * 12, total_equity=-500)
    market.firm("TWIN_1", "Twins")
    market.firm("TWIN_2", "Twins")
    market.firm("ZEROS", common_equity=0, total_equity=0, total_assets=0, current_liabilities=0, total_debt=0)
    market.firm("SHORT", keep=slice(1, None))
    market.firm("STALE", keep=slice(0, 10))
    market.firm("RESTATED")
    for period_end, figures in (("2021-03-31", {"eps_qtr": 0.85}), ("2023-06-30", {"total_equity": 3300})):
        market.add("financials", "RESTATED", period_end=period_end, announced_on="2024-05-31", **figures)
    market.stock("YEARLY")
    market.add(
        "financials", "YEARLY", period_end=["2020-12-31", "2022-12-31", "2023-12-31"],
        announced_on=["2021-03-01", "2023-03-01", "2024-03-01"], eps_ytd=[1.0, 5.0, 1.5], net_income_ytd=150,
        operating_cash_flow_ytd=50, total_assets=[100, 2000, 4000], common_equity=[100, 500, 1000],
    )  # fmt: skip


def _dividends(market):
    dates = ["2023-02-15", "2023-05-15", "2023-08-15", "2023-11-15", "2024-02-15", "2024-05-15"]
    market.add("dividends", "FIRM", ex_date=dates, cash_per_share=[0.1] * 5 + [0.15], payments_per_year=4)
    market.add("dividends", "PEER", ex_date=dates, cash_per_share=[0.1] * 5 + [0.2])
    market.add("dividends", "LAGGARD", ex_date="2023-05-15", cash_per_share=1.0, payments_per_year=1)


def _bonus_issue(market):
    """As an A-share: year-to-date flows, yearly forecasts, and one new share for each with the dividend."""
    market.stock("BONUS", split_on="2024-05-15")
    market.add("dividends", "BONUS", ex_date="2024-05-15", cash_per_share=0.4, split_ratio=2.0)
    market.add("dividends", "BONUS", ex_date="2023-05-15", cash_per_share=0.2, split_ratio=1.0)
    market.add(
        "financials", "BONUS", period_end=QUARTERS.insert(0, "2020-03-31"),
        announced_on=QUARTERS.insert(0, "2020-03-31") + pd.Timedelta(days=30),
        eps_ytd=[0.2, 0.4, 0.6, 0.8] * 3 + [0.25, 0.5, 0.75, 1.0, 0.45], common_equity=1000, shares_outstanding=100,
    )  # fmt: skip
    market.estimate("BONUS", "year", "2024-03-01", "2024-12-31", eps_mean=1.0, eps_median=1.0)
    market.estimate("BONUS", "year", "2024-06-03", "2024-12-31", eps_mean=0.8, eps_median=0.7)
    market.estimate("BONUS", "year", "2024-04-01", "2025-12-31", eps_mean=2.0, eps_median=2.0)
    market.estimate("BONUS", "quarter", "2024-04-01", "2024-03-31", eps_mean=0.4, eps_stdev=0.1)


def _forecasts(market):
    quarters = ["2024-06-30", "2024-09-30", "2024-12-31", "2025-03-31", "2025-06-30"]
    market.estimate("FIRM", "quarter", "2024-06-10", quarters, eps_mean=[0.5, 0.6, 0.7, 0.8, 0.9])
    market.estimate("FIRM", "quarter", "2024-06-28", quarters, eps_mean=9.0)
    market.estimate(
        "FIRM", "year", ["2024-03-01", "2024-06-10"], "2024-12-31", eps_mean=2.5, eps_median=[2.0, 2.4]
    )
    market.estimate(
        "FIRM", "long_term", ["2024-01-10", "2024-06-10", "2024-06-28"], growth_mean=[0.1, 0.12, 0.5]
    )
    market.estimate("PEER", "quarter", "2024-06-10", quarters[1:], eps_mean=0.5)
    market.estimate("PEER", "long_term", "2023-12-30", growth_mean=0.1)
    market.estimate("LAGGARD", "quarter", "2024-06-10", quarters[:2] + quarters[3:], eps_mean=0.5)
    market.estimate(
        "LAGGARD", "year", ["2024-03-01", "2024-06-10"], "2024-12-31", eps_mean=-1.0, eps_median=-1.0
    )
    market.estimate("ALONE", "year", "2024-06-10", "2024-12-31", eps_mean=1.0, eps_median=1.0)
    # Reports 2023 on 1 March 2024, so the revision moves on to 2024.
    for year, medians in (("2023-12-31", [1.0, 1.1]), ("2024-12-31", [2.0, 2.5])):
        market.estimate(
            "YEARLY", "year", ["2023-11-15", "2024-02-15"], year, eps_mean=2.0, eps_median=medians
        )
    # A year that ends in May, in weeks: the quarter that holds 28 June runs to 31 August.
    market.stock("WEEKS")
    weeks = ["2024-06-01", "2024-08-31", "2024-11-30", "2025-03-01", "2025-05-31"]
    market.estimate("WEEKS", "quarter", "2024-05-10", weeks, eps_mean=[0.1, 0.2, 0.3, 0.4, 0.5])
    # The forward yield is 5% in every month but the last, which has 10%.
    for name, first in (("STEADY", "2019-07-01"), ("LATE", "2019-08-01"), ("FLAT", "2019-07-01")):
        market.stock(name)
        days = pd.date_range(first, "2024-06-01", freq="MS")
        eps = [1.0] * (len(days) - 1) + [1.0 if name == "FLAT" else 2.0]
        market.estimate(name, "year", days, days + pd.offsets.YearEnd(0), eps_mean=eps)


def _surprises(market):
    dates = ["2024-03-01", "2024-04-20", "2024-04-30"]
    market.estimate("FIRM", "quarter", dates, "2024-03-31", eps_mean=[0.3, 0.4, 0.49], eps_stdev=0.05)
    market.estimate(
        "PEER", "quarter", "2024-03-01", "2024-03-31", eps_mean=0.4, eps_stdev=0.05, eps_actual=0.35
    )
    market.estimate("LAGGARD", "quarter", "2024-03-01", "2024-03-31", eps_mean=0.4, eps_stdev=0.0)
    market.estimate("ALONE", "quarter", "2023-10-01", "2024-03-31", eps_mean=0.4, eps_stdev=0.05)
    market.estimate(
        "TWIN_1", "quarter", ["2024-04-01", "2024-06-03"], "2024-03-31", eps_mean=[0.4, 0.6], eps_stdev=0.05,
        eps_actual=[np.nan, 0.6],
    )  # fmt: skip
    market.estimate("BONUS", "quarter", "2024-01-10", "2023-12-31", eps_mean=0.2, eps_stdev=0.1)


def _options(market):
    strikes = [12, 14, 16, 18, 20.5, 22, 24, 26, 28]
    calls = {"implied_volatility": [0.9] * 4 + [0.2] + [0.9] * 4, "open_interest": [999] + [10] * 7 + [999]}
    puts = {"implied_volatility": [0.9] * 4 + [0.3] + [0.9] * 4, "open_interest": [5, 1, 2, 3, 4, 5, 6, 7, 5]}
    market.chain("FIRM", strikes=strikes, calls=calls, puts=puts)
    decoy = {"implied_volatility": 0.7, "open_interest": 1}
    for day, expiry in (
        ("2024-06-27", "2024-07-05"),
        ("2024-06-28", "2024-06-28"),
        ("2024-06-28", "2024-08-16"),
    ):
        market.chain("FIRM", day, expiry, calls=decoy, puts=decoy)
    # At the money with no interest, a year's option costs 20 x (2 N(volatility / 2) - 1).
    # N(0.1) = 0.539827837277 and N(0.2) = 0.579259709439.
    market.chain("PEER", expiry="2025-06-28", calls={"price": 1.59311349108}, puts={"price": 3.17038837756})
    market.chain("LAGGARD", strikes=[18], calls={"price": 1.5, "open_interest": 0}, puts=decoy)
    market.chain("ALONE", calls=decoy)
    market.chain("TWIN_1", "2024-06-21", calls=decoy, puts=decoy)
    market.chain("TWIN_2", "2024-06-20", calls=decoy, puts=decoy)
    both = {"implied_volatility": [0.2, 0.4]}
    market.chain("ZEROS", strikes=[19, 21], calls=both, puts=both)
