"""The newsvendor model in words and as pictures."""

import numpy as np

from ...core.declarations import Decision, Quantity
from ...core.picture import Line, Mark, Picture
from ...core.presentation import Guide
from ...core.problem import values_of
from ...core.result import Result
from ...core.terms.words import order_words
from ...core.units import FACTOR, NUMBER
from ...core.values import Values
from ...core.wording import Wording, number
from ..sales_tax import tax_equation
from .equations import lift
from .inputs import MARKETING_GROUP
from .pictures import demand_picture
from .why import WORKED

EFFORT = Decision("effort", "Marketing effort", NUMBER, "How many units of marketing to buy.", symbol="m")
LIFT = Quantity("lift", "Demand multiplier", FACTOR, "What the effort multiplies average demand by.")

GUIDE = Guide(
    usual_name="Newsvendor model",
    worked=WORKED,
    summary="You buy once, before you know the demand. A unit too few loses a sale, and a unit too "
    "many is sold off at a loss. Marketing lifts demand, at a cost. The model finds the order and the "
    "marketing that earn the most on average.",
    assumptions=(
        "There is one order, and no second chance once demand is known.",
        "You know the mean and the standard deviation of demand, and roughly its distribution.",
        "Marketing multiplies demand, so it widens the spread as it raises the average.",
        "Every leftover unit sells for the same salvage value.",
        "Only the average profit counts, however much a single period may differ from it.",
    ),
    not_for=(
        "Goods that keep and can be reordered: use a model with repeated orders.",
        "Items that sell only a handful, unless you choose a distribution that counts whole units.",
    ),
    equations=(
        ("Demand X is the market N, of mean μ and standard deviation σ, times the effect of effort", r"X = \max(a m^2 + b m + c,\ 0)\,N"),
        ("Counted demand has that mean, and a variance set by its spread with no effort", r"\operatorname{Var}X = E[X] + E[X]^2\,(\sigma^2 - \mu)^+/\mu^2"),
        ("Expected profit", r"E\big[S\min(X, q) + V(q - X)^+ - P(X - q)^+\big] - Cq - rm"),
        ("The critical ratio: the probability that the best order covers demand", r"\Pr(X \le q) = \frac{S + P - C}{S + P - V}"),
        ("Demand falls when the price rises", r"N \to N\,(S/P_\text{ref})^{-e}"),
        tax_equation("S"),
    ),
)  # fmt: skip


def sentence(result: Result, wording: Wording) -> str:
    order, spend = result.decisions["order_quantity"], result.outcomes["marketing_spend"]
    buy = f"Order {order_words(result)}" if order > 0 else "Order nothing"
    market = "do no marketing"
    if spend > 0:
        market = f"spend {wording.money(spend)} on marketing"
    elif result.decisions["effort"] > 0:
        market = f"put an effort of {number(result.decisions['effort'])} into marketing"
    return f"{buy} and {market}, for {wording.earning(result.profit)} on average."


def pictures(result: Result) -> tuple[Picture, ...]:
    v = values_of(result)
    with np.errstate(all="ignore"):
        return demand_picture(result), _response_picture(v)


def _response_picture(v: Values) -> Picture:
    effort = v.effort.item()
    # A limit too high to matter would squeeze the curve into a corner.
    useful = np.fmax(np.abs(v.response_linear / v.response_quadratic), 4 * effort).item()
    reach = max(min(v.max_effort.item() or useful, useful), effort)
    efforts = np.linspace(0, reach if 0 < reach < np.inf else 1, 81)
    return Picture(
        "What marketing does to demand",
        EFFORT,
        LIFT,
        (Line("Response", efforts, lift(v, efforts)),),
        marks=(Mark("This plan", effort, lift(v, v.effort).item()),),
        group=MARKETING_GROUP,
    )
