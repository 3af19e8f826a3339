"""Reads the styles from the seeds, and refuses a row that would change a style in silence."""

import csv
import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

Row = dict[str, Any]

ALWAYS = "cne5"
# The row of styles.csv for any other factor that `extra_styles` names.
ANY_OTHER = "*"
LISTS = ("fill_from", "orthogonal_to_2013", "orthogonal_to_2012")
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
    chosen = {}
    for asked in (ALWAYS, *extra_styles):
        named = {
            name: row
            for name, row in known.items()
            if asked in (name, row["style_set"]) and name != ANY_OTHER
        }
        chosen |= named or {asked: known[ANY_OTHER] | {"name": asked, "weights": {asked.lower(): 1}}}
    for name, style in chosen.items():
        for other in (*(other for column in LISTS for other in style[column]), style["cube_of"]):
            if other and (other not in chosen or other == name):
                raise SeedError(f"seeds/styles.csv, row {name}: {other} is not another style of this model.")
        if any(chosen[other]["fill_from"] for other in style["fill_from"]):
            raise SeedError(
                f"seeds/styles.csv, row {name}: fill_from takes only styles that are never filled in."
            )
    return list(chosen.values())


def _style(row: Row) -> Row:
    if any(row[flag].lower() not in ("true", "false") for flag in FLAGS):
        raise SeedError(f"seeds/styles.csv, row {row['style']}: {' and '.join(FLAGS)} take true or false.")
    typed = {name: row[name].split() for name in LISTS} | {
        name: row[name].lower() == "true" for name in FLAGS
    }
    return row | typed | {"name": row["style"], "weights": {}}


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
