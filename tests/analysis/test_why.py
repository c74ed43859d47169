"""Each condition that the Why tab shows holds at the best plan, and each formula's arithmetic is right."""

import math
import re

import numpy as np
import pytest

from models import MODELS, InputError
from models.analysis.margins import BALANCED_WITHIN, Axis
from models.analysis.why import COST, GAIN, explain, open_decisions
from models.core.wording import Wording
from tests.sampling import random_inputs
from tests.supplier import CHOOSING, random_deal

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
NEWSVENDOR, PROMOTION = MODELS["newsvendor"], MODELS["promotion"]


def best_plans(model, count, seed=22):
    """Of random inputs, with a supplier's terms on every third and sales tax on every second."""
    rng = np.random.default_rng(seed)
    while count:
        inputs = random_inputs(model, rng, spread=2.5, edges=0.02)
        try:
            if count % 3 == 0 and model in CHOOSING:
                inputs = random_deal(model, rng)[0]
            elif count % 3 == 0 and model.terms:
                inputs["pack_size"] = 12
            if "tax_rate" in model.inputs:
                inputs["tax_rate"] = 0.2 * (count % 2)
            best = model.solve(**inputs)
        except InputError:
            continue
        count -= 1
        yield best


def worked_out(latex):
    """The arithmetic of a formula's numbers."""
    text = latex.replace("{,}", "").replace(r"\times", "*").replace(r"\div", "/").replace(r"\ ", "")
    text = re.sub(r" \\cdot 10\^\{(-\d+)\}", r"e\1", text)
    text = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", text)
    return eval(text.replace("\\", "").replace("{", "(").replace("}", ")"), {"sqrt": math.sqrt})


def check(model, best):
    size = sum(map(abs, best.breakdown.values()))
    for name in model.decisions:
        axis = Axis(model, best, name)
        margin, found = axis.margin(), explain(axis, Wording())
        where = (name, margin, best.inputs, best.decisions)
        assert margin.condition not in ("rise pays", "fall pays"), where
        for change in margin.changes:
            ends = axis.scored(np.array([change.start, change.end])).profit
            rise = (ends[1] - ends[0]) * (axis.unit / (change.end - change.start) if margin.smooth else 1)
            tolerance = 1e-3 * (change.gain + change.cost) + 1e-9 * size
            assert change.gain - change.cost == pytest.approx(rise, abs=tolerance), where
            assert ends.max() <= best.profit + 2e-9 * size, where
        if margin.condition == "balanced":
            assert margin.changes[0].gain == pytest.approx(margin.changes[0].cost, rel=1.01 * BALANCED_WITHIN)
        if margin.limit in [limit.name for limit in model.limits]:
            assert not axis.scored(
                axis.value + axis.unit * (-1 if margin.condition == "lowest" else 1)
            ).allowed
        for formula in found.formulas:
            if "F^" not in formula.numbers:
                largest = max(map(float, re.findall(r"[\d.]+", formula.numbers.replace("{,}", ""))))
                rounding = 2e-3 * largest if re.search(" [-+] ", formula.numbers) else 1e-6
                assert worked_out(formula.numbers) == pytest.approx(formula.value, rel=3e-3, abs=rounding), (
                    where
                )
        assert (
            all(np.isfinite(line.y).any() for each in found.pictures for line in each.lines)
            or not margin.changes
        )
        assert not re.search(r"nan\b|`|–", found.conclusion + " ".join(found.table))


@pytest.mark.thorough
@every_model
def test_each_condition_holds_at_the_best_plan_of_random_inputs(model):
    for best in best_plans(model, 12 if model.chunk_size < 100 else 30):
        check(model, best)


@every_model
def test_away_from_the_best_plan_the_sides_point_back_to_it(model):
    best = model.solve(**model.examples[0].inputs)
    for axis in open_decisions(model, best, best):
        at = axis.values.tolist().index(axis.value)
        if axis.margin().condition == "balanced":
            sides = [axis.moved_to(axis.values[at + step]).margin().condition for step in (-2, 2)]
            assert sides == ["rise pays", "fall pays"]
            curves = axis.curves()
            assert np.sign(curves.gain - curves.cost)[[at - 2, at + 2]].tolist() == [1, -1]
        assert "less than the plan" in explain(axis, Wording(), axis.values[at - 1]).conclusion


