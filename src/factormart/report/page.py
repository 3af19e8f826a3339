"""Puts the sections, the chart library and our own scripts into one page."""

import os
import re
from collections.abc import Sequence
from importlib import resources
from pathlib import Path

import jinja2

from factormart import __version__
from factormart.i18n import language, tr
from factormart.marts import is_synthetic
from factormart.report.blocks import Section, shown
from factormart.report.reader import Reader
from factormart.report.sections import alphas, data, factors, model, overview, portfolios, stocks

SECTIONS = (factors, portfolios, stocks, alphas, model, data)
SCRIPT_MESSAGE = re.compile(r'\btr\("([^"]+)"')


def render(reader: Reader) -> str:
    sections = [module.section(reader) for module in SECTIONS]
    return lay_out(tr("Factor report"), overview.read(reader), sections, is_synthetic(reader.connection))


def lay_out(title: str, top: overview.Overview, sections: Sequence[Section], is_synthetic: bool) -> str:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["shown"] = shown
    # `tojson` writes <, > and & as escapes, so that no name can end its script element.
    environment.policies["json.dumps_kwargs"] = {
        "ensure_ascii": False,
        "separators": (",", ":"),
        "allow_nan": False,
    }
    scripts = [_asset(name) for name in ("charts.js", "search.js", "page.js")]
    return environment.from_string(_asset("page.html"), {"tr": tr}).render(
        language=language(),
        texts={message: tr(message) for message in SCRIPT_MESSAGE.findall("".join(scripts))},
        version=__version__,
        title=title,
        is_synthetic=is_synthetic,
        overview=top,
        sections=sections,
        style=_asset("page.css"),
        library=(resources.files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8"),
        scripts=scripts,
    )


def write_whole(out: Path, text: str) -> None:
    """Whoever opens the file meanwhile gets the last version, not half of this one."""
    out.parent.mkdir(parents=True, exist_ok=True)
    draft = out.with_name(f".{out.name}.{os.getpid()}")
    try:
        draft.write_bytes(text.encode("utf-8"))
        draft.replace(out)
    finally:
        draft.unlink(missing_ok=True)


def _asset(name: str) -> str:
    return (resources.files("factormart.report") / "assets" / name).read_text(encoding="utf-8")
