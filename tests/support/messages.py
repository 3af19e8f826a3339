"""Finds what the catalogue must hold: the marked messages, and the kinds of finding."""

import ast
import re

import jinja2
from babel.messages.extract import extract_from_dir
from jinja2 import nodes

from support.warehouse import REPOSITORY

METHODS = [("**/assets/*.js", "javascript"), ("**.html", "jinja2.ext:babel_extract")]
CODE = re.compile(r"[a-z]+(_[a-z0-9]+)+")


def messages(root=REPOSITORY):
    """Each with the file that first has it."""
    found = {}
    # Babel's own reader of Python misses a call inside an f-string.
    for path in sorted(root.glob("src/**/*.py")):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("tr", "mark"):
                assert not isinstance(call.args[0], ast.JoinedStr), (
                    f"{path}:{call.lineno} translates an f-string"
                )
                if isinstance(call.args[0], ast.Constant):
                    found.setdefault(
                        call.args[0].value, path.relative_to(root / "src" / "factormart").as_posix()
                    )
    keywords, options = {"tr": None, "mark": None}, {"**.html": {"silent": "false"}}
    for path, _, message, *_ in extract_from_dir(root / "src" / "factormart", METHODS, options, keywords):
        found.setdefault(message, path)
    return found


def issues(root=REPOSITORY):
    """The codes that the manual lists, and those that the source gives to a finding by name."""
    found = set()
    for path in root.glob("docs/**/*.md"):
        for rows in re.findall(
            r"^\| Issue \|.*\n((?:\|.*\n)+)", path.read_text(encoding="utf-8"), re.MULTILINE
        ):
            found |= {code for row in rows.splitlines() for code in re.findall(r"`(\w+)`", row.split("|")[1])}
    for path in [*root.glob("models/**/*.sql"), *root.glob("macros/**/*.sql")]:
        if "finding(" in (text := path.read_text(encoding="utf-8")):
            found |= set(_in_sql(text))
    for path in root.glob("src/**/*.py"):
        found |= set(re.findall(r'\bFinding\(\s*"(\w+)"', path.read_text(encoding="utf-8")))
    for path in root.glob("src/**/layouts/*.yml"):
        found |= set(re.findall(r"warning: (?:&\w+ )?\[(\w+),", path.read_text(encoding="utf-8")))
    return {code for code in found if CODE.fullmatch(code)}


def _in_sql(text):
    template = jinja2.Environment(extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"]).parse(text)
    for call in template.find_all(nodes.Call):
        name = getattr(call.node, "attr", "")
        if name.endswith("finding") and len(call.args) > 1:
            # All but one take the table first.
            yield getattr(call.args[name != "list_finding"], "value", "")
    for loop in template.find_all(nodes.For):
        if getattr(_first(loop.target), "name", "") == "issue" and isinstance(loop.iter, nodes.List):
            yield from (getattr(_first(item), "value", "") for item in loop.iter.items)


def _first(node):
    return node.items[0] if isinstance(node, nodes.Tuple) else node
