"""Checks settings against their defaults in dbt_project.yml."""

import csv
import difflib
import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from factormart.errors import UserError
from factormart.paths import project_directory

Settings = dict[str, Any]

CHOICES: dict[str, tuple[Any, ...]] = {
    "methodology": (2013, 2012),
    "turnover_shares": ("float", "total"),
    "weight_by": ("total", "float"),
    "cash_earnings": ("operating_cash_flow", "income_plus_depreciation"),
    "risk_horizon": ("daily", "short", "long"),
}
# Any other number must be positive.
RANGES: dict[str, tuple[float, float]] = {
    "risk_free_rate": (-0.2, 0.5),
    "rstr_lag": (0, math.inf),
    "min_listing_days": (0, math.inf),
    "max_suspension_days": (0, math.inf),
    "beta_min_observations": (3, math.inf),
    "dastd_min_observations": (2, math.inf),
    "growth_min_years": (2, math.inf),
    "min_cross_section": (2, math.inf),
    "risk_min_history": (63, math.inf),
}
AT_MOST = {
    "beta_min_observations": "beta_window",
    "dastd_min_observations": "dastd_window",
    "rstr_min_observations": "rstr_window",
    "growth_min_years": "growth_years",
}
BYTES_PER_UNIT = {"mb": 10**6, "gb": 10**9, "tb": 10**12, "mib": 2**20, "gib": 2**30, "tib": 2**40}
SMALLEST_MEMORY_LIMIT = "1GB"


def defaults(project: Path) -> Settings:
    text = (project / "dbt_project.yml").read_text(encoding="utf-8")
    return dict(yaml.load(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))["vars"])


def parse_assignments(assignments: Iterable[str]) -> Settings:
    """`NAME=VALUE` pairs as typed on the command line. Values stay text until `resolve`."""
    given = {}
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise UserError(f"--set takes NAME=VALUE, not {assignment!r}.")
        given[name.strip()] = value.strip()
    return given


def resolve(given: Mapping[str, Any], known: Settings) -> Settings:
    """Every setting, typed and checked, with its default where none is given."""
    for name in given.keys() - known.keys():
        hint = "".join(f" Did you mean {match}?" for match in difflib.get_close_matches(name, known, n=1))
        raise UserError(f"Unknown setting {name!r}.{hint}\nKnown settings: {', '.join(sorted(known))}.")
    settings = {name: _checked(name, given.get(name, default), default) for name, default in known.items()}
    for smaller, larger in AT_MOST.items():
        if settings[smaller] > settings[larger]:
            raise UserError(
                f"Setting {smaller} ({settings[smaller]}) cannot be above {larger} ({settings[larger]})."
            )
    if memory_bytes(settings["memory_limit"]) < memory_bytes(SMALLEST_MEMORY_LIMIT):
        raise UserError(f"Setting memory_limit must be at least {SMALLEST_MEMORY_LIMIT}.")
    settings["style_models"] = settings["style_models"] or _models_of(settings["extra_styles"])
    return settings


def _models_of(extra_styles: str | list[str] | None) -> str | None:
    """The analysts' models behind these styles. dbt cannot read that from the catalogue while it plans a build."""
    if not extra_styles:
        return None
    names = (
        {name.strip() for name in extra_styles.split(",")} if isinstance(extra_styles, str) else extra_styles
    )
    project = project_directory()
    with (project / "seeds" / "factor_definitions.csv").open(encoding="utf-8-sig", newline="") as file:
        models = {row["table_name"] for row in csv.DictReader(file) if row["factor"] in names}
    return ",".join(sorted(models - {"descriptors", "exposures", "alpha_factors"})) or None


def memory_bytes(limit: str) -> int:
    match = re.fullmatch(r"(\d+(?:\.\d+)?)\s*([mgt]i?b)", str(limit).strip().lower())
    if not match:
        raise UserError(f"Setting memory_limit must be a size such as 4GB or 1500MB, not {limit!r}.")
    return int(float(match[1]) * BYTES_PER_UNIT[match[2]])


def _checked(name: str, value: Any, default: Any) -> Any:
    if default is None and value in (None, ""):
        return None
    if name in CHOICES:
        return _choice(name, value, CHOICES[name])
    if isinstance(default, bool):
        return _choice(name, str(value).lower(), ("true", "false")) == "true"
    if isinstance(default, int | float):
        return _number(name, value, whole=isinstance(default, int))
    if isinstance(value, str) and re.search(r"\{[{%#]", value):
        raise UserError(f"Setting {name} cannot hold {value!r}: dbt would run it as a template.")
    return value


def _choice(name: str, value: Any, choices: tuple[Any, ...]) -> Any:
    for choice in choices:
        if str(choice) == str(value):
            return choice
    raise UserError(f"Setting {name} cannot be {value!r}. Known values: {', '.join(map(str, choices))}.")


def _number(name: str, value: Any, whole: bool) -> float:
    try:
        number = int(str(value)) if whole else float(str(value))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise UserError(f"Setting {name} must be a {'whole ' if whole else ''}number, not {value!r}.")
    if name in RANGES:
        low, high = RANGES[name]
        if not low <= number <= high:
            allowed = f"at least {low}" if high == math.inf else f"between {low} and {high}"
            raise UserError(f"Setting {name} must be {allowed}, not {value}.")
    elif number <= 0:
        raise UserError(f"Setting {name} must be positive, not {value}.")
    return number
