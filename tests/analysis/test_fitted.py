"""Each plain question and fit, read back from the solved model."""

import math

import numpy as np
import pytest

from models import MODELS, InputError, analysis
from models.core.estimate import Estimate
from models.core.input_mapping import missing_inputs

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
VALUES = {"price": 2.5, "demand": 900.0, "elasticity": 2.4, "spread": 0.3}
FIT = Estimate(kind="price", values=VALUES)
PROMOTED_FIT = Estimate(kind="price", values=VALUES | {"promo_multiplier": 2.0, "promotion": 1.2})
COSTS = {"unit_cost": 1.5, "order_cost": 40, "holding_cost": 0.02}


def musts(model, without=()):
    example = {**model.defaults, **model.examples[0].inputs}
    return {name: example[name] for name in missing_inputs(model, ()) if name not in without}


def described(model_id, answers, **inputs):
    model = MODELS[model_id]
    return model, analysis.describe_product(model, musts(model) | inputs, answers).inputs


@every_model
def test_nothing_of_the_paper_is_left_behind(model):
    product = analysis.describe_product(model, musts(model))
    neutral = {name: each.neutral for name, each in model.inputs.items()} | musts(model)
    neutral |= {"salvage_value": 0.95 * neutral["unit_cost"]} if "leftover_share" in model.answers else {}
    assert product.inputs == neutral | {x: product.inputs[x] for x in ("reference_price",) if x in neutral}
    assert product.inputs.get("reference_price") in (
        None,
        neutral.get("price", neutral.get("reference_price")),
    )
    assert model.solve(**product.inputs).profit > 0


@every_model
def test_a_missing_input_is_asked_for_unless_an_answer_supplies_it(model):
    answers = {
        each.name: 0.3 if each.valid.holds(0.3) else 2 for q in model.mapping.questions for each in q.answers
    }
    assert len(answers) == sum(len(question.answers) for question in model.mapping.questions)
    for name in missing_inputs(model, ()):
        if any(name in question.gives for question in model.mapping.questions):
            assert analysis.describe_product(model, musts(model, [name]), answers).inputs[name] > 0
            continue
        with pytest.raises(InputError, match=f"Still to give: `{name}`"):
            analysis.describe_product(model, musts(model, [name]), answers)


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"cut_lft": 0.3}, "Did you mean `cut_lift`"),
        ({"promotion_spend": 50}, "What does promotion cost.*not complete"),
        ({"spoilage": 1}, "below 1"),
    ],
)
def test_a_bad_answer_is_named(answers, message):
    with pytest.raises(InputError, match=message):
        described("promotion", answers)


def test_promotion_with_no_limit_goes_as_far_as_the_answer_knows():
    model = MODELS["promotion"]
    product = analysis.describe_product(model, musts(model), {"promotion_spend": 5, "promotion_lift": 0.2})
    assert model.solve(**product.inputs).decisions["promotion"] == 1.2


@pytest.mark.parametrize(
    ("model_id", "price", "sales", "held"),
    [
        ("newsvendor", 3.5, "expected_demand", {}),
        ("markup", 4, "units_sold", {}),
        ("promotion", 2.49, "units_sold", {}),
        ("markdown", 180, "sold_before_peak", {}),
        ("display", 18, "units_sold", {"ads": 1}),
    ],
)
def test_a_ten_per_cent_cut_lifts_sales_as_answered(model_id, price, sales, held):
    model, plain = described(model_id, {})
    _, inputs = described(model_id, {"cut_lift": 0.3})
    before = model.solve_at_price(price, **plain, **held).outcomes[sales]
    after = model.solve_at_price([price, 0.9 * price], **inputs, **held).outcomes[sales]
    assert after == pytest.approx([before, 1.3 * before])


@pytest.mark.parametrize("model_id", ["markup", "promotion", "display"])
def test_stock_spoils_as_answered(model_id):
    """Steady sales of d for a time t, from stock of which 80% lasts a week, need d·(0.8^−t − 1)/−ln 0.8."""
    model, inputs = described(model_id, {"spoilage": 0.2})
    best = model.solve(**inputs)
    needed = best.outcomes["units_sold"] * (0.8 ** -best.outcomes["cycle_length"] - 1) / -math.log(0.8)
    assert best.value("order_quantity") == pytest.approx(needed)


def test_a_spend_lifts_demand_as_answered():
    model, inputs = described("promotion", {"promotion_spend": 80, "promotion_lift": 0.3}, max_promotion=2)
    best = model.solve(**inputs, promotion=1.3)
    assert best.breakdown["promoting"] == pytest.approx(-80)
    assert best.outcomes["units_sold"] == pytest.approx(1.3 * inputs["demand_rate"])


