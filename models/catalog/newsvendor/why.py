"""The newsvendor's worked solution: underage, overage, the critical ratio and its quantile of demand."""

from typing import Any

import numpy as np
import scipy

from ...core.problem import values_of
from ...core.result import Result
from ...core.units import MONEY_PER_UNIT
from ...core.wording import Wording
from ...core.worked import Formula, Worked, Working, typeset
from .equations import demand_at, spread
from .pictures import demand_picture


def _lines(result: Result) -> dict[str, Any]:
    found = result.outcomes
    return {
        "Underage: fewer sales lost": -found["underage_cost"] * found["lost_sales"],
        "Overage: more units left over": -found["overage_cost"] * found["leftovers"],
    }


def _working(plan: Result, along: Result, wording: Wording) -> Working:
    inputs, unit = plan.inputs, wording.unit(MONEY_PER_UNIT)
    under, over, ratio = (plan.outcomes[name] for name in ("underage_cost", "overage_cost", "critical_ratio"))
    cost = typeset(inputs["unit_cost"] * (1 - plan.outcomes["bulk_discount_earned"]))
    price = ["S", typeset(inputs["price"])]
    if inputs["tax_rate"]:
        price = [r"\frac{S}{1 + \tau}", rf"\frac{{{price[1]}}}{{1 + {typeset(inputs['tax_rate'])}}}"]
    margin = [f"{price[0]} - C + P", f"{price[1]} - {cost} + {typeset(inputs['shortage_cost'])}"]
    if not under:
        margin = [rf"\max({each},\ 0)" for each in margin]
    formulas = [
        Formula(f"Underage cost ({unit}): a unit too few", f"c_u = {margin[0]}", margin[1], under),
        Formula(
            f"Overage cost ({unit}): a unit too many",
            "c_o = C - V",
            f"{cost} - {typeset(inputs['salvage_value'], bracket=True)}",
            over,
        ),
        Formula(
            "Critical ratio: the probability that the best order covers demand",
            r"\frac{c_u}{c_u + c_o}",
            rf"\frac{{{typeset(under)}}}{{{typeset(under)} + {typeset(over)}}}",
            ratio,
        ),
    ]
    remarks = ["The unit cost C is after the bulk discount that this order earns."] * bool(
        plan.outcomes["bulk_discount_earned"]
    )
    if not under:
        remarks.append("No sale covers its cost, so the best order is nothing.")
    else:
        formulas.append(quantile := _quantile(plan, ratio))
        if quantile.value < 0:
            remarks.append("An order cannot be negative, so the best order is nothing.")
        elif any(inputs[name] for name in ("pack_size", "min_order", "bulk_quantity")):
            remarks.append("The supplier's terms can move the best order away from this quantile.")
    return Working(tuple(formulas), " ".join(remarks), (demand_picture(plan),))


def _quantile(plan: Result, ratio: float) -> Formula:
    v, mean = values_of(plan), plan.outcomes["expected_demand"]
    order = demand_at(v, np.array([ratio]), np.array([mean])).item()
    if v.distribution != "normal":
        caption = "Best order: that quantile of the demand distribution F"
        return Formula(caption, r"q^* = F^{-1}(\text{ratio})", f"F^{{-1}}({typeset(ratio)})", order)
    z, deviation = scipy.special.ndtri(ratio), mean * spread(v).item()
    return Formula(
        "Best order: z is that quantile of the standard normal distribution",
        r"q^* = \mu_X + z\,\sigma_X",
        rf"{typeset(mean)} + {typeset(z, bracket=True)} \times {typeset(deviation)}",
        order,
    )


WORKED = Worked("order_quantity", _lines, _working, ("revenue", "salvage", "purchases", "shortage"))
