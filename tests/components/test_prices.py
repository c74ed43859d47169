"""The Prices page, without a browser."""

import pytest

from models.data import past_promotions, read_table, sample_history
from tests.data.sales.test_tax import export

from .running import box, open_page, press, ran


def answer(app):
    return next(x.value for x in app.markdown if "than holding" in x.value)


def test_the_sample_takes_one_click_and_a_cost_list_replaces_its_costs():
    app = press(open_page("prices"), "Try a made-up sample")
    fitted = answer(app)
    ran(app.slider("prices-substitution").set_value(0))
    assert answer(app) != fitted
    ran(box(app, "prices-substitution").set_value(""))
    assert answer(app) == fitted
    ran(app.text_input("prices-endings").set_value(".49, .99"))
    rows = app.dataframe[-1].value
    assert all(f"{x:.2f}".endswith(("49", "99")) for x in rows["Best price"][rows["Change (%)"] != 0])
    ran(app.file_uploader[-1].upload("costs.csv", b"Product,Cost\nApple juice,3\nGrapefruit juice,2"))
    assert any("Apple juice" in x.value and "below the cost" in x.value for x in app.markdown)


def test_a_cost_list_by_code_and_the_tax_reach_the_promotions():
    sales = read_table(sample_history("category")).cells
    sales["SKU"] = "J-" + sales["Product"].factorize()[0].astype(str).astype(object)
    costs = sales.groupby("SKU")["Unit cost"].last().to_csv().encode()
    bare = sales.drop(columns="Unit cost").to_csv(index=False).encode()
    app = open_page("prices")
    ran(app.file_uploader[0].upload("sales.csv", bare))
    ran(app.file_uploader[0].upload("costs.csv", costs))
    ran(box(app, "prices-tax_rate").set_value("10"))
    assert answer(app)
    ran(app.switch_page("pages/promotions.py"))
    expected = past_promotions(
        read_table(bare), {"tax_rate": 0.1}, costs=read_table(costs), category="Category"
    )
    assert app.dataframe[0].value["Gain"].tolist() == pytest.approx(expected.frame["gain"].tolist())


def test_sales_given_as_the_list_are_fitted_and_other_takings_keep_their_tax_out():
    app = open_page("prices")
    ran(app.file_uploader[1].upload("till.csv", export().drop(columns="Price").to_csv(index=False).encode()))
    ran(app.file_uploader[0].upload("costs.csv", b"Item,Cost\nCoffee,2\nTea,1"))
    assert sorted(app.dataframe[0].value["Today's price"]) == pytest.approx([2.29, 4.49])
    ran(app.selectbox("fit-price").set_value("Net Sales"))
    assert sorted(app.dataframe[0].value["Today's price"]) == pytest.approx(
        [2.29 / 1.05, 4.49 / 1.2], abs=1e-3
    )
