"""The "What if" tab of every model, without a browser."""

import json
import re
from dataclasses import asdict

import pytest

from models import MODELS, analysis
from models.analysis.prices import IGNORES_PRICE
from models.core.estimate import Estimate
from models.product.scenario import example_scenario
from models.sharing.links import Link, write_link
from tests.notes import is_mentioned, mentioned

from .running import box, charts, open_page, press, ran, scenario, type_in, words

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
priced_models = pytest.mark.parametrize(
    "model", [each for each in MODELS.values() if each.advises_on_price], ids=lambda model: model.id
)
UNREADABLE = re.compile(r"\b(nan|inf|None)\b|[a-z]{3}_[a-z]{3}|\de[-+]\d|\.\d{6}")


def ask(model_id, question, **parameters):
    """The question on the model's first example, with these parameters over it."""
    example = example_scenario(MODELS[model_id], MODELS[model_id].examples[0])
    link = write_link(Link(example, {"tab": "what_if", "question": question}))
    return open_page(model_id, **link | parameters)


def go(app, model_id, question):
    return ran(app.get_by_key(f"{model_id}-view-question").set_value(question))


def says(app, text):
    assert not UNREADABLE.search(words(app))
    return text in words(app)


@every_model
def test_the_form_starts_empty_and_names_what_is_still_to_give(model):
    app = press(ask(model.id, "describe"), "Plan this product")
    assert "Price" in mentioned(app.error)[0]
    assert box(app, f"{model.id}-form-price").value == ""
    assert "tax_rate" not in model.inputs or box(app, f"{model.id}-form-tax_rate").value == ""


@priced_models
def test_a_typed_cut_is_what_the_page_is_about_until_it_is_reset(model):
    app = type_in(ask(model.id, "together"), f"{model.id}-plan-yours-price", "-10%")
    advice = app.session_state[f"bench-{model.id}"].advice
    assert advice.yours.value("price") == pytest.approx(0.9 * advice.today.value("price"), abs=0.0051)
    assert says(app, "Your changes earn") and says(app, "% cut needs")
    assert app.metric[0].value.replace("\\", "") == scenario(app, model.id).wording.money(advice.yours.profit)
    assert "Yours" in str(charts(app)[f"{model.id}-together"])
    app = go(app, model.id, "risk")
    if f"{model.id}-risk" not in charts(app):
        app = press(app, "Try 20% either way")
    assert says(app, "The chance that this plan beats today's at $")
    assert not says(press(app, "Reset"), "Your changes earn")
    assert scenario(app, model.id).inputs == example_scenario(model, model.examples[0]).inputs


def test_a_price_that_was_typed_for_a_markup_can_become_todays():
    app = type_in(ask("markup", "plan", _product="Berries"), "markup-plan-yours-price", "-10%")
    price = scenario(app, "markup").tried["price"]
    today = scenario(press(app, "Make my changes"), "markup")
    assert (today.todays_price, today.tried) == (price, {})


@priced_models
def test_correcting_todays_price_leaves_the_price_of_your_plan(model):
    app = ask(model.id, "plan")
    price = scenario(app, model.id).todays_price
    today, yours = round(1.05 * price, 2), round(0.95 * price, 2)
    app = type_in(type_in(app, f"{model.id}-plan-yours-price", yours), f"{model.id}-plan-today-price", today)
    assert (scenario(app, model.id).todays_price, scenario(app, model.id).price_on_screen) == (today, yours)


def test_a_cut_that_demand_ignores_asks_for_an_elasticity():
    app = type_in(open_page("promotion", _tab="what_if"), "promotion-box-price_elasticity", 0)
    app = press(type_in(app, "promotion-plan-yours-price", "-10%"), "Set it at today")
    assert scenario(app).inputs["price_elasticity"] == 2


def test_compare_shows_the_gain_its_causes_and_todays_place_on_the_surface():
    model, plan = MODELS["promotion"], {"order_quantity": 2000, "promotion": 1}
    app = ask("promotion", "plan", **{f"current_{name}": x for name, x in plan.items()})
    inputs = model.examples[0].inputs
    gain = model.solve(**inputs).profit - model.evaluate(**inputs, **plan).profit
    assert is_mentioned(words(app), round(gain), round(100 * gain / model.evaluate(**inputs, **plan).profit))
    revenue = [
        f"${x.value('revenue'):,.0f}" for x in (model.evaluate(**inputs, **plan), model.solve(**inputs))
    ]
    assert [cell.replace("\\", "") for cell in app.table[0].value.iloc[0]] == ["Revenue", *revenue]
    assert "Today" in [trace.get("name") for trace in charts(app)["promotion-surface"]["data"]]
    assert box(app, "promotion-plan-hold-at-order_quantity").placeholder == "not held"
    assert type_in(app, "promotion-plan-hold-at-order_quantity", 500.0).metric[1].value == "500"