def test_marketing_stops_helping_where_answered():
    model, inputs = described("newsvendor", {"marketing_spend": 80, "marketing_lift": 0.25})
    plans = model.evaluate(**inputs, order_quantity=250, effort=[79, 80, 81])
    assert plans.outcomes["marketing_spend"][1] == 80
    assert plans.outcomes["expected_demand"][1] == pytest.approx(1.25 * inputs["market_mean"])
    assert plans.outcomes["expected_demand"].argmax() == 1
    assert plans.allowed.tolist() == [True, True, False]


def test_twice_the_ads_lift_sales_as_answered():
    model, inputs = described("display", {"ads_lift": 0.1}, ad_cost=50, max_ads=10)
    three, six = model.solve(**inputs, ads=[3, 6]).outcomes["units_sold"]
    assert six / three == pytest.approx(1.1)


def test_deliveries_vary_as_answered():
    model, inputs = described("markup", {"delivery_spread": 0.15})
    best = model.solve(**inputs)
    assert best.outcomes["receipt_sd"] == pytest.approx(0.15 * best.decisions["order_quantity"])


def test_demand_builds_as_answered():
    model, inputs = described("markdown", {"build_time": 5})
    early, late = model.solve(**inputs | {"peak_time": [4.999, 5.001]}).outcomes["sold_before_peak"]
    assert (late - early) / 0.002 == pytest.approx(0.9 * inputs["demand_ceiling"])
    with pytest.raises(InputError, match="already 90%"):
        described("markdown", {"build_time": 5}, initial_demand=90)


def test_a_markdown_multiplies_late_sales_as_answered():
    model, inputs = described("markdown", {"cut_lift": 0.2, "markdown_share": 0.25, "markdown_multiple": 2.2})
    full, cut = model.solve(**inputs, markdown_price=[180, 135]).outcomes["sold_after_peak"]
    assert cut / full == pytest.approx(2.2)


def test_late_stock_spoils_as_answered():
    """A steady demand, met from stock of which 70% would last, needs (1/0.7 − 1)/ln(1/0.7) for each unit."""
    model, inputs = described("markdown", {"spoilage": 0.3}, growth_rate=0)
    outcomes = model.solve(**inputs, markdown_price=180).outcomes
    needed = 1 + outcomes["units_spoiled"] / outcomes["sold_after_peak"]
    assert needed == pytest.approx((1 / 0.7 - 1) / np.log(1 / 0.7))


def test_late_promotion_costs_as_answered():
    model, inputs = described("markdown", {"promotion_spend": 900, "promotion_lift": 0.15}, max_promotion=2)
    assert model.solve(**inputs, markdown_price=180, promotion=1.15).breakdown["promoting"] == pytest.approx(
        -900
    )


@pytest.mark.parametrize(
    ("model_id", "costs", "sales"),
    [
        ("newsvendor", {"unit_cost": 1.5}, "expected_demand"),
        ("markup", {"list_cost": 1.5, "order_cost": 40, "holding_rate": 0.01}, "units_sold"),
        ("promotion", COSTS, "units_sold"),
        ("display", COSTS, "units_sold"),
    ],
)
def test_a_fit_gives_its_demand_and_elasticity_at_todays_price(model_id, costs, sales):
    model = MODELS[model_id]
    inputs = analysis.describe_product(model, costs, estimate=FIT).inputs
    below, at, above = model.solve_at_price(2.5 * np.exp([-1e-4, 0, 1e-4]), **inputs).outcomes[sales]
    assert at == pytest.approx(900)
    assert np.log(below / above) / 2e-4 == pytest.approx(2.4)


def test_todays_spend_prices_the_fitted_promotion():
    model = MODELS["promotion"]
    inputs = analysis.describe_product(model, COSTS, estimate=PROMOTED_FIT, spend=70).inputs
    assert inputs["max_promotion"] == 2
    assert model.solve(**inputs, promotion=1.2).breakdown["promoting"] == pytest.approx(-70)


def test_an_unknown_spend_holds_promotion_and_has_a_break_even():
    model = MODELS["promotion"]
    inputs = analysis.describe_product(model, COSTS, estimate=PROMOTED_FIT).inputs
    assert model.solve(**inputs).decisions["promotion"] == 1.2

    def classic(demand):
        return (2.5 - 1.5) * demand - math.sqrt(2 * 40 * 0.02 * demand)

    most = analysis.break_even_spend(model, PROMOTED_FIT, inputs=inputs)
    assert most == pytest.approx(classic(1080) - classic(900))
