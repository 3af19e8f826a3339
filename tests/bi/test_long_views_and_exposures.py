import re

import pandas as pd
import pytest
import yaml

from support.warehouse import REPOSITORY, query

MARTS = {path.stem for path in (REPOSITORY / "models" / "marts").rglob("*.sql")}


@pytest.mark.parametrize(
    ("wide", "date_column", "kind"),
    [
        ("exposures", "trade_date", "style"),
        ("descriptors", "trade_date", "descriptor"),
        ("alpha_factors", "month_end", "alpha"),
    ],
)
def test_a_long_view_holds_every_value_under_its_catalogue_name(demo_db, wide, date_column, kind):
    catalogue = query(
        demo_db,
        "select column_name, factor from factor_catalog where table_name = ? and kind = ?",
        wide,
        kind,
    )
    names, keys = dict(catalogue.to_numpy()), ["security_id", date_column, "factor"]
    where = f"where {date_column} in (select max({date_column}) from {wide} group by year({date_column}))"
    expected = query(demo_db, f"from {wide} {where}").rename(columns=names)
    expected = expected.melt(keys[:2], list(names.values()), var_name="factor").dropna()
    actual = query(demo_db, f"from {wide}_long {where}")
    assert set(actual["factor"]) == set(names.values())
    pd.testing.assert_frame_equal(
        *(rows.sort_values(keys, ignore_index=True) for rows in (actual, expected)), check_dtype=False
    )


def test_the_dbt_exposures_name_what_the_report_and_publish_read():
    exposures = yaml.safe_load((REPOSITORY / "models" / "exposures.yml").read_text(encoding="utf-8"))[
        "exposures"
    ]
    declared = {one["name"]: {ref.split("'")[1] for ref in one["depends_on"]} for one in exposures}
    report = "".join(
        path.read_text(encoding="utf-8") for path in (REPOSITORY / "src/factormart/report").rglob("*.py")
    )
    assert declared == {
        "published_tables": MARTS,
        "report": MARTS & set(re.findall(r'(?:from |join |_bias\(reader, ")(\w+)', report)),
    }
