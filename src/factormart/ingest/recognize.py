"""Decides which table a source is: by the user's mapping, else by its name and header, else as a wide table."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isnan

from factormart.errors import UserError
from factormart.ingest import wide
from factormart.ingest.findings import Finding, shown
from factormart.ingest.mapping.built_in import Candidates
from factormart.ingest.mapping.entries import TESTED, Entry, fed_column
from factormart.ingest.mapping.form import Mapping, Rule, amended
from factormart.ingest.matching import Match, matched
from factormart.ingest.misses import Miss, missed
from factormart.ingest.naming import OWN, UNNAMED, named_tables, signature_size
from factormart.ingest.proofs import files as proofs
from factormart.ingest.schema import fold
from factormart.ingest.sources.base import Source
from factormart.ingest.sources.stacked import stack
from factormart.ingest.units import split_unit

# Each set of columns gives one thing. A layout that finds none of a set looks for it under its everyday names.
_SIZES = ({"total_shares", "market_cap"}, {"float_shares", "float_market_cap"}, {"volume"})
_NEEDS = ({"prev_close", "adj_factor", "adj_close"}, {"announced_on"}, {"valid_from"}, *_SIZES)


class Recognizer:
    def __init__(self, candidates: Candidates, mapping: Mapping) -> None:
        self.mapping = mapping
        self.used: set[str] = set()
        self._own: Candidates = [(mapping.origin.layout, entry) for entry in mapping.entries]
        self._candidates = candidates
        self._vendors: Candidates = [x for x in candidates if not _is_fallback(x[1])]
        self._fallbacks: Candidates = [x for x in candidates if _is_fallback(x[1])]
        self._amended: dict[object, Entry] = {}

    def recognize(self, source: Source) -> list[Match] | Miss:
        """A source may feed several tables of one layout."""
        rules = [
            rule
            for rule in self.mapping.rules
            if (rule.covers(*source.place) if source.place else rule.covers_table(source.names[0]))
        ]
        self.used.update(rule.place for rule in rules)
        stated = [self._as_stated(source, rule, rule.entry) for rule in rules if rule.entry and source.header]
        found = stated or self._found(source)
        if isinstance(found, Miss):
            if lacking := next((rule for rule in rules if rule.form.get("columns") and not rule.entry), None):
                raise UserError(f"{lacking.place}: give the table that {source.label} feeds.")
            return found
        for rule in rules:
            found = found if rule.entry else [self._amend(match, rule) for match in found]
        for match in found:
            _refuse_repeated_headers(match)
        return [_completed(match) for match in found]

    def _found(self, source: Source) -> list[Match] | Miss:
        for candidates in (self._own, self._vendors, self._fallbacks):
            if found := _best(source, candidates):
                if candidates is self._vendors and not isinstance(found, Miss):
                    return [*map(self._with_everyday_names, found)]
                return found
        is_wide = False
        for long in wide.reshaped(source):
            is_wide = True
            if found := _best(long, self._own) or _best(long, self._candidates):
                return found
        return missed(source, self._candidates, is_wide)

    def _with_everyday_names(self, match: Match) -> Match:
        """Users add columns to a vendor's file, such as 复权因子 or 总股本, and mix names in their own."""
        table, source = match.table, match.source
        fallbacks = (x for x in self._fallbacks if x[1].name == table.name)
        if not (isinstance(table, Entry) or match.layout == "standard") or not (
            fallback := next(fallbacks, None)
        ):
            return match
        everyday = matched(source, *fallback)
        # Where a layout's factor says that its closes are adjusted, another's factor does not.
        needs = _NEEDS[1:] if isinstance(table, Entry) and table.is_volume_adjusted else _NEEDS
        lacking = {name for names in needs if match.given.isdisjoint(names) for name in names}
        taken = set(match.positions.values())
        added = {
            fed_column(name): split_unit(source.header[at])[0]
            for name, at in reversed(everyday.positions.items())
            if fed_column(name) in lacking and at not in taken
        }
        if not added:
            return match
        if not isinstance(table, Entry):
            # The standard layout ignores other columns, and may have its sizes from `shares`, in sure units.
            is_wrong_without = bool(set(added).difference(*_SIZES))
            reads_all = taken <= set(everyday.positions.values()) and not everyday.missing
            return everyday if is_wrong_without and reads_all else match
        if (key := (table, *added.items())) not in self._amended:
            self._amended[key] = amended(
                table.form, Rule(source.label, {"columns": added}, None, None), table.origin
            )
        return matched(source, match.layout, self._amended[key])

    def _as_stated(self, source: Source, rule: Rule, entry: Entry) -> Match:
        shapes = (
            [source]
            if entry.shape == "long"
            else [x for x in wide.reshaped(source) if x.shape == entry.shape]
        )
        if not shapes:
            raise UserError(f"{rule.place}: {source.label} has not dates one way and codes the other.")
        matches = [matched(shape, entry.origin.layout, entry) for shape in shapes]
        match = max(matches, key=lambda match: len(match.positions))
        absent = [*_absent_headers(match, entry)] if entry.shape == "long" else []
        has_values = entry.shape == "long" or len(match.positions) > 2
        if absent or match.missing or not has_values:
            header = source.header
            columns = ", ".join(map(shown, header[:15])) + ", ..." * (len(header) > 15)
            lacks = ", ".join(absent or match.missing) or f"its cells: write {wide.ANY_FIELD} as their header"
            raise UserError(f"{rule.place}: {source.label} has no column for {lacks}. It has {columns}.")
        return match

    def _amend(self, match: Match, rule: Rule) -> Match:
        table = match.table
        if rule.form.keys() <= {"files", "sheet", "database_table", "adjusted"}:
            return replace(
                match, is_adjusted=match.is_adjusted if rule.is_adjusted is None else rule.is_adjusted
            )
        if isinstance(table, Entry):
            form, origin = table.form, table.origin
        elif match.layout == "standard":
            form, origin = {"table": table.name}, self.mapping.origin
        else:
            raise UserError(
                f"{rule.place}: {match.source.label} is the table {table.name} of {match.layout}, whose columns "
                "and units are fixed. To read it otherwise, give its table and columns."
            )
        if (key := (table, rule.place)) not in self._amended:
            self._amended[key] = amended(form, rule, origin)
        match = matched(match.source, origin.layout, self._amended[key])
        for name, recipe in (rule.form.get("columns") or {}).items():
            if recipe and name not in match.given:
                raise UserError(
                    f"{rule.place}: {match.source.label} has not the column that is named for {name}."
                )
        return match


