"""The kinds of model. Each does nothing when no parent has changed. cuts.py has further keys of `meta`.

incremental_by_date   recomputes from the earliest date on which a parent changed, in SQL or Python. Unlike
                      dbt's `incremental` it can run in batches, on the first build too, which bounds memory.
    date_column         rows from the changed date on are replaced. Without it, all are.
    rewind              SQL over `changed_from`, for rows that a later date affects.
    running_totals      {'columns': [...], 'by': [keys]}, for columns that are `sum() over (partition by keys
                        order by date)` of inputs with no lookback. Each goes on from its key's row on the last
                        stored day, so a key must have a row on every day from its first to its last.
    compressed_numbers  the only DOUBLE and BOOLEAN columns that DuckDB tries to compress. Without it, all.

compared_by_date      finds out for itself from which date it changed, by comparing a digest of each date's rows
                      with the last build's. For inputs, and for tables whose change is easier to see than to
                      reason about. Without `date_column` or `events`, any change affects all dates.
    date_column         the first date on which a row can matter. Only rows from the change on are rewritten.
                        With a `lookback`, even an empty one, only those from its parents' change on are computed.
    events              for rows with several dates, such as spans: {date column: [the columns that count
                        from it]}. Closing a span is then a change on its last day, not on its first.
    findings            true: its rows also appear in `data_issues`.

portable_view         a view that does not name its database, so that it works in a renamed or attached file.

appended              a table that gains its query's rows in every build, and is never rebuilt.

A model with an enforced contract may have `further_columns`, {type: description}, for those that a setting adds.
"""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from factormart.engine.refresh.change_log import ChangeLog
from factormart.engine.refresh.cuts import cut_inputs, plan_batches
from factormart.engine.refresh.model import VIEW_KIND, Model
from factormart.engine.refresh.sql import (
    BEGINNING_OF_TIME,
    END_OF_TIME,
    Cursor,
    column_types,
    day,
    first_row,
    text,
    transaction,
)
from factormart.engine.refresh.storage import Storage, from_date
from factormart.errors import UserError

BUILT, UNCHANGED, APPENDED = "BUILT", "UNCHANGED", "APPENDED"
LOGGED_KINDS = ("incremental_by_date", "compared_by_date")


@dataclass
class Refresher:
    log: ChangeLog
    storage: Storage
    code_version: str
    batch_rows: int

    def refresh(self, cursor: Cursor, model: Model, full_refresh: bool) -> str:
        """Returns BUILT, UNCHANGED, APPENDED or `FROM <date>`. The table is old or new, never half written."""
        with transaction(cursor):
            if model.kind == "appended":
                return self._append(cursor, model)
            signature, is_new, changed_from = self._work_due(cursor, model)
            if is_new or full_refresh:
                self._create(cursor, model)
                outcome, changed_from = BUILT, BEGINNING_OF_TIME
            elif not changed_from:
                return UNCHANGED
            else:
                if model.kind == "compared_by_date":
                    changed_from = self._compare(cursor, model, changed_from)
                elif model.kind != VIEW_KIND:
                    self._recompute(cursor, model, _unless_all(model, changed_from))
                outcome = f"FROM {changed_from}" if changed_from else UNCHANGED
            if changed_from and model.meta.get("findings"):
                self.log.file_findings(cursor, model.name, model.relation)
            self.log.record(cursor, model.name, changed_from, signature)
            return outcome

    def dry_run(self, cursor: Cursor, model: Model) -> str:
        """For `dbt build --empty`: checks the code, leaves a stored table alone and makes a missing one."""
        with transaction(cursor):
            # A Python model cannot run without its parameters, so seeds keep their rows.
            nothing = {
                each.relation: f"(from {each.relation} limit 0)"
                for each in model.inputs
                if each.kind != "seed"
            }
            query = f"select * from ({_query(cursor, model, nothing)}\n) limit 0"
            if self.storage.visit(cursor, model):
                cursor.execute(query)
                return UNCHANGED
            self.storage.create(cursor, model, model.portable_code if model.kind == VIEW_KIND else query)
            if model.kind != "appended":
                self.log.record(cursor, model.name, BEGINNING_OF_TIME, "empty")
            return BUILT

    def _work_due(self, cursor: Cursor, model: Model) -> tuple[str, bool, date | None]:
        """The model's signature, whether it starts from nothing, and the date from which its parents changed.

        The signature covers its code (and so the settings in it), its descriptions, the version, the UDFs'
        code and the content of parents that have no log, such as seeds.
        """
        is_compared = model.kind == "compared_by_date"
        logged, has_unlogged_source = [], False
        contents: list[int] = []
        for parent in model.parents:
            if parent.holds_findings and not is_compared:
                # A parent only so that it is built with this model.
                continue
            if parent.kind in LOGGED_KINDS or parent.is_raw_table:
                logged.append(parent.name)
            elif parent.kind == "source" and is_compared:
                has_unlogged_source = True
            else:
                contents += first_row(cursor, f"select sum(hash(content)) from {parent.relation} as content")
        definition = [
            model.portable_code,
            model.comments,
            model.contract,
            model.meta,
            self.code_version,
            contents,
        ]
        signature = hashlib.sha256(json.dumps(definition, sort_keys=True).encode()).hexdigest()[:32]

        rewind = model.meta.get("rewind", "changed_from")
        last_signature, changed_from = self.log.since_last_run(cursor, model.name, logged, rewind)
        stored = self.storage.visit(cursor, model)
        if stored and not last_signature:
            raise UserError(
                f"The database has a {stored} {model.alias} that factormart did not make. "
                "Rename it, or build into another file."
            )
        is_new = not stored or signature != last_signature
        if not is_new and changed_from and changed_from <= BEGINNING_OF_TIME:
            # A large table is quicker to make anew than to empty, and a rebuilt parent may have other columns.
            is_new = model.is_split or model.is_python or not _has_same_columns(cursor, model)
        return signature, is_new, BEGINNING_OF_TIME if has_unlogged_source else changed_from

    def _create(self, cursor: Cursor, model: Model) -> None:
        if model.kind == VIEW_KIND:
            self.storage.create(cursor, model, model.portable_code)
            return
        queries = self._batches(cursor, model, None)
        table = self.storage.create(cursor, model, next(queries))
        for query in queries:
            cursor.execute(f"insert into {table} {query}")
        if model.kind == "compared_by_date":
            self.log.first_difference(cursor, model.name, _digests(model, table), BEGINNING_OF_TIME)

    def _recompute(self, cursor: Cursor, model: Model, first_date: date | None) -> None:
        table = self.storage.clear(cursor, model, first_date)
        for query in self._batches(cursor, model, first_date):
            cursor.execute(f"insert into {table} by name {query}")

    def _compare(self, cursor: Cursor, model: Model, parents_changed_from: date) -> date | None:
        is_large = model.date_column and "lookback" in model.meta
        since = parents_changed_from if is_large else BEGINNING_OF_TIME
        if is_large and since == BEGINNING_OF_TIME and not (model.is_python or model.is_split):
            # Running it again for the changed dates costs less than keeping every row.
            rows = f"({model.code}\n)"
        else:
            rows = "new_rows"
            queries = self._batches(cursor, model, _unless_all(model, since))
            cursor.execute(f"create temp table {rows} as {next(queries)}")
            for query in queries:
                cursor.execute(f"insert into {rows} {query}")
        changed_from = self.log.first_difference(cursor, model.name, _digests(model, rows), since)
        if changed_from:
            first_date = _unless_all(model, changed_from)
            table = self.storage.clear(cursor, model, first_date)
            cursor.execute(f"insert into {table} by name from {rows} where {from_date(model, first_date)}")
        return changed_from

    def _append(self, cursor: Cursor, model: Model) -> str:
        if self.storage.visit(cursor, model):
            cursor.execute(
                f"insert into {self.storage.clear(cursor, model, END_OF_TIME)} by name {model.code}"
            )
        else:
            self.storage.create(cursor, model, model.code)
        return APPENDED

    def _batches(self, cursor: Cursor, model: Model, first_date: date | None) -> Iterator[str]:
        """A query for each batch. Run one before asking for the next."""
        for number, batch in enumerate(plan_batches(cursor, model, first_date, self.batch_rows)):
            query = _query(cursor, model, cut_inputs(cursor, model, batch))
            if "running_totals" in model.meta and (number or first_date):
                query = _continuing_totals(model, query)
            yield f"select * from ({query}\n) where {batch.days(model.date_column) if model.date_column else 'true'}"


