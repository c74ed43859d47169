"""The four tabs, the links that lead to them, and Explore's views."""

import pytest

from components.model_page.sensitivity import _read_steps
from models import MODELS

from .running import charts, open_page, ran, words


def open_tab(app, model_id):
    return app.session_state[f"{model_id}-tab"]


def shown(app):
    return "\n".join([words(app), *charts(app), *(each.value.to_csv() for each in app.table)])


RELEASED = [
    ("promotion", {"_tab": "explore"}, "Explore", "promotion-sweep"),
    ("promotion", {"_tab": "explore", "_matters": "table"}, "Explore", "promotion-sweep"),
    ("promotion", {"_tab": "what_matters"}, "Explore", "promotion-tornado"),
    ("promotion", {"_tab": "what_matters", "_matters": "tornado"}, "Explore", "promotion-tornado"),
    ("promotion", {"_tab": "what_matters", "_matters": "table"}, "Explore", "Input,Step,Value"),
    ("promotion", {"_tab": "what_matters", "_matters": "pair", "_points": 3}, "Explore", "promotion-pair"),
    ("promotion", {"_tab": "breakdown"}, "Why", "promotion-waterfall"),
    ("promotion", {"_tab": "learn", "_learn": "guide"}, "Why", "It assumes"),
    ("promotion", {"_tab": "learn"}, "Learn", "promotion-lesson"),
    ("promotion", {"_tab": "learn", "_learn": "lesson"}, "Learn", "promotion-lesson"),
    ("promotion", {"_tab": "learn", "_learn": "challenge"}, "Learn", "short enough for the board"),
    ("promotion", {"_tab": "learn", "_learn": "teach"}, "Learn", "room"),
    ("promotion", {"_tab": "what_if"}, "What if", ""),
    ("offer", {"_tab": "sheets", "_question": "risk"}, "What if", "offer-deal"),
    ("clearance", {"_tab": "sheets"}, "What if", "clearance-calendar"),
]


@pytest.mark.parametrize(("model_id", "link", "tab", "part"), RELEASED)
def test_a_released_link_opens_the_matching_view(model_id, link, tab, part):
    app = open_page(model_id, **link)
    assert [each.label for each in app.tabs] == ["Explore", "What if", "Why", "Learn"]
    assert open_tab(app, model_id) == tab
    assert part in shown(app)


@pytest.mark.parametrize("model_id", MODELS)
def test_the_models_own_picture_takes_the_place_of_the_surface(model_id):
    drawn = charts(open_page(model_id, _surface="picture"))
    assert f"{model_id}-picture" in drawn and f"{model_id}-surface" not in drawn


def test_the_curves_follow_the_last_slider_until_an_input_is_chosen():
    def along(app):
        return charts(app)["promotion-sweep"]["layout"]["xaxis"]["title"]["text"]

    app = ran(open_page("promotion").select_slider("promotion-slider-unit_cost").set_value(1.5))
    assert along(app).startswith("Unit cost")
    app = ran(app.selectbox("promotion-view-sweep").set_value("order_cost"))
    assert along(ran(app.select_slider("promotion-slider-price").set_value(3.0))).startswith("Order cost")


def test_the_papers_plan_is_marked_on_its_example_and_on_no_other_inputs():
    def names(**link):
        return [
            each.get("name") for each in charts(open_page("newsvendor", **link))["newsvendor-surface"]["data"]
        ]

    assert "Paper's plan" in names(_example=3) and "Paper's plan" not in names(_example=3, price=21.37)


def steps_shown(app):
    return list(dict.fromkeys(each.replace("\\", "") for each in app.table[0].value["Step"]))


def test_the_table_takes_the_users_own_steps():
    app = open_page("promotion", _sensitivity="table")
    for typed, steps in [
        ("50%, -50%, +25 %", ["−50%", "+25%", "+50%"]),
        ("5,30", ["+5%", "+30%"]),
        ("−2,5; 2,5", ["−2.5%", "+2.5%"]),
    ]:
        app = ran(app.text_input("promotion-view-steps").set_value(typed))
        assert steps_shown(app) == steps
    for refused in ("ten", "-150", " ".join(map(str, range(1, 14)))):
        app = ran(app.text_input("promotion-view-steps").set_value(refused))
        assert steps_shown(app) == ["−2.5%", "+2.5%"] and app.toast
    assert steps_shown(open_page("promotion", _sensitivity="table", _steps="-2.5,2.5")) == steps_shown(app)
    assert len(steps_shown(open_page("promotion", _sensitivity="table", _steps="1e999"))) == 4


@pytest.mark.parametrize(
    ("text", "mark", "steps"),
    [
        ("50, 1,000", "point", [50, 1000]),
        ("50,100", "point", [50, 100]),
        ("-20,-10,10", "comma", [-20, -10, 10]),
        ("5,10,20", "comma", [5, 10, 20]),
        ("-2,5, 2,5", "comma", [-2.5, 2.5]),
    ],
)
def test_a_comma_in_the_steps_is_read_as_it_was_meant(text, mark, steps):
    assert _read_steps(text, mark) == steps
