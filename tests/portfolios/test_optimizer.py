"""The optimizer on made-up risk models, against closed forms and SciPy on the dense covariance."""

import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from factormart.risk_model import RiskModel
from factormart.strategies.lots import in_lots
from factormart.strategies.optimizer import Optimizer, Problem
from factormart.strategies.strategy import Costs

COUNT = 14


def made_up(seed, **changes):
    random = np.random.default_rng(seed)
    industry = np.arange(COUNT) % 2
    exposures = pd.DataFrame(
        {"country": 1.0, "a": 1.0 - industry, "b": 1.0 * industry, "size": random.normal(size=COUNT)},
        index=[f"S{number}" for number in range(COUNT)],
    )
    root = random.normal(size=(4, 4)) * 0.05
    covariance = pd.DataFrame(root @ root.T, exposures.columns, exposures.columns)
    specific = pd.Series(random.uniform(0.1, 0.4, COUNT), exposures.index)
    terms = {
        "benchmark": np.append(random.dirichlet(np.ones(8)), np.zeros(COUNT - 8)),
        "held": random.permutation(np.append(random.dirichlet(np.ones(9)), np.zeros(COUNT - 9))),
        "lower": np.zeros(COUNT),
        "upper": np.full(COUNT, np.inf),
        "invested": 1.0,
        "expected_returns": 0.005 * random.normal(size=COUNT),
    }
    problem = Problem(
        RiskModel(datetime.date(2020, 1, 2), exposures, covariance, specific), **terms | changes
    )
    return problem, (exposures @ covariance @ exposures.T).to_numpy() + np.diag(specific**2)


def figures(problem, dense, weights):
    active, trades = weights - problem.benchmark, weights - problem.held
    exposures = np.abs(active @ problem.model.exposures.to_numpy())
    return {
        "tracking_error": np.sqrt(active @ dense @ active),
        "active_weight": np.abs(active).max(),
        "active_industry": exposures[1:3].max(),
        "active_style": exposures[3],
        "in_benchmark": -weights[:8].sum(),
        "turnover": max(trades.clip(min=0).sum(), -trades.clip(max=0).sum()),
    }


def bounds(**limits):
    by_factor = {"active_industry": ["a", "b"], "active_style": ["size"]}
    return {
        name: pd.Series(size, by_factor[name]) if name in by_factor else size for name, size in limits.items()
    }


def test_least_risk_equals_its_closed_form():
    problem, dense = made_up(
        0, benchmark=np.zeros(COUNT), lower=np.full(COUNT, -np.inf), expected_returns=None
    )
    expected = np.linalg.solve(dense, np.ones(COUNT))
    np.testing.assert_allclose(Optimizer(problem).solve(relax=False), expected / expected.sum(), atol=1e-7)


