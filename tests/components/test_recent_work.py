"""Whatever replaces a page's inputs can be undone, and the work stays in the list of examples."""

import pytest

from models import MODELS
from models.sharing.links import Link, write_link
from tests.product.products import product

from .running import box, open_page, ran, type_in
from .test_what_if import press, scenario


def honey(**view):
    return open_page("promotion", **write_link(Link(product("promotion"), {"tab": "learn", **view})))


def examples(app):
    return app.selectbox("promotion-example")


def choose(app, start):
    return ran(examples(app).select(next(x for x in examples(app).options if x.startswith(start))))


def test_a_product_comes_back_after_any_number_of_examples():
    app = honey()
    for at in (0, 1):
        app = ran(examples(app).select_index(at))
    assert scenario(app).name == MODELS["promotion"].examples[1].name
    assert scenario(press(app, "Undo")) == product("promotion")
    assert not [each for each in app.button if "Undo" in each.label]


def test_playing_with_examples_never_pushes_a_product_out_of_the_recent_work():
    app = honey()
    for price in range(3, 9):
        app = type_in(choose(app, "Yoghurt, an"), "promotion-box-price", price)
    assert sum(each.startswith("Recent") for each in examples(app).options) == 4
    assert scenario(choose(app, "Recent: Honey")) == product("promotion")
    assert not any("Recent" in each for each in examples(choose(app, "Forget")).options)


def test_choosing_the_current_example_again_restores_it_in_the_visitors_currency():
    app = open_page("promotion", _tab="learn", _currency="€")
    app = type_in(app, "promotion-box-price", 3)
    assert examples(app).value.strip() == "Yoghurt, changed"
    app = choose(app, "Yoghurt, an")
    assert (scenario(app).inputs["price"], scenario(app).currency) == (2.49, "€")


def test_reset_keeps_a_links_held_decision_and_can_be_undone():
    app = type_in(open_page("promotion", price=130, promotion=2, _tab="learn"), "promotion-box-price", 140)
    app = press(app, "Reset")
    assert (scenario(app).inputs["price"], scenario(app).held) == (130, {"promotion": 2})
    assert scenario(press(app, "Undo")).inputs["price"] == 140


@pytest.mark.parametrize("way_out", [["Leave"], ["Next step", "Leave"], ["Next step", "Undo"]])
def test_a_product_entered_during_a_lesson_outlasts_it(way_out):
    app = press(open_page("promotion", price=131, _tab="learn", _learn="lesson"), "Start")
    app.session_state["bench-promotion"].start_from(product("promotion"))
    app = ran(app)
    for label in way_out:
        app = press(app, label)
    assert scenario(app) == product("promotion")
    assert box(app, "promotion-box-price").value == "5"


def test_the_papers_filter_is_in_the_address():
    mixed = next(name for name in MODELS if open_page("papers", _paper=name).toggle)
    app = ran(open_page("papers", _paper=mixed).toggle[0].set_value(True))
    parameters = {name: x if isinstance(x, str) else x[0] for name, x in app.query_params.items()}
    assert open_page("papers", **parameters).toggle[0].value


def test_a_change_that_comes_with_the_link_as_it_was_opened_is_kept():
    """A quick visitor's browser still has the short link when they first type."""
    link = {"price": "130", "_tab": "learn"}
    app = open_page("promotion", **link)
    app.query_params, app.session_state["arrived"] = dict(link), False
    ran(box(app, "promotion-box-price").set_value("140"))
    assert box(app, "promotion-box-price").value == "140"
