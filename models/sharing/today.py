"""A scenario's price and plan today, which every answer is measured against, and moving it to another.

`best` is always the scenario's own best plan, which callers have already.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..analysis.fitted import fitted_promotion
from ..analysis.plans import PlanComparison, compare_with, own_plan
from ..catalog import MODELS
from ..core.declarations import Inputs
from ..core.errors import InputError
from ..core.model import Model
from ..core.result import Result
from .scenario import Scenario, check_current_price


def todays_price(scenario: Scenario) -> float | None:
    """As the user gave it, or else as the fit or the inputs imply it."""
    estimate, inputs = scenario.estimate, scenario.inputs
    if scenario.current_price is not None:
        return check_current_price(scenario.current_price)
    if estimate and estimate.kind == "price":
        return estimate.values["price"]
    return inputs.get("price", inputs.get("reference_price"))


def todays_plan(scenario: Scenario, best: Result) -> Result:
    """The user's own decisions at today's price, with the best choice of any that they left open."""
    model, plan, price = MODELS[scenario.model], dict(scenario.current), todays_price(scenario)
    if "price" in model.inputs:
        if price and price != scenario.inputs["price"]:
            plan["price"] = price
    elif "price" in model.outcomes and _price_setter(model, best) not in plan:
        with suppress(InputError):
            return model.solve_at_price(price, **{**open_to_price(scenario, best), **plan})
    try:
        return own_plan(model, plan, scenario.given) if plan else best
    except InputError as error:
        raise InputError(f"Your own plan cannot be worked out. {error}", error.names) from None


def against_today(scenario: Scenario, best: Result) -> PlanComparison:
    return compare_with(MODELS[scenario.model], best, todays_plan(scenario, best), scenario.given)


def spend_is_unknown(scenario: Scenario) -> bool:
    """Whether a fit gave today's lift from promotion, and nobody has said what it costs."""
    found = fitted_promotion(MODELS[scenario.model], scenario.estimate)
    return found is not None and not scenario.inputs[found[1]]


def plans_to_mark(found: PlanComparison | None) -> list[Result]:
    """The user's plan, if it lies on the best plan's surface: one at another price does not."""
    return [found.current] if found and found.current.inputs == found.best.inputs else []


def price_change(before: Result, after: Result) -> float:
    """As a share. It is 0 where it is too small to show, or where there is no price."""
    if "price" not in (*before.inputs, *before.outcomes):
        return 0
    change = after.value("price") / before.value("price") - 1
    return change if abs(change) >= 5e-4 else 0


def open_to_price(scenario: Scenario, best: Result) -> Inputs:
    """The inputs and held decisions, less a held decision that would fix the price."""
    setter = _price_setter(MODELS[scenario.model], best)
    return {name: x for name, x in scenario.given.items() if name != setter}


def holds_for(model: Model, plan: Result, given: Inputs, *hold: str) -> dict[str, float]:
    """The decisions to hold so that `plan` is the best: `hold` and what sets its price, or else all."""
    held = {name: plan.decisions[name] for name in (*hold, _price_setter(model, plan)) if name}
    solved = model.solve(**{**given, **plan.inputs, **held})
    same = all(math.isclose(solved.value(x), plan.value(x), rel_tol=1e-9) for x in ("profit", "price"))
    return held if same else dict(plan.decisions)


def moved_to(scenario: Scenario, best: Result, plan: Result, *hold: str) -> Scenario:
    """At `plan`'s price, with its decisions `hold` held. Today's price and plan stay as they are."""
    model, today = MODELS[scenario.model], todays_plan(scenario, best)
    held = holds_for(model, plan, open_to_price(scenario, best), *hold)
    current = {name: today.decisions[name] for name in held} | dict(scenario.current)
    moved = replace(scenario, held={**scenario.held, **held}, current=current)
    if "price" not in model.inputs:
        return moved
    inputs = {**scenario.inputs, "price": plan.inputs["price"]}
    return replace(moved, inputs=inputs, current_price=today.inputs["price"])


def _price_setter(model: Model, plan: Result) -> str | None:
    """Where the price follows from the decisions, the one that moves it most."""
    if "price" not in model.outcomes:
        return None
    names = list(plan.decisions)
    nudged = {
        name: [x * (1.001 if name == each else 1) for each in names] for name, x in plan.decisions.items()
    }
    moves = model.evaluate(**plan.inputs, **nudged).outcomes["price"] - plan.outcomes["price"]
    return names[int(np.nan_to_num(np.abs(moves)).argmax())]
