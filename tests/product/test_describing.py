"""A product is described once."""

from dataclasses import replace

import numpy as np
import pytest

from models import MODELS, Estimate, InputError
from models.product import Draft, Scenario, describe
from models.product.choosing import choose_model
from models.product.comparison import across_models, solve_scenario
from models.product.describing import begun, completed, in_model, with_fit
from models.product.facts import form_fields
from models.product.plans import as_today, todays_plan
from models.product.scenario import example_scenario
from models.product.sentences import demand_at_price
from models.product.time_units import UnknownLengthError, in_time_unit
from models.sharing import read_scenarios, write_report, write_scenarios
from models.sharing.tables import across_rows
from tests.sampling import solvable_inputs

from .products import HONEY, SEASON, price_fit, product

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
PLAIN = {key: x for key, x in HONEY.items() if ":" not in key}
STEADY = ("promotion", "markup", "display")


@pytest.mark.parametrize("model", STEADY)
def test_every_steady_model_reads_the_same_facts(model):
    facts = {key: x for key, x in HONEY.items() if ":" not in key}
    moved = in_model(product("promotion", facts), MODELS[model])
    assert todays_plan(moved).profit == pytest.approx(2 * 400 - np.sqrt(2 * 30 * 400 * 0.05))
    assert moved.facts == facts
    sold = [MODELS[model].solve(**{**moved.inputs, "price": x}).value("units_sold") for x in (5, 4.5)]
    assert sold == pytest.approx([400, 520])


@pytest.mark.parametrize("model", ["markup", "display"])
def test_a_product_that_spoils_does_so_in_every_steady_model(model):
    facts = {key: x for key, x in HONEY.items() if ":" not in key} | {"decay_rate": 0.1}
    yoghurt = product("promotion", facts)
    moved = in_model(yoghurt, MODELS[model])
    assert todays_plan(moved).profit == pytest.approx(todays_plan(yoghurt).profit)


def test_a_model_asks_only_for_what_is_new_to_it():
    draft = in_model(product("promotion"), MODELS["newsvendor"])
    assert draft.missing == ["newsvendor:market_sd"]
    with pytest.raises(InputError, match="Still to give: “Standard deviation of demand”"):
        completed(draft)


def test_a_figure_that_means_something_else_there_does_not_travel():
    shelf = product("display", {**HONEY, "display:price_response": 7})
    assert "markdown:price_response" in in_model(shelf, MODELS["markdown"]).missing


def test_a_shared_fact_has_one_unit_in_every_model():
    units = {}
    for model in MODELS.values():
        for key, blank in form_fields(model).items():
            assert units.setdefault(key, blank.field.unit) == blank.field.unit, (model.id, key)


def test_answers_come_home_after_a_visit_to_another_model():
    away = in_model(product("promotion"), MODELS["markup"])
    assert in_model(away, MODELS["promotion"]) == product("promotion")


@every_model
def test_any_inputs_can_be_those_of_a_product(model):
    random = np.random.default_rng(4)
    for _ in range(8):
        inputs, best = solvable_inputs(model, random, spread=2)
        scenario = Scenario(model=model.id, name="A", product="A", facts=HONEY, inputs=inputs)
        assert scenario.solve().profit == pytest.approx(best.profit, rel=1e-7, abs=1e-9)


def test_a_figure_that_is_only_tried_is_no_fact_until_it_is_made_todays():
    tried = product("promotion").trying({"demand_rate": 500})
    assert tried.facts == HONEY
    today = as_today(tried)
    assert (today.facts["demand_rate"], today.facts["cut_lift"], today.changes) == (500, 0.3, {})
    assert today.inputs == tried.inputs


@pytest.mark.parametrize("model", ["markup", "display"])
def test_a_demand_keeps_the_price_that_it_was_stated_for(model):
    repriced = as_today(product("promotion", PLAIN).trying({"price": 4.5}))
    assert todays_plan(in_model(repriced, MODELS[model])).value("units_sold") == pytest.approx(520)


