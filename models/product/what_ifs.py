"""What-ifs around today: a grid of prices and spends on promotion, and a plan that is clicked on the surface."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..analysis import Attempt, attempt
from ..analysis.break_evens import CHANGE
from ..analysis.plans import gain_over, level_for_spend
from ..analysis.surfaces import decision_bounds
from ..catalog import MODELS
from ..core.declarations import Array, Inputs, Quantity, breakdown_line
from ..core.model import Model
from ..core.result import Result
from ..core.units import UNITS
from .plans import with_decision, your_plan
from .scenario import Scenario

_PRICES, _SPENDS = 17, 13


def attempted(scenario: Scenario, best: Result, plan: Inputs) -> Attempt:
    """`best` with the decisions in `plan` changed.

    They may leave a held decision, so it is measured against the best plan with only the others held.
    """
    model = MODELS[scenario.model]
    freed = {*plan, *model.holdable.keys() & {"price"}}
    given = {name: x for name, x in scenario.given.items() if name not in freed}
    others = {name: x for name, x in best.decisions.items() if name not in given}
    return attempt(model, {**others, **plan}, inputs=given)


def spend_of(model: Model, inputs: Inputs) -> Quantity:
    """The outcome that is the promotion's cost, with the span that these inputs charge it over."""
    assert model.promotion
    outcome, unit = model.outcomes[model.promotion.spend], model.promotion.spend_unit
    return replace(outcome, unit=unit(inputs)) if unit else outcome


def promotion_spend(model: Model, plan: Result) -> Any:
    """What a plan spends on promotion over the span of its profit, so that plans with other cycles compare."""
    assert model.promotion
    line = model.promotion.line
    return 0 - plan.breakdown[line] if line else plan.outcomes[model.promotion.spend]


GAIN = breakdown_line("gain", "Profit against today's")


class Grid(NamedTuple):
    """The `gain` over today. Its `axes` are the change of price as a share, and any spend on promotion.

    `plans` has the place of today's plan and the user's own on those axes, followed by their gain.
    """

    axes: list[tuple[Quantity, Array]]
    gain: Array
    plans: dict[str, list[float]]


def nearby_changes(scenario: Scenario, today: Result, yours: Result | None = None) -> Grid:
    """The user's own plan at each price and spend near today's and theirs, with only the order solved again."""
    model, price, own = MODELS[scenario.model], today.value("price"), yours or today
    widest = max(0.2, math.ceil(round(abs(own.value("price") / price - 1) * 10, 6)) / 10)
    changes, spends = np.linspace(max(-widest, -0.95), widest, _PRICES), _spends(scenario, today, own)
    typed = {name: x for name, x in scenario.tried.items() if model.quantities[name].unit != UNITS}
    moved = with_decision(replace(scenario, tried=typed), "price", price * (1 + changes))
    spent = [] if spends is None else [(spend_of(model, scenario.inputs), spends.ravel())]
    found = your_plan(with_decision(moved, spent[0][0].name, spends) if spent else moved, today)
    places = {
        label: [
            plan.value("price") / price - 1,
            *(plan.value(x.name) for x, _ in spent),
            gain_over(plan, today),
        ]
        for label, plan in (("Today", today), ("Yours", yours))
        if plan
    }
    return Grid([(CHANGE, changes), *spent], gain_over(found, today), places)


def _spends(scenario: Scenario, today: Result, yours: Result) -> Array | None:
    """A column of spends, unless promotion is held, switched off or has no cost."""
    model, promotion = MODELS[scenario.model], MODELS[scenario.model].promotion
    if not promotion or promotion.decision in scenario.holds:
        return None

    def spend_at(level: Any) -> Any:
        plan = {**yours.decisions, promotion.decision: level}
        return model.evaluate(**yours.inputs, **plan).outcomes[promotion.spend]

    low, high = decision_bounds(model, yours)[promotion.decision]
    if high <= low or not (most := spend_at(high)):
        return None
    now, asked = today.outcomes[promotion.spend], yours.outcomes[promotion.spend]
    top = 3 * now or 2 * asked or 0.2 * today.value("revenue") or most
    spends = np.linspace(0, max(min(top, most), asked, now), _SPENDS)
    if model.decisions[promotion.decision].whole:
        spends = np.unique(spend_at(level_for_spend(model, yours, spends)))
    return spends[:, None]
