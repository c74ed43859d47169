"""Plans that pass through a real spreadsheet, set to write a decimal comma."""

import os
import shutil
import subprocess

import pandas as pd
import pytest

from models import MODELS
from models.data import plan_products, read_table
from models.data.tables.workbook import users_additions

pytestmark = [
    pytest.mark.thorough,
    pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice"),
]

LIST = "SKU,Name,price,unit_cost,demand_rate,cut_lift\n00123,Käse,2.49,1.125,1200,25%\n00456,=1+1,6.99,4.1,240.5,0.2\n"
SHARED = {"order_cost": 50.5, "holding_cost": 0.045}


def test_plans_come_back_the_same_from_a_german_spreadsheet(tmp_path):
    model = MODELS["promotion"]
    first = plan_products(model, read_table(LIST.encode()), SHARED, currency="€", time_unit="week")
    (tmp_path / "plans.xlsx").write_bytes(first.to_xlsx())
    # The CSV has semicolons, is UTF-8, holds the cells as they are shown, and is of the first sheet.
    for kind in ("xlsx", "csv:Text - txt - csv (StarCalc):59,34,76,1,,0,false,true,true,false,false,1"):
        subprocess.run(
            ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless",
             "--convert-to", kind, "--outdir", "saved", "plans.xlsx"],
            cwd=tmp_path, env={**os.environ, "LC_ALL": "de_DE.UTF-8", "LANG": "de_DE.UTF-8"},
            check=True, capture_output=True, timeout=300,
        )  # fmt: skip
    (text,) = (tmp_path / "saved").glob("*.csv")
    assert ";2,49;1,125;1200;" in text.read_text(encoding="utf-8")
    assert users_additions((tmp_path / "saved" / "plans.xlsx").read_bytes()) == []
    for again in (
        plan_products(model, read_table(tmp_path / "saved" / "plans.xlsx")),
        plan_products(model, read_table(text), SHARED, currency="€", time_unit="week"),
    ):
        pd.testing.assert_frame_equal(again.to_do, first.to_do)
        assert list(again.names) == ["00123 Käse", "00456 =1+1"]