def _is_fallback(table: object) -> bool:
    return isinstance(table, Entry) and table.origin.is_fallback


def _best(source: Source, candidates: Candidates) -> list[Match] | Miss:
    """Empty if no table fits."""
    named = named_tables(source, candidates) if source.shape == "long" else {}
    fitting = []
    for layout, table in candidates:
        naming = named.get(table, UNNAMED)
        signature = 0 if source.is_known_by_name_only else signature_size(table, source.header)
        if (naming or signature) and source.shape == (table.shape if isinstance(table, Entry) else "long"):
            match = matched(source, layout, table)
            if not match.missing and (naming == OWN or not proofs.objection(match)):
                fitting.append((match, naming, signature))
    # A name outranks a header, unless the header is plainly another layout's: quantclass files in prices/.
    if chosen := max(fitting, key=lambda fit: (fit[1], len(fit[0].positions), fit[2]), default=None):
        if chosen[1]:
            fitting = [
                fit
                for fit in fitting
                if fit is chosen
                or (fit[0].layout != chosen[0].layout and len(fit[0].positions) > len(chosen[0].positions))
                or (fit[0].layout == chosen[0].layout and fit[1] and isinstance(fit[0].table, Entry))
            ]
        elif OWN in named.values():
            # prices.csv that lacks its close is not some other table of the same layout.
            layouts = {layout for layout, table in candidates if named.get(table) == OWN}
            fitting = [fit for fit in fitting if fit[0].layout not in layouts or fit[0].table.holds_prices]
    ranks = [(len(match.positions), signature) for match, _, signature in fitting]
    winners = [fit[0] for fit, rank in zip(fitting, ranks, strict=True) if rank == max(ranks)]
    if mapped := [match.table for match in winners if isinstance(match.table, Entry)]:
        first = min(mapped, key=lambda entry: entry.origin.precedence)
        return [match for match, _, _ in fitting if _is_sibling(match, first)]
    if len(winners) > 1:
        detail = f"{source.label} could be the table {' or '.join(match.table.name for match in winners)}."
        return Miss(Finding("unrecognized_file", detail, "Not read. Name the file after its table."))
    return winners


