"""A strategy on one day: from the warehouse to the optimizer's problem, and from its answer to trades."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from factormart.api.analysis import Analysis, analyze
from factormart.api.display import Displayed, Part
from factormart.api.store import choices, listed
from factormart.api.weights import Lists
from factormart.errors import UserError
from factormart.i18n import tr
from factormart.risk_model import Forecast
from factormart.strategies import signal
from factormart.strategies.lots import in_lots
from factormart.strategies.optimizer import TOLERANCE, Optimizer, Problem, import_cvxpy, one_way
from factormart.strategies.strategy import Mistakes, Strategy

# In standard deviations: a smaller bet on a signal that the risk model lacks is not worth a warning.
LEAST_OPEN_BET = 0.1
# Nor is rounding to lots that moves less of the capital than this.
LEAST_ROUNDING = 0.02


@dataclass(repr=False)
class Rebalance(Displayed):
    """A strategy's portfolio on one day.

    Attributes:
        trades: by `security_id`, the `name`, `weight` and `held_weight` of every stock held before or after.
            With a capital, also `close`, `shares`, `held_shares` and `trade_shares`.
        limits: what each limit `asked`, what the portfolio has `reached`, and whether it `is_relaxed`.
        analysis: the new portfolio's exposures and risk.
    """

    trade_date: datetime.date
    trades: pd.DataFrame
    limits: pd.DataFrame
    analysis: Analysis
    notes: list[str]

    @property
    def weights(self) -> pd.Series:
        return self.trades["weight"][self.trades["weight"] != 0]

    def _parts(self) -> dict[str, Part]:
        return {f"Risk at {self.trade_date}": self.analysis.risk.dropna(), "Largest holdings": self.trades}


@dataclass
class Decision:
    """`weights` has the holdings that the model lacks too. The lists name factors of the signal."""

    weights: pd.Series
    limits: pd.DataFrame
    unmodelled: pd.Series
    absent_signals: list[str]
    open_signals: list[str]


class Planner:
    """A strategy whose names have been found in the warehouse."""

    def __init__(self, lists: Lists, strategy: Strategy) -> None:
        import_cvxpy()
        self.lists, self.store, self.strategy = lists, lists.store, strategy
        self.queries: dict[str, str] = {}
        self.benchmark_id: str | None = None
        self.universe_id: str | None = None
        mistakes = Mistakes()
        for factor in strategy.signal:
            with mistakes.under("signal"):
                self.queries[factor] = signal.values_query(self.store, factor)
        with mistakes.under("benchmark"):
            self.benchmark_id = strategy.benchmark and lists.portfolio_id(strategy.benchmark)
        with mistakes.under("universe"):
            self.universe_id = (
                None if strategy.universe == "estimation" else lists.portfolio_id(strategy.universe)
            )
        for key, kind in (("active_style", "style"), ("active_industry", "industry")):
            for name in (name for name in getattr(strategy.limits, key) if name != "default"):
                query = "select distinct factor from factor_returns where factor_type = ? order by 1"
                known = self.store.styles if kind == "style" else self.store.column(query, kind)
                if name not in known:
                    mistakes.lines.append(
                        f"limits.{key}: the risk model has no {kind} {name}. {choices(name, known)}"
                    )
        mistakes.refuse(strategy.label)

    def benchmark(self, day: datetime.date) -> pd.Series | None:
        return self.lists.held_by(self.benchmark_id, day) if self.benchmark_id else None

    def rebalance(
        self,
        forecast: Forecast,
        held: pd.Series,
        capital: float | None = None,
        relax: bool = False,
        held_shares: pd.Series | None = None,
    ) -> Rebalance:
        day = forecast.model.trade_date
        decision = self.decide(forecast, held, relax)
        if decision is None:
            raise UserError(f"The signal has no values on {day}: {listed(self.queries)}.")
        trades = pd.DataFrame({"weight": decision.weights, "held_weight": held}).fillna(0.0)
        trades = (
            trades[trades.any(axis=1)].sort_index().sort_values(["weight", "held_weight"], ascending=False)
        )
        trades.insert(0, "name", self.store.names.reindex(trades.index))
        if capital is not None:
            trades = in_lots(trades, self.store.closes(day), capital, self.strategy.costs, held_shares)
        notes = [
            *(f"{line}." for line in _relaxations(decision.limits)),
            *(f"{factor} has no values on {day}, and counts as 0." for factor in decision.absent_signals),
            *open_risk_notes(decision.open_signals),
        ]
        if len(kept := decision.unmodelled):
            notes.append(
                f"The risk model does not know {listed(kept.index)}. They are kept, with a net weight of "
                f"{kept.sum():.2%}, and are in no figure of risk."
            )
        benchmark = self.benchmark(day)
        if capital is not None:
            rounded = (trades["shares"].astype(float) * trades["close"] / capital).fillna(trades["weight"])
            if (moved := one_way(rounded - trades["weight"])) > LEAST_ROUNDING:
                active = rounded if benchmark is None else rounded.sub(benchmark, fill_value=0)
                risk = forecast.model.risk(forecast.model.known(active))
                notes.append(
                    f"Whole lots put {moved:.1%} of the capital elsewhere than the weights do. With them, "
                    f"{'risk' if benchmark is None else 'tracking error'} is {risk:.2%}."
                )
        after = analyze(forecast, decision.weights, benchmark, self.store.names)
        return Rebalance(day, trades.rename_axis("security_id"), decision.limits, after, notes)

    def decide(self, forecast: Forecast, held: pd.Series, relax: bool) -> Decision | None:
        """None on a day when the signal has no values."""
        scores = signal.standard_scores(self.store, self.queries, forecast)
        absent = list(scores.columns[scores.isna().all()])
        if absent and len(absent) == len(self.queries):
            return None
        kept = forecast.model.unmodelled(held)
        problem = self.problem(forecast, held, scores)
        optimizer = Optimizer(problem)
        weights = optimizer.solve(relax)
        if weights is None:
            raise UserError(_conflict(problem, optimizer))
        limits, asked = problem.reached(weights), self.strategy.limits.invested
        invested = weights.sum() + kept.sum()
        limits.loc[len(limits)] = ["invested", "", asked, invested, abs(invested - asked) > TOLERANCE]
        if limits["is_relaxed"].iloc[-1] and not relax:
            raise UserError(
                f"On {forecast.model.trade_date}, invested cannot be {asked:g}: with the stocks that can be traded, "
                f"the nearest is {invested:.4g}."
            )
        chosen = pd.Series(weights, forecast.stocks.index)
        bets = signal.unmodelled_bets(scores.drop(columns=absent), forecast, chosen - problem.benchmark)
        open_signals = [
            name for name, bet in bets.items() if abs(bet) > LEAST_OPEN_BET and name not in self.store.styles
        ]
        return Decision(pd.concat([chosen[chosen != 0], kept]), limits, kept, absent, open_signals)

    def problem(self, forecast: Forecast, held: pd.Series, scores: pd.DataFrame) -> Problem:
        model, stocks, limits = forecast.model, forecast.stocks, self.strategy.limits
        now, benchmark = model.known(held).to_numpy(float), self.benchmark(model.trade_date)
        is_trading, is_eligible = stocks["is_trading"].to_numpy(bool), stocks["in_universe"].to_numpy(bool)
        if self.universe_id:
            is_eligible = model.known(self.lists.held_by(self.universe_id, model.trade_date)).to_numpy() > 0
        # A suspended stock stays as it is. A position outside the universe may stay or shrink.
        floor = 0 if limits.long_only else np.where(is_eligible, -np.inf, np.minimum(now, 0))
        lower = np.where(is_trading, floor, now)
        upper = np.where(is_trading, np.where(is_eligible, np.inf, np.maximum(now, 0)), now)
        invested = limits.invested - model.unmodelled(held).sum()
        bounds = {
            "tracking_error": limits.tracking_error,
            "active_weight": limits.active_weight,
            "active_industry": _by_factor(limits.active_industry, forecast.factors("industry")),
            "active_style": _by_factor(limits.active_style, forecast.factors("style")),
            "in_benchmark": limits.in_benchmark,
            "turnover": limits.turnover if now.any() else None,
        }
        mix = pd.Series(self.strategy.signal, dtype=float)
        score = (scores.fillna(0) @ (mix / mix.abs().sum())).to_numpy() if len(mix) else None
        return Problem(
            model,
            np.zeros(len(now)) if benchmark is None else model.known(benchmark).to_numpy(),
            now,
            lower,
            upper,
            float(np.clip(invested, lower.sum(), upper.sum())),
            None if score is None else self.strategy.score_return * score,
            self.strategy.costs,
            {name: bound for name, bound in bounds.items() if bound is not None},
        )


def check_capital(capital: object) -> None:
    if capital is not None and not (isinstance(capital, Real) and 0 < float(capital) < math.inf):
        raise UserError(f"The capital is {capital!r}. It must be a positive amount, such as 1e8.")


def open_risk_notes(factors: list[str]) -> list[str]:
    return [
        tr(
            "{factor} is not a factor of the risk model, and the limits leave a bet on it open, so the forecast may "
            "understate the risk. Build with {setting} to include it.",
            factor=factor,
            setting=f"--set extra_styles={factor}",
        )
        for factor in factors
    ]


def _by_factor(given: Mapping[str, float | None], factors: list[str]) -> pd.Series | None:
    bounds = pd.Series(
        {factor: given.get(factor, given.get("default")) for factor in factors}, dtype=float
    ).dropna()
    return bounds if len(bounds) else None


def _relaxations(limits: pd.DataFrame) -> list[str]:
    return [
        f"{row.limit}{f' of {row.of}' if row.of else ''} is {row.reached:.4g}, against a limit of {row.asked:g}"
        for row in limits[limits["is_relaxed"]].itertuples()
    ]


def _conflict(problem: Problem, optimizer: Optimizer) -> str:
    names, day = optimizer.conflict(), problem.model.trade_date
    if not names:
        return f"The solver found no portfolio for {day}."
    lack = f"the limit {names[0]} cannot hold with the stocks that can be traded"
    lack = f"these limits cannot all hold: {', '.join(names)}" if len(names) > 1 else lack
    nearest = optimizer.solve(relax=True)
    lines = [] if nearest is None else _relaxations(problem.reached(nearest))[:6]
    return "\n  ".join([f"On {day}, {lack}. In the nearest portfolio:", *lines]) + (
        "\nLoosen them, or accept that portfolio with --relax (in Python, relax=True)."
    )
