"""What is said of a source that is no table, and of columns that are not read."""

import difflib
from collections.abc import Iterator
from dataclasses import dataclass

from factormart.errors import UserError
from factormart.ingest.findings import Finding, shown
from factormart.ingest.mapping.built_in import Candidates
from factormart.ingest.mapping.entries import Entry
from factormart.ingest.mapping.targets import STANDARD
from factormart.ingest.matching import Match, matched
from factormart.ingest.naming import OWN, UNNAMED, named_tables, signature_size
from factormart.ingest.proofs.files import objection
from factormart.ingest.schema import Kind, Table, fold
from factormart.ingest.sources.base import Source
from factormart.ingest.units import split_unit, unit_in_title

UNREAD = "Not read. `factormart check` prints a mapping for it to fill in."


@dataclass(frozen=True)
class Miss:
    """A source that is no table. `refusal` is raised if its folder turns out to hold `table`."""

    finding: Finding
    table: Table | None = None
    refusal: str = ""


class Unplaced(UserError):
    """A source that is plainly meant as a table, and is none."""


def missed(source: Source, candidates: Candidates, is_wide: bool) -> Miss:
    named = named_tables(source, candidates)
    if not source.header:
        is_ours = any(named.get(table) == OWN for layout, table in candidates if layout == "standard")
        if is_ours and not source.may_be_prose:
            raise UserError(
                f"{source.label} is empty: it has not even a header. Export it again or remove it."
            )
        return Miss(Finding("empty_file", f"{source.label} is empty.", "Not read."))
    columns = ", ".join(shown(name) for name in source.header[:15]) + ", ..." * (len(source.header) > 15)
    detail = f"{source.label} matches no table. It has {columns}."
    matches = [matched(source, *x) for x in candidates if not isinstance(x[1], Entry) or x[1].shape == "long"]
    belied = [m for m in matches if not m.missing and signature_size(m.table, source.header) and objection(m)]
    nearest = max(
        (match for match in matches if match.missing and not _is_loose(match, named)),
        key=lambda match: (named.get(match.table, UNNAMED), len(match.positions) - len(match.missing)),
        default=None,
    )
    if nearest is None:
        return Miss(Finding("unrecognized_file", detail, UNREAD))
    naming, name = named.get(nearest.table, UNNAMED), nearest.table.name
    missing = [_their_name(nearest, missing) for missing in nearest.missing]
    lacks = f"the column{'s' * (len(missing) > 1)} {', '.join(missing)}"
    refusal = f"{source.label} lacks {lacks}, which the table {name} needs. It has {columns}."
    advice = ""
    if found := [c.name for c in nearest.table.columns if c.from_file_name and c.name in nearest.missing]:
        advice = f" If all its rows have one {found[0]}, that may stand in the file's name."
    is_mostly_there = len(nearest.positions) >= max(2, len(missing))
    # Anyone may call a file income.csv. It is the vendor's only if it has the vendor's code column.
    has_code = any(nearest.table.column(x).kind is Kind.STOCK_ID for x in nearest.positions)
    is_meant = nearest.layout == "standard" or (has_code and not isinstance(nearest.table, Entry))
    if is_meant and not source.may_be_prose and (naming == OWN or (naming and is_mostly_there)):
        raise Unplaced(refusal + advice)
    if belied:
        detail += f" Its header is like that of {belied[0].table.name}, but {objection(belied[0])}."
    elif is_wide:
        detail += " It is a wide table, and its name is that of no field, as close.csv would be."
    elif naming or is_mostly_there:
        detail += f" As {name} it would need {lacks}.{advice * is_mostly_there}"
    finding = Finding("unrecognized_file", detail, UNREAD)
    # Among a table's files, one as wide as a table has lost its header. A narrower one is a note.
    is_in_its_folder = any(fold(folder) in nearest.table.spellings for folder in source.folders)
    is_suspect = is_in_its_folder and len(source.header) > 2 and not source.may_be_prose
    return Miss(finding, nearest.table, refusal + advice) if is_suspect else Miss(finding)


def _is_loose(match: Match, named: dict[Table, int]) -> bool:
    """A mapping reads so many common names that only its own name or headers make it a likely meaning."""
    table = match.table
    if not isinstance(table, Entry):
        return False
    if table.origin.is_fallback:
        return bool(table.aliases)
    return table not in named and not signature_size(table, match.source.header)


def _their_name(match: Match, missing: str) -> str:
    if not isinstance(match.table, Entry) or match.table.origin.is_fallback:
        return missing
    name = missing.partition(" or ")[0]
    return next(iter(match.table.recipes[name].headers), name)


def unread_unit(match: Match) -> Finding | None:
    """A title's unit is that of a wide table's cells. In any other, it could be that of any column."""
    unit = unit_in_title(match.source.titles) if match.source.shape == "long" else None
    if not unit or (isinstance(match.table, Entry) and match.table.settled):
        return None
    if any(split_unit(header)[1] for header in match.headers.values()):
        return None
    detail = f"The title of {match.source.label} gives the unit {unit}, but not for which columns."
    action = "It was not applied. Give it with units in factormart.yml."
    return Finding("wrong_units", detail, action, match.table.name)


def near_misses(match: Match) -> Iterator[Finding]:
    """Columns that were not read but look meant: `revenue` for `revenue_ytd`. Vendors' extras are normal."""
    table = match.table
    is_everyday = isinstance(table, Entry) and table.origin.is_fallback and not table.holds_prices
    if not (match.layout == "standard" or (is_everyday and match.source.shape == "long")):
        return
    absent = {fold(c.name): c.name for c in STANDARD[table.name].columns if c.name not in match.given}
    for position, header in enumerate(match.source.header):
        if position in match.positions.values() or not (folded := fold(header)):
            continue
        meant = [name for name in absent if name in (folded + "ytd", folded + "qtr")]
        if meant := meant or difflib.get_close_matches(folded, absent, n=1, cutoff=0.8):
            yield Finding(
                "unread_column",
                f"{match.source.label} has a column {shown(header)}, which {match.table.name} does not have.",
                f"Not read. If it is {' or '.join(absent[name] for name in meant)}, give it that name.",
                match.table.name,
            )
