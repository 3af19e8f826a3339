"""Rewrites, in place, a folder of the synthetic market in the standard layout. Other tables stay as they are."""

import zipfile

import duckdb
import pandas as pd
import yaml

CSMAR = {
    "TRD_Dalyr": """
        select
            security_id[:6] as Stkcd, trade_date as Trddt, close as Clsprc, volume as Dnshrtrd,
            volume * close as Dnvaltrd, close * float_shares / 1000 as Dsmvosd, close * total_shares / 1000 as Dsmvtll,
            close / prev_close - 1 as Dretwd, close * adj_factor as Adjprcwd
        from prices""",
    "TRD_Capchg": """
        select security_id[:6] as Stkcd, effective_on as Shrchgdt, total_shares as Nshrttl, float_shares as Nshra
        from shares""",
    "TRD_Co": """
        select
            security_id[:6] as Stkcd, name as Stknme, listed_on as Listdt, if(delisted_on is null, 'A', 'D') as Statco,
            coalesce(delisted_on, date '2025-06-30') as Statdt
        from securities""",
    "TRD_Nrrate": "select 'NRI01' as Nrr1, effective_on as Clsdt, annual_rate * 100 as Nrrdata from risk_free",
    "IAR_Rept": "select security_id[:6] as Stkcd, period_end as Accper, announced_on as Annodt from first_versions",
}
STATEMENTS = {
    "FS_Comins": {"B001101000": "revenue_ytd", "B002000101": "net_income_ytd", "B003000000": "eps_ytd"},
    "FS_Comscfd": {"C001000000": "operating_cash_flow_ytd"},
    "FS_Combas": {
        "A001000000": "total_assets",
        "A002000000": "total_liabilities",
        "A002200000": "long_term_debt",
        "A003100000": "common_equity + coalesce(preferred_equity, 0)",
        "A003101000": "shares_outstanding",
        "A003112000": "preferred_equity",
        "A003112101": "preferred_equity",
    },
}
MAPPED = ["prices", "shares", "securities", "financials", "estimates", "dividends", "risk_free", "holdings"]


def _taken(folder, *tables):
    connection = duckdb.connect()
    for table in tables:
        connection.read_parquet(str(folder / f"{table}.parquet")).create(table)
        (folder / f"{table}.parquet").unlink()
    return connection


def as_csmar(folder):
    """Each table is a zip. Restatements, which CSMAR has no date for, come in files with a column Annodt."""
    with _taken(folder, "prices", "shares", "securities", "risk_free", "financials") as connection:
        connection.execute(
            "create table first_versions as from financials "
            "qualify announced_on = min(announced_on) over (partition by security_id, period_end)"
        )
        queries = dict(CSMAR)
        for name, figures in STATEMENTS.items():
            columns = ", ".join(f"({value}) * part as {code}" for code, value in figures.items())
            select = f"select security_id[:6] as Stkcd, period_end + later as Accper, Typrep, {columns}"
            kinds = "(values ('A', 1, 0), ('B', 0.5, 0), ('A', 0.9, 1)) as kinds (Typrep, part, later)"
            queries[name] = f"{select} from first_versions, {kinds} where later = 0 or fiscal_quarter = 4"
            restated = "(from financials except from first_versions)"
            queries[f"{name}1"] = f"{select}, announced_on as Annodt from {restated}, {kinds} where part = 1"
        for name, query in queries.items():
            with zipfile.ZipFile(folder / f"download {name}.zip", "w") as archive:
                archive.writestr(f"{name}.csv", "\ufeff" + connection.sql(query).df().to_csv(index=False))
    return folder


def as_wide(folder):
    """Every other file has the stocks down."""
    with _taken(folder, "prices", "index_prices", "index_weights") as connection:
        prices, closes, weights = (
            connection.table(x).df() for x in ("prices", "index_prices", "index_weights")
        )
    for number, name in enumerate(prices.columns[2:]):
        wide = prices.pivot(index="trade_date", columns="security_id", values=name)
        (wide.T if number % 2 else wide).to_csv(folder / f"{name}.csv")
    closes.pivot(index="trade_date", columns="index_id", values="close").to_parquet(
        folder / "index_prices.parquet"
    )
    (folder / "index_weights").mkdir()
    wide = weights.pivot(index="trade_date", columns="security_id", values="weight").fillna(0) * 100
    wide.to_csv(folder / "index_weights" / f"{weights['index_id'][0]}.csv")
    (folder / "factormart.yml").write_text(
        "sources: [{files: volume.csv, units: {volume: shares}}]", encoding="utf-8"
    )
    return folder


def as_mapped(folder):
    """With other names and units, and as many rows again that a filter leaves out."""
    sources = []
    for number, table in enumerate(MAPPED):
        rows = pd.read_parquet(folder / f"{table}.parquet")
        (folder / f"{table}.parquet").unlink()
        units = {name: 10_000 for name in rows if name in ("volume", "total_shares", "total_assets")}
        rows = rows.assign(**{name: rows[name] / unit for name, unit in units.items()})
        columns = {name: f"列{place}" for place, name in enumerate(rows)}
        both = pd.concat([rows.assign(state="final"), rows.assign(state="draft", **dict.fromkeys(units, 1))])
        both.rename(columns=columns).to_csv(folder / f"t{number}.csv", sep="|", index=False, encoding="gbk")
        source = {"files": f"t{number}.csv", "table": table, "columns": columns, "units": units}
        sources.append(source | {"where": {"state": "final"}})
    (folder / "factormart.yml").write_text(yaml.safe_dump({"sources": sources}), encoding="utf-8")
    return folder
