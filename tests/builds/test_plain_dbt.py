"""`dbt build` with no wrapper, in a copy of the project that borrows the compiled UDFs."""

import shutil

import pytest

from support.warehouse import REPOSITORY, assert_same_rows, dbt, query


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "project"
    for name in ("models", "macros", "seeds", "tests/dbt"):
        shutil.copytree(REPOSITORY / name, folder / name)
    for name in ("dbt_project.yml", "profiles.yml"):
        shutil.copy(REPOSITORY / name, folder)
    return folder


@pytest.mark.long
def test_build_with_unit_tests_then_an_edited_seed_then_bad_input(project, small_data, small_db, tmp_path):
    database = tmp_path / "plain.duckdb"
    options = {"database": database, "project": project}
    result = dbt("build", data=small_data, **options)
    assert result.returncode == 0, result.stdout
    assert "int_forecasts::forecasts_roll_over_and_go_stale" in result.stdout
    assert assert_same_rows(database, small_db, "exposures")

    weights = project / "seeds" / "descriptor_weights.csv"
    text = weights.read_text(encoding="utf-8")
    weights.write_text(
        text.replace("momentum,RSTR,1.0", "momentum,RSTR,0\nmomentum,BTOP,2"), encoding="utf-8"
    )
    result = dbt("build", "--select", "descriptor_weights", "exposures", data=small_data, **options)
    assert result.returncode == 0, result.stdout
    assert query(database, "select max(abs(momentum - book_to_price)) from exposures").iloc[0, 0] < 1e-9

    steps = query(database, "select max(step) from main_state.change_log").iloc[0, 0]
    bad = tmp_path / "bad"
    bad.mkdir()
    (bad / "prices.csv").write_text(
        "security_id,trade_date,close\nA,2024-01-02,1\nA,2024-01-03,oops\n", encoding="utf-8"
    )
    result = dbt("build", data=bad, **options)
    assert result.returncode != 0
    assert "prices.csv" in result.stdout
    assert "oops" in result.stdout
    assert query(database, "select max(step) from main_state.change_log").iloc[0, 0] == steps

    result = dbt("build", "--vars", "{metodology: 2012}", data=small_data, **options)
    assert result.returncode != 0
    assert "Did you mean methodology?" in result.stdout


@pytest.mark.long
def test_a_dry_run_stale_prices_a_pull_request_and_a_retry(project, small_data, small_db, tmp_path):
    database = shutil.copy(small_db, tmp_path / "plain.duckdb")
    options = {"database": database, "project": project, "data": small_data}
    result = dbt("build", "--empty", "--exclude-resource-type", "unit_test", **options)
    assert result.returncode == 0, result.stdout
    for table in ("market_returns", "factor_covariance", "main_staging.stg_prices", "build_info"):
        assert assert_same_rows(database, small_db, table)

    # The synthetic market ends long ago.
    result = dbt("source", "freshness", **options)
    assert (result.returncode, "ERROR STALE freshness of standard.prices" in result.stdout) == (1, True)

    shutil.copytree(tmp_path / "target", tmp_path / "last night")
    mart = project / "models" / "marts" / "risk" / "regression_stats.sql"
    sql = mart.read_text(encoding="utf-8")
    mart.write_text(f"select * replace (r_squared::varchar as r_squared) from ({sql})", encoding="utf-8")
    result = dbt("build", "--select", "state:modified+", "--state", tmp_path / "last night", **options)
    assert "regression_stats breaks the contract in its .yml file: r_squared is VARCHAR" in result.stdout
    assert "main.exposures" not in result.stdout
    assert assert_same_rows(database, small_db, "regression_stats")

    mart.write_text(f"select * replace (-r_squared as r_squared) from ({sql})", encoding="utf-8")
    result = dbt("retry", **options)
    assert result.returncode == 0, result.stdout
    assert query(database, "select max(r_squared) from regression_stats").iloc[0, 0] < 0
