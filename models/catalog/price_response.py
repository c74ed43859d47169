"""A constant price elasticity, for the models whose papers let demand ignore price."""

import numpy as np

from ..core.declarations import Array, Input, Inputs, Rule, Values
from ..core.problem import Pricing
from ..core.ranges import POSITIVE, Span
from ..core.units import MONEY_PER_UNIT, NUMBER
from .common import PRICE_GROUP

ELASTICITY = Input(
    "price_elasticity", "Price elasticity", NUMBER,
    "The per cent of demand lost for each 1% rise in price. At 0, demand ignores price.",
    symbol="e", group=PRICE_GROUP, default=0, neutral=0, usual=Span(0, 6), fact=True,
)  # fmt: skip
REFERENCE_PRICE = Input(
    "reference_price", "Reference price", MONEY_PER_UNIT,
    "The price at which the demand figures were observed: usually today's.",
    symbol="P_ref", group=PRICE_GROUP, default=None, neutral=None,
    valid=POSITIVE, usual=Span(0.6, 1.6, of="price"), fallback="price",
    used=lambda inputs: bool(np.any(np.not_equal(inputs["price_elasticity"], 0))),
)  # fmt: skip


def demand_factor(v: Values) -> Array:
    """What the price multiplies demand by."""
    return np.where(v.price_elasticity > 0, (v.price / v.reference_price) ** -v.price_elasticity, 1)


RULES = (
    Rule(
        ("price_elasticity", "reference_price"),
        lambda v: (v.price_elasticity > 0) & np.isnan(v.reference_price),
        "`price_elasticity` is {price_elasticity}, so give `reference_price` too: "
        "the price at which the demand was observed.",
    ),
    Rule(
        ("price", "reference_price", "price_elasticity"),
        lambda v: np.abs(np.log10(demand_factor(v))) > 100,
        "At a `price` of {price} and a `price_elasticity` of {price_elasticity}, demand vanishes or "
        "explodes. Move the price towards the `reference_price` of {reference_price}.",
    ),
)


def with_elasticity(inputs: Inputs, price: float, elasticity: float) -> Inputs:
    return {"reference_price": price, "price_elasticity": elasticity}


PRICING = Pricing(
    inputs=("price_elasticity", "reference_price"),
    responds=lambda inputs: inputs["price_elasticity"] > 0,
    with_elasticity=with_elasticity,
)


def from_fit(fit: Inputs) -> Inputs:
    """Today's price and the response to it, from a fit of sales on price."""
    return {"price": fit["price"], **with_elasticity({}, fit["price"], fit["elasticity"])}
