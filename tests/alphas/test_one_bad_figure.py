"""A sound company's statement with any one witnessed figure spoilt gives the sound figures, or the quarter before's."""

import numpy as np
import pandas as pd
import pytest

from support.plain_models import PlainModels
from support.warehouse import query

BALANCES = ["total_assets", "total_liabilities", "total_equity", "common_equity", "shares_outstanding"]
WITNESSED = [*BALANCES, "net_income_ytd", "eps_ytd"]
FACTORS = [1e-4, 0.01, 0.1, 10, 100, 1e4, -1, 0]
DAYS = pd.bdate_range("2021-01-04", "2024-06-28")
ENDS = pd.date_range("2021-03-31", "2024-03-31", freq="QE")


def sound_company(rng):
    size = rng.lognormal(21, 1) * rng.uniform(0.97, 1.1, len(ENDS)).cumprod()
    equity, shares = size * rng.uniform(0.2, 0.8), round(size[0] / rng.uniform(5, 30))
    quarters = pd.Series(equity * rng.uniform(0.03, 0.05, len(ENDS)) * rng.choice([1, -1]))
    income = quarters.groupby(ENDS.year).cumsum()
    figures = [size, size - equity, equity, 0.9 * equity, float(shares), income, (income / shares).round(4)]
    dates = {"period_end": ENDS, "announced_on": ENDS + pd.Timedelta(days=30)}
    return pd.DataFrame(dates | dict(zip(WITNESSED, figures, strict=True)))


def models_of(statements, columns):
    shares = (
        statements.groupby("security_id").shares_outstanding.median().rename("total_shares").reset_index()
    )
    calendar = pd.DataFrame({"trade_date": DAYS.date, "day_index": range(len(DAYS))})
    financials = statements.reindex(columns=columns).assign(
        period_end=statements.period_end.dt.date, announced_on=statements.announced_on.dt.date
    )
    models = PlainModels(
        {
            "stg_financials": financials,
            "int_calendar": calendar,
            "int_securities": shares.assign(first_priced_on=DAYS[0].date()),
            "int_stock_days": shares.merge(calendar, how="cross").assign(days_suspended=0),
        }
    )
    models.connection.execute(
        "create table int_splits (security_id text, ex_date date, split_factor double);"
        "create table int_codes (given_id text, security_id text, retired_on date, valid_from date, valid_to date)"
    )
    models.made |= {"int_splits", "int_codes"}
    return models


@pytest.fixture(scope="module")
def outcome(hand_db):
    """Each spoilt company beside its sound twin, three for each figure and fault."""
    rng, tables, cases = np.random.default_rng(0), [], {}
    for column in WITNESSED:
        for factor in FACTORS * 3:
            name, sound, row = (
                f"{len(cases)} {column} x {factor}",
                sound_company(rng),
                rng.integers(1, len(ENDS)),
            )
            spoilt = sound.copy()
            spoilt.loc[row, column] *= factor
            tables.append(spoilt.assign(security_id=name))
            cases[name] = sound, column, ENDS[row]
    columns = query(hand_db, "from main_staging.stg_financials limit 0").columns
    return cases, models_of(pd.concat(tables), columns)


def test_the_figure_is_restored_or_missing_and_no_other_changes(outcome):
    cases, models = outcome
    versions = models["int_period_versions"].sort_values("period_end").groupby("security_id")
    for name, (sound, column, period_end) in cases.items():
        got = versions.get_group(name).set_index("period_end")[WITNESSED]
        expected = sound.set_index("period_end")[WITNESSED]
        if pd.isna(got.loc[period_end, column]):
            expected.loc[period_end, column] = np.nan
        np.testing.assert_allclose(got, expected, rtol=5e-3, err_msg=name)


def test_each_is_named_once(outcome):
    cases, models = outcome
    named = models["int_statement_repairs"].groupby("security_id").figure.agg(list)
    for name, (_, column, _) in cases.items():
        # Staging has its own finding for a count that is not positive.
        if not name.endswith(("shares_outstanding x 0", "shares_outstanding x -1")):
            assert named.get(name) == [column], name
