"""The walk-through of docs/own-factors.md, run from the page's own text, in a checkout and in another project."""

import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from support.warehouse import REPOSITORY, dbt, query, run

PAGE = (REPOSITORY / "docs" / "own-factors.md").read_text(encoding="utf-8")
MODEL, QUESTION = re.findall(r"```sql\n(.*?)```", PAGE, re.DOTALL)
ROW, OWN_SEED = re.findall(r"```csv\n(.*?)```", PAGE, re.DOTALL)
MODEL_PATH = re.search(r"`(models/\S+\.sql)`", PAGE)[1]
OWN_SEED_PATH = re.search(r"`(seeds/own\S+\.csv)`", PAGE)[1]
ODD_NAME = "it's {{ 1 }}; -- 随机"
DAY = "2024-06-28"
STEPS = """
{{ config(materialized='table') }}
with days as (
    select security_id, trade_date, etop as raw, etop as clipped, etop as score, etop as neutral, etop as demeaned,
        hash(security_id, trade_date) % 1000003 as "Random draw"
    from {{ ref('descriptors') }}
    where trade_date in (select month_end from {{ ref('alpha_factors') }})
),
a as ({{ factormart.clip('days', 'clipped', date_column='trade_date') }}),
b as ({{ factormart.standardize('a', 'score', date_column='trade_date') }}),
c as ({{ factormart.neutralize('b', 'neutral', ['size', 'beta'], date_column='trade_date') }}),
d as ({{ factormart.neutralize('c', 'demeaned', [], industry=false, date_column='trade_date') }}),
e as ({{ factormart.ttm('d', 'net_income', date_column='trade_date') }})
{{ factormart.ttm('e', 'eps', date_column='trade_date') }}
"""
FAULTY = """
select security_id, month_end, industry, 1.0 as score from {{ ref('alpha_factors') }}, range(2)
"""
CALENDAR_ENDS = (
    "select security_id, last_day(month_end) as month_end, 1.0 as score from {{ ref('alpha_factors') }}"
)
REFUSALS = {
    "x,sales_yield,scor": 'needs a column "scor" in sales_yield, which has: security_id, month_end, score',
    "x,faulty,industry": "needs numbers, but industry is VARCHAR",
    "x,faulty,score": "faulty has several for",
    "x,calendar_ends,score": "has rows on 2019-06-30, and none on that month's last trading day",
    "beta,sales_yield,score": '"beta" is empty or already in the catalogue',
    "x,sales_yield,score\nx,sales_yield,score": "is there twice",
    "sales_to_price,gone,score": 'row "sales_to_price" names the model "gone", which does not exist',
}
# One process for all the cases, as starting dbt costs more than a case.
EACH_CATALOGUE = """
import json, os, pathlib
from dbt.cli.main import dbtRunner
runner, messages = dbtRunner(dbtRunner().invoke(["parse", "-q"]).result), {}
for rows in json.loads(os.environ["ROWS"]):
    pathlib.Path(os.environ["SEED"]).write_text("factor,table_name,column_name\\n" + rows, encoding="utf-8")
    outcome = runner.invoke(["seed", "--log-level", "none", "--full-refresh", "--select", "own_factor_definitions"])
    messages[rows] = "" if outcome.success else str(outcome.exception)
print(json.dumps(messages))
"""


def write(project, files):
    for name, text in files.items():
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        (project / name).write_text(text, encoding="utf-8")


def copy_project(target):
    for folder in ("models", "macros", "seeds"):
        shutil.copytree(REPOSITORY / folder, target / folder)
    for name in ("dbt_project.yml", "profiles.yml"):
        shutil.copy(REPOSITORY / name, target)


def build_on_demo(project, demo_data, demo_db):
    database = shutil.copy(demo_db, project / demo_db.name)
    selection = ("--select", "+factor_summary", "path:models/own", "resource_type:seed")
    result = dbt(
        "build",
        *selection,
        "--indirect-selection",
        "empty",
        database=database,
        data=demo_data,
        project=project,
    )
    assert result.returncode == 0, result.stdout


@pytest.fixture(scope="module")
def checkout(once, demo_data, demo_db):
    def make(project):
        copy_project(project)
        seed = (project / "seeds/factor_definitions.csv").read_text(encoding="utf-8") + ROW
        seed += f"{ODD_NAME},alpha,,,,,,,,,steps,random draw\n"
        seed += "same_growth,alpha,,,,,,,,,alpha_factors,long_term_growth\n"
        write(
            project, {MODEL_PATH: MODEL, "models/own/steps.sql": STEPS, "seeds/factor_definitions.csv": seed}
        )
        build_on_demo(project, demo_data, demo_db)

    return once("own-factors-checkout", make) / demo_db.name


