"""One day's problem on arrays, solved by Clarabel through cvxpy. Risk stays in factor form."""

import warnings
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from factormart.errors import UserError
from factormart.risk_model import RiskModel
from factormart.strategies.strategy import Costs

# Limits give way in this order.
GIVING_WAY = (
    "turnover",
    "active_style",
    "active_industry",
    "in_benchmark",
    "active_weight",
    "tracking_error",
)
# A limit holds if it is passed by less than this, and a smaller weight or trade is the solver's rounding.
TOLERANCE = 1e-6
# A loosened limit gets this much more than it needs, as the solver cannot work in a set that is one point.
MARGIN = 1.01
# The solver's tolerances suit numbers near 1.
PERCENT = 100


@dataclass
class Problem:
    """Every array has a value for each stock of `model`.

    `bounds` has the limits in force: one number, or for industries and styles a Series by factor. `lower` and
    `upper` are what can be held at all, and may be infinite. With no `expected_returns`, risk is minimized.
    """

    model: RiskModel
    benchmark: np.ndarray
    held: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    invested: float
    expected_returns: np.ndarray | None = None
    costs: Costs = field(default_factory=Costs)
    bounds: dict[str, Any] = field(default_factory=dict)

    def reached(self, weights: np.ndarray) -> pd.DataFrame:
        """A row for each limit: what was `asked`, what the weights have `reached`, and where."""
        active = pd.Series(weights - self.benchmark, self.model.exposures.index)
        exposures, trades = (active @ self.model.exposures).abs(), weights - self.held
        figures = {
            "tracking_error": (self.model.risk(active), ""),
            "active_weight": (active.abs().max(), active.abs().idxmax()),
            "in_benchmark": (weights[self.benchmark > 0].sum(), ""),
            "turnover": (one_way(trades), ""),
        }
        rows = []
        for name in reversed(GIVING_WAY):
            if isinstance(bound := self.bounds.get(name), pd.Series):
                rows += [(name, factor, asked, exposures[factor]) for factor, asked in bound.items()]
            elif bound is not None:
                rows.append((name, figures[name][1], bound, figures[name][0]))
        table = pd.DataFrame(rows, columns=["limit", "of", "asked", "reached"])
        excess = (table["reached"] - table["asked"]) * np.where(table["limit"] == "in_benchmark", -1, 1)
        return table.assign(is_relaxed=(excess > TOLERANCE).astype(bool))


def one_way(trades: np.ndarray | pd.Series) -> float:
    """Turnover: the larger of what is bought and what is sold."""
    return float((np.abs(trades).sum() + abs(trades.sum())) / 2)


