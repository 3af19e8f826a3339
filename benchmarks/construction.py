"""Times a backtest, `analyze`, and one solve beside skfolio's MeanRisk on the same problem."""

import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml
from skfolio import RiskMeasure
from skfolio.optimization import MeanRisk, ObjectiveFunction
from skfolio.prior import BasePrior, FactorModel, ReturnDistribution

import factormart
from benchmarks import measure
from factormart.api.store import Store
from factormart.api.weights import Lists
from factormart.risk_model import read_forecast
from factormart.strategies.optimizer import Optimizer, Problem
from factormart.strategies.rebalance import Planner
from factormart.strategies.signal import standard_scores
from factormart.strategies.strategy import read_strategy

INDEX, COST, REBALANCES, RUNS = "SYNTHETIC_INDEX", 0.0008, 12, 5
# The limits that MeanRisk can state too.
SHARED_LIMITS = {"tracking_error": 0.04, "active_weight": 0.01, "active_industry": 0.02, "active_style": 0.3}
STRATEGY = {
    "signal": {"book_to_price": 0.5, "momentum": 0.5},
    "benchmark": INDEX,
    "limits": SHARED_LIMITS | {"in_benchmark": 0.8, "turnover": 0.3},
    "costs": {"buy": COST, "sell": COST},
}


class GivenPrior(BasePrior):
    """Hands MeanRisk the forecast in factor form, so that it estimates nothing."""

    def __init__(self, give: Callable[[], ReturnDistribution]) -> None:
        self.give = give

    def fit(self, *_: object, **__: object) -> "GivenPrior":
        self.return_distribution_ = self.give()
        return self


def peer_solver(problem: Problem) -> Callable[[], np.ndarray]:
    """MeanRisk chooses the active weights. Its inputs are made before the clock starts."""
    model, benchmark, bounds = problem.model, problem.benchmark, problem.bounds
    exposures, factors = model.exposures.to_numpy(), model.factor_covariance.to_numpy()
    specific, returns = model.specific_risk.to_numpy() ** 2, np.zeros((2, len(benchmark)))
    unused = dict.fromkeys(
        ["factor_families", "exposures", "factor_returns", "idio_mu", "idio_returns", "idio_variances"]
    )
    factor_model = FactorModel(
        observations=np.arange(2),
        asset_names=model.exposures.index.to_numpy(),
        factor_names=model.exposures.columns.to_numpy(),
        loading_matrix=exposures,
        # Its Cholesky root needs a matrix of full rank.
        factor_covariance=factors + 1e-12 * np.eye(len(factors)),
        factor_mu=np.zeros(len(factors)),
        idio_covariance=specific,
        **unused,
    )
    dense = exposures @ factors @ exposures.T + np.diag(specific)
    given = ReturnDistribution(problem.expected_returns, dense, returns, factor_model=factor_model)
    limited = pd.concat([bounds["active_industry"], bounds["active_style"]])
    rows = model.exposures[limited.index].to_numpy().T
    lower = np.maximum(problem.lower - benchmark, -bounds["active_weight"])
    upper = np.minimum(problem.upper - benchmark, bounds["active_weight"])

    def solve() -> np.ndarray:
        peer = MeanRisk(
            objective_function=ObjectiveFunction.MAXIMIZE_RETURN,
            risk_measure=RiskMeasure.STANDARD_DEVIATION,
            prior_estimator=GivenPrior(lambda: given),
            max_standard_deviation=bounds["tracking_error"],
            min_weights=lower,
            max_weights=upper,
            budget=problem.invested - benchmark.sum(),
            left_inequality=np.vstack([rows, -rows]),
            right_inequality=np.tile(limited, 2),
            transaction_costs=COST,
            previous_weights=problem.held - benchmark,
        )
        return peer.fit(returns).weights_ + benchmark

    return solve


def timed(*jobs: Callable[[], Any]) -> list[tuple[float, float, Any]]:
    """Each job's median wall and CPU seconds, and its result. The jobs take turns."""
    runs: list[list[tuple[float, float, Any]]] = [[] for _ in jobs]
    for _ in range(RUNS):
        for job, own in zip(jobs, runs, strict=True):
            wall, cpu = time.perf_counter(), time.process_time()
            result = job()
            own.append((time.perf_counter() - wall, time.process_time() - cpu, result))
    return [
        (statistics.median(r[0] for r in own), statistics.median(r[1] for r in own), own[0][2])
        for own in runs
    ]


def time_backtest(database: Path, folder: Path) -> None:
    with Store(database) as store:
        start = store.forecast_days[-21 * REBALANCES :][0]
    path = folder / "strategy.yml"
    path.write_text(yaml.safe_dump(STRATEGY | {"start": start}), encoding="utf-8")
    run = measure.python("-m", "factormart", "backtest", path, "--db", database, "--out", folder / "backtest")
    count = pd.read_csv(folder / "backtest" / "holdings.csv")["trade_date"].nunique()
    print(f"Backtest of {count} months, start-up and report included: {run}")
    print(f"  a rebalance {run.seconds / count:6.2f} s {run.cpu_seconds / count:6.2f} CPU s")


def time_one_day(database: Path) -> None:
    with Store(database) as store:
        planner = Planner(Lists(store), read_strategy(STRATEGY | {"limits": SHARED_LIMITS}))
        held = planner.decide(read_forecast(store, store.forecast_days[-22]), pd.Series(), relax=True).weights
        forecast = read_forecast(store, None)
        problem = planner.problem(forecast, held, standard_scores(store, planner.queries, forecast))
    ours, theirs = timed(lambda: Optimizer(problem).solve(relax=False), peer_solver(problem))
    print(f"One solve for {len(problem.held):,} stocks")
    for name, (wall, cpu, weights) in (("factormart", ours), ("skfolio", theirs)):
        earned = problem.expected_returns @ weights - COST * np.abs(weights - problem.held).sum()
        print(f"  {name:<11} {wall:6.2f} s {cpu:6.2f} CPU s, objective {earned:.8f}")
    print(f"  ratio       {ours[0] / theirs[0]:6.2f}   {ours[1] / theirs[1]:6.2f}")

    def analyze() -> None:
        with factormart.connect(database) as mart:
            mart.analyze(held, INDEX)

    wall, cpu, _ = timed(analyze)[0]
    print(f"connect and analyze {wall:6.2f} s {cpu:6.2f} CPU s")


def main() -> None:
    parser = measure.size_parser(__doc__)
    parser.add_argument("--db", type=Path, help="a warehouse of the synthetic market, in place of a new one")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="factormart-bench-") as name:
        folder = Path(name)
        database = args.db or folder / "market.duckdb"
        if not args.db:
            measure.build(measure.write_market(folder / "market", args.stocks, args.days), database)
        time_backtest(database, folder)
        time_one_day(database)


if __name__ == "__main__":
    main()