@pytest.fixture(scope="module")
def other_project(once, demo_data, demo_db):
    def make(project):
        copy_project(project / "dbt_packages" / "factormart")
        profile = (
            (REPOSITORY / "profiles.yml").read_text(encoding="utf-8").replace("factormart:", "research:", 1)
        )
        settings = "name: research\nprofile: research\nflags: {send_anonymous_usage_stats: false}\n"
        files = {"dbt_project.yml": settings, "profiles.yml": profile}
        files |= {"models/own/faulty.sql": FAULTY, "models/own/calendar_ends.sql": CALENDAR_ENDS}
        write(project, files | {MODEL_PATH: MODEL, OWN_SEED_PATH: OWN_SEED})
        build_on_demo(project, demo_data, demo_db)

    return once("own-factors-project", make) / demo_db.name


@pytest.fixture(scope="module")
def steps(checkout):
    return query(
        checkout, "from steps join exposures using (security_id, trade_date) where trade_date = ?", DAY
    )


def rows_of(database, table, factor):
    return query(database, f"select * exclude (factor) from {table} where factor = ? order by all", factor)


def test_the_walk_through_answers_its_question(checkout):
    answer = query(checkout, QUESTION).set_index("factor")
    assert set(answer.index) == {"sales_to_price", "book_to_market"}
    assert answer.notna().all(axis=None)
    assert answer.month_count["sales_to_price"] == answer.month_count["book_to_market"]


@pytest.mark.parametrize("table", ["factor_ic", "factor_quantile_returns"])
def test_another_project_and_a_built_in_factor_get_the_same_evaluation(checkout, other_project, table):
    for left, right in [
        (rows_of(checkout, table, "sales_to_price"), rows_of(other_project, table, "sales_to_price")),
        (rows_of(checkout, table, "same_growth"), rows_of(checkout, table, "long_term_growth")),
    ]:
        assert len(left) > 200
        pd.testing.assert_frame_equal(left, right, atol=1e-9)


def test_a_random_factor_is_not_found_and_its_name_stays_text(checkout):
    summary = rows_of(checkout, "factor_summary", ODD_NAME).iloc[0]
    assert summary.month_count > 70
    assert abs(summary.rank_ic_t_stat) < 2.6
    assert abs(summary.rank_autocorrelation) < 0.03


def test_clip_and_standardize(steps):
    universe = steps[steps.in_universe & steps.raw.notna()]
    median = universe.raw.median()
    reach = 5 * 1.4826 * (universe.raw - median).abs().median()
    robust = steps.raw.clip(median - reach, median + reach)
    mean, stdev = robust[universe.index].agg(["mean", "std"])
    assert (steps.clipped != steps.raw).any()
    np.testing.assert_allclose(steps.clipped, robust.clip(mean - 3 * stdev, mean + 3 * stdev))
    centre = np.average(universe.raw, weights=universe.market_cap)
    np.testing.assert_allclose(steps.score, (steps.raw - centre) / universe.raw.std())


def test_neutralize_equals_statsmodels(steps):
    universe = steps[steps.in_universe & steps.raw.notna()]
    weights = np.sqrt(universe.market_cap)
    design = pd.get_dummies(universe.industry, dtype=float).join(universe[["size", "beta"]])
    np.testing.assert_allclose(
        universe.neutral, sm.WLS(universe.raw, design, weights).fit().resid, atol=1e-10
    )
    np.testing.assert_allclose(steps.demeaned, steps.raw - np.average(universe.raw, weights=weights))


def test_ttm_is_the_figure_behind_etop_and_eps_is_on_the_days_basis(checkout, steps, demo_data):
    np.testing.assert_allclose(steps.net_income_ttm, steps.raw * steps.market_cap)
    # Share issues blur this a little, where a missed bonus issue would be off by 20% or more.
    after_bonus = query(
        checkout,
        """
        select eps_ttm * total_shares / net_income_ttm as ratio
        from steps join read_parquet(?) using (security_id, trade_date)
        join read_parquet(?) as bonus using (security_id)
        where split_ratio > 1.2 and trade_date - ex_date between 0 and 30
        """,
        str(demo_data / "prices.parquet"),
        str(demo_data / "dividends.parquet"),
    )
    assert after_bonus.ratio.median() == pytest.approx(1, abs=0.02)


def test_faulty_rows_are_explained_and_removed_rows_and_models_leave_no_results(
    other_project, demo_data, tmp_path
):
    project = shutil.copytree(other_project.parent, tmp_path / "project")
    write(project, {"each_catalogue.py": EACH_CATALOGUE})
    database, sound = project / other_project.name, "renamed,sales_yield,score"
    result = run(
        "each_catalogue",
        cwd=project,
        ROWS=json.dumps([sound, *REFUSALS]),
        SEED=OWN_SEED_PATH,
        FACTORMART_DB=database,
        FACTORMART_DATA=demo_data,
    )
    assert result.returncode == 0, result.stderr
    messages = json.loads(result.stdout.splitlines()[-1])
    for rows, message in REFUSALS.items():
        assert message in messages[rows]
    assert not messages[sound]
    assert rows_of(database, "factor_summary", "renamed").empty
    for table in ("factor_ic", "factor_quantile_returns"):
        assert rows_of(database, table, "renamed").empty
        assert rows_of(database, table, "sales_to_price").empty
