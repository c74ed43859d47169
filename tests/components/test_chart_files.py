"""Every chart on a model's page gives its data, under headings that say what it is."""

import io
import json
import re

import pandas as pd
import pytest

from models import MODELS

from .running import charts, open_page, ran, scenario


@pytest.fixture
def offered(monkeypatch):
    files = {}
    monkeypatch.setattr("components.widgets.charts.offer", files.__setitem__)
    return files


def test_every_point_of_a_surfaces_data_has_its_true_profit(offered):
    app, model = open_page("promotion"), MODELS["promotion"]
    rows = pd.read_csv(io.BytesIO(offered["chart_promotion-surface.csv"].contents()))
    order, promotion, profit = (rows.iloc[:, at].to_numpy() for at in (1, 2, 3))
    true = model.evaluate(**scenario(app).inputs, order_quantity=order, promotion=promotion).profit
    assert rows["Series"].str.startswith("Ridge").any() and profit == pytest.approx(true, rel=1e-3)


@pytest.mark.parametrize("tab", ["explore", "why"])
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_each_chart_has_its_numbers_and_the_pages_inputs(offered, model, tab):
    app = open_page(model.id, _tab=tab)
    app.session_state["page"] = model.id  # the menu sets it, and AppTest runs a page without the menu
    drawn, inputs = charts(ran(app)), scenario(app, model.id).inputs
    tables = [offered[f"chart_{name}.csv"] for name in drawn]
    assert len({file.name for file in tables}) == len(drawn) > 0
    for file in tables:
        frame = pd.read_csv(io.BytesIO(file.contents()))
        shown = frame.loc[:, :"Product"]
        assert len(shown.select_dtypes("number").dropna(how="all")) and "Value" not in shown
        cost = model.inputs[model.mapping.cost_input]
        assert set(frame.filter(like=f"Input: {cost.label} (").iloc[:, 0]) == {inputs[cost.name]}


@pytest.mark.parametrize(
    ("model_id", "labels"),
    [
        (
            "newsvendor",
            "Price, Unit cost, Salvage value, Average demand, Standard deviation of demand, Distribution",
        ),
        ("promotion", "Price, Unit cost, Order cost, Holding cost, Demand, Maximum order"),
    ],
)
def test_a_textbooks_slide_names_only_the_textbooks_inputs(offered, model_id, labels):
    app = open_page(model_id, _example=4, _tab="why")
    app.session_state["page"] = model_id
    ran(app)
    (note,) = json.loads(offered[f"chart_{model_id}-why-1.png"].contents())["notes"]
    assert re.findall(r"[.;] ([^.;:]+):", note) == labels.split(", ")


def test_a_slide_says_when_its_order_is_only_tried(offered):
    def title(chart="why-1"):
        return json.loads(offered[f"chart_newsvendor-{chart}.png"].contents())["title"]

    tried = "Demand and the order, for a tried plan: “Order quantity” is 117, and the best is 100"
    app = open_page("newsvendor", _example=4, _tab="why")
    assert title() == "Demand and the order"
    ran(app.select_slider("newsvendor-why-decision-order_quantity").set_value("117"))
    assert title() == tried
    offered.clear()
    open_page("newsvendor", _example=4, _tab="why", _try_order_quantity=117)
    assert title() == tried
    open_page("newsvendor", _example=4)
    assert title("surface") == "Profit over order quantity, with the best plan marked"
