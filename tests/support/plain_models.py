"""Runs SQL models as plain selects over staged tables, without dbt, in a fraction of a build's time."""

from functools import cache
from types import SimpleNamespace

import duckdb
import jinja2
from dbt_common.clients.jinja import extract_toplevel_blocks

from factormart import settings
from support.warehouse import REPOSITORY

JINJA = jinja2.Environment(extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"])


class ReturnedError(Exception):
    """dbt's `return`."""


def _return(value):
    raise ReturnedError(value)


@cache
def _template(path, macro=None):
    text = path.read_text(encoding="utf-8")
    blocks = extract_toplevel_blocks(text, {"macro", "materialization", "test"}, False) if macro else []
    return JINJA.from_string(next((block.full_block for block in blocks if block.block_name == macro), text))


@cache
def _file_of_macro(name):
    paths = (REPOSITORY / "macros").rglob("*.sql")
    return next(path for path in paths if f"macro {name}(" in path.read_text(encoding="utf-8"))


class Macros:
    def __init__(self, context):
        self.context = context

    def __getattr__(self, name):
        def call(*arguments, **options):
            try:
                module = _template(_file_of_macro(name), name).make_module(self.context)
                return getattr(module, name)(*arguments, **options)
            except ReturnedError as returned:
                return returned.args[0]

        return call


@cache
def _compiled(name, chosen):
    """The model's SQL, and the models that it reads."""
    values, parents = settings.defaults(REPOSITORY) | dict(chosen), []
    context = {
        "ref": lambda parent: parents.append(parent) or parent,
        "var": values.get,
        "config": lambda **_: "",
        "return": _return,
        "execute": False,
        "flags": SimpleNamespace(WHICH="compile"),
    }
    context["factormart"] = Macros(context)
    for seed in (REPOSITORY / "seeds").glob(f"{name}.csv"):
        return f"select * from read_csv('{seed.as_posix()}')", []
    return _template(next((REPOSITORY / "models").rglob(f"{name}.sql"))).render(context), parents


class PlainModels:
    """`staged` holds frames by model name. A model is run when it is first needed."""

    def __init__(self, staged, **chosen):
        self.connection, self.chosen = duckdb.connect(config={"threads": 1}), tuple(chosen.items())
        self.made = set(staged)
        for name, frame in staged.items():
            self.connection.register("given", frame)
            self.connection.execute(f"create table {name} as select * from given")

    def make(self, name):
        if name not in self.made:
            sql, parents = _compiled(name, self.chosen)
            for parent in parents:
                self.make(parent)
            self.connection.execute(f"create table {name} as {sql}")
            self.made.add(name)

    def __getitem__(self, name):
        self.make(name)
        return self.connection.table(name).df()
