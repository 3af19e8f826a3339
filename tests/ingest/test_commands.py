"""A refusal as the user meets it."""

import shutil

from support.warehouse import dbt, factormart

BAD = "security_id,trade_date,close\n600000.SH,2024-01-31,{{ ten }}\n"


def test_both_commands_name_the_cause_and_leave_the_database_alone(tmp_path, demo_db):
    (data := tmp_path / "data").mkdir()
    (data / "prices.csv").write_text(BAD, encoding="utf-8")
    database = shutil.copy(demo_db, tmp_path / "last.duckdb")
    for result in (
        factormart("build", "--data", data, "--db", database),
        dbt("build", database=database, data=data),
    ):
        output = result.stdout + result.stderr
        assert result.returncode != 0
        assert "prices.csv, line 2, column close: '{{ ten }}' is not a number." in output
        assert "Traceback" not in output
        assert database.read_bytes() == demo_db.read_bytes()
