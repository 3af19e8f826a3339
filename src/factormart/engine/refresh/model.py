"""What a materialization needs to know of a model, taken from dbt's node."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

Node = Mapping[str, Any]
VIEW_KIND = "portable_view"


@dataclass(frozen=True)
class Input:
    """A table, view, seed or source. A source's name is `layout.table`."""

    name: str
    relation: str
    kind: str
    date_column: str = "trade_date"
    holds_findings: bool = False

    @classmethod
    def of(cls, node: Node) -> "Input":
        meta = node["config"].get("meta") or {}
        is_source = node["resource_type"] == "source"
        return cls(
            f"{node['source_name']}.{node['name']}" if is_source else node["name"],
            node["relation_name"],
            "source" if is_source else node["config"]["materialized"],
            meta.get("date_column", "trade_date"),
            bool(meta.get("findings")),
        )

    @property
    def is_raw_table(self) -> bool:
        """The reader keeps digests of these."""
        return self.relation.startswith('"factormart_raw".') and not self.name.startswith("meta.")


@dataclass(frozen=True)
class Model:
    """
    inputs    what its code reads, also through ephemeral models.
    parents   the stored tables behind the inputs, also through our own views.
    comments  by column, and under "" the table's.
    contract  the columns that it must have, with their types.
    """

    name: str
    schema: str
    alias: str
    relation: str
    kind: str
    is_python: bool
    is_mart: bool
    code: str
    meta: dict[str, Any]
    comments: dict[str, str]
    contract: dict[str, str]
    inputs: list[Input]
    parents: list[Input]
    calendar: str
    securities: str

    @classmethod
    def of(cls, node: Node, code: str, graph: Node) -> "Model":
        config, columns = node["config"], node["columns"]
        comments = {"": node["description"]} | {
            name: column["description"] for name, column in columns.items()
        }
        types = {name: column.get("data_type") or "" for name, column in columns.items()}
        return cls(
            name=node["name"],
            schema=node["schema"],
            alias=node["alias"],
            relation=node["relation_name"],
            kind=config["materialized"],
            is_python=node["language"] == "python",
            is_mart="marts" in node["fqn"],
            code=code,
            meta=dict(config["meta"]),
            comments=comments if config["persist_docs"].get("relation") else {},
            contract=types if config["contract"]["enforced"] else {},
            inputs=list(dict.fromkeys(_above(node, graph, code, ("ephemeral",)))),
            parents=list(dict.fromkeys(_above(node, graph, code, ("ephemeral", VIEW_KIND)))),
            calendar=graph["nodes"]["model.factormart.int_calendar"]["relation_name"],
            securities=graph["nodes"]["model.factormart.int_securities"]["relation_name"],
        )

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Model":
        return cls(**fields | {key: [Input(**each) for each in fields[key]] for key in ("inputs", "parents")})

    @property
    def date_column(self) -> str | None:
        return self.meta.get("date_column")

    @property
    def is_split(self) -> bool:
        return "split_by" in self.meta

    @property
    def portable_code(self) -> str:
        """Without the database's name, which changes when the file is renamed or attached."""
        database, _, _ = self.relation.partition('"."')
        return self.code.replace(f'{database}"."', '"')


def _above(node: Node, graph: Node, code: str | None, see_through: tuple[str, ...]) -> Iterator[Input]:
    """`code` is what `node` was compiled into, if that is known."""
    for unique_id in node["depends_on"]["nodes"]:
        parent = graph["nodes"].get(unique_id) or graph["sources"][unique_id]
        kind = parent["config"].get("materialized")
        if kind not in see_through:
            yield Input.of(parent)
        elif kind != "ephemeral":
            yield from _above(parent, graph, None, see_through)
        # dbt's graph has every vendor's connector, but only those whose tables were given are compiled in.
        elif code is None or f"__dbt__cte__{parent['alias']}" in code:
            yield from _above(parent, graph, code, see_through)
