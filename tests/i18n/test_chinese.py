import html
import re
from string import Formatter

import duckdb
import pytest

from factormart import i18n
from factormart.cli import main
from factormart.engine.summary import summarize
from factormart.i18n.layout import WIDTH, table, width, wrapped
from support import messages
from support.warehouse import query

CATALOGUE = "src/factormart/i18n/zh.po"
# Three plain words in a row are a sentence, and no name or code.
ENGLISH = re.compile(r"\b[A-Za-z]+ [a-z]+ [a-z]+\b")


def fields(message):
    return {(name, form) for _, name, form, _ in Formatter().parse(message) if name is not None}


def test_no_message_is_without_a_translation():
    marked, chinese = messages.messages(), i18n.catalogue("zh")
    assert {"Tracking error", "Find a stock", "3M", "Recognized:"} <= marked.keys()
    assert {text: path for text, path in marked.items() if text not in chinese} == {}, f"add to {CATALOGUE}"
    assert chinese.keys() - marked.keys() == set(), f"remove from {CATALOGUE}"
    assert [text for text in chinese if fields(text) != fields(chinese[text])] == []


def test_every_kind_of_finding_has_a_meaning(a_shares_db):
    kinds = messages.issues() | set(query(a_shares_db, "select distinct issue from data_issues")["issue"])
    assert {"invalid_price", "bad_price_tick", "weights_in_percent", "empty_file"} <= kinds
    assert kinds - i18n.catalogue("zh", "issue").keys() == set(), f"add to {CATALOGUE}"


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"LANG": "zh_CN.UTF-8"}, "跟踪误差"),
        ({"LANG": "zh_CN.UTF-8", "LC_ALL": "C"}, "Tracking error"),
        ({"LANG": "zh_CN.GBK", "FACTORMART_LANG": "en"}, "Tracking error"),
        ({"LANG": "de_DE.UTF-8"}, "Tracking error"),
    ],
)
def test_the_default_comes_from_the_locale(monkeypatch, variables, expected):
    for name in i18n.LOCALE_VARIABLES:
        monkeypatch.setenv(name, variables.get(name, ""))
    assert i18n.tr("Tracking error") == expected
    with i18n.speaking("zh"):
        assert i18n.tr("Specific risk") == "特异风险"
    assert i18n.tr("Tracking error") == expected


def test_the_chinese_report_holds_no_english_sentence(demo_db, tmp_path):
    assert main(["report", "--db", str(demo_db), "--out", str(tmp_path / "报告.html"), "--lang", "zh"]) == 0
    page = (tmp_path / "报告.html").read_text(encoding="utf-8")
    assert '<html lang="zh">' in page
    assert all(term in page for term in ("风格因子", "特异风险", "跟踪误差", "合成数据", "残差波动率"))
    # Table cells hold the users' own names, and the findings as stored.
    prose = re.sub(r"<(script|style|td)\b.*?</\1>", "", page, flags=re.DOTALL)
    assert ENGLISH.findall(html.unescape(re.sub(r"<[^>]*>", "\n", prose))) == []


def test_the_summary_says_what_each_finding_means(a_shares_db):
    with duckdb.connect(str(a_shares_db), read_only=True) as connection, i18n.speaking("zh"):
        summary = summarize(connection, a_shares_db)
    assert "596 只股票" in summary
    assert re.search(r"prices: priced_after_delisting \(1\)\. 退市日及之后仍有行情。\n +300431\.SZ", summary)


def test_chinese_lines_up_and_wraps_by_its_width():
    assert table([("因子", "1"), ("beta", "100")], "<>") == "  因子    1\n  beta  100"
    text = "停牌期间股本或价格变动（如送转股），会使 market_cap 失真。" * 9
    lines = wrapped(text, 2).splitlines()
    assert WIDTH - 15 < max(map(width, lines)) <= WIDTH
    assert not any(line.strip()[0] in "，。）" for line in lines)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
