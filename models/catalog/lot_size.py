"""The worked solution of a repeated order: ordering cost against holding and spoilage, and the EOQ.

    Q = √(2·K·D / (h + θ·c))

It is exact with no spoilage. The term θ·c counts spoilage to first order in its rate θ.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..core.declarations import Quantity
from ..core.presentation import Formula, Line, Mark, Picture, Worked, Working, typeset
from ..core.result import Result
from ..core.units import MONEY_PER_TIME
from ..core.wording import Wording
from . import common

_ORDER = common.order_quantity("")
_COST = Quantity("cost", "Cost", MONEY_PER_TIME)
_SPOILAGE = "Spoilage"
_MARGIN = "Margin on sales"
_OTHER = "Other effects"
_EXACT = "With only these two costs, the total is lowest where they are equal."
_LIMITING = (
    "The formula is exact only in the limiting case: nothing spoils, and the order changes only the costs of "
    "ordering and holding. The plan comes from the full equations."
)


class Rates(NamedTuple):
    """What holding a unit costs, the share of stock that spoils, and the share of an order that arrives."""

    holding: float
    decay: float
    delivered: float = 1


class Symbols(NamedTuple):
    """The model's own, in LaTeX."""

    order: str
    order_cost: str
    cycle: str
    demand: str
    holding: str
    decay: str
    unit_cost: str
    delivered: str = ""


def worked(decision: str, symbols: Symbols, rates: Callable[[Result], Rates]) -> Worked:
    return Worked(
        decision, _lines, partial(_working, symbols, rates), ("revenue", "purchases", "ordering", "holding")
    )


def _unit_cost(result: Result) -> Any:
    """After any discount."""
    return -result.breakdown["purchases"] / (result.outcomes["units_sold"] + result.outcomes["units_spoiled"])


def _costs(result: Result) -> dict[str, Any]:
    return {
        common.ORDERING.label: -result.breakdown["ordering"],
        common.HOLDING.label: -result.breakdown["holding"],
        _SPOILAGE: _unit_cost(result) * result.outcomes["units_spoiled"],
    }


def _lines(result: Result) -> dict[str, Any]:
    costs, money = _costs(result), result.breakdown
    return {
        **{label: -cost for label, cost in costs.items()},
        _MARGIN: money["revenue"] + money["purchases"] + costs[_SPOILAGE],
    }


def _working(
    symbols: Symbols, rates_of: Callable[[Result], Rates], plan: Result, along: Result, wording: Wording
) -> Working:
    if plan.basis != "time":  # The cost of ordering once does not fall as the order grows.
        return Working()
    rates, costs, unit = rates_of(plan), _costs(plan), wording.unit(MONEY_PER_TIME)
    ordering, holding, spoilage = costs.values()
    formulas = [
        Formula(
            f"Ordering cost ({unit}): one order in each cycle",
            rf"\frac{{{symbols.order_cost}}}{{{symbols.cycle}}}",
            rf"\frac{{{typeset(plan.inputs['order_cost'])}}}{{{typeset(plan.outcomes['cycle_length'])}}}",
            ordering,
        )
    ]
    if holding > 0:
        numbers = rf"{typeset(rates.holding)} \times {typeset(holding / rates.holding)}"
        in_symbols = rf"{symbols.holding} \times \text{{average stock}}"
        formulas.append(Formula(f"Holding cost ({unit})", in_symbols, numbers, holding))
    if spoilage > 0:
        numbers = rf"{typeset(_unit_cost(plan))} \times {typeset(plan.outcomes['units_spoiled'])}"
        in_symbols = rf"{symbols.unit_cost} \times \text{{units spoiled}}"
        formulas.append(Formula(f"Spoilage cost ({unit})", in_symbols, numbers, spoilage))
    picture = _costs_picture(plan, along)
    if not rates.holding + rates.decay * _unit_cost(plan) > 0:
        return Working(tuple(formulas), pictures=(picture,), crossing=False)
    half = rates.holding * rates.delivered * plan.value(_ORDER.name) / 2
    exact = math.isclose(holding, half) and all(
        line.label not in (_SPOILAGE, _OTHER) for line in picture.lines
    )
    remark = _EXACT if exact else _LIMITING
    return Working((*formulas, _square_root(symbols, rates, plan)), remark, (picture,), crossing=False)


def _square_root(symbols: Symbols, rates: Rates, plan: Result) -> Formula:
    order_cost, demand, cost = plan.inputs["order_cost"], plan.outcomes["units_sold"], _unit_cost(plan)
    below = [symbols.holding, typeset(rates.holding)]
    if rates.decay:
        below[0] += rf" + {symbols.decay}\,{symbols.unit_cost}"
        below[1] += rf" + {typeset(rates.decay)} \times {typeset(cost)}"
    above = (
        rf"2\,{symbols.order_cost}\,{symbols.demand}",
        rf"2 \times {typeset(order_cost)} \times {typeset(demand)}",
    )
    roots = [rf"\sqrt{{\frac{{{top}}}{{{bottom}}}}}" for top, bottom in zip(above, below, strict=True)]
    if rates.delivered != 1:
        roots = [
            rf"{root} \div {x}"
            for root, x in zip(roots, (symbols.delivered, typeset(rates.delivered)), strict=True)
        ]
    order = math.sqrt(2 * order_cost * demand / (rates.holding + rates.decay * cost)) / rates.delivered
    caption = "The square-root formula for the economic order quantity (EOQ)"
    return Formula(caption, f"{symbols.order} = {roots[0]}", roots[1], order)


def _costs_picture(plan: Result, along: Result) -> Picture:
    """The total is lowest where the profit is highest. Other effects are measured from their lowest."""
    costs, orders = _costs(along), along.value(_ORDER.name)
    counted = sum(costs.values())
    other = -along.profit - counted
    base = np.nanmin(other)
    if np.nanmax(other) - base > 1e-4 * np.nanmin(counted):
        costs[_OTHER] = other - base
    total = -along.profit - base
    # A far-off loss, such as expired stock, would flatten the crossing.
    shown = total <= max(4 * total.min(), 1.5 * (-plan.profit - base))
    lines = [Line(label, orders[shown], cost[shown]) for label, cost in costs.items() if cost.max() > 0]
    lines.append(Line("Total", orders[shown], total[shown], dashed=True))
    mark = Mark("Order", plan.value(_ORDER.name))
    return Picture("Costs against the order", _ORDER, _COST, tuple(lines), marks=(mark,))
