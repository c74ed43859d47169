"""Random sequences of a user's actions on a page, with the rules of the one route checked after each."""

from dataclasses import replace

import numpy as np
import pytest

from components.page_state import PageState
from models import MODELS, InputError
from models.core.units import DAYS_IN, UNITS
from models.product import Draft, Verdict, appraise, describe
from models.product.describing import begun, completed, in_model, with_fit
from models.product.facts import form_fields, input_for, rivals
from models.product.plans import applied, has_today, todays_plan, with_decision
from models.product.sentences import demand_at_price, headline
from models.product.time_units import in_time_unit
from models.sharing import read_scenarios, write_scenarios
from models.sharing.links import Link, read_link

from .facts import NEEDED, OPTIONAL, random_fact, random_facts
from .products import price_fit

RUNS, STEPS = 3, 16
WARNING = "Only 8 rows were used."
STATED = (
    "price",
    "unit_cost",
    "demand_rate",
    "price_elasticity",
    "cut_lift",
    "decay_rate",
    *(x for x, *rest in OPTIONAL if not rest),
)


class Visitor:
    """Acts as the page's widgets do, and keeps its own record of what was said."""

    def __init__(self, model, random):
        self.random, facts = random, random_facts(model, random)
        self.page_state = PageState(
            model, Link(describe(model, Draft(name="Random", facts=facts, time_unit="week")))
        )
        self.said, self.has_fit = set(facts), False

    @property
    def product(self):
        return self.page_state.scenario

    @property
    def model(self):
        return self.page_state.model

    def pick(self, options):
        options = list(options)
        return options[self.random.integers(len(options))]

    def typed_value(self, key):
        """A sensible weekly figure, in the page's time unit."""
        weekly = replace(
            self.product, estimate=None, changes={}, current={}, tried={}, held={}, time_unit="week"
        )
        weekly = replace(weekly, facts={key: random_fact(key, self.random)})
        return in_time_unit(weekly, self.product.time_unit).facts[key]

    def open(self, scenario):
        self.page_state = PageState(MODELS[scenario.model], Link(scenario))

    # Each action returns whether the user has said that today is different.

    def state(self):
        key = self.pick(key for key in STATED if key in form_fields(self.model))
        value, before = self.typed_value(key), self.product
        self.page_state.describe(before.stating({key: value}))
        replaced = rivals(key) & set(before.facts)
        self.said = self.said - replaced | {key}
        if name := input_for(self.model, key):
            assert self.product.inputs[name] == self.product.todays_inputs[name] == value, "the newest wins"
        assert replaced <= self.noted("replaced"), "and says what it replaced"
        return True

    def type(self):
        key = self.pick(
            key
            for key in ("price", "unit_cost", "demand_rate")
            if input_for(self.model, key) or key == "unit_cost"
        )
        name, value = input_for(self.model, key), self.typed_value(key)
        self.page_state.move_to(self.product.typing(name, value))
        assert self.product.inputs[name] == value
        if key == "demand_rate":
            assert self.product.inputs["reference_price"] == self.product.price_on_screen, (
                "a demand is at a price"
            )

    def drag(self):
        name = self.pick(
            x
            for x in self.model.presentation.main_inputs
            if x in ("price", self.model.mapping.cost_input, "demand_rate", "order_cost")
        )
        self.page_state.set_inputs(
            {name: self.product.inputs[name] * self.pick([0.96, 1.04])}, by_slider=True
        )

    def hold(self):
        name = self.pick(self.model.decisions)
        self.page_state.update(held={} if self.product.held else {name: self.page_state.best.decisions[name]})

    def say_today(self):
        if self.model.fixed_spend:
            self.page_state.move_to(with_decision(self.product, "discount", 0.2))
            return False
        self.page_state.update(current=appraise(self.product.back_to_today()).best.decisions)
        return True

    def apply(self):
        best = self.page_state.advice.best
        self.page_state.move_to(applied(self.product, best))
        assert self.page_state.plan.profit == pytest.approx(best.profit, rel=1e-6)

    def change_model(self):
        draft = in_model(self.product, self.pick(MODELS.values()))
        for _ in NEEDED:
            given = set(draft.facts) | {x for key in draft.facts for x in rivals(key)}
            lacking = [x for x in NEEDED if x in form_fields(MODELS[draft.model]) and x not in given]
            if not draft.missing:
                break
            key = next(x for x in lacking if ":" in x or x in draft.missing or x == "cut_lift")
            draft, self.said = draft.stating({key: self.typed_value(key)}), self.said | {key}
        self.open(completed(draft))
        return True

    def change_unit(self):
        if self.has_fit:
            with pytest.raises(InputError, match="fit the sales again"):
                in_time_unit(self.product, "month")
            return False
        best = self.daily(self.page_state.best)
        self.page_state.move_to(in_time_unit(self.product, self.pick(["day", "week", "month"])))
        assert self.model.id == "newsvendor" or self.daily(self.page_state.best) == pytest.approx(best)
        return self.model.id == "newsvendor"  # Its one period is now another length of time.

    def take_a_fit(self):
        fit = begun(self.model, Draft(price_fit(3, doubts=(WARNING,)), "Random", time_unit="week"))
        self.open(with_fit(self.product, fit))
        self.said, self.has_fit = self.said - set(self.product.replaced), True
        assert self.product.todays_price == 5
        return True

    def save(self):
        (saved,) = read_scenarios(write_scenarios([self.product]))
        assert saved == self.product
        self.open(saved)

    def reload(self):
        link = read_link(self.model, self.page_state.parameters)
        assert (link.scenario, link.problems) == (self.product, ())
        self.open(link.scenario)

    ACTIONS = (state, type, drag, hold, say_today, apply, change_model, change_unit, take_a_fit, save, reload)

    def noted(self, code):
        return {name for note in self.product.notes if note.code == code for name in note.names}

    def todays_profit(self):
        return self.daily(todays_plan(self.product))

    def daily(self, plan):
        per_day = plan.basis == "time" and self.model.id != "newsvendor"
        return plan.profit / (DAYS_IN[self.product.time_unit] if per_day else 1)

    def check(self):
        product, model, advice = self.product, self.model, self.page_state.advice
        notes = {note.code: note for note in headline(advice)[1]}
        # 1. Nothing given is dropped, and what is not used is named.
        assert self.said <= set(product.facts)
        assert self.said - set(form_fields(model)) <= self.noted("not_used")
        # 2. Nothing missing is filled in silence, and a lever with no cost stays where it is today.
        for key in ("tax_rate", "salvage_value", "decay_rate"):
            if key in model.inputs and key in (
                "tax_rate",
                *model.presentation.main_inputs,
                *model.presentation.also_asks,
            ):
                assert bool(self.said & {key, *rivals(key)}) != (key in self.noted("assumed"))
        if (
            (promotion := model.promotion)
            and not product.inputs[promotion.rate]
            and promotion.decision not in product.held
        ):
            off = model.decisions[promotion.decision].valid.low
            assert advice.best.decisions[promotion.decision] == product.current.get(promotion.decision, off)
        # 5. A demand that is for another price says so.
        if product.inputs.get("reference_price", product.price_on_screen) != product.price_on_screen:
            assert notes["demand_at_price"] == demand_at_price(product)[0]
        # 6. What is advised can be typed back.
        self.check_typed_back(advice.best)
        # 7. A warning stays with its figure.
        assert self.has_fit == ("doubtful_fit" in notes and WARNING in notes["doubtful_fit"].text)
        if advice.verdict == Verdict.FOLLOW and has_today(product) and not (product.changes or product.held):
            assert (
                not advice.today
                or not advice.today.allowed
                or advice.gain >= -1e-4 * abs(advice.today.profit)
            )

    def check_typed_back(self, best):
        model, plan = self.model, dict(best.decisions)
        prices = [name for name in plan if model.decisions[name].unit.style == "money"]
        if model.price_decision and not {"price", model.price_decision} & set(self.product.held):
            plan["price"], prices = best.value("price"), ["price"]
            del plan[model.price_decision]
        for name in (x for x in prices if x not in self.product.held and plan[x] != best.inputs.get("price")):
            assert plan[name] == pytest.approx(round(plan[name], 2), abs=1e-9)
        is_held = any(model.decisions[name].unit == UNITS for name in self.product.held)
        if (size := best.inputs.get("pack_size")) and not is_held:
            cases = best.value("order_quantity") / size
            assert cases == pytest.approx(round(cases), abs=1e-6)
        again = model.evaluate(**best.inputs, **plan)
        assert again.profit == pytest.approx(best.profit, rel=1e-9)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
@pytest.mark.thorough
def test_the_rules_hold_after_any_actions(model):
    for run in range(RUNS):
        visitor, done = Visitor(model, np.random.default_rng([run, len(model.id), ord(model.id[-1])])), []
        for _ in range(STEPS):
            action, today = visitor.pick(Visitor.ACTIONS), visitor.todays_profit()
            done.append(action.__name__)
            try:
                is_new_today = action(visitor)
                # 4. Today changes only when the user says so.
                assert is_new_today or visitor.todays_profit() == pytest.approx(today, rel=1e-6)
                visitor.check()
            except InputError as error:
                # A held decision can conflict with a newer figure. Letting it go must then give a plan again.
                assert visitor.product.held or visitor.product.current or visitor.product.tried, (done, error)
                visitor.page_state.update(held={}, tried={}, current={})
                visitor.check()
            except AssertionError as error:
                error.add_note(f"After {done} in {visitor.model.id}, run {run}")
                raise