def test_the_best_signal_for_a_tracking_error_equals_its_closed_form():
    problem, dense = made_up(1, lower=np.full(COUNT, -np.inf), bounds={"tracking_error": 0.04})
    by_signal, by_budget = np.linalg.solve(dense, np.c_[problem.expected_returns, np.ones(COUNT)]).T
    tilt = by_signal - by_budget * by_signal.sum() / by_budget.sum()
    expected = problem.benchmark + 0.04 * tilt / np.sqrt(tilt @ dense @ tilt)
    np.testing.assert_allclose(Optimizer(problem).solve(relax=False), expected, atol=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_every_limit_and_cost_together_equal_a_second_solver(seed):
    limits = {"tracking_error": 0.07, "active_weight": 0.15, "active_industry": 0.05, "active_style": 0.1}
    problem, dense = made_up(
        seed, costs=Costs(0.001, 0.002), bounds=bounds(**limits, in_benchmark=0.8, turnover=0.6)
    )
    exposures = problem.model.exposures.to_numpy()[:, 1:]

    def weights(trades):
        return problem.held + trades[:COUNT] - trades[COUNT:]

    def room(trades):
        active = weights(trades) - problem.benchmark
        both = np.r_[active, active @ exposures]
        most = np.r_[np.full(COUNT, 0.15), 0.05, 0.05, 0.1]
        others = [
            0.07**2 - active @ dense @ active,
            weights(trades)[:8].sum() - 0.8,
            0.6 - trades[:COUNT].sum(),
        ]
        return np.r_[most - both, most + both, weights(trades), others]

    second = minimize(
        lambda x: (
            100 * (0.001 * x[:COUNT].sum() + 0.002 * x[COUNT:].sum() - problem.expected_returns @ weights(x))
        ),
        np.zeros(2 * COUNT),
        method="SLSQP",
        bounds=[(0, None)] * 2 * COUNT,
        constraints=[{"type": "ineq", "fun": room}, {"type": "eq", "fun": lambda x: weights(x).sum() - 1}],
        options={"ftol": 1e-12, "maxiter": 500},
    )
    assert second.success
    np.testing.assert_allclose(Optimizer(problem).solve(relax=False), weights(second.x), atol=2e-5)


@settings(max_examples=40)
@given(
    seed=st.integers(0, 10**6),
    frozen=st.sets(st.integers(0, COUNT - 1), max_size=3),
    has_signal=st.booleans(),
    limits=st.fixed_dictionaries(
        {},
        optional={
            "tracking_error": st.sampled_from([0.001, 0.03, 0.1]),
            "active_weight": st.sampled_from([0.0, 0.02, 0.2]),
            "active_industry": st.sampled_from([0.0, 0.05]),
            "active_style": st.sampled_from([0.0, 0.2]),
            "in_benchmark": st.sampled_from([0.7, 1.0]),
            "turnover": st.sampled_from([0.0, 0.1, 0.6]),
        },
    ),
)
def test_every_limit_holds_or_is_named_as_relaxed(seed, frozen, has_signal, limits):
    problem, dense = made_up(
        seed, bounds=bounds(**limits), **({} if has_signal else {"expected_returns": None})
    )
    frozen = list(frozen)
    problem.lower[frozen] = problem.upper[frozen] = problem.held[frozen]
    weights = Optimizer(problem).solve(relax=True)
    reached = figures(problem, dense, weights)
    passed = {
        name
        for name, size in limits.items()
        if reached[name] > (-size if name == "in_benchmark" else size) + 1e-6
    }
    assert set(problem.reached(weights).query("is_relaxed")["limit"]) == passed
    assert weights.sum() == pytest.approx(1, abs=1e-9)
    assert weights.min() >= 0
    np.testing.assert_array_equal(weights[frozen], problem.held[frozen])
    assert (Optimizer(problem).solve(relax=False) is None) == bool(passed)


def test_turnover_gives_way_before_tracking_error_and_by_little():
    problem, dense = made_up(2, bounds=bounds(tracking_error=0.02, turnover=0.05, active_industry=0.9))
    assert Optimizer(problem).conflict() == ["turnover", "tracking_error"]
    reached = figures(problem, dense, Optimizer(problem).solve(relax=True))
    assert reached["tracking_error"] == pytest.approx(0.02, abs=1e-6)
    problem.bounds["turnover"] = 0.98 * reached["turnover"]
    assert Optimizer(problem).solve(relax=False) is None


@given(seed=st.integers(0, 10**6), capital=st.sampled_from([2e4, 1e6, 1e9]))
@settings(max_examples=15)
def test_orders_are_whole_lots_that_the_cash_pays_for(seed, capital):
    random = np.random.default_rng(seed)
    codes = ["600000.SH", "000001.SZ", "688001.SH", "300001.SZ", "AAPL"]
    closes = pd.Series(random.uniform(2, 90, 5).round(2), codes)
    shares = (random.dirichlet(np.ones(5)) * capital / closes).astype(int)
    target = np.append(0, random.dirichlet(np.ones(4)))
    trades = pd.DataFrame({"weight": target, "held_weight": shares * closes / capital})
    found = in_lots(trades, closes, capital, Costs(0.001, 0.002), shares)
    orders = found["trade_shares"].astype(float)
    assert found["shares"].iloc[0] == 0
    assert found["shares"].min() >= 0
    assert all((orders.iloc[1:4] % 100 == 0) | (found["shares"].iloc[1:4] == 0))
    assert abs(orders["688001.SH"]) != 100 or found["shares"]["688001.SH"] == 0
    costs = (orders * closes * np.where(orders > 0, 0.001, -0.002)).sum()
    assert (found["shares"] * closes).sum() + costs <= capital
    assert ((found["shares"] * closes / capital - target).abs() <= 300 * closes / capital + 0.02).all()
