"""Writes the charts in Superset's import format."""

import io
import json
import uuid
import zipfile
from typing import Any

import yaml

from factormart.dashboard.charts import ABOVE_TABS, DATASETS, DATES, TABS, Chart, Dataset, Measure, Tab
from factormart.dashboard.targets import Target
from factormart.i18n import tr

SLUG = "factormart"
VERSION = "1.0.0"
PAGE_WIDTH = 12
LINE_ROWS, TABLE_ROWS = 500_000, 1000
COLORS = ("#1FA8C9", "#454E7C", "#5AC189", "#FF7F44")
CHARTS = [ABOVE_TABS, *(chart for tab in TABS for chart in tab.charts)]


def files(target: Target, kind: str) -> dict[str, str]:
    """`kind` is `Dashboard` for the import button, or `assets` for an import that overwrites all."""
    parts = {
        "databases/factormart.yaml": _database(target),
        **{f"datasets/{name}.yaml": _dataset(name, dataset, target) for name, dataset in DATASETS.items()},
        **{f"charts/{_number(chart)}.yaml": _chart(chart) for chart in CHARTS},
        "dashboards/factormart.yaml": _dashboard(),
        "metadata.yaml": {"type": kind},
    }
    # Through JSON, so that a shared value is written out and not as a YAML alias.
    return {
        name: yaml.safe_dump(json.loads(json.dumps(part | {"version": VERSION})), allow_unicode=True)
        for name, part in parts.items()
    }


def archive(target: Target) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as bundle:
        for name, text in files(target, "Dashboard").items():
            bundle.writestr(f"{SLUG}/{name}", text)
    return content.getvalue()


def _id(kind: str, name: str = "") -> str:
    """The same in every bundle, so that a second import replaces the first."""
    return str(uuid.uuid5(uuid.NAMESPACE_OID, f"{SLUG}/{kind}/{name}"))


def _number(chart: Chart) -> int:
    return CHARTS.index(chart) + 1


def _database(target: Target) -> dict[str, Any]:
    return {
        "uuid": _id("database"),
        "database_name": SLUG,
        "sqlalchemy_uri": target.uri,
        "expose_in_sqllab": True,
        "allow_dml": False,
        "allow_csv_upload": False,
        "extra": {},
    }


def _dataset(name: str, dataset: Dataset, target: Target) -> dict[str, Any]:
    types = {key: "DATE" if key in DATES else "VARCHAR" for key in dataset.keys.split()}
    types |= dict.fromkeys(dataset.numbers.split(), "DOUBLE PRECISION")
    return {
        "uuid": _id("dataset", name),
        "database_uuid": _id("database"),
        "table_name": f"{SLUG}_{name}",
        "schema": target.schema,
        "sql": dataset.sql,
        "main_dttm_col": next((column for column in types if column in DATES), None),
        "metrics": [],
        "columns": [
            {
                "column_name": column,
                "type": kind,
                "is_dttm": kind == "DATE",
                "groupby": True,
                "filterable": True,
            }
            for column, kind in types.items()
        ],
    }


def _metric(measure: Measure) -> dict[str, Any]:
    return {
        "expressionType": "SQL",
        "sqlExpression": measure.sql,
        "label": tr(measure.title),
        "hasCustomLabel": True,
    }


def _period_column(chart: Chart) -> str | None:
    """A finding may have no date, and the last day is no matter of choice."""
    keys = DATASETS[chart.dataset].keys.split()
    return next((key for key in keys if key in ("trade_date", "month_end") and chart is not ABOVE_TABS), None)


def _chart(chart: Chart) -> dict[str, Any]:
    kind = "table" if chart.kind == "table" else f"echarts_timeseries_{chart.kind}"
    period = {
        "clause": "WHERE",
        "expressionType": "SIMPLE",
        "operator": "TEMPORAL_RANGE",
        "comparator": "No filter",
    }
    params = {
        "viz_type": kind,
        "metrics": [_metric(measure) for measure in chart.measures],
        "adhoc_filters": [period | {"subject": _period_column(chart)}] if _period_column(chart) else [],
    }
    return {
        "uuid": _id("chart", chart.title),
        "dataset_uuid": _id("dataset", chart.dataset),
        "slice_name": tr(chart.title),
        "viz_type": kind,
        "params": params | (_table(chart) if chart.kind == "table" else _plot(chart)),
    }


def _table(chart: Chart) -> dict[str, Any]:
    keys = chart.by.split()
    common = {"row_limit": TABLE_ROWS, "table_timestamp_format": "%Y-%m-%d", "show_cell_bars": False}
    if not chart.measures:
        return common | {
            "query_mode": "raw",
            "all_columns": keys,
            "order_by_cols": [json.dumps([keys[0], False])],
        }
    forms = {tr(measure.title): {"d3NumberFormat": measure.form} for measure in chart.measures}
    order = {"timeseries_limit_metric": _metric(chart.measures[0]), "order_desc": not chart.is_lowest_first}
    return common | order | {"query_mode": "aggregate", "groupby": keys, "column_config": forms}


