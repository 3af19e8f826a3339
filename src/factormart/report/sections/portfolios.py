"""Each portfolio's risk, exposures and attribution."""

from collections import defaultdict

from factormart.i18n import tr
from factormart.report.blocks import (
    NUMBER,
    PERCENT,
    SIGNED_PERCENT,
    Block,
    Chart,
    Choice,
    Figures,
    Heading,
    Notice,
    Section,
    Table,
    categories,
    series,
    shown,
)
from factormart.report.reader import Reader
from factormart.report.sections import portfolio_queries as queries

NEEDS = "a holdings table, or index weights, for stocks that the model covers."
NEEDS_FORECAST = "a risk forecast, which takes some months of factor returns."
# These keep the page small however many portfolios there are.
MAX_DETAILED, POINTS_SHARED_OUT, MAX_POINTS = 50, 4000, 500
SOURCES = {
    "country": "Country",
    "industry": "Industries",
    "style": "Styles",
    "specific": "Specific",
    "risk_free": "Risk-free",
    "unmodelled": "Not modelled",
}


def section(reader: Reader) -> Section:
    lacking = reader.lacking("portfolio_exposures", NEEDS)
    return Section("portfolios", "Portfolios", [Notice(lacking)] if lacking else _Portfolios(reader).blocks())


