"""Faults are planted in copies of our own output, and `compare` must name those and no others."""

import re

import numpy as np
import pandas as pd
import pytest

from factormart.cli import main
from support.warehouse import query, shared

NOTICED = "Noticed in the file"
LATE, EARLY = "late by 1 trading day", "early by 1 trading day"


@pytest.fixture(scope="module")
def returns(small_db):
    rows = query(small_db, "from factor_returns where factor_type != 'industry'")
    return rows.pivot(index="trade_date", columns="factor", values="factor_return").tail(200)


@pytest.fixture(scope="module")
def exposures(small_db):
    rows = query(small_db, "select trade_date, security_id, size, beta, momentum, liquidity from exposures")
    return rows[rows["trade_date"] >= sorted(rows["trade_date"].unique())[-70]].reset_index(drop=True)


@pytest.fixture
def compare(small_db, tmp_path, capsys):
    def compared(table, database=small_db, status=0, name="vendor.csv", **options):
        path = tmp_path / name
        if isinstance(table, pd.DataFrame):
            write = {".csv": table.to_csv, ".xlsx": table.to_excel, ".parquet": table.to_parquet}[path.suffix]
            write(path, index=table.index.name is not None, **options)
        elif isinstance(table, str):
            path.write_text(table, encoding="utf-8")
        else:
            path = table
        returned = main(["compare", "--db", str(database), "--with", str(path), "--lang", "en"])
        printed = "".join(capsys.readouterr())
        assert returned == status, printed
        return printed

    return compared


def section(printed, title):
    return next((part.splitlines()[1:] for part in printed.split("\n\n") if part.startswith(title)), [])


def correlations(printed):
    rows = [re.split(r"\s{2,}", line.strip()) for line in section(printed, "Agreement")[1:]]
    return {row[0]: float(row[2]) for row in rows if len(row) > 1}


def assert_notices(printed, expected):
    noticed = section(printed, NOTICED)
    assert len(noticed) == len(expected), printed
    assert all(words in line for words, line in zip(expected, noticed, strict=True)), printed


def moved(table, days):
    return table.set_axis(table.index + pd.Timedelta(days=days))


PLANTED_IN_RETURNS = {
    "nothing": (lambda r: r, []),
    "late": (lambda r: r.shift(1), [LATE]),
    "early": (lambda r: r.shift(-1), [EARLY]),
    "time zone": (lambda r: moved(r, -1), ["one calendar day early"]),
    "next calendar day": (lambda r: moved(r, 1), ["one calendar day late"]),
    "sign": (lambda r: r.assign(size=-r["size"]), ["sign of size is reversed"]),
    "percent": (lambda r: r * 100, ["in percent"]),
    "basis points": (lambda r: r * 1e4, ["basis points"]),
    "sum": (lambda r: r.cumsum(), ["running sum"]),
    "compounded": (lambda r: (1 + r).cumprod() - 1, ["compounded"]),
    "index": (lambda r: 1000 * (1 + r).cumprod(), ["an index"]),
    "one column late": (
        lambda r: r.assign(beta=r["beta"].shift(1)),
        ["Only for beta: The dates are shifted"],
    ),
    "all at once": (
        lambda r: 100 * ((1 + r.assign(beta=-r["beta"])).cumprod() - 1).shift(1),
        ["compounded", "in percent", LATE, "sign of beta"],
    ),
}


@pytest.mark.parametrize("fault", PLANTED_IN_RETURNS)
def test_a_fault_planted_in_returns_is_named_and_undone(compare, returns, fault):
    plant, expected = PLANTED_IN_RETURNS[fault]
    printed = compare(plant(returns))
    assert_notices(printed, expected)
    assert correlations(printed) == dict.fromkeys(returns, 1)
    assert "differ most" not in printed


def test_noise_is_no_fault_and_hides_none(compare, returns):
    noise = np.random.default_rng(0).normal(size=returns.shape) * returns.std().to_numpy()
    printed = compare(returns + noise)
    assert_notices(printed, [])
    expected = {name: np.corrcoef(returns[name], (returns + noise)[name])[0, 1] for name in returns}
    assert correlations(printed) == pytest.approx(expected, abs=0.0051)
    assert_notices(compare((returns + noise).shift(-1) * 100), ["in percent", EARLY])
    for days in (10, 30, 200):
        assert_notices(compare((returns * 0 + noise).tail(days)), [])


def test_swapped_columns_are_pointed_out(compare, returns):
    assert "Their size is more like our beta" in compare(
        returns.rename(columns={"size": "beta", "beta": "size"})
    )


def test_shapes_formats_and_names(compare, returns):
    names = {"size": "CNE5S_SIZE", "residual_volatility": "RESVOL", "momentum": "动量因子", "beta": "Beta"}
    wide = returns[list(names)].rename(columns=names).tail(30)
    long = wide.stack().rename_axis(["日期", "因子"]).rename("value").reset_index()
    for printed in (
        compare(wide.map("{:.6%}".format), encoding="gbk", date_format="%Y/%m/%d"),
        compare(wide, index_label="", date_format="%Y%m%d"),
        compare(wide, name="vendor.xlsx"),
        compare(long.assign(t_stat=1.0), name="vendor.parquet"),
        compare(long, sep=";", decimal=",", date_format="%d.%m.%Y"),
    ):
        assert_notices(printed, [])
        assert correlations(printed) == dict.fromkeys(names, 1)


