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
