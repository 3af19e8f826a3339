"""From the synthetic demo market to a list of trades. It needs `pip install 'factormart[optimize]'`.

    python examples/signal_to_trades.py [WAREHOUSE]

It builds the warehouse unless that exists, and writes value_tilt/ and trades.csv in the current folder.
"""

import subprocess
import sys
from pathlib import Path

import factormart

STRATEGY = Path(__file__).with_name("value_tilt.yml")
database = Path(sys.argv[1] if len(sys.argv) > 1 else "demo.duckdb")
if not database.exists():
    subprocess.run([sys.executable, "-m", "factormart", "build", "--db", database], check=True)

with factormart.connect(database) as mart:
    # How would the strategy have done?
    backtest = mart.backtest(STRATEGY)
    backtest.write("value_tilt")
    print(backtest)

    # What does its last list risk, and what would a fall in large stocks do to it?
    lists = backtest.holdings
    held = lists[lists["trade_date"] == lists["trade_date"].max()].set_index("security_id")["weight"]
    print(mart.analyze(held, benchmark="SYNTHETIC_INDEX"))
    print(mart.stress(held, shocks={"size": -0.05}, benchmark="SYNTHETIC_INDEX"))

    # What should a fund of 100 million trade tomorrow?
    rebalance = mart.optimize(STRATEGY, held=held, capital=1e8, relax=True)
    rebalance.trades.to_csv("trades.csv", encoding="utf-8-sig")
    print(rebalance)
