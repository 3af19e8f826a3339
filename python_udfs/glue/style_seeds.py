"""Reads the styles from the seeds, and refuses a row that would change a style in silence."""

import csv
import json
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

Row = dict[str, Any]

ALWAYS = "cne5"
# The row of styles.csv for any other factor that `extra_styles` names.
ANY_OTHER = "*"
LISTS = ("fill_from", "orthogonal_to_2013", "orthogonal_to_2012")
CATALOGUES = ("factor_definitions", "own_factor_definitions")
RESERVED = (
    *(
        "security_id",
        "trade_date",
        "industry",
        "market_cap",
        "weight_cap",
        "is_trading",
        "in_universe",
        "name",
    ),
    *("country", "specific", "risk_free", "unmodelled"),
)
FLAGS = ("clip_descriptors", "clip_residual")


class SeedError(ValueError):
    pass


def read_styles(request: str) -> str:
    """JSON in, with the seeds' `files` and the `extra_styles`. JSON out, with the `styles` or an `error`."""
    try:
        return json.dumps({"styles": chosen_styles(**json.loads(request))})
    except SeedError as error:
        return json.dumps({"error": str(error)})


def chosen_styles(files: Mapping[str, str], extra_styles: Sequence[str]) -> list[Row]:
    known = {row["style"]: _style(row) for row in _rows(files["styles"])}
    _add_weights(known, _rows(files["descriptor_weights"]))
    catalogue = {row["factor"]: row for seed in CATALOGUES if seed in files for row in _rows(files[seed])}
    any_other, chosen = known.pop(ANY_OTHER), dict[str, Row]()
    for asked in (ALWAYS, *extra_styles):
        listed = {name: row for name, row in known.items() if asked in (name, row["style_set"])}
        chosen |= listed or {asked: any_other | _factor(asked, catalogue.get(asked))}
    _check_names(list(chosen))
    for name, style in chosen.items():
        for other in (*(other for column in LISTS for other in style[column]), style["cube_of"]):
            if other and (other not in chosen or other == name):
                raise SeedError(f"seeds/styles.csv, row {name}: {other} is not another style of this model.")
        if any(chosen[other]["fill_from"] for other in style["fill_from"]):
            raise SeedError(
                f"seeds/styles.csv, row {name}: fill_from takes only styles that are never filled in."
            )
    return list(chosen.values())


def _factor(name: str, definition: Row | None) -> Row:
    """A factor of the catalogue as a style with one descriptor. What the seeds do not know may be a signal."""
    style = {"name": name, "is_listed": False, "weights": {f"factor {name}": 1}}
    if definition is None:
        return style | {"is_signal": True}
    if definition["table_name"] == "descriptors":
        return style | {"weights": {definition["column_name"]: 1}}
    if definition["table_name"] == "exposures":
        raise SeedError(f"Setting extra_styles names {name}, which is the style {definition['column_name']}.")
    return style | {column: definition[column] for column in ("table_name", "column_name")}


def _check_names(names: Sequence[str]) -> None:
    """Each becomes a column of `exposures`, and DuckDB ignores letter case."""
    taken = set(RESERVED)
    for name in names:
        if not re.fullmatch(r"\w+", name):
            raise SeedError(f"{name!r} cannot be a style: a name has only letters, digits and underscores.")
        if {name.lower(), f"{name.lower()}_is_filled"} & taken:
            raise SeedError(
                f"{name} cannot be a style: a factor or a column of exposures has that name already."
            )
        taken |= {name.lower(), f"{name.lower()}_is_filled"}


def _style(row: Row) -> Row:
    if any(row[flag].lower() not in ("true", "false") for flag in FLAGS):
        raise SeedError(f"seeds/styles.csv, row {row['style']}: {' and '.join(FLAGS)} take true or false.")
    typed = {name: row[name].split() for name in LISTS} | {
        name: row[name].lower() == "true" for name in FLAGS
    }
    return row | typed | {"name": row["style"], "is_listed": True, "is_signal": False, "weights": {}}


def _add_weights(styles: Mapping[str, Row], rows: Sequence[Row]) -> None:
    listed = set()
    for row in rows:
        style, descriptor, fault = row["style"], row["descriptor"].lower(), None
        try:
            weight = float(row["weight"])
        except ValueError:
            weight = math.nan
        if style not in styles or styles[style]["cube_of"]:
            fault = "the style is not one of those in styles.csv that take weights"
        elif not 0 <= weight < math.inf:
            fault = "the weight must be 0 or more"
        elif (style, descriptor) in listed:
            fault = "it is listed twice"
        if fault:
            raise SeedError(f"seeds/descriptor_weights.csv, row {','.join(row.values())}: {fault}")
        listed.add((style, descriptor))
        if weight:
            styles[style]["weights"][descriptor] = weight


def _rows(path: str) -> list[Row]:
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return [{name: row[name].strip() for name in row if name} for row in csv.DictReader(file, restval="")]
