"""Seeded random files: any mix of spellings reads back, and damage never crashes the reader."""

import csv
import io
from datetime import date

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from factormart.errors import UserError

few = settings(max_examples=25, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
KEYS = st.tuples(st.integers(1, 3999), st.dates(date(1990, 1, 1), date(2030, 1, 1)))
CLOSES = st.integers(-(10**12), 10**12).map(lambda cents: cents / 100)


@few
@given(
    closes=st.dictionaries(KEYS, CLOSES, min_size=1, max_size=8),
    code=st.sampled_from(["{}", "{}.0", "sz{:06}", "{:06}.XSHE", "'{:06}"]),
    day=st.sampled_from(["%Y%m%d", "%Y-%m-%d", "%Y/%m/%d 15:00", "%d %b %Y"]),
    number=st.sampled_from(["{:.2f}", "{:,.2f}", "{:.15e}", " {:+.2f} "]),
    delimiter=st.sampled_from(",;\t"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "gb18030"]),
)
def test_any_mix_of_spellings_reads_back(inputs, closes, code, day, number, delimiter, quoting, encoding):
    rows = [
        (code.format(n), "平安;,\t", f"{d:{day}}", number.format(close)) for (n, d), close in closes.items()
    ]
    writer = csv.writer(text := io.StringIO(), delimiter=delimiter, quoting=quoting)
    writer.writerows([["行情"], ["security_id", "名称", "trade_date", "close"], *rows, rows[0]])
    raw = inputs.read({"prices.csv": text.getvalue().encode(encoding)})
    expected = sorted((f"{n:06}.SZ", d, close) for (n, d), close in closes.items())
    assert raw.rows("prices", "security_id, trade_date, close") == expected


WHOLE = "security_id,name,trade_date,close\n600000,浦发,20240130,7.25\n600000,浦发,20240131,7.5\n".encode(
    "gbk"
)
SCRAPS = st.sampled_from([b"", b'"', b",", b"\n", b"\r", b"\0", b"\xff", b"\t", b" ", b"%", b"-", b"#"])


@few
@given(edits=st.lists(st.tuples(st.integers(0, len(WHOLE)), st.integers(0, 9), SCRAPS), max_size=3))
def test_a_damaged_file_is_read_or_refused_by_name(inputs, edits):
    content = WHOLE
    for start, length, scrap in edits:
        content = content[:start] + scrap + content[start + length :]
    try:
        raw = inputs.read({"prices.csv": content})
    except UserError as error:
        assert "prices.csv" in str(error)
    else:
        assert raw.rows("prices", "bool_and(security_id is not null and trade_date is not null)") == [(True,)]
