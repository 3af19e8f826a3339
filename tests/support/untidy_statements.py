"""Synthetic stocks for the hand market, each with one fault or event in its statements, estimates or dividends.

A sound company earns 40 a quarter on 100 shares and revenue of 400, and files 30 days after each quarter.
"""

import numpy as np
import pandas as pd

ENDS = pd.date_range("2017-03-31", "2024-03-31", freq="QE")
FLOWS = {"revenue": 400.0, "net_income": 40.0, "eps": 0.4, "operating_cash_flow": 60.0}
FLOW_COLUMNS = [f"{flow}_ytd" for flow in FLOWS]
LAST = "2024-03-31"


def reports(ends=ENDS, quarters=None, length=None):
    """Year-to-date statements by period end. `length` is the quarters that each covers."""
    ends = pd.DatetimeIndex(ends)
    quarters = np.asarray(ends.quarter if quarters is None else quarters)
    figures = {
        f"{flow}_ytd": value * (quarters if length is None else np.array(length))
        for flow, value in FLOWS.items()
    }
    figures |= {
        "total_assets": 2000.0,
        "total_liabilities": 1200.0,
        "total_equity": 800.0,
        "common_equity": 700.0,
    }
    figures |= {
        "total_debt": 500.0,
        "current_assets": 600.0,
        "current_liabilities": 400.0,
        "shares_outstanding": 100.0,
    }
    figures |= {"capital_expenditure_ytd": 0.0, "dividends_paid_ytd": 0.0}
    dates = {"period_end": ends, "announced_on": ends + pd.Timedelta(days=30), "fiscal_quarter": quarters}
    return pd.DataFrame(dates | figures, index=ends)


def spoilt(columns, factor, first=LAST, last=None):
    table = reports()
    table.loc[first : last or first, columns] *= factor
    return table


def add_untidy_stocks(market):
    def company(name, table, **terms):
        market.stock(name, **terms)
        market.tables["financials"].append(table.assign(security_id=name))
        if "split_on" in terms:
            market.add("dividends", name, ex_date=terms["split_on"], split_ratio=2.0)

    for add in (_share_counts, _splits, _cells, _breaks, _fiscal_years):
        add(company)
    _other_tables(market, company)


def _share_counts(company):
    at_par = spoilt("shares_outstanding", 0.01, ENDS[0], LAST)
    company("AT_PAR", at_par)
    company("AT_PAR_NO_EPS", at_par.drop(columns="eps_ytd"))
    company("SHARES_TYPO", spoilt("shares_outstanding", 10))
    company("SHARES_SLIPPED", spoilt(["shares_outstanding", "eps_ytd"], [0.01, 100]))
    company(
        "UNLISTED_ISSUE",
        spoilt(["shares_outstanding", "common_equity", "total_equity"], 2).drop(columns="eps_ytd"),
    )
    two_classes = spoilt(["shares_outstanding", "eps_ytd"], [4, 0.25], ENDS[0], LAST)
    company("TWO_CLASSES", two_classes)


def _splits(company):
    """Two for one between the last quarter's end and its report."""
    company("EPS_AFTER_SPLIT", spoilt("eps_ytd", 0.5), split_on="2024-04-15")
    company("EPS_BEFORE_SPLIT", reports(), split_on="2024-04-15")
    company("ALL_AFTER_SPLIT", spoilt(["eps_ytd", "shares_outstanding"], [0.5, 2]), split_on="2024-04-15")


