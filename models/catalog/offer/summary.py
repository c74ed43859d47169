"""One offer's figures and doubts in words, for every worksheet to show alike."""

import math
from typing import Any

import numpy as np

from ...core.declarations import Inputs
from ...core.estimate import Estimate
from ...core.result import Result
from ...core.wording import chance_words, number, percent
from ...core.worksheets import Case
from . import deals
from .explain import needed_lift

_SAID_ELSEWHERE = ("no_gain", "loss", "limit", "last_step", "shallowest_cut")


def figures(case: Case, plan: Result, held: Inputs) -> dict[str, str]:
    """By label. `held` has the decisions that stay if the funding changes."""
    money, found, needed = case.wording.money, plan.outcomes, needed_lift(plan)
    funding = deals.funding_to_name(case.model, plan.inputs, held)
    shown = {
        "Discount": percent(plan.decisions["discount"]),
        "Offer price": money(found["offer_price"]),
        "Order": number(plan.decisions["order_quantity"], 2),
        "Gain over no offer": money(found["gain"]) if plan.decisions["order_quantity"] else "cannot pay",
        "Lift needed": "none would do" if needed is None else percent(max(needed, 0)),
        "Lift to expect": percent(found["expected_lift"]),
        "Least funding for a unit": money(funding) if funding else "none",
    }
    if plan.inputs["demand_spread"]:
        shown["Chance that it pays"] = chance_words(deals.chance_of_paying(plan))
        shown["Chance of selling out"] = chance_words(found["sellout_chance"])
        shown["Left over"] = number(round(found["leftovers"], 1), 2)
    return shown


def funding_to_ask(case: Case, held: Inputs) -> str:
    money, offered = case.wording.money, case.best.inputs["supplier_funding"]
    least = deals.funding_to_name(case.model, case.best.inputs, held)
    if not least:
        return f"{'It' if held else 'An offer'} would pay even with no funding."
    now = f", and the supplier offers {money(offered)}" if offered else ""
    return f"The least funding worth accepting is {money(least)} a unit{now}."


def short_run(fit: Inputs) -> Any:
    """A fit's elasticity is that of a lasting change. An offer also draws on later sales."""
    return fit["elasticity"] / max(1 - fit.get("stockpiling", 0), 0.01)


def highest_lift_seen(estimate: Estimate | None, result: Result) -> float:
    """The most that the fitted history's lowest price and promotion multiplied demand by, or else infinity."""
    if not (estimate and estimate.price_range):
        return math.inf
    fit, lowest = estimate.values, min(estimate.price_range[0] / result.inputs["price"], 1)
    with np.errstate(all="ignore"):
        return max(fit.get("promo_multiplier", 1), 1) * float(np.power(lowest, -short_run(fit)))


def is_unseen(case: Case, plan: Result) -> bool:
    return plan.outcomes["expected_lift"] + 1 > highest_lift_seen(case.estimate, plan) * (1 + 1e-9)


def doubts(case: Case, plan: Result, *, noted: Result) -> str:
    """What to know about `plan`, apart from the notes on the plan `noted`, which are shown with that."""
    texts = [
        note.worded(case.wording)
        for note in plan.notes
        if note.code not in _SAID_ELSEWHERE
        and note not in noted.notes
        and (note.code, note.names) != ("term_cost", ("pack_size",))  # a few spare units are no doubt
    ]
    if is_unseen(case, plan):
        seen = percent(highest_lift_seen(case.estimate, plan) - 1)
        texts.append(
            f"This lift is beyond anything in your sales history, which reaches {seen}. It is a guess."
        )
    if not plan.inputs["demand_spread"]:
        texts.append(
            case.model.in_words("The order takes demand as certain. Give `demand_spread` to allow for doubt.")
        )
    elif not plan.inputs["salvage_value"]:
        worthless = "The order takes leftovers as worthless. If they keep, set `salvage_value` near the cost."
        texts.append(case.model.in_words(worthless))
    return " ".join(texts)