def _is_sibling(match: Match, entry: Entry) -> bool:
    """Sources of one mapping that are recognized alike all read the file."""
    table = match.table
    if not isinstance(table, Entry) or not (entry.aliases or entry.signatures):
        return table is entry
    return (table.origin, table.aliases, table.signatures) == (entry.origin, entry.aliases, entry.signatures)


def _absent_headers(match: Match, entry: Entry) -> Iterator[str]:
    """Those that the user's mapping names. A built-in layout may do without them, but here it is a slip."""
    for name, recipe in entry.recipes.items():
        wanted = recipe.headers + recipe.plus
        is_there = name in match.given and (name in match.positions or name not in match.constants)
        if (entry.form.get("columns") or {}).get(name) and wanted and not is_there:
            yield f"{name} ({' or '.join(map(shown, wanted))})"
    for column in entry.columns:
        if column.name.startswith(TESTED) and column.name not in match.positions:
            yield f"the test of {shown(column.name.removeprefix(TESTED))}"


def _completed(match: Match) -> Match:
    if match.table.name == "holdings" and not isinstance(match.table, Entry):
        return proofs.with_held_shares(match)
    is_long = match.source.shape != "long" or {"signal", "value"} <= match.positions.keys()
    is_one = isinstance(match.table, Entry) and "value" in (match.table.form.get("columns") or {})
    return (
        _with_signals_stacked(match) if match.table.name == "signals" and not (is_long or is_one) else match
    )


def _with_signals_stacked(match: Match) -> Match:
    """Every other column is a signal, unless it holds only text."""
    source = match.source
    keys = {name: at for name, at in match.positions.items() if name not in ("signal", "value")}
    others = [
        at
        for at, name in enumerate(source.header)
        if at not in keys.values() and not wide.UNNAMED.fullmatch(name)
    ]
    cells = wide.first_rows(source, others) if others else {}
    signals = [at for at in others if not _are_words(cells[at])]
    if not signals:
        raise UserError(f"{source.label} has no column of numbers to be a signal.")
    labels = [source.header[at] for at in signals]
    header = (*(source.header[at] for at in keys.values()), "signal", "value")
    long = stack(source, header, "long", kept=[*keys.values()], labels=labels, stacked=[signals])
    positions = {name: at for at, name in enumerate((*keys, "signal", "value"))}
    constants = {name: value for name, value in match.constants.items() if name not in positions}
    return replace(match, source=long, positions=positions, constants=constants)


def _are_words(cells: Sequence[str]) -> bool:
    return any(cells) and all(isnan(proofs.number(cell)) and cell not in ("True", "False") for cell in cells)


def _refuse_repeated_headers(match: Match) -> None:
    folded = [fold(name) for name in match.source.header]
    for position in match.positions.values():
        if folded[position] and folded.count(folded[position]) > 1:
            name = match.source.header[position]
            raise UserError(f"{match.source.label} has two columns named {shown(name)}. Remove one.")
