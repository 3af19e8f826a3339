"""The change log has a row for each time a table was refreshed, with the earliest date that changed.

A model is out of date from the earliest date that its parents logged after its own last row. A table and
its row are committed together, so this holds after a partial or a failed build too.
"""

import itertools
from datetime import date

from factormart.engine.refresh.sql import (
    BEGINNING_OF_TIME,
    END_OF_TIME,
    Cursor,
    day,
    first_row,
    text,
    transaction,
)
from factormart.marts import quoted

STATE_TABLES = {
    "change_log": "step bigint, model varchar, changed_from date, signature varchar, logged_at timestamp",
    "digests": "model varchar, dated date, digest hugeint",
    "last_success": "stamp varchar, content varchar, tested_step bigint",
    "filed_findings": """
        model varchar, table_name varchar, security_id varchar, issue_date date, issue varchar, detail varchar,
        action varchar
    """,
}


class ChangeLog:
    def __init__(self, cursor: Cursor, schema: str) -> None:
        self._schema = quoted(schema)
        self._log, self._digests = f"{self._schema}.change_log", f"{self._schema}.digests"
        cursor.execute(f"create schema if not exists {self._schema}")
        for name, columns in STATE_TABLES.items():
            cursor.execute(f"create table if not exists {self._schema}.{name} ({columns})")
        self._steps = itertools.count(
            first_row(cursor, f"select coalesce(max(step), 0) + 1 from {self._log}")[0]
        )
        tested_step = f"coalesce((select tested_step from {self._schema}.last_success), 0)"
        untested = (
            f"select model, min(changed_from) from {self._log} where step > {tested_step} group by model"
        )
        self._untested: dict[str, date | None] = dict(cursor.execute(untested).fetchall())

    def since_last_run(
        self, cursor: Cursor, name: str, parents: list[str], rewind: str
    ) -> tuple[str | None, date | None]:
        """The signature of the model's last run, and the earliest date that a parent has changed since."""
        signature, changed_from = first_row(
            cursor,
            f"""
            with last_run as (
                select max(step) as step, arg_max(signature, step) as signature
                from {self._log} where model = {text(name)}
            )
            select
                (select signature from last_run),
                case when changed_from <= {day(BEGINNING_OF_TIME)} then changed_from else cast({rewind} as date) end
            from (
                select min(changed_from) as changed_from from {self._log}
                where model in ({", ".join(map(text, [*parents, ""]))}) and step > (select step from last_run)
            )
            """,
        )
        return signature, changed_from

    def record(self, cursor: Cursor, name: str, changed_from: date | None, signature: str) -> None:
        values = f"{next(self._steps)}, {text(name)}, {text(changed_from)}, {text(signature)}"
        cursor.execute(f"insert into {self._log} values ({values}, timezone('UTC', now()))")
        self._untested[name] = min(self.untested_from(name), changed_from or END_OF_TIME)

    def untested_from(self, name: str) -> date:
        """The first date rewritten since the tests of `factormart build` last passed."""
        return self._untested.get(name) or END_OF_TIME

    def first_difference(self, cursor: Cursor, name: str, digests: str, since: date) -> date | None:
        """Compares a query's `dated` and `digest` with the stored ones from `since` on, and stores them."""
        cursor.execute(f"create or replace temp table new_digests as {digests}")
        stored = f"from {self._digests} where model = {text(name)} and dated >= "
        (differs_from,) = first_row(
            cursor,
            f"""
            select min(dated) from new_digests full join ({stored}{day(since)}) as stored using (dated)
            where new_digests.digest is distinct from stored.digest
            """,
        )
        if differs_from:
            cursor.execute(
                f"""
                delete {stored}{day(differs_from)};
                insert into {self._digests}
                select {text(name)}, dated, digest from new_digests where dated >= {day(differs_from)}
                """
            )
        return differs_from

    def record_sources(self, cursor: Cursor) -> None:
        """Logs the first date on which each raw table, named `layout.table`, differs from the last build's."""
        stored = f"from {self._digests} where contains(model, '.')"
        given = f"""
            select source as model, coalesce(dated, {day(BEGINNING_OF_TIME)}) as dated, digest
            from factormart_raw.meta.digests
        """
        changes = cursor.execute(
            f"""
            select model, min(dated) from ({given}) as given full join ({stored}) as stored using (model, dated)
            where given.digest is distinct from stored.digest group by model
            """
        ).fetchall()
        with transaction(cursor):
            for source, changed_from in changes:
                changed = f"model = {text(source)} and dated >= {day(changed_from)}"
                cursor.execute(
                    f"delete {stored} and {changed}; insert into {self._digests} from ({given}) where {changed}"
                )
                self.record(cursor, source, changed_from, "")

    def file_findings(self, cursor: Cursor, name: str, relation: str) -> None:
        cursor.execute(
            f"""
            delete from {self._schema}.filed_findings where model = {text(name)};
            insert into {self._schema}.filed_findings by name select {text(name)} as model, * from {relation}
            """
        )
