"""The Why tab, and the ways from the papers page into a model's page."""

import re
from urllib.parse import parse_qsl

import pytest

from models import MODELS
from models.product.presets import preset_of
from models.sharing.links import read_link
from tests.notes import mentioned

from .running import box, charts, open_page, ran, scenario, type_in, words


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_each_decision_is_explained_and_can_be_moved_to_both_ends(model):
    app = open_page(model.id, _tab="why")
    for name in model.decisions:
        if len(model.decisions) > 1:
            app = ran(app.button_group(f"{model.id}-view-why").set_value(name))
        assert f"{model.id}-why-1" in charts(app) and "than the plan" not in words(app)
        key = f"{model.id}-why-decision-{name}"
        own, stops = app.select_slider(key).value, app.select_slider(key).options
        for end in {stops[0], stops[-1]} - {own}:
            app = ran(app.select_slider(key).set_value(end))
            assert not app.error and f"At {end} you earn" in words(app).replace("\u2060", "")


def test_gors_policies_stand_side_by_side_with_what_he_printed():
    app = open_page("markup", _example="paper", price_elasticity=2.2, _tab="why")
    table = next(each.value for each in app.table if "Figure" in each.value)
    orders = [float(x.replace("\\", "")) for x in table.iloc[1, 1:]]
    assert orders[1::2] == [48.02, 47.5]
    assert orders[::2] == pytest.approx(orders[1::2], rel=0.004)


def test_each_of_bhunias_figures_opens_a_plan_of_its_scenario():
    model, app = MODELS["display"], open_page("papers", _paper="display")
    links = re.findall(r"\[Figure (\d).*?\]\(display\?(.*?)\)", " ".join(each.value for each in app.markdown))
    assert len(links) == 9
    for figure, query in links:
        link = read_link(model, dict(parse_qsl(query)))
        assert link.scenario.solve().outcomes["stock_pattern"] == int(figure)
        assert link.view["surface"] == "picture" and preset_of(link.scenario)


def test_the_tab_is_about_the_users_own_plan_once_they_have_one():
    model, app = MODELS["promotion"], open_page("promotion", _example=1, _try_order_quantity=300, _tab="why")
    own = app.session_state["bench-promotion"].plan
    assert own.decisions["order_quantity"] == 300 and own.profit < model.solve(**own.inputs).profit
    assert charts(app)["promotion-waterfall"]["data"][0]["x"][-1] == pytest.approx(own.profit)
    assert "so a higher “Order quantity” earns more" in words(app)


def test_the_order_is_explained_at_the_users_own_price():
    app = open_page("markup", _example=1, _try_price=5, _tab="why")
    assert "your own plan" in words(app) and "Marginal gain equals marginal cost" in words(app)


def test_a_preset_says_what_was_printed_and_has_no_price_warning():
    assert any(each[:1] == [59.88] for each in mentioned(open_page("markdown", _example="paper").caption))
    app = open_page("markup", _example="paper", price_elasticity=1.9)
    assert not app.warning and "Reference price" not in words(app)


def test_bhunias_markup_is_typed_and_stays_as_the_cost_moves():
    app = type_in(open_page("display", _example="paper", _tab="why"), "display-box-price", 1.27)
    assert scenario(app, "display").inputs["price"] == 31.75 and "the paper prints: ads 7" in words(app)
    app = type_in(app, "display-box-unit_cost", 20)
    assert scenario(app, "display").inputs["price"] == pytest.approx(25.4)
    assert box(app, "display-box-price").value == "1.27"


def test_a_printed_row_opens_as_the_papers_preset_with_the_rows_inputs():
    cell = open_page("papers", _paper="markup").table[1].value["Row"][3]
    scenario = read_link(MODELS["markup"], dict(parse_qsl(cell.partition("](markup?")[2][:-1]))).scenario
    assert preset_of(scenario) and scenario.solve().value("order_quantity") == pytest.approx(81.57, rel=0.004)
