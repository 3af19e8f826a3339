"""Each portfolio's risk, exposures and attribution."""

from collections import defaultdict

from factormart.i18n import mark, tr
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

NEEDS = mark("a holdings table, or index weights, for stocks that the model covers.")
NEEDS_FORECAST = mark("a risk forecast, which takes some months of factor returns.")
# These keep the page small however many portfolios there are.
MAX_DETAILED, POINTS_SHARED_OUT, MAX_POINTS = 50, 4000, 500
SOURCES = {
    "country": mark("Country"),
    "industry": mark("Industries"),
    "style": mark("Styles"),
    "specific": mark("Specific"),
    "risk_free": mark("Risk-free"),
    "unmodelled": mark("Not modelled"),
}
# By the prefix of its columns, each kind of return: its name, and the titles of its table and its chart.
RETURNS = {
    "active_": (
        mark("Active return"),
        mark("Active return by source"),
        mark("Active return so far, compounded"),
    ),
    "": (mark("Return"), mark("Return by source"), mark("Return so far, compounded")),
}


def section(reader: Reader) -> Section:
    lacking = reader.lacking("portfolio_exposures", tr(NEEDS))
    return Section(
        "portfolios", tr("Portfolios"), [Notice(lacking)] if lacking else _Portfolios(reader).blocks()
    )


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
            prefix: (
                self._read("portfolio_attribution", queries.RETURN_SOURCES.format(prefix)),
                self._read("portfolio_attribution", queries.RETURN_HISTORY.format(prefix), points),
            )
            for prefix in RETURNS
        }

    def _read(self, mart: str, query: str, *parameters: object) -> dict[str, list[tuple]]:
        return self.reader.grouped(query, *parameters) if self.reader.is_built(mart) else defaultdict(list)

    def blocks(self) -> list[Block]:
        names = list(self.exposures)
        options = [(name, self._portfolio(name)) for name in names[:MAX_DETAILED]]
        blocks: list[Block] = [Choice(tr("Portfolio"), options)]
        if len(names) > MAX_DETAILED:
            blocks.append(
                Notice(
                    tr(
                        "These are the first {shown} of {count:,}. The marts hold them all.",
                        shown=MAX_DETAILED,
                        count=len(names),
                    )
                )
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
            return blocks + self._attribution(name, "")
        return [
            *blocks,
            Choice(
                tr("Attribution of"),
                [(tr(RETURNS[prefix][0]), self._attribution(name, prefix)) for prefix in RETURNS],
            ),
            *self._brinson(name),
        ]

    def _headline(self, name: str, day: object, benchmark: str | None) -> list[Block]:
        if not self.risk[name]:
            return [Notice(self.reader.why_empty("portfolio_risk", tr(NEEDS_FORECAST)), tr("Risk"))]
        total, factor, specific, tracking, beta, benchmark_beta, cash, unknown, unknown_count = self.risk[
            name
        ][0]
        figures = [
            (tr("Total risk"), shown(total, PERCENT), tr("yearly, at {day}", day=day)),
            (tr("Factor risk"), shown(factor, PERCENT), tr("from factor exposures")),
            (tr("Specific risk"), shown(specific, PERCENT), tr("from single stocks")),
            (
                tr("Tracking error"),
                shown(tracking, PERCENT),
                tr("against {benchmark}", benchmark=benchmark) if benchmark else tr("no benchmark"),
            ),
            (
                tr("Predicted beta"),
                shown(beta, NUMBER),
                tr("{beta} to the benchmark", beta=shown(benchmark_beta, NUMBER))
                if benchmark
                else tr("to the market"),
            ),
            (tr("Cash"), shown(cash, "z.1%"), tr("of capital")),
        ]
        blocks: list[Block] = [Figures(figures)]
        if unknown_count:
            text = tr(
                "{count:,} of the holdings, with a net weight of {weight}, have no exposures "
                "and are left out of the risk. The table portfolio_holdings names them.",
                count=unknown_count,
                weight=shown(unknown, "z.1%"),
            )
            blocks.append(Notice(text, tr("Not modelled")))
        return blocks

    def _exposures(self, name: str, benchmark: str | None) -> list[Block]:
        styles = [row[2:] for row in self.exposures[name] if row[3] == "style"]
        values = {tr("Portfolio"): [row[2] for row in styles]}
        values |= {tr("Benchmark"): [row[3] for row in styles]} if benchmark else {}
        data = categories([self.reader.label(row[0]) for row in styles], values) | {"height": 360}
        headings = [Heading(tr("Industry")), Heading(tr("Weight"), "z.1%")]
        headings += (
            [Heading(tr("Benchmark"), "z.1%"), Heading(tr("Active"), "+z.1%", shaded=True)]
            if benchmark
            else []
        )
        rows = [(row[2], *row[4:])[: len(headings)] for row in self.exposures[name] if row[3] == "industry"]
        rows = sorted((row for row in rows if any(row[1:])), key=lambda row: -abs(row[-1] or 0))
        return [
            Chart(
                tr("Style exposures"),
                "bars",
                data,
                tr("In standard deviations from the cap-weighted market."),
            ),
            Table(tr("Industry weights"), headings, rows),
        ]

    def _risk(self, name: str, benchmark: str | None) -> list[Block]:
        if not self.risk_sources[name]:
            return []
        headings = [Heading(tr("Source")), Heading(tr("Total risk"), "z.2%", shaded=True)]
        headings += [Heading(tr("Tracking error"), "z.2%", shaded=True)] if benchmark else []
        rows = [row[: len(headings)] for row in self._by_source(self.risk_sources[name])]
        history = [(day, tr("Total risk"), total) for day, total, _ in self.risk_history[name]]
        history += [
            (day, tr("Tracking error"), active) for day, _, active in self.risk_history[name] if benchmark
        ]
        return [
            Table(
                tr("Risk by source"),
                headings,
                rows,
                tr("Contributions, which add up to the total."),
                is_ledger=True,
            ),
            Chart(
                tr("Forecast risk"),
                "lines",
                series(history, 4) | {"percent": True, "fromZero": True, "height": 440},
            ),
        ]

    def _attribution(self, name: str, prefix: str) -> list[Block]:
        _, table_title, chart_title = map(tr, RETURNS[prefix])
        sources, history = (by_portfolio[name] for by_portfolio in self.returns[prefix])
        if not history:
            needs = tr("a trading day after the first list of holdings.")
            return [Notice(self.reader.why_empty("portfolio_attribution", needs), table_title)]
        periods = [
            Heading(period, SIGNED_PERCENT, True, minor=period == tr("Month"))
            for period in (tr("Day"), tr("Month"), tr("Year"), tr("All"))
        ]
        lines = [
            (day, tr(label), value)
            for source, label in SOURCES.items()
            for day, of, value in history
            if of == source
        ]
        data = series(lines, 4) | {"percent": True, "emphasis": tr("Total"), "height": 440}
        totals = [
            round(sum(value or 0 for value in values), 4)
            for values in zip(*(one["y"] for one in data["series"]), strict=True)
        ]
        data["series"] = [one for one in data["series"] if any(one["y"])] + [
            {"name": tr("Total"), "y": totals}
        ]
        note = tr(
            "Month and Year are sums of the days in them. All is compounded from the portfolio's first day."
        )
        return [
            Table(
                table_title,
                [Heading(tr("Source")), *periods],
                self._by_source(sources),
                note,
                is_ledger=True,
            ),
            Chart(chart_title, "lines", data),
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
                    lines[self.reader.label(factor) if source == "style" else tr(label)].append(numbers)
        lines[tr("Total")] = [row[2:] for row in rows]
        return [(label, *map(_sum, zip(*numbers, strict=True))) for label, numbers in lines.items()]


def _sum(values: tuple[float | None, ...]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) if known else None