def _plot(chart: Chart) -> dict[str, Any]:
    axis, *series = chart.by.split()
    common = {
        "x_axis": axis,
        "groupby": series,
        "row_limit": LINE_ROWS,
        "y_axis_format": chart.measures[0].form,
        "show_legend": bool(series) or len(chart.measures) > 1,
        "legendType": "plain",
        "truncate_metric": True,
        "show_empty_columns": False,
        "rich_tooltip": True,
        "showTooltipTotal": False,
    }
    if chart.kind == "line":
        return common | {
            "time_grain_sqla": chart.grain,
            "rolling_type": "cumsum" if chart.is_cumulative else None,
            "x_axis_time_format": "%Y-%m",
            "tooltipTimeFormat": "%Y-%m-%d",
        }
    is_ranked = axis != "quantile"
    return common | {
        "xAxisForceCategorical": True,
        "x_axis_sort": tr(chart.measures[0].title) if is_ranked and len(chart.measures) == 1 else "name",
        "x_axis_sort_asc": not is_ranked,
        "xAxisLabelRotation": {"quantile": 0, "industry": 90}.get(axis, 45),
        "xAxisLabelInterval": "0",
    }


def _dashboard() -> dict[str, Any]:
    layout = _Layout()
    grid = layout.add("GRID", layout.add("ROOT", None, "ROOT_ID"), "GRID_ID")
    layout.add_rows(grid, [ABOVE_TABS])
    tabs = layout.add("TABS", grid)
    filters = [
        _filter(tr("Period"), "filter_time", "ROOT_ID", [chart for chart in CHARTS if _period_column(chart)])
    ]
    for tab in TABS:
        place = layout.add("TAB", tabs, text=tr(tab.title))
        layout.add_rows(place, tab.charts)
        filters.append(_choice(tab, place))
    return {
        "uuid": _id("dashboard"),
        "dashboard_title": SLUG,
        "slug": SLUG,
        "published": True,
        "position": {"DASHBOARD_VERSION_KEY": "v2", **layout.nodes},
        "metadata": {
            "native_filter_configuration": filters,
            "cross_filters_enabled": False,
            "label_colors": _colors(),
        },
    }


def _colors() -> dict[str, str]:
    """Superset keeps a label's first colour on every chart, and may so give two lines of one chart the same."""
    colors: dict[str, str] = {}
    for chart in CHARTS:
        if chart.kind != "table" and len(chart.measures) > 1:
            for measure, color in zip(chart.measures, COLORS, strict=False):
                colors.setdefault(tr(measure.title), color)
    return colors


def _filter(title: str, kind: str, place: str, charts: list[Chart]) -> dict[str, Any]:
    return {
        "id": f"NATIVE_FILTER-{kind}",
        "type": "NATIVE_FILTER",
        "name": title,
        "filterType": kind,
        "targets": [{}],
        "controlValues": {},
        "defaultDataMask": {"extraFormData": {}, "filterState": {}, "ownState": {}},
        "cascadeParentIds": [],
        "scope": {
            "rootPath": [place],
            "excluded": [_number(chart) for chart in CHARTS if chart not in charts],
        },
    }


def _choice(tab: Tab, place: str) -> dict[str, Any]:
    choice = tab.choice
    return _filter(tr(choice.title), "filter_select", place, [c for c in tab.charts if c.is_filtered]) | {
        "id": f"NATIVE_FILTER-{choice.dataset}",
        "targets": [{"datasetUuid": _id("dataset", choice.dataset), "column": {"name": choice.column}}],
        # 1 applies the first value. With true, Superset also hides the page until then, and at times for good.
        "requiredFirst": int(choice.is_single),
        "controlValues": {
            "multiSelect": not choice.is_single,
            "defaultToFirstItem": choice.is_single,
            "enableEmptyFilter": choice.is_single,
            # The list holds only the first thousand.
            "searchAllOptions": True,
            "sortAscending": True,
        },
    }


class _Layout:
    def __init__(self) -> None:
        self.nodes: dict[str, dict[str, Any]] = {}

    def add(self, kind: str, parent: str | None, name: str = "", **meta: object) -> str:
        name = name or f"{kind}-{len(self.nodes)}"
        parents = [*self.nodes[parent]["parents"], parent] if parent else []
        self.nodes[name] = {"id": name, "type": kind, "children": [], "parents": parents, "meta": meta}
        if parent:
            self.nodes[parent]["children"].append(name)
        return name

    def add_rows(self, parent: str, charts: list[Chart]) -> None:
        row, room = "", 0
        for chart in charts:
            if chart.width > room:
                row, room = self.add("ROW", parent, background="BACKGROUND_TRANSPARENT"), PAGE_WIDTH
            room -= chart.width
            identity = {
                "chartId": _number(chart),
                "uuid": _id("chart", chart.title),
                "sliceName": tr(chart.title),
            }
            self.add("CHART", row, "", width=chart.width, height=chart.height, **identity)