def test_a_fit_travels_with_its_doubts():
    fitted = product(
        "promotion",
        {"unit_cost": 3, "order_cost": 30, "holding_cost": 0.05},
        estimate=price_fit(3, doubts=("Few rows.",)),
    )
    shelf = in_model(fitted, MODELS["display"])
    assert shelf.estimate.doubts == ("Few rows.",)
    assert todays_plan(shelf).value("units_sold") == pytest.approx(400)


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        ({"unit_cots": 1}, "Did you mean `unit_cost`"),
        ({**HONEY, "unit_cost": 0}, "“Unit cost” is 0, but must be"),
    ],
)
def test_a_bad_fact_is_named_as_it_was_asked(facts, message):
    with pytest.raises(InputError, match=message):
        describe(MODELS["markup"], Draft(facts=facts))


def test_one_products_plans_stand_side_by_side_on_one_span():
    scenarios = [
        product("promotion"),
        product("markdown", HONEY | SEASON),
        product("markup", {**HONEY, "price": 9}),
    ]
    (across,) = across_models(map(solve_scenario, scenarios))
    assert [each.rate for each in across] == pytest.approx(
        [scenarios[0].solve().profit, scenarios[1].solve().profit / 10]
    )
    (spend,) = (row for row in across_rows(across)[""] if row.label == "Promotion spend")
    assert [cell.text.split(" ", 1)[1] for cell in spend.cells] == ["a week", "a season"]
    assert "in each model" in write_report(scenarios)


def reachable(answers):
    choice = choose_model(answers)
    if choice.model:
        assert choice.why and len(answers) <= 3
        return [choice.model.id]
    question, options = list(choice.questions.items())[-1]
    return [model for option in options for model in reachable({**answers, question: option})]


def test_the_questions_lead_to_every_model_once():
    assert sorted(reachable({})) == sorted(MODELS)


def test_a_fact_that_only_another_model_allows_can_be_saved():
    facts = {"price": 5, "unit_cost": 3, "order_cost": 0, "demand_rate": 400, "newsvendor:market_sd": 40}
    carried = describe(MODELS["newsvendor"], Draft(facts=facts))
    assert read_scenarios(write_scenarios([carried]))[0].facts == facts


@pytest.mark.parametrize(
    ("name", "fit", "told"),
    [
        ("display", {"elasticity": 0.2, "ads": 4, "most_ads": 12}, {"display:ad_cost": 5}),
        ("markup", {"elasticity": 2.5, "spread": 0.2}, {"unit_cost": 2.8}),
    ],
)
def test_what_is_held_for_lack_of_a_fact_is_free_once_it_is_given(name, fit, told):
    kind = "ads" if "ads" in fit else "price"
    estimate = Estimate(kind=kind, values={"price": 5, "demand": 300, **fit}, price_range=(4, 6))
    old = describe(
        MODELS[name], Draft(estimate, facts={"unit_cost": 4.5, "order_cost": 20, "holding_cost": 0.05})
    )
    assert old.holds and not old.held
    assert not old.stating(told).holds


def codes(scenario):
    return {note.code: note.names for note in scenario.notes}


@pytest.mark.parametrize(
    ("model", "facts", "limit", "line"),
    [
        ("promotion", {"promotion_spend": 120, "promotion_lift": 0.15}, "max_promotion", "promoting"),
        (
            "markdown",
            {**SEASON, "promotion_spend": 120, "promotion_lift": 0.15},
            "max_promotion",
            "promoting",
        ),
        ("display", {"ad_cost": 20, "ads_lift": 0.15}, "max_ads", "advertising"),
    ],
)
def test_a_cost_of_promotion_is_kept_until_its_limit_is_raised(model, facts, limit, line):
    later, at_once = (
        product(model, PLAIN | facts).trying({limit: 3}),
        product(model, PLAIN | facts | {limit: 3}),
    )
    assert later.solve().breakdown[line] == at_once.solve().breakdown[line] < 0


@pytest.mark.parametrize(
    ("model", "facts", "decision"),
    [
        ("promotion", {"max_promotion": 3}, "promotion"),
        ("markdown", {**SEASON, "max_promotion": 3}, "promotion"),
        ("display", {"max_ads": 9, "ads_lift": 0.15}, "ads"),
    ],
)
def test_a_lever_with_no_cost_stays_where_it_is_today(model, facts, decision):
    free = product(model, PLAIN | facts)
    assert free.solve().decisions[decision] == 1
    assert "lever_incomplete" in codes(free)
    assert replace(free, current={decision: 2}).solve().decisions[decision] == 2


