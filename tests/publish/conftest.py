import duckdb
import pytest

from factormart.cli import main
from support.servers import postgres_server

SMALL_WAREHOUSE = r"""
    create schema main_state;
    create table main_state.change_log as
    select unnest(['exposures', 'exposures_long', 'market_returns', 'data_issues', 'int_calendar']) as model;
    create table build_info as select timestamp '2024-01-03 18:00:00.123456' as built_at, true as is_synthetic;
    create table exposures as
    select security_id, cast(day as date) as trade_date, industry, size, beta / 3 as beta, size > 0 as in_universe
    from (values
        ('000001.SZ', '银行', 0.1::double, 1::double),
        ('600000.SH', e'a "b", c\n\\.\n100%s', -1e-300, null),
        ('NULL', '', 1e300, 2)
    ) as stocks (security_id, industry, size, beta)
    cross join unnest(['2022-12-30', '2023-06-01', '2024-01-02', '2024-01-03']) as days (day);
    comment on table exposures is 'Each stock''s 风格, 100% of them.';
    comment on column exposures.size is 'Log of market cap.';
    create view exposures_long as
    select security_id, trade_date, 'size' as factor, size as value from exposures where size is not null
    union all
    select security_id, trade_date, 'beta' as factor, beta as value from exposures where beta is not null;
    create table market_returns as select distinct trade_date, 0.01::double as market_return, 3 as universe_size
    from exposures;
    create table data_issues (problem varchar);
    create table my_notes as select 'private' as note;
"""


class Warehouse:
    """A few rows under the marts' own names, so that their declared keys apply."""

    def __init__(self, path, capsys):
        self.path, self._capsys = path, capsys
        self.change(SMALL_WAREHOUSE)

    def change(self, sql):
        with duckdb.connect(str(self.path)) as connection:
            connection.execute(sql)

    def add_day(self, day="2024-01-04"):
        self.change(f"""
            insert into exposures select * replace (date '{day}' as trade_date, size + 1 as size)
            from exposures where trade_date = '2024-01-03';
            insert into market_returns values ('{day}', 0.03, 3)
        """)

    def publish(self, target, *arguments, status=0):
        """Returns what it printed."""
        returned = main(["publish", "--db", str(self.path), "--to", str(target), *arguments])
        printed = "".join(self._capsys.readouterr())
        assert returned == status, printed
        return printed


@pytest.fixture
def warehouse(tmp_path, capsys):
    return Warehouse(tmp_path / "仓库 o'clock.duckdb", capsys)


@pytest.fixture(scope="session")
def postgres():
    with postgres_server() as server:
        yield server
