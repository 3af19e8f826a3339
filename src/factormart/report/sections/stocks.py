"""The data behind the search box: every stock's exposures on the last day."""

from factormart.api.store import style_names
from factormart.i18n import tr
from factormart.report.blocks import Notice, Section, StockSearch, rounded
from factormart.report.reader import Reader


def section(reader: Reader) -> Section:
    if lacking := reader.lacking("latest_exposures", tr("prices and market caps on the last day.")):
        return Section("stocks", tr("Stocks"), [Notice(lacking)])
    rows = (
        reader.connection.sql("from latest_exposures order by market_cap desc, security_id")
        .to_arrow_table()
        .to_pylist()
    )
    styles = style_names(reader.connection, "latest_exposures")
    day, risks = rows[0]["trade_date"], {}
    if reader.is_built("specific_risk"):
        risks = dict(
            reader.rows("select security_id, specific_risk from specific_risk where trade_date = ?", day)
        )
    # Lists in the order in which search.js takes them apart: a third of the size of objects.
    stocks = [
        [
            row["security_id"],
            row["name"] or "",
            row["industry"] or "",
            int(bool(row["in_universe"])),
            int(bool(row["is_trading"])),
            *rounded([row["market_cap"]], 0),
            *rounded([risks.get(row["security_id"])], 4),
            rounded((row[style] for style in styles), 4),
            [place for place, style in enumerate(styles) if row.get(f"{style}_is_filled")],
        ]
        for row in rows
    ]
    data = {"day": str(day), "styles": [reader.label(style) for style in styles], "stocks": stocks}
    return Section("stocks", tr("Stocks"), [StockSearch(data)])
