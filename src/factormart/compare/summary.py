"""What `factormart compare` prints."""

import duckdb
import pandas as pd

from factormart.compare import causes
from factormart.compare.agreement import MOST_PERIODS, Agreement
from factormart.compare.names import COUNTRY
from factormart.compare.vendor import Vendor
from factormart.i18n import tr
from factormart.i18n.layout import table, wrapped
from factormart.marts import is_synthetic

LISTED_NAMES = 12


def summarize(
    warehouse: duckdb.DuckDBPyConnection, vendor: Vendor, found: Agreement, styles: list[str]
) -> str:
    shown = [factor for factor in vendor.names if factor in (*styles, COUNTRY)] or list(vendor.names)
    likely = found.remarks + causes.of_styles(warehouse, found, styles)
    if not vendor.has_stocks:
        likely += causes.of_universe(warehouse, found)
    sections = [
        _heading(vendor, found, is_synthetic(warehouse)),
        _listed(tr("Noticed in the file, and corrected in the figures below:"), found.corrections),
        _by_factor(vendor, found, shown, styles),
        _by_period(found, shown),
        _stocks(warehouse, found) if vendor.has_stocks else _days(found),
        _listed(tr("Likely causes of the differences:"), likely),
        _not_compared(vendor, styles),
    ]
    return "\n\n".join(filter(None, sections))


def _number(value: float, form: str = "z.2f") -> str:
    return "-" if pd.isna(value) else format(value, form)


def _listed(title: str, lines: list[str]) -> str:
    return "\n".join([title, *(wrapped(line, 2) for line in lines)]) if lines else ""


def _heading(vendor: Vendor, found: Agreement, synthetic: bool) -> str:
    message = (
        tr("{file}: exposures, on {days:,} of our days from {first} to {last}")
        if vendor.has_stocks
        else tr("{file}: factor returns, on {days:,} of our days from {first} to {last}")
    )
    first, last = found.days[0].date(), found.days[-1].date()
    heading = message.format(file=vendor.label, days=len(found.days), first=first, last=last)
    return f"{heading}\n{tr('Our side is SYNTHETIC data, not real prices.')}" if synthetic else heading


def _by_factor(vendor: Vendor, found: Agreement, shown: list[str], styles: list[str]) -> str:
    if vendor.has_stocks:
        form, spreads = ".2f", (tr("Our spread"), tr("Their spread"), tr("Typical gap"))
    else:
        form, spreads = ".1%", (tr("Our volatility"), tr("Theirs"), tr("Tracking error"))
    rows = [(tr("Factor"), tr("Their name"), tr("Correlation"), tr("Days"), *spreads)]
    for factor, row in found.by_factor.loc[shown].fillna({"count": 0}).iterrows():
        sizes = (_number(row[column], form) for column in ("ours", "theirs", "gap"))
        rows.append(
            (factor, vendor.names[factor], _number(row["correlation"]), f"{row['count']:,.0f}", *sizes)
        )
    lines = [tr("Agreement by factor:"), table(rows, "<<>>>>>")]
    correlations = found.by_factor["correlation"].dropna()
    for group, message in (
        (correlations.filter(styles), tr("Styles: {count}, with a median correlation of {median:.2f}")),
        (
            correlations.drop([*styles, COUNTRY], errors="ignore"),
            tr("Industries: {count}, with a median correlation of {median:.2f}"),
        ),
    ):
        if len(group):
            lines.append("  " + message.format(count=len(group), median=group.median()))
    return "\n".join(lines)


def _by_period(found: Agreement, shown: list[str]) -> str:
    periods = found.by_period.reindex(columns=shown).dropna(how="all")
    lines = [tr("Correlation over time:")]
    for start in range(0, len(periods), MOST_PERIODS):
        part = periods.iloc[start : start + MOST_PERIODS]
        rows = [("", *map(str, part.index)), *((factor, *map(_number, part[factor])) for factor in shown)]
        lines.append(table(rows, "<" + ">" * len(part)))
    return "\n".join(lines) if len(periods) > 1 else ""


def _days(found: Agreement) -> str:
    rows = [
        (f"{day:%Y-%m-%d}", factor, f"{ours:+.2%}", f"{theirs:+.2%}")
        for (day, factor), ours, theirs in found.largest_gaps.itertuples()
    ]
    header = (tr("Date"), tr("Factor"), tr("Ours"), tr("Theirs"))
    return f"{tr('Days that differ most:')}\n{table([header, *rows], '<<>>')}" if rows else ""


def _stocks(warehouse: duckdb.DuckDBPyConnection, found: Agreement) -> str:
    rows = [
        (
            stock.security_id,
            stock.factor,
            _number(stock.gap),
            f"{stock.trade_date:%Y-%m-%d}",
            _number(stock.ours, "+z.2f"),
            _number(stock.theirs, "+z.2f"),
            causes.of_stock(warehouse, stock),
        )
        for stock in found.largest_gaps.itertuples()
    ]
    if not rows:
        return tr("No stock differs by more than rounding.")
    header = (tr("Stock"), tr("Style"), tr("Typical gap"), tr("Worst day"), tr("Ours"), tr("Theirs"), "")
    title = tr("Stocks that differ most, with theirs put on our scale:")
    return f"{title}\n{table([header, *rows], '<<><>><')}"


def _not_compared(vendor: Vendor, styles: list[str]) -> str:
    def named(names: list[str]) -> str:
        return ", ".join(names[:LISTED_NAMES] + ["..."] * (len(names) > LISTED_NAMES))

    lines = []
    if absent := [style for style in styles if style not in vendor.names]:
        lines.append(tr("Our styles that the file lacks: {names}", names=named(absent)))
    if vendor.unmatched:
        lines.append(tr("In the file, and not compared: {names}", names=named(vendor.unmatched)))
    return "\n".join(map(wrapped, lines))
