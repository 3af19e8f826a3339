"""Prints as JSON what a program can rely on in whichever factormart is imported."""

import contextlib
import dataclasses
import inspect
import io
import json
import re

import jinja2

from factormart import cli, risk_model, settings
from factormart.ingest.layouts import LAYOUTS
from factormart.ingest.reader import candidates
from factormart.ingest.schema import fold
from factormart.paths import project_directory

COMMANDS = ["build", "check", "demo-data", "publish", "report"]


def flags(command):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        cli.main([command, "--help"])
    choices = re.findall(r"(--[\w-]+) \{([\w,]+)\}", text.getvalue())
    named = re.findall(r"^  (?:-\w, )?(--[\w-]+)", text.getvalue(), re.MULTILINE)
    return named + [f"{flag}={value}" for flag, values in choices for value in values.split(",")]


def macros(project):
    """Each documented macro's parameters in order, as [name, default]."""
    manual = "".join(path.read_text(encoding="utf-8") for path in (project / "docs").rglob("*.md"))
    found = {}
    for path in (project / "macros").rglob("*.sql"):
        for name, header in re.findall(
            r"\{%-? macro (\w+)(\(.*?\)) -?%\}", path.read_text("utf-8"), re.DOTALL
        ):
            if f"factormart.{name}(" in manual:
                macro = jinja2.Environment().parse(f"{{% macro m{header} %}}{{% endmacro %}}").body[0]
                defaults = [None] * (len(macro.args) - len(macro.defaults)) + list(map(repr, macro.defaults))
                found[name] = [
                    [given.name, default] for given, default in zip(macro.args, defaults, strict=True)
                ]
    return found


def functions():
    parameters = inspect.signature(risk_model.load_risk_model).parameters.values()
    return {
        "load_risk_model": [
            [one.name, None if one.default is one.empty else repr(one.default)] for one in parameters
        ],
        "RiskModel": [
            [field.name, None if field.default is dataclasses.MISSING else "given"]
            for field in dataclasses.fields(risk_model.RiskModel)
        ],
    }


def input_columns():
    """A per-stock form's columns are known to users by their headers alone."""
    for layout, table in candidates(None):
        for column in table.columns:
            if layout == "stock_files":
                yield from (f"{table.name}.{fold(header)}" for header in column.aliases)
            else:
                yield f"{layout}.{table.name}.{column.name}"
                yield from (f"{layout}.{header}" for header in column.spellings)


def interface():
    project = project_directory()
    return {
        "flags": [f"{command} {flag}" for command in COMMANDS for flag in flags(command)],
        "settings": [f"{name}={value}" for name, value in settings.defaults(project).items()],
        "choices": [
            f"{name}={value}"
            for name, values in ({"source_layout": LAYOUTS} | settings.CHOICES).items()
            for value in values
        ],
        "input_columns": list(input_columns()),
        "signatures": macros(project) | functions(),
    }


if __name__ == "__main__":
    print(json.dumps(interface()))
