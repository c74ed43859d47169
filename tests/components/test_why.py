"""The Why tab, and the ways from the papers page into a model's page."""

import re
from urllib.parse import parse_qsl

import pytest

from models import MODELS
from models.product.presets import preset_of
from models.sharing.links import read_link

from .running import charts, open_page, ran, words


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