def test_what_a_model_cannot_use_is_named_and_kept():
    coffee = product("offer", {**PLAIN, "offer_length": 2, "shelf_life": 3}).trying({"supplier_funding": 0.4})
    coffee = replace(coffee, current={"discount": 0.2})
    away = in_model(coffee, MODELS["markup"])
    assert set(codes(away)["not_used"]) == {
        "offer:offer_length",
        "offer:supplier_funding",
        "offer:current_discount",
    }
    assert away.inputs["shelf_life"] == 3
    assert in_model(away, MODELS["offer"]) == coffee


def test_changes_wait_for_the_facts_that_the_next_model_lacks():
    dearer = product("markup", PLAIN).trying({"list_cost": 3.3})
    draft = in_model(replace(dearer, tried={"price": 5.5}), MODELS["newsvendor"])
    ready = completed(draft.stating({"market_sd": 40}))
    assert (ready.todays_inputs["unit_cost"], ready.changed) == (3, {"unit_cost": 3.3, "price": 5.5})


def test_the_newest_figure_wins_and_says_what_it_replaced():
    honey = product("promotion").stating({"price_elasticity": 4})
    assert (honey.inputs["price_elasticity"], codes(honey)["replaced"]) == (4, ("cut_lift",))
    again = honey.stating({"cut_lift": 0.3})
    assert (again.inputs, codes(again)["replaced"]) == (product("promotion").inputs, ("price_elasticity",))


def test_what_is_assumed_is_said():
    plain = product("promotion", {key: x for key, x in PLAIN.items() if key != "cut_lift"})
    assert set(codes(plain)["assumed"]) == {"price_elasticity", "decay_rate", "tax_rate"}


@pytest.mark.parametrize(("name", "demand"), [("newsvendor", "market_mean"), ("offer", "demand_rate")])
def test_a_typed_demand_is_the_demand_at_the_price_on_screen(name, demand):
    model = MODELS[name]
    repriced = example_scenario(model, model.examples[0]).typing("price", 10)
    assert demand_at_price(repriced)[0].amount < 0.2 * repriced.inputs[demand]
    typed = repriced.typing(demand, 100)
    assert (typed.inputs["reference_price"], demand_at_price(typed)) == (10, [])


def test_a_new_fit_keeps_the_other_facts_in_its_own_time_unit():
    demand = Estimate(
        kind="demand", values={"mean": 60, "sd": 9, "distribution": "gamma", "period_days": 7 / 6}
    )
    fit = begun(MODELS["promotion"], Draft(demand, "Honey", time_unit="day"))
    honey = with_fit(product("promotion", PLAIN | {"shelf_life": 2}), fit)
    assert (honey.time_unit, honey.inputs["demand_rate"], honey.replaced) == ("day", 60, ("demand_rate",))
    # Fourteen calendar days are twelve days on which the shop is open.
    assert (honey.inputs["shelf_life"], honey.inputs["holding_cost"]) == pytest.approx((12, 0.05 / 6))


@pytest.mark.parametrize(
    "model", [each for each in MODELS.values() if each.id != "newsvendor"], ids=lambda x: x.id
)
def test_another_time_unit_changes_no_plan(model):
    random = np.random.default_rng(7)
    for _ in range(6):
        inputs, best = solvable_inputs(model, random, spread=1.5)
        if inputs.get("ads_counted") == "per_time":
            continue
        weekly = Scenario(model=model.id, name="A", inputs=inputs, time_unit="week")
        daily = in_time_unit(weekly, "day").solve()
        assert daily.profit * (7 if best.basis == "time" else 1) == pytest.approx(best.profit, rel=1e-6)


def test_answers_and_terms_keep_their_meaning_in_another_time_unit():
    facts = HONEY | {"spoilage": 0.1, "shelf_life": 6 / 7, "lead_time": 0.3, "demand_sd": 50}
    weekly = product("promotion", facts)
    monthly = in_time_unit(weekly, "month")
    assert monthly.inputs["shelf_life"] * 30.44 == pytest.approx(6)
    for name in ("order_quantity", "promotion", "safety_stock"):
        assert monthly.solve().value(name) == pytest.approx(weekly.solve().value(name), rel=1e-6)


def test_a_season_of_unknown_length_needs_a_question():
    with pytest.raises(UnknownLengthError, match="one season"):
        in_time_unit(product("promotion"), "season")
    seasonal = in_time_unit(product("promotion"), "season", 91)
    assert seasonal.inputs["demand_rate"] == 400 * 13
    assert in_time_unit(seasonal, "week").facts == pytest.approx(HONEY)
