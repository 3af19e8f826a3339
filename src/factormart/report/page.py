"""Puts the sections, the chart library and our own scripts into one page."""

from importlib import resources

import jinja2

from factormart import __version__
from factormart.marts import is_synthetic
from factormart.report.blocks import shown
from factormart.report.reader import Reader
from factormart.report.sections import alphas, data, factors, model, overview, portfolios, stocks

SECTIONS = (factors, portfolios, stocks, alphas, model, data)


def render(reader: Reader) -> str:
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
    return environment.from_string(_asset("page.html")).render(
        version=__version__,
        is_synthetic=is_synthetic(reader.connection),
        overview=overview.read(reader),
        sections=[module.section(reader) for module in SECTIONS],
        style=_asset("page.css"),
        library=(resources.files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8"),
        scripts=[_asset(name) for name in ("charts.js", "search.js", "page.js")],
    )


def _asset(name: str) -> str:
    return (resources.files("factormart.report") / "assets" / name).read_text(encoding="utf-8")