def dated(exposures, step):
    days = pd.Series(exposures["trade_date"].unique()).sort_values()
    later = dict(zip(days, days.shift(-step), strict=True))
    return exposures.assign(trade_date=exposures["trade_date"].map(later)).dropna(subset="trade_date")


def month_ends(rows):
    return rows[
        rows["trade_date"] == rows.groupby(rows["trade_date"].dt.month)["trade_date"].transform("max")
    ]


PLANTED_IN_EXPOSURES = {
    "nothing": (lambda e: e, []),
    "late": (lambda e: dated(e, 1), [LATE]),
    "early, at month ends": (lambda e: month_ends(dated(e, -1)), [EARLY]),
    "time zone": (
        lambda e: e.assign(trade_date=e["trade_date"] - pd.Timedelta(days=1)),
        ["calendar day early"],
    ),
    "sign and scale": (lambda e: e.assign(beta=3 - 2 * e["beta"]), ["sign of beta is reversed"]),
    "long": (lambda e: e.melt(["security_id", "trade_date"], var_name="factor"), []),
}


@pytest.mark.parametrize("fault", PLANTED_IN_EXPOSURES)
def test_a_fault_planted_in_exposures_is_named_and_undone(compare, exposures, fault):
    plant, expected = PLANTED_IN_EXPOSURES[fault]
    printed = compare(plant(exposures))
    assert_notices(printed, expected)
    assert correlations(printed) == dict.fromkeys(["size", "beta", "momentum", "liquidity"], 1)
    assert "No stock differs" in printed


def test_the_stock_that_differs_comes_first(compare, exposures):
    stock = exposures["security_id"].iloc[-1]
    noise = np.random.default_rng(0).normal(0, 0.2, len(exposures))
    theirs = exposures.assign(size=exposures["size"] + noise + 3 * (exposures["security_id"] == stock))
    by_day = [
        np.corrcoef(rows["size"], theirs.loc[rows.index, "size"])[0, 1]
        for _, rows in exposures.groupby("trade_date")
    ]
    theirs["security_id"] = theirs["security_id"].str.replace(".SH", ".XSHG").str.replace(".SZ", ".XSHE")
    printed = compare(theirs.rename(columns={"security_id": "order_book_id"}))
    assert_notices(printed, [])
    assert correlations(printed)["size"] == pytest.approx(np.mean(by_day), abs=0.0051)
    assert section(printed, "Stocks that differ")[1].split()[:2] == [stock, "size"]


def test_one_day_of_exposures_is_dated_by_its_name(compare, exposures):
    day = exposures["trade_date"].max()
    rows = exposures[exposures["trade_date"] == day].drop(columns="trade_date")
    assert f"on 1 of our days from {day:%Y-%m-%d}" in compare(rows, name=f"exposures_{day:%Y%m%d}.csv")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("date,close\n2025-12-01,1\n", "names none of our factors"),
        ("size,beta\n0.1,0.2\n", "no column of dates"),
        ("date,size\n", "has no rows"),
        ("factor,2025-12-01,2025-12-02\nsize,0.1,0.2\n", "has a column for each date"),
        ("date,size\n2025-12-01,0.1\n2025-12-02,abc\n", "line 3: 'abc' in column size is not a number"),
        ("date,size\n2025-12-01,0.1\n2025-12-01,0.2\n", "two different values for 2025-12-01"),
        ("date,size\n1999-12-01,0.1\n", "It covers 1999-12-01 to 1999-12-01"),
        ("date,ticker,size\n2025-12-01,AAPL,0.1\n", "Its codes look like AAPL"),
    ],
)
def test_a_bad_file_gets_a_plain_error(compare, text, cause):
    printed = compare(text, status=1)
    assert "vendor.csv" in printed
    assert cause in printed


def test_weekly_returns_are_not_taken_for_daily(compare, returns):
    assert "every 5 trading days" in compare(returns.rolling(5).sum().iloc[4::5], status=1)


def test_the_ricequant_file(compare, a_shares_db):
    path = shared("user_files") / "ricequant" / "factor_returns.csv"
    printed = compare(path, a_shares_db)
    assert_notices(printed, [])
    theirs = pd.read_csv(path, index_col="date", parse_dates=True)
    ours = query(a_shares_db, "from factor_returns").pivot(index="trade_date", columns="factor")[
        "factor_return"
    ]
    found = correlations(printed)
    assert len(found) == 11
    for factor, name in {
        "size": "size",
        "nonlinear_size": "non_linear_size",
        "country": "comovement",
    }.items():
        assert found[factor] == pytest.approx(ours[factor].corr(theirs[name]), abs=0.0051)
    assert re.search(r"earnings_yield: it lacks EPFWD .* no analyst forecasts", printed)
    planted = (100 * theirs.assign(size=-theirs["size"]).cumsum()).shift(1)
    assert_notices(compare(planted, a_shares_db), ["cumulative", "in percent", LATE, "sign of size"])