def _cells(company):
    company("SOUND", reports(), industry="Glass")
    company("NO_EPS", reports().drop(columns="eps_ytd"))
    for name, column, factor in [
        ("EPS_TYPO", "eps_ytd", 10),
        ("EPS_SIGN", "eps_ytd", -1),
        ("INCOME_TYPO", "net_income_ytd", 100),
        ("INCOME_ZERO", "net_income_ytd", 0),
        ("ASSETS_TYPO", "total_assets", 0.1),
        ("EQUITY_SIGN", "total_equity", -1),
        ("COMMON_TYPO", "common_equity", 1000),
        ("DEBT_TYPO", "total_debt", 10),
    ]:
        company(name, spoilt(column, factor))
    company("CENTS", spoilt("eps_ytd", 100, ENDS[0], LAST))
    company("RICH", spoilt("operating_cash_flow_ytd", 2, ENDS[0], LAST), industry="Glass")
    company("CASH_TYPO", spoilt("operating_cash_flow_ytd", 100), industry="Glass")
    company("CASH_IMPOSSIBLE", spoilt("operating_cash_flow_ytd", 1e4))


def _breaks(company):
    """A shell, a twentieth of the size, until 2023. The first quarter of 2024 comes with a comparative."""
    shell = spoilt(FLOW_COLUMNS, 0.05, ENDS[0], "2023-12-31")

    def restated(period_end, growth=1.0):
        flows = (reports().loc[[period_end], FLOW_COLUMNS] * growth).rename_axis("period_end").reset_index()
        return flows.assign(announced_on=pd.Timestamp("2024-04-30"))

    company("INTERIM_RESTATED", pd.concat([shell, restated("2023-03-31", 1.5)]))
    company("YEAR_RESTATED", pd.concat([shell, restated("2023-12-31")]))
    company("BOTH_RESTATED", pd.concat([shell, restated("2023-03-31"), restated("2023-12-31")]))
    company("NO_REVENUE", pd.concat([shell, restated("2023-03-31", 1.5)]).drop(columns="revenue_ytd"))


def _fiscal_years(company):
    """The year ended in December until 2022, and then in June."""
    before, after = reports(ENDS[:-5]), ENDS[-5:]
    company("SHORT_YEAR", pd.concat([before, reports(after, [1, 4, 1, 2, 3], [1, 2, 1, 2, 3])]))
    company("NO_YEAR_END", pd.concat([before, reports(after, [1, 2, 1, 2, 3])]))
    company("LONG_YEAR", reports(["2021-06-30", "2022-06-30", "2023-12-31"], [4, 4, 4], [4, 4, 6]))
    quarterly = reports(ENDS, [*ENDS.quarter[:-5], 1, 2, 1, 2, 3], np.arange(len(ENDS)) + 1)
    company("QUARTERS_MOVED", quarterly.rename(columns=lambda name: name.replace("_ytd", "_qtr")))
    wrong_label = reports().assign(fiscal_year=ENDS.year)
    wrong_label.loc["2022-06-30", "fiscal_year"] = 2202
    company("YEAR_TYPO", wrong_label)


def _other_tables(market, company):
    for name, figures in {
        "MEAN_TYPO": {"eps_mean": 160.0, "eps_median": 1.6, "net_income_mean": 160.0},
        "FORECAST_TYPO": {"eps_mean": 1.6, "eps_median": 1.6, "net_income_mean": -160.0},
        "NO_WITNESS": {"eps_mean": 16.0, "net_income_mean": 160.0},
    }.items():
        market.stock(name)
        market.estimate(name, "year", "2024-05-10", "2024-12-31", eps_mean=1.0)
        market.estimate(name, "year", "2024-06-10", "2024-12-31", **figures)
    company("DIVIDEND_TYPO", reports())
    market.add("dividends", "DIVIDEND_TYPO", ex_date="2024-02-15", cash_per_share=8.0)
    market.stock("LARGE_DIVIDEND", np.where(market.days < "2024-02-15", 20.0, 12.0))
    market.add("dividends", "LARGE_DIVIDEND", ex_date="2024-02-15", cash_per_share=8.0)
    market.stock("FORTY_PAYMENTS")
    market.add("dividends", "FORTY_PAYMENTS", ex_date="2024-02-15", cash_per_share=0.2, payments_per_year=40)
    market.stock("VOLATILITY_TYPO")
    market.chain("VOLATILITY_TYPO", calls={"implied_volatility": 25.0}, puts={"implied_volatility": 0.25})