class Optimizer:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.cp = problem, import_cvxpy()
        self.bounds = {
            name: np.asarray(problem.bounds[name], float) for name in GIVING_WAY if name in problem.bounds
        }
        # Only the stocks that can move are variables.
        self.is_free = problem.lower < problem.upper
        self.fixed = np.where(self.is_free, 0, problem.lower)
        if self.is_free.any():
            self._state()

    def solve(self, relax: bool) -> np.ndarray | None:
        """The best weights. None if the limits cannot all hold, unless they may be relaxed."""
        if not self.is_free.any():
            return self.fixed if relax or not self.problem.reached(self.fixed)["is_relaxed"].any() else None
        bounds = dict(self.bounds)
        if relax and "active_weight" in bounds:
            # The usual conflict, a member that cannot trade, needs no search.
            nearest = np.clip(self.problem.benchmark, self.problem.lower, self.problem.upper)
            forced = np.abs(nearest - self.problem.benchmark)
            bounds["active_weight"] = np.maximum(bounds["active_weight"], forced * MARGIN)
        if not self._minimize(self.loss, bounds):
            if not relax:
                return None
            if not self._minimize(self.loss, self._loosened(bounds)):
                raise UserError(f"The solver found no portfolio for {self.problem.model.trade_date}.")
        return self._without_dust()

    def conflict(self) -> list[str]:
        """Limits that cannot hold together, and of which none can be spared."""
        names = list(self.bounds)
        for name in reversed(self.bounds) if self.is_free.any() else ():
            others = [other for other in names if other != name]
            if not self._minimize(0, _only(self.bounds, others)):
                names = others
        return names

    # cvxpy finds the shape of a sum by adding up memory that it has not filled.
    @np.errstate(invalid="ignore", over="ignore")
    def _state(self) -> None:
        cp, problem, free = self.cp, self.problem, self.is_free
        model, held = problem.model, problem.held[free]
        self.percents = cp.Variable(int(free.sum()))
        weights = self.percents / PERCENT
        offset = self.fixed - problem.benchmark
        active = weights + offset[free]
        matrix, factors = model.exposures.to_numpy(), model.exposures.columns
        # As variables of their own, the dense columns of the styles enter the problem once.
        exposures = cp.Variable(len(factors))
        lower, upper = problem.lower[free], problem.upper[free]
        self.always = [
            PERCENT * exposures
            == sparse.csr_array(matrix[free].T) @ self.percents + PERCENT * offset @ matrix,
            cp.sum(self.percents) == PERCENT * (problem.invested - self.fixed.sum()),
        ]
        for sign, edge in ((1, lower), (-1, upper)):
            if (finite := np.isfinite(edge)).any():
                self.always.append(sign * self.percents[finite] >= sign * PERCENT * edge[finite])

        # A stock that is held at its floor can only be bought, so its sale needs no variable.
        can_be_sold = held > lower
        sold = (
            cp.sum(cp.pos(PERCENT * held[can_be_sold] - self.percents[can_be_sold])) / PERCENT
            if can_be_sold.any()
            else 0
        )
        net_bought = problem.invested - problem.held.sum()
        values, vectors = np.linalg.eigh(model.factor_covariance.to_numpy())
        specific = model.specific_risk.to_numpy()
        risks = cp.hstack(
            [
                (vectors * np.sqrt(values.clip(0))).T @ exposures,
                cp.multiply(specific[free], active),
                np.array([np.linalg.norm((specific * offset)[~free])]),
            ]
        )
        is_member = problem.benchmark > 0

        def within(figure: Any, bound: Any) -> list[Any]:
            return [PERCENT * figure <= PERCENT * bound, PERCENT * figure >= -PERCENT * bound]

        def of(name: str) -> Any:
            return exposures[factors.get_indexer(problem.bounds[name].index)]

        everyone = sparse.eye_array(len(free), format="csc")[:, free]
        self.limits: dict[str, Callable[[Any], list[Any]]] = {
            "turnover": lambda bound: [sold + max(net_bought, 0) <= bound + 0 * weights[0]],
            "active_style": lambda bound: within(of("active_style"), bound),
            "active_industry": lambda bound: within(of("active_industry"), bound),
            "in_benchmark": lambda bound: [is_member[free] @ weights + is_member @ self.fixed >= bound],
            "active_weight": lambda bound: self._weight_limits(everyone @ weights + offset, bound),
            "tracking_error": lambda bound: [cp.norm(PERCENT * risks) <= PERCENT * bound],
        }
        if problem.expected_returns is None:
            self.loss = cp.sum_squares(PERCENT * risks)
        else:
            cost = (problem.costs.buy + problem.costs.sell) * sold if problem.costs != Costs() else 0
            scale = PERCENT / max(np.abs(problem.expected_returns).max(), TOLERANCE)
            self.loss = scale * (cost - problem.expected_returns[free] @ weights)

    def _weight_limits(self, active: Any, bound: Any) -> list[Any]:
        """Most stocks are outside the benchmark and cannot be short, so they need only a ceiling."""
        problem = self.problem
        bound = bound + np.zeros(len(problem.benchmark))
        least = bound if isinstance(bound, np.ndarray) else 0
        limits = []
        for sign, reach in ((1, problem.upper - problem.benchmark), (-1, problem.benchmark - problem.lower)):
            if (can_pass := reach > least).any():
                limits.append(sign * PERCENT * active[can_pass] <= PERCENT * bound[can_pass])
        return limits

    def _minimize(self, loss: Any, bounds: dict[str, Any]) -> bool:
        """Whether the limits can hold."""
        cp = self.cp
        limits = [limit for name, bound in bounds.items() for limit in self.limits[name](bound)]
        problem = cp.Problem(cp.Minimize(loss), self.always + limits)
        try:
            with warnings.catch_warnings():
                # What a solution is worth is measured on its weights.
                warnings.filterwarnings("ignore", "Solution may be inaccurate")
                problem.solve(cp.CLARABEL, tol_gap_rel=1e-10, tol_gap_abs=1e-10, direct_solve_method="qdldl")
        except cp.SolverError:
            return False
        if problem.status in (cp.UNBOUNDED, cp.UNBOUNDED_INACCURATE):
            raise UserError(
                "Nothing bounds the short positions. Add a limit on tracking_error or active_weight."
            )
        return problem.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE)

    def _loosened(self, bounds: dict[str, Any]) -> dict[str, Any]:
        """Each limit gives way by the least that lets those after it in `GIVING_WAY` hold."""
        names = list(bounds)
        last = next((place for place in range(len(names)) if self._loosen(bounds, names[place:])), 0)
        for place in reversed(range(last)):
            self._loosen(bounds, names[place:])
        return bounds

    @np.errstate(invalid="ignore", over="ignore")
    def _loosen(self, bounds: dict[str, Any], names: list[str]) -> bool:
        """Changes the bound of the first of `names`, if some bound lets the others hold."""
        name = names[0]
        shape = self.is_free.shape if name == "active_weight" else bounds[name].shape
        slack, sign = self.cp.Variable(shape, nonneg=True), -1 if name == "in_benchmark" else 1
        trial = _only(bounds, names) | {name: bounds[name] + sign * slack / PERCENT}
        if not self._minimize(self.cp.sum(slack), trial):
            return False
        needed = slack.value / PERCENT
        bounds[name] = bounds[name] + sign * (MARGIN * needed + TOLERANCE / 4)
        return True

    def _without_dust(self) -> np.ndarray:
        """An interior-point method stops just short of 0, and of leaving a holding alone."""
        problem, weights = self.problem, self.fixed.copy()
        weights[self.is_free] = self.percents.value / PERCENT
        is_none, is_kept = np.abs(weights) < TOLERANCE / 10, np.abs(weights - problem.held) < TOLERANCE / 10
        weights = np.select([is_kept, is_none], [problem.held, 0], weights)
        room = np.abs(weights) * (self.is_free & ~is_kept)
        if room.any():
            weights += (problem.invested - weights.sum()) * room / room.sum()
        return weights.clip(problem.lower, problem.upper)


def _only(bounds: dict[str, Any], names: Collection[str]) -> dict[str, Any]:
    return {name: bounds[name] for name in names}


def import_cvxpy() -> Any:
    try:
        import cvxpy
    except ImportError:
        raise UserError(
            'The optimizer needs cvxpy. Install it with: pip install "factormart[optimize]"'
        ) from None
    return cvxpy
