"""Sales tax. Every price is a shelf price, which includes the tax. All other money is net of it.

Demand depends on the shelf price. Revenue, margins and markups use the net price, price/(1 + τ).
"""

from ..core.declarations import Added, Array, Input, Values
from ..core.ranges import Range, Span
from ..core.units import SHARE
from .common import PRICE_GROUP

TAX_RATE = Input(
    "tax_rate", "Sales tax", SHARE,
    "The rate of sales tax or VAT that is included in your prices. Give all costs without this tax.",
    symbol="τ", group=PRICE_GROUP, default=0, neutral=0, valid=Range(0, 1, open_high=True),
    usual=Span(0, 0.3), fact=True, added=Added(3, 0),
)  # fmt: skip


def net(v: Values, shelf_price: Array) -> Array:
    """What the shop keeps of a shelf price."""
    return shelf_price / (1 + v.tax_rate)


def gross(v: Values, net_price: Array) -> Array:
    """The shelf price of which the shop keeps `net_price`."""
    return net_price * (1 + v.tax_rate)


def tax_equation(*prices: str) -> tuple[str, str]:
    """The line of a model's guide that says how tax enters its equations. `prices` are LaTeX symbols."""
    caption = (
        "With sales tax at the rate τ, revenue and margins use the net price, and demand the shelf price"
    )
    return caption, r",\qquad ".join(rf"{price} \to \frac{{{price}}}{{1 + \tau}}" for price in prices)
