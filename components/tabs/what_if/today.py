"""Today's price and plan, which every answer is measured against, and moving the page to another."""

import math
from contextlib import suppress

import numpy as np

from models import InputError, Model, Result
from models.analysis.plans import own_plan
from models.core.declarations import Inputs

from ...bench import Bench
from . import options

PRICE = options.price_field(
    "today", "Today's price", "What you charge now. It stays when you apply a change to the page."
)


def usual_price(bench: Bench) -> float:
    """Today's price, unless the user has said otherwise."""
    estimate, inputs = bench.scenario.estimate, bench.scenario.inputs
    if estimate and estimate.kind == "price":
        return estimate.values["price"]
    return inputs.get("price") or inputs.get("reference_price") or bench.best.value("price")


def today(bench: Bench) -> Result:
    """The user's own decisions at today's price, with the best choice of any that they left open."""
    model, scenario = bench.model, bench.scenario
    given = dict(scenario.given)
    if "price" in model.inputs:
        given["price"] = options.checked(PRICE, options.recall(bench, PRICE.name, usual_price(bench)))
    elif "price" in model.outcomes and price_setter(model, bench.best) not in scenario.current:
        with suppress(InputError):
            return model.solve_at_price(usual_price(bench), **{**open_to_price(bench), **scenario.current})
    if given == scenario.given and not scenario.current:
        return bench.best
    return own_plan(model, scenario.current, given)


def price_setter(model: Model, plan: Result) -> str | None:
    """Where the price follows from the decisions, the one that moves it most."""
    if "price" not in model.outcomes:
        return None
    names = list(plan.decisions)
    nudged = {
        name: [x * (1.001 if name == each else 1) for each in names] for name, x in plan.decisions.items()
    }
    moves = model.evaluate(**plan.inputs, **nudged).outcomes["price"] - plan.outcomes["price"]
    return names[int(np.nan_to_num(np.abs(moves)).argmax())]


def open_to_price(bench: Bench) -> Inputs:
    """The inputs and held decisions, less a held decision that would fix the price."""
    setter = price_setter(bench.model, bench.best)
    return {name: x for name, x in bench.scenario.given.items() if name != setter}


def holds_for_price(model: Model, plan: Result, given: Inputs) -> dict[str, float]:
    """The fewest decisions to hold so that the best plan sells at `plan`'s price, where that is no input."""
    setter = price_setter(model, plan)
    if setter is None:
        return {}
    held = {setter: plan.decisions[setter]}
    same = math.isclose(model.solve(**{**given, **held}).value("price"), plan.value("price"), rel_tol=1e-9)
    return held if same else dict(plan.decisions)


def adopt(bench: Bench, plan: Result, *hold: str) -> None:
    """Make `plan`'s price the page's, and hold the decisions `hold`. Today's price and plan stay as they are."""
    model, scenario, now = bench.model, bench.scenario, today(bench)
    held = {name: plan.decisions[name] for name in hold} | holds_for_price(model, plan, open_to_price(bench))
    current = {name: now.decisions[name] for name in held} | dict(scenario.current)
    if "price" in model.inputs:
        options.remember(bench, PRICE.name, now.inputs["price"])
        bench.set_inputs({"price": plan.inputs["price"]})
    bench.update(held={**scenario.held, **held}, current=current)
