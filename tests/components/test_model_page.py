"""Every model's page, without a browser."""

import re

import pytest

from components.model_page.page import TABS
from models import MODELS
from models.analysis.prices import IGNORES_PRICE
from models.core.wording import from_screen
from tests.notes import mentioned

from .running import charts, open_page, ran, type_in, words

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
UNREADABLE = re.compile(r"\b(nan|inf|None)\b|[a-z]{3}_[a-z]{3}|\de[-+]\d|\.\d{8}")


def inputs(app, model_id="promotion"):
    return app.session_state[f"bench-{model_id}"].scenario.inputs


@every_model
def test_each_slider_works_at_both_ends(model):
    app = open_page(model.id)
    main_inputs = model.presentation.main_inputs or [x for x in model.inputs if x not in model.terms.names]
    assert [slider.key.split("-")[-1] for slider in app.select_slider] == list(main_inputs)
    for key in [slider.key for slider in app.select_slider if not slider.disabled]:
        start, labels = app.select_slider(key).value, app.select_slider(key).options
        for label in (labels[0], labels[-1]):
            end = from_screen(
                model.inputs[key.split("-")[-1]], float(label.replace(",", "").replace("−", "-"))
            )
            app = ran(app.select_slider(key).set_value(end))
            assert inputs(app, model.id)[key.split("-")[-1]] == end
            solved = model.solve(**inputs(app, model.id) | {key.split("-")[-1]: [end]})
            shown = [each.value.replace("\\", "") for each in app.error]
            if solved.ok[0]:
                assert shown == [] and len(app.metric) > 1, (key, label)
                assert {f"{model.id}-surface", f"{model.id}-sweep"} <= set(charts(app))
            else:
                assert model.in_words(solved.errors[0]) in shown and not app.metric, (key, label)
            assert not UNREADABLE.search(words(app)), (key, label)
        app.select_slider(key).set_value(start)


@every_model
def test_more_inputs_has_a_box_for_every_other_input_and_a_slider_for_the_one_that_is_varied(model):
    name = "tax_rate" if "tax_rate" in model.inputs else "demand_rate"
    app = open_page(model.id, _sweep=name)
    app.session_state[f"{model.id}-more"] = True
    keys = [
        each.key
        for each in (*ran(app).text_input, *app.selectbox)
        if "-box-" in each.key or "-choice-" in each.key
    ]
    terms = model.terms.names if model.terms else ()
    assert sorted(key.split("-")[-1] for key in keys) == sorted(set(model.inputs) - set(terms))
    assert app.select_slider[-1].key == f"{model.id}-slider-{name}"


@every_model
def test_each_example_opens_and_reset_returns_to_it(model):
    app = open_page(model.id)
    for at, example in enumerate(model.examples):
        app = ran(app.selectbox(f"{model.id}-example").select_index(at))
        start = {**model.defaults, **example.inputs}
        assert inputs(app, model.id) == start
        assert not any(card.delta for card in app.metric)
        first = next(each for each in app.text_input if "-box-" in each.key and float(each.value or 0))
        app = ran(first.set_value(str(float(first.value) * 1.07)))
        assert any(card.delta for card in app.metric) or app.metric[0].value.startswith("−")
        app = ran(app.button(f"{model.id}-reset").click())
        assert inputs(app, model.id) == start


@every_model
@pytest.mark.parametrize("tab", TABS)
def test_every_view_of_every_tab_reads_well(model, tab):
    app = open_page(model.id, _tab=tab)
    switch = next(iter(app.get("button_group")), None)
    for at in range(len(switch.options) if switch else 1):
        if at:
            app = ran(app.get("button_group")[0].set_value(_option(app, model, at)))
        assert not app.error
        assert not UNREADABLE.search(words(app))


def _option(app, model, at):
    switch = app.get("button_group")[0]
    return next(
        value for value in switch.format_func.__self__ if switch.format_func(value) == switch.options[at]
    )


def test_a_typed_value_is_kept_exactly_and_the_slider_widens():
    app = open_page("promotion")
    app = type_in(app, "promotion-box-demand_rate", 40_000.123456789)
    assert (
        inputs(app)["demand_rate"]
        == app.select_slider("promotion-slider-demand_rate").value
        == 40_000.123456789
    )
    assert "200,000" in app.select_slider("promotion-slider-demand_rate").options
    assert app.query_params["demand_rate"] in ("40000.123456789", ["40000.123456789"])


def test_a_bad_value_is_explained_and_not_lost():
    app = open_page("newsvendor")
    app = type_in(app, "newsvendor-box-salvage_value", 2.0)
    assert "Unit cost" in words(app) and app.error
    app = type_in(app, "newsvendor-box-unit_cost", 2.5)
    assert not app.error
    assert inputs(app, "newsvendor")["salvage_value"] == 2


def test_where_demand_ignores_price_the_page_says_so_and_one_slider_mends_it():
    app = open_page("promotion", price=125)
    assert IGNORES_PRICE in words(app)
    app = ran(app.select_slider("promotion-slider-price_elasticity").set_value(2.0))
    assert inputs(app)["reference_price"] == 125
    assert IGNORES_PRICE not in words(app) and not app.error


def test_a_broken_link_value_is_named_and_the_rest_is_used():
    app = open_page("promotion", decay_rate="much", price=130, _tab="nowhere")
    assert mentioned(app.warning)[0][:2] == ["Spoilage rate", "much"]
    assert inputs(app) == {**MODELS["promotion"].defaults, "price": 130}


def test_whole_decisions_are_drawn_as_steps():
    shapes = [trace["line"]["shape"] for trace in charts(open_page("display"))["display-sweep"]["data"]]
    assert "hvh" in shapes and "linear" in shapes
