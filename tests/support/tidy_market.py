"""A small synthetic market whose true returns and caps are known, to plant faults in."""

import numpy as np
import pandas as pd
import pyarrow as pa

from support.plain_models import PlainModels

DAYS = pd.bdate_range("2023-01-02", periods=130).drop(pd.Timestamp("2023-05-01"))
FEEDS = {
    "reference": ["prev_close", "total_shares", "float_shares"],
    "factor": ["adj_factor", "total_shares", "float_shares"],
    "closes": ["total_shares"],
    "cap": ["prev_close", "market_cap", "float_market_cap"],
    "cap alone": ["market_cap"],
    "amount": ["prev_close", "amount", "total_shares"],
    "table": ["prev_close", "adj_factor"],
    "all": ["prev_close", "adj_factor", "amount", "total_shares", "market_cap", "float_shares"],
}
TABLES = {
    "prices": "security_id trade_date close prev_close adj_factor volume amount total_shares market_cap "
    "float_shares float_market_cap",
    "shares": "security_id effective_on total_shares float_shares",
    "dividends": "security_id ex_date cash_per_share split_ratio",
    "financials": "security_id period_end announced_on shares_outstanding net_income_ytd eps_ytd "
    "net_income_qtr eps_qtr",
    "securities": "security_id listed_on delisted_on",
    "code_changes": "old_id security_id changed_on",
    "special_treatment": "security_id valid_from valid_to",
    "industries": "security_id industry valid_from valid_to",
    "index_weights": "index_id trade_date security_id",
    "index_prices": "index_id trade_date close",
    "risk_free": "effective_on annual_rate",
}


class Stock:
    """Events change the truth. `tables` is what a vendor would give, and `faults` then edit that."""

    def __init__(self, security_id, feed, seed=0):
        rng = np.random.default_rng(seed)
        self.security_id, self.feed = security_id, feed
        self.returns = rng.normal(0, 0.015, len(DAYS)).clip(-0.04, 0.04)
        self.splits = np.ones(len(DAYS))
        self.issues = np.ones(len(DAYS))
        self.turnover = rng.uniform(0.005, 0.015, len(DAYS))
        self.trades = np.ones(len(DAYS), bool)
        self.declares_splits, self.files_statements = True, False

    def suspend(self, first, last):
        self.returns[first : last + 1], self.trades[first : last + 1] = 0, False

    @property
    def truth(self):
        adj_factor = 3 * np.cumprod(self.splits)
        close = 600 * np.cumprod(1 + self.returns) / adj_factor
        shares = 1e8 * np.cumprod(self.splits * self.issues)
        floating = 0.6e8 * np.cumprod(self.splits)
        volume = floating * self.turnover * self.trades
        return pd.DataFrame(
            {
                "security_id": self.security_id,
                "trade_date": DAYS,
                "close": close,
                "prev_close": close / (1 + self.returns),
                "adj_factor": adj_factor,
                "volume": volume,
                "amount": np.where(self.trades, volume * close * (1 - self.returns / 2), np.nan),
                "total_shares": shares,
                "market_cap": shares * close,
                "float_shares": floating,
                "float_market_cap": floating * close,
            }
        )

    def tables(self):
        truth = self.truth
        tables = {"prices": truth.loc[self.trades, ["trade_date", "close", "volume", *FEEDS[self.feed]]]}
        if self.feed == "table":
            counts = truth.rename(columns={"trade_date": "effective_on"}).drop_duplicates("total_shares")
            tables["shares"] = counts[["effective_on", "total_shares", "float_shares"]]
        if self.declares_splits:
            tables["dividends"] = pd.DataFrame({"ex_date": DAYS, "split_ratio": self.splits})[
                self.splits != 1
            ]
        if self.files_statements:
            days = [0, 40, 100]
            tables["financials"] = pd.DataFrame(
                {
                    "period_end": DAYS[days] - pd.Timedelta(days=30),
                    "announced_on": DAYS[days] - pd.Timedelta(days=1),
                    "shares_outstanding": truth.total_shares[days],
                    "net_income_ytd": 2 * truth.total_shares[days],
                    "eps_ytd": 2.0,
                }
            )
        return {name: frame.assign(security_id=self.security_id) for name, frame in tables.items()}


def _type_of(column):
    if column.endswith(("_id", "industry")):
        return pa.string()
    return pa.date32() if column.endswith(("_on", "_date", "_end", "_from", "_to")) else pa.float64()


def run_on(*parts, **settings):
    """The models over the union of `parts`, each a mapping of table names to frames."""
    staged = {"stg_dataset": pa.table({"has_split_ratios": [settings.pop("has_split_ratios", True)]})}
    for name, columns in TABLES.items():
        frames = [part[name] for part in parts if len(part.get(name, ()))]
        given = pd.concat(frames) if frames else pd.DataFrame()
        staged[f"stg_{name}"] = pa.table(
            {
                column: pa.array(given[column], from_pandas=True).cast(_type_of(column))
                if column in given and given[column].notna().any()
                else pa.nulls(len(given), _type_of(column))
                for column in columns.split()
            }
        )
    return PlainModels(staged, **settings)


def bystanders(count=12):
    return [Stock(f"{601000 + n}.SH", "reference", seed=1000 + n).tables() for n in range(count)]