def _query(cursor: Cursor, model: Model, parts: dict[str, str]) -> str:
    """The model's rows, with `parts` in place of its inputs."""
    if not model.is_python:
        code = model.code
        for relation, part in parts.items():
            code = code.replace(relation, part)
        return code
    module: dict[str, Any] = {"__name__": model.name}
    exec(compile(model.code, f"{model.name}.py", "exec"), module)

    def read(reference: str) -> Any:
        # Under --empty, dbt has wrapped the name in a query of its own.
        relation = next((each.relation for each in model.inputs if each.relation in reference), reference)
        return cursor.sql(f"select * from {parts.get(relation, relation)}")

    cursor.register("model_rows", module["model"](module["dbtObj"](read), cursor))
    return "select * from model_rows"


def _continuing_totals(model: Model, query: str) -> str:
    totals, dated = model.meta["running_totals"], model.date_column
    sums = ", ".join(f"recent.{name} + coalesce(stored.{name}, 0) as {name}" for name in totals["columns"])
    return f"""
        select recent.* replace ({sums})
        from ({query}
        ) as recent
        left join (from {model.relation} where {dated} = (select max({dated}) from {model.relation})) as stored
            using ({", ".join(totals["by"])})
    """


def _has_same_columns(cursor: Cursor, model: Model) -> bool:
    stored = cursor.execute(
        f"""
        select column_name, data_type from duckdb_columns()
        where (database_name, schema_name, table_name) = (current_database(), {text(model.schema)}, {text(model.alias)})
        order by column_index
        """
    ).fetchall()
    return stored == list(column_types(cursor, f"from ({model.code}\n)").items())


def _unless_all(model: Model, first_date: date) -> date | None:
    return first_date if model.date_column and first_date > BEGINNING_OF_TIME else None


def _digests(model: Model, rows: str) -> str:
    hashes = [
        f"""
        select {dated} as dated, hash('{dated}', {", ".join(columns)}) as row_hash
        from {rows} where {dated} < {day(END_OF_TIME)}
        """
        for dated, columns in model.meta.get("events", {}).items()
    ] or [f"select {model.date_column or 'null::date'} as dated, hash(*columns(*)) as row_hash from {rows}"]
    return f"""
        select greatest(dated, {day(BEGINNING_OF_TIME)}) as dated, sum(hash(row_hash)) as digest
        from ({" union all ".join(hashes)}) group by all
    """
