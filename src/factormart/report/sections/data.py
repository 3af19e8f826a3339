"""How complete the input is, and what was wrong with it."""

from factormart.i18n import meaning, tr
from factormart.report.blocks import COUNT, Block, Chart, Heading, Notice, Section, Table, series
from factormart.report.reader import Reader

EXAMPLES_OF_EACH_FINDING = 3


def section(reader: Reader) -> Section:
    return Section("data", tr("Data"), [_findings(reader), *_coverage(reader), *_missing_inputs(reader)])


def _coverage(reader: Reader) -> list[Block]:
    if lacking := reader.lacking("coverage", tr("stocks in the estimation universe.")) or reader.lacking(
        "factor_catalog", tr("the catalogue.")
    ):
        return [Notice(lacking, tr("Coverage"))]
    rows = reader.rows("""
        select kind, last_day(trade_date) as month, factor, avg(share_by_count)
        from coverage inner join factor_catalog using (factor)
        group by kind, month, factor, family
        order by family, factor
    """)
    kinds = {
        "style": tr("Coverage of styles"),
        "descriptor": tr("Coverage of descriptors"),
        "alpha": tr("Coverage of alphas"),
    }
    note = tr("Share of the universe's stocks with a value of their own, by month.")
    charts: list[Block] = []
    for kind, title in kinds.items():
        shares = [
            (f"{month:%Y-%m}", reader.label(factor), share) for of, month, factor, share in rows if of == kind
        ]
        if shares:
            data = series(shares, digits=3)
            data |= {"dated": True, "height": max(420, 40 + 18 * len(data["series"]))}
            charts.append(Chart(title, "heatmap", data, note, is_wide=kind == "alpha"))
    return charts


def _missing_inputs(reader: Reader) -> list[Block]:
    if not reader.is_built("factor_catalog"):
        return []
    rows = reader.rows("""
        select requirement, string_agg(factor, ', ' order by factor)
        from (select factor, kind, unnest(string_split(missing_inputs, '; ')) as requirement from factor_catalog)
        where kind != 'style'
        group by all
        order by all
    """)
    headings = [Heading(tr("Input")), Heading(tr("Factors that need it"))]
    return [Table(tr("Missing inputs"), headings, rows, is_wide=True)] if rows else []


def _findings(reader: Reader) -> Block:
    title = tr("Data findings")
    if not reader.has_rows("data_issues"):
        is_clean = reader.is_built("data_issues")
        return Notice(tr("None.") if is_clean else str(reader.lacking("data_issues", "")), title)
    rows = reader.rows(f"""
        select issue, count(*) over kind as alike, table_name, security_id, issue_date,
            left(detail, 300), action
        from data_issues
        window kind as (partition by issue, table_name)
        qualify row_number() over (kind order by issue_date desc, security_id, detail) <= {EXAMPLES_OF_EACH_FINDING}
        order by alike desc, issue, table_name, issue_date desc, security_id
    """)
    rows = [
        (f"{issue}: {meaning(issue)}" if meaning(issue) else issue.replace("_", " "), *rest)
        for issue, *rest in rows
    ]
    headings = [Heading(tr("Finding")), Heading(tr("Of its kind"), COUNT, minor=True)]
    headings += [Heading(name, minor=True) for name in (tr("Table"), tr("Stock"), tr("Date"))]
    headings += [Heading(tr("What was wrong")), Heading(tr("What was done"))]
    note = tr(
        "The latest {count} of each kind. The table data_issues has them all.", count=EXAMPLES_OF_EACH_FINDING
    )
    return Table(title, headings, rows, note, is_wide=True)
