"""What `fetch` refuses before it calls anyone, and the parts that need no server."""

import socket
from datetime import date, timedelta
from itertools import pairwise

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from factormart.errors import UserError
from factormart.fetch import periods
from factormart.fetch.web import checked_address
from fetch.mocks import guard

WEEK = ("--from", "2025-12-22", "--until", "2025-12-30")


def test_the_guard_stops_a_call_to_a_port_that_it_was_not_told_of(from_tushare, tushare):
    guard.PORTS.remove(tushare.port)
    with pytest.raises(pytest.fail.Exception, match="not one of this test's mocks"):
        from_tushare.attempt(*WEEK)
    with socket.socket() as plain, pytest.raises(pytest.fail.Exception):
        plain.connect((guard.HOST, tushare.port))
    assert tushare.received == 0


def test_plain_http_is_only_for_this_computer():
    """Only the text is checked: nothing is looked up."""
    for address in ("https://a.invalid/x", "http://127.0.0.1:1", "http://localhost/x", "http://[::1]:1"):
        assert checked_address(address) == address
    for address in (
        "http://a.invalid",
        "http://127.0.0.1.a.invalid",
        "ftp://localhost",
        "a.invalid",
        "",
        "http://:x",
    ):
        with pytest.raises(UserError, match="must begin with https://"):
            checked_address(address)


@pytest.mark.parametrize("token", ["", '"quoted"', "two words"])
def test_a_token_is_needed(from_tushare, tushare, monkeypatch, token):
    monkeypatch.setenv("TUSHARE_TOKEN", token)
    assert "Set TUSHARE_TOKEN" in from_tushare.attempt(*WEEK).output
    assert not from_tushare.folder.exists()


def test_dates_in_the_wrong_order(from_tushare):
    assert "is after the last" in from_tushare.attempt("--from", "2025-12-22", "--until", "20251201").output


@pytest.mark.parametrize(
    ("name", "expected"), [("SYNTHETIC.txt", "would mix"), ("daily/20251222.parquet", "Move it")]
)
def test_other_data_is_neither_replaced_nor_mixed_in(from_tushare, name, expected):
    path = from_tushare.folder / name
    path.parent.mkdir(parents=True)
    path.write_text("mine")
    result = from_tushare.attempt(*WEEK)
    assert (result.code, path.read_text()) == (1, "mine")
    assert expected in result.output


def test_one_download_at_a_time(from_tushare, tushare):
    (from_tushare.folder / ".fetch").mkdir(parents=True)
    with FileLock(from_tushare.folder / ".fetch" / "lock"):
        assert "Another download" in from_tushare.attempt(*WEEK).output
    assert tushare.received == 0


def test_no_day_is_asked_for_before_it_has_closed(from_tushare, tushare, monkeypatch):
    monkeypatch.setattr(periods, "last_closed_day", lambda: date(2025, 12, 23))
    monkeypatch.setattr(periods, "_STATEMENT_YEARS", 0)
    tushare.points = 120
    assert "from 2025-12-22 to 2025-12-23" in from_tushare.run("--from", "2025-12-22")
    assert "from 2025-12-22 to 2025-12-23" in from_tushare.run(*WEEK)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.dates(date(1990, 1, 1), date(2040, 1, 1)), st.integers(0, 2000), st.sampled_from([1, 3, 12]))
def test_spans_cover_each_day_once(first, length, months):
    last = first + timedelta(length)
    spans = periods.spans(first, last, months)
    assert spans[0].first <= first <= spans[0].last
    assert spans[-1].first <= last <= spans[-1].last
    assert all(later.first - earlier.last == timedelta(1) for earlier, later in pairwise(spans))
    assert all(span.first.day == 1 and span.last.month - span.first.month == months - 1 for span in spans)
    assert all(span.last.month % months == 0 for span in spans)
