"""A plan is what dbt compiled for one build. The next build with the same recipe runs it without dbt.

Without one, a build of 60 stocks takes 12 s and not 5. Compiled SQL depends on the project's files and the
settings, which are in the plan's name, and on the answers to the queries that its Jinja ran. A plan holds
those queries too, and a build that gets another answer to any of them leaves the work to dbt. A data test is
such a query, whose answer was that nothing failed.
"""

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import duckdb

from factormart.engine.refresh.model import Model
from factormart.engine.user_cache import cache_folder, keep
from factormart.ingest import Landing

FAILED = "failed"


@dataclass
class Query:
    sql: str
    # None for a statement that is run for its effect.
    answer: str | None = None


@dataclass
class Step:
    """A model, a seed or a test. `after` has the ids of the steps that it waits for."""

    name: str = ""
    after: list[str] = field(default_factory=list)
    queries: list[Query] = field(default_factory=list)
    model: Model | None = None
    is_seed: bool = False


@dataclass
class Plan:
    """`closing` is what the hooks ran after the last step. A self-contained plan builds all that it reads."""

    steps: dict[str, Step] = field(default_factory=dict)
    closing: list[Query] = field(default_factory=list)
    schemas: list[str] = field(default_factory=list)
    is_self_contained: bool = False

    @property
    def models(self) -> list[Model]:
        return [step.model for step in self.steps.values() if step.model]


def answer_of(rows: list[Any]) -> str:
    return hashlib.sha256(repr(rows).encode()).hexdigest()[:32]


class Plans:
    """The kept plans of one recipe: one for each set of input columns, which decide what is staged."""

    def __init__(self, recipe: str) -> None:
        engine = [path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py"))]
        self._prefix = answer_of([recipe, version("dbt-core"), version("dbt-duckdb"), engine])

    def exist(self) -> bool:
        return any(cache_folder("plans").glob(f"{self._prefix}-*"))

    def load(self, landing: Landing) -> Plan | None:
        with suppress(OSError, ValueError):
            path = self._path(landing)
            kept = json.loads(path.read_bytes())
            path.touch()
            steps = {key: _step(fields) for key, fields in kept["steps"].items()}
            return Plan(**kept | {"steps": steps, "closing": [Query(**query) for query in kept["closing"]]})
        return None

    def keep(self, landing: Landing, plan: Plan) -> None:
        keep(self._path(landing), json.dumps(asdict(plan)).encode())

    def _path(self, landing: Landing) -> Path:
        with duckdb.connect() as connection:
            connection.execute("attach ':memory:' as factormart_raw")
            connection.execute(";\n".join(sql for sql in landing.statements if " factormart_raw.meta" in sql))
            columns = connection.execute("from factormart_raw.meta.given_columns order by all").fetchall()
        return cache_folder("plans") / f"{self._prefix}-{answer_of(columns)}.json"


def _step(fields: dict[str, Any]) -> Step:
    model = fields["model"] and Model.from_json(fields["model"])
    return Step(**fields | {"queries": [Query(**query) for query in fields["queries"]], "model": model})