@pytest.mark.parametrize("count", [6, pytest.param(40, marks=pytest.mark.thorough)])
def test_the_critical_ratio_is_the_shaded_probability_and_gives_the_order(count):
    for best in best_plans(NEWSVENDOR, count):
        axis = Axis(NEWSVENDOR, best, "order_quantity")
        found, on_terms = explain(axis, Wording()), NEWSVENDOR.terms.any_on(best.inputs)
        if axis.value > 0 and not on_terms:
            assert found.formulas[3].value == pytest.approx(axis.value, rel=1e-6)
        if axis.margin().condition == "balanced":
            assert 1 - best.outcomes["sellout_chance"] == pytest.approx(found.formulas[2].value, abs=1e-3)


def test_the_textbook_newsvendor_has_a_true_density():
    best = NEWSVENDOR.solve(**{**NEWSVENDOR.examples[3].inputs, "unit_cost": 4})
    found = explain(Axis(NEWSVENDOR, best, "order_quantity"), Wording())
    assert [formula.value for formula in found.formulas] == pytest.approx([6, 2, 0.75, 113.49], abs=0.005)
    shaded = found.pictures[0].lines[0]
    assert (np.diff(shaded.x) * (shaded.y[1:] + shaded.y[:-1]) / 2).sum() == pytest.approx(0.75, abs=0.002)
    assert [label.label for label in found.pictures[0].labels] == ["75%", "25%"]


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("promotion", {"price": 9, "unit_cost": 5, "holding_cost": 0.1, "demand_rate": 300}),
        ("display", {"price": 9, "unit_cost": 5, "holding_cost": 0.1, "base_demand": 300}),
        ("markup", {"reference_price": 9, "list_cost": 5, "holding_rate": 0.02, "demand_rate": 300,
                    "price_elasticity": 2, "yield_mean": 0.8}),
    ],
)  # fmt: skip
def test_with_every_extra_off_the_square_root_formula_is_the_best_order(name, given):
    model = MODELS[name]
    best = model.solve(**model.own_product(**given, order_cost=40).inputs)
    found = explain(open_decisions(model, best, best)[0], Wording())
    ordering, holding, root = (formula.value for formula in found.formulas)
    assert (root, ordering) == pytest.approx((best.value("order_quantity"), holding), rel=1e-5)
    assert [line.label for line in found.pictures[0].lines] == ["Ordering", "Holding stock", "Total"]


@pytest.mark.parametrize("name", ["promotion", "markup", "display"])
def test_the_total_cost_is_lowest_at_the_best_order(name):
    for example in MODELS[name].examples:
        best = MODELS[name].solve(**example.inputs)
        *parts, total = explain(open_decisions(MODELS[name], best, best)[0], Wording()).pictures[0].lines
        assert total.x[total.y.argmin()] == pytest.approx(best.value("order_quantity"))
        assert sum(part.y for part in parts) == pytest.approx(total.y, rel=1e-3)


@pytest.mark.parametrize(
    ("given", "condition", "limit"),
    [
        ({"max_order": 300}, "highest", "max_order"),
        ({"min_order": 900}, "lowest", "min_order"),
        ({"shelf_life": 0.5, "promotion": 1}, "highest", "shelf_life"),
        ({"pack_size": 96}, "peak", ""),
    ],
)
def test_the_limit_that_binds_is_named(given, condition, limit):
    axis = Axis(PROMOTION, PROMOTION.solve(**{**PROMOTION.examples[0].inputs, **given}), "order_quantity")
    assert (axis.margin().condition, axis.margin().limit) == (condition, limit)
    assert bool(explain(axis, Wording()).pictures[0].bands) == bool(limit)


def test_a_decision_that_is_off_is_not_explained_and_equal_sides_are_equal():
    best = PROMOTION.solve(**PROMOTION.examples[3].inputs)
    (axis,) = open_decisions(PROMOTION, best, best)
    (column,) = explain(axis, Wording()).table.values()
    assert column[GAIN] == column[COST] == pytest.approx(2.5)


def test_an_order_is_explained_at_a_price_below_the_cost():
    model = MODELS["markup"]
    plan = model.evaluate(**model.examples[0].inputs, price=2, order_quantity=100)
    (axis,) = open_decisions(model, plan, model.solve(**plan.inputs), ("price",))
    assert axis.margin().condition == "rise pays" and explain(axis, Wording()).formulas