class _Portfolios:
    """Each query runs once, for all portfolios."""

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.exposures = reader.grouped(queries.EXPOSURES)
        points = min(MAX_POINTS, POINTS_SHARED_OUT // min(len(self.exposures), MAX_DETAILED))
        self.risk = self._read("portfolio_risk", queries.RISK)
        self.risk_history = self._read("portfolio_risk", queries.RISK_HISTORY, points)
        self.risk_sources = self._read("portfolio_risk_contributions", queries.RISK_SOURCES)
        self.brinson = self._read("portfolio_brinson", queries.BRINSON)
        self.brinson_history = self._read("portfolio_brinson", queries.BRINSON_HISTORY, points)
        self.returns = {
            kind: (
                self._read("portfolio_attribution", queries.RETURN_SOURCES.format(prefix)),
                self._read("portfolio_attribution", queries.RETURN_HISTORY.format(prefix), points),
            )
            for kind, prefix in (("Active return", "active_"), ("Return", ""))
        }

    def _read(self, mart: str, query: str, *parameters: object) -> dict[str, list[tuple]]:
        return self.reader.grouped(query, *parameters) if self.reader.is_built(mart) else defaultdict(list)

    def blocks(self) -> list[Block]:
        names = list(self.exposures)
        options = [(name, self._portfolio(name)) for name in names[:MAX_DETAILED]]
        blocks: list[Block] = [Choice("Portfolio", options)]
        if len(names) > MAX_DETAILED:
            blocks.append(
                Notice(f"These are the first {MAX_DETAILED} of {len(names):,}. The marts hold them all.")
            )
        return blocks

    def _portfolio(self, name: str) -> list[Block]:
        day, benchmark = self.exposures[name][0][:2]
        blocks = [
            *self._headline(name, day, benchmark),
            *self._exposures(name, benchmark),
            *self._risk(name, benchmark),
        ]
        if not benchmark:
            return blocks + self._attribution(name, "Return")
        return [
            *blocks,
            Choice("Attribution of", [(kind, self._attribution(name, kind)) for kind in self.returns]),
            *self._brinson(name),
        ]

    def _headline(self, name: str, day: object, benchmark: str | None) -> list[Block]:
        if not self.risk[name]:
            return [Notice(self.reader.why_empty("portfolio_risk", NEEDS_FORECAST), "Risk")]
        total, factor, specific, tracking, beta, benchmark_beta, cash, unknown, unknown_count = self.risk[
            name
        ][0]
        figures = [
            ("Total risk", shown(total, PERCENT), f"yearly, at {day}"),
            ("Factor risk", shown(factor, PERCENT), "from factor exposures"),
            ("Specific risk", shown(specific, PERCENT), "from single stocks"),
            (
                "Tracking error",
                shown(tracking, PERCENT),
                f"against {benchmark}" if benchmark else "no benchmark",
            ),
            (
                "Predicted beta",
                shown(beta, NUMBER),
                f"{shown(benchmark_beta, NUMBER)} to the benchmark" if benchmark else "to the market",
            ),
            ("Cash", shown(cash, "z.1%"), "of capital"),
        ]
        blocks: list[Block] = [Figures(figures)]
        if unknown_count:
            text = (
                f"{unknown_count:,} of the holdings, with a net weight of {shown(unknown, 'z.1%')}, have no exposures "
                "and are left out of the risk. The table portfolio_holdings names them."
            )
            blocks.append(Notice(text, "Not modelled"))
        return blocks

    def _exposures(self, name: str, benchmark: str | None) -> list[Block]:
        styles = [row[2:] for row in self.exposures[name] if row[3] == "style"]
        values = {"Portfolio": [row[2] for row in styles]}
        values |= {"Benchmark": [row[3] for row in styles]} if benchmark else {}
        data = categories([self.reader.label(row[0]) for row in styles], values) | {"height": 360}
        headings = [Heading("Industry"), Heading("Weight", "z.1%")]
        headings += (
            [Heading("Benchmark", "z.1%"), Heading("Active", "+z.1%", shaded=True)] if benchmark else []
        )
        rows = [(row[2], *row[4:])[: len(headings)] for row in self.exposures[name] if row[3] == "industry"]
        rows = sorted((row for row in rows if any(row[1:])), key=lambda row: -abs(row[-1] or 0))
        return [
            Chart("Style exposures", "bars", data, "In standard deviations from the cap-weighted market."),
            Table("Industry weights", headings, rows),
        ]

    def _risk(self, name: str, benchmark: str | None) -> list[Block]:
        if not self.risk_sources[name]:
            return []
        headings = [Heading("Source"), Heading("Total risk", "z.2%", shaded=True)]
        headings += [Heading("Tracking error", "z.2%", shaded=True)] if benchmark else []
        rows = [row[: len(headings)] for row in self._by_source(self.risk_sources[name])]
        history = [(day, "Total risk", total) for day, total, _ in self.risk_history[name]]
        history += [
            (day, "Tracking error", active) for day, _, active in self.risk_history[name] if benchmark
        ]
        return [
            Table(
                "Risk by source", headings, rows, "Contributions, which add up to the total.", is_ledger=True
            ),
            Chart(
                "Forecast risk",
                "lines",
                series(history, 4) | {"percent": True, "fromZero": True, "height": 440},
            ),
        ]

    def _attribution(self, name: str, kind: str) -> list[Block]:
        sources, history = (by_portfolio[name] for by_portfolio in self.returns[kind])
        if not history:
            needs = "a trading day after the first list of holdings."
            return [
                Notice(
                    self.reader.why_empty("portfolio_attribution", needs),
                    f"{kind} by source",
                )
            ]
        periods = [
            Heading(period, SIGNED_PERCENT, True, minor=period == "Month")
            for period in ("Day", "Month", "Year", "All")
        ]
        lines = [
            (day, label, value)
            for source, label in SOURCES.items()
            for day, of, value in history
            if of == source
        ]
        data = series(lines, 4) | {"percent": True, "emphasis": "Total", "height": 440}
        totals = [
            round(sum(value or 0 for value in values), 4)
            for values in zip(*(one["y"] for one in data["series"]), strict=True)
        ]
        data["series"] = [one for one in data["series"] if any(one["y"])] + [{"name": "Total", "y": totals}]
        note = (
            "Month and Year are sums of the days in them. All is compounded from the portfolio's first day."
        )
        return [
            Table(
                f"{kind} by source",
                [Heading("Source"), *periods],
                self._by_source(sources),
                note,
                is_ledger=True,
            ),
            Chart(f"{kind} so far, compounded", "lines", data),
        ]

    def _brinson(self, name: str) -> list[Block]:
        if not (rows := self.brinson[name]):
            return []
        effects, total = [tr("Allocation"), tr("Selection"), tr("Interaction")], tr("Total")
        labels = {"(cash)": tr("Cash"), "(unmodelled)": tr("Not modelled")}
        lines = [(labels.get(industry, industry), *numbers) for industry, *numbers in rows]
        lines.append((total, *map(sum, list(zip(*rows, strict=True))[1:])))
        headings = [Heading(title, SIGNED_PERCENT, shaded=True) for title in (*effects, total)]
        history = [
            (day, title, value)
            for day, *values in self.brinson_history[name]
            for title, value in zip((*effects, total), (*values, sum(values)), strict=True)
        ]
        data = series(history, 4) | {"percent": True, "emphasis": total, "height": 440}
        note = tr("Brinson-Fachler effects, compounded over the days that had a benchmark.")
        return [
            Table(
                tr("Active return by industry"),
                [Heading(tr("Industry")), *headings],
                lines,
                note,
                is_ledger=True,
            ),
            Chart(tr("Allocation and selection so far"), "lines", data),
        ]

    def _by_source(self, rows: list[tuple]) -> list[tuple]:
        """From rows of (factor, its type, numbers...): a line for each style and each other type, and a total."""
        lines: dict[str, list] = defaultdict(list)
        for source, label in SOURCES.items():
            for factor, factor_type, *numbers in rows:
                if factor_type == source and any(numbers):
                    lines[self.reader.label(factor) if source == "style" else label].append(numbers)
        lines["Total"] = [row[2:] for row in rows]
        return [(label, *map(_sum, zip(*numbers, strict=True))) for label, numbers in lines.items()]


def _sum(values: tuple[float | None, ...]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) if known else None
