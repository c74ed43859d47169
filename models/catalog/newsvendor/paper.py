"""The printed results of Bhandari and Sharma, and the recipe that appears to have produced them."""

import math

from ...core.declarations import Inputs
from ...core.presentation import Column, Paper, PrintedTable, Row
from .inputs import INPUTS

_RECIPE_TOLERANCE = 0.005

# By input, then its value: q and m.
_TABLE_1 = {
    "price": {10: (15.9904, 1.8868), 12: (30.6045, 2.2197), 14: (30.0687, 2.0541), 16: (26.45443, 2.0279)},
    "unit_cost": {8: (50.5058, 2.0410), 9: (35.6235, 2.0738), 10: (30.6045, 2.2197), 11: (11.7995, 1.6940)},
    "shortage_cost": {
        0: (12.3744, 2.0936),
        2: (21.6148, 2.13946),
        4: (30.6045, 2.2197),
        6: (43.8142, 2.4062),
    },
    "salvage_value": {
        3: (36.4906, 2.0936),
        5: (27.3251, 2.13946),
        7: (30.6045, 2.2197),
        9: (12.3050, 2.4062),
    },
    "effort_cost": {0: (23.8855, 2), 5: (30.6045, 2.2197), 10: (38.3281, 2.4395), 15: (46.9912, 2.6593)},
}


def _recipe(x: Inputs) -> dict[str, float]:
    """Equations 18 and 19 with log₁₀ for ln, and with b = −2 in equation 18 alone."""
    overage = x["unit_cost"] - x["salvage_value"]
    log = math.log10((x["price"] + x["shortage_cost"] - x["salvage_value"]) / overage)
    margin = x["market_mean"] * (x["price"] - x["unit_cost"] - overage * log)
    effort = (x["effort_cost"] / margin - x["response_linear"]) / (2 * x["response_quadratic"])
    return {"order_quantity": log * x["market_mean"] * _response(x, effort, -2), "effort": effort}


def _response(x: Inputs, effort: float, linear: float) -> float:
    return x["response_quadratic"] * effort**2 + linear * effort + x["response_base"]


def _printed_demand(x: Inputs) -> float:
    return x["market_mean"] * _response(x, x["effort"], x["response_linear"])


def _workings(x: Inputs) -> dict[str, float]:
    order, effort = _recipe(x).values()
    return {
        "Recipe's order": order,
        "Recipe's effort": effort,
        "Demand at the printed effort": _printed_demand(x),
    }


def _remark(x: Inputs) -> str:
    words = {"order_quantity": "order", "effort": "effort"}
    missed = [words[name] for name, made in _recipe(x).items() if abs(x[name] / made - 1) > _RECIPE_TOLERANCE]
    recipe = (
        f"The recipe misses the printed {' and '.join(missed)}."
        if missed
        else "The recipe matches the paper."
    )
    return f"The printed effort implies negative demand. {recipe}" if _printed_demand(x) < 0 else recipe


PAPER = Paper(
    findings=(
        "Table 1 does not maximise the paper's own profit function. At every printed effort its response "
        "curve gives negative demand, which Shelflab counts as none.",
        "Most of the table follows from a recipe: equations 18 and 19 with base-10 logarithms in place of "
        "natural ones, and with b = −2 in the first where the text has −8.",
        "The paper's response curve bends upward, so wherever a sale pays, more effort always pays more. "
        "Those best plans rest on Shelflab's limit on effort. Elsewhere it is best to sell little or nothing.",
    ),
    tables=(
        PrintedTable(
            title="Table 1: one input at a time",
            about=f"The recipe matches a printed figure when it is within {_RECIPE_TOLERANCE:.1%}.",
            inputs={
                "price": 12,
                "effort_cost": 5,
                "market_mean": 10,
                "response_quadratic": 2,
                "response_linear": -8,
            },
            columns=(Column("order_quantity", 0.005), Column("effort", 0.005)),
            rows=tuple(
                Row(f"{INPUTS[name].label} {x}", {name: x}, printed)
                for name, rows in _TABLE_1.items()
                for x, printed in rows.items()
            ),
            workings=_workings,
            remark=_remark,
        ),
    ),
)