def test_the_best_price_becomes_your_plan_and_the_break_even_is_about_that_plan():
    app = press(ask("promotion", "price"), "my plan")
    plan = app.session_state["bench-promotion"].plan
    assert plan.value("price") == round(plan.value("price"), 2) != 2.49
    assert says(go(app, "promotion", "goal"), "This is for your own plan.")


@pytest.mark.parametrize("question", ["price", "together", "goal"])
def test_where_demand_ignores_price_an_elasticity_is_offered_at_todays_price(question):
    app = open_page("promotion", price=130, _tab="what_if", _question=question)
    assert app.warning and says(app, IGNORES_PRICE)
    assert question != "price" or says(app, "No price can be advised")
    app = press(app, "Set it at today")
    assert (scenario(app).inputs["price_elasticity"], scenario(app).inputs["reference_price"]) == (2, 130)
    assert not says(app, IGNORES_PRICE)


@priced_models
def test_the_price_and_goal_questions_answer_with_a_chart(model):
    app = ask(model.id, "price")
    assert says(app, "The best price is" if model.pricing else "No price can be advised")
    assert "Today's price" in [trace.get("name") for trace in charts(app)[f"{model.id}-price-profit"]["data"]]
    app = go(app, model.id, "goal")
    assert says(app, "You break even with “Price” at")


def test_a_goal_out_of_reach_says_how_near_it_comes():
    best = analysis.best_price(MODELS["promotion"], 2, 4, inputs=MODELS["promotion"].examples[0].inputs)
    figures = (round(x, 2) for x in (best.value("price"), 600 - best.profit))
    assert is_mentioned(words(ask("promotion", "goal", _ask_target=600)), 600, *figures)


def test_a_spend_beyond_the_limit_names_the_limit():
    app = type_in(ask("newsvendor", "plan"), "newsvendor-plan-yours-marketing_spend", 900)
    assert any("Maximum effort" in each for each in mentioned([*app.error, *app.warning]))


def test_draws_that_make_no_sense_are_reported():
    (figures,) = mentioned(ask("newsvendor", "risk", _risk_salvage_value="0,0.3,2").warning)
    above_the_cost = (2 - 1.2) ** 2 / (2 * (2 - 0.3))
    assert figures[:3] == [pytest.approx(2048 * above_the_cost, abs=2), 2048, "Salvage value"]


def test_an_impossible_plan_of_ones_own_is_named_as_the_cause():
    app = ask("markdown", "risk", current_markdown_price=500, _risk_unit_cost="60,70,80")
    assert app.session_state["bench-markdown"].advice.today is None
    assert mentioned(app.warning)[0][:4] == ["Markdown price", 500, "Price", 180]


def test_an_unknown_spend_shows_its_break_even_until_it_is_given():
    values = {
        "price": 2.49,
        "demand": 600,
        "elasticity": 3,
        "spread": 0.2,
        "promo_multiplier": 2,
        "promotion": 1.2,
    }
    fit = json.dumps(asdict(Estimate(kind="price", values=values)))
    app = ask("promotion", "together", _fit=fit, promotion_cost_scale=0)
    most = analysis.break_even_spend(MODELS["promotion"], scenario(app).fit, inputs=scenario(app).inputs)
    assert mentioned(app.info)[0][:2] == [20, pytest.approx(most, abs=0.5)]
    assert scenario(app).holds == {"promotion": 1.2}
    app = type_in(app, "promotion-plan-today-promotion_spend", 30.0)
    assert app.session_state["bench-promotion"].advice.today.value("promotion_spend") == pytest.approx(30)
    assert scenario(app).holds == {}


@pytest.mark.parametrize("key", ["promotion-plan-today-price", "promotion-box-price"])
def test_a_price_of_0_is_refused_so_that_no_address_holds_it(key):
    app = type_in(ask("promotion", "plan"), key, 0)
    assert mentioned(app.toast)[0][1:] == [0, 0, 2.49]
    assert box(app, key).value == app.query_params["price"] == "2.49"


@pytest.mark.parametrize("text", ["nan", "-1e308", "1e308", "0", "<b>"])
def test_any_option_in_a_link_gives_an_answer_or_a_message(text):
    options = {"price": ["high"], "together": ["change", "times"], "goal": ["target", "to_price"]}
    for question, names in options.items():
        for name in names:
            app = ask("promotion", question, **{f"_ask_{name}": text})
            assert app.error or charts(app)
