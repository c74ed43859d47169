"""Fitted sales and a cost list as one list, so that prices and past offers rest on the same costs."""

from dataclasses import replace

from ..lists.columns import COST, PRICE_RANGE
from ..lists.costs import join_costs
from ..lists.fit_list import PRICES_SEEN, models_fed_by
from ..tables.table import Table
from .assortment import Assortment


def with_costs(products: Table, costs: Table) -> Table:
    """The prices that a fit saw are no limits, so they give way to any limits in the cost list."""
    seen = [
        limit
        for limit, copy in zip(PRICE_RANGE, PRICES_SEEN, strict=True)
        if {limit, copy} <= {*products.columns} and (products.text(limit) == products.text(copy)).all()
    ]
    # The join would take a change in cost, or the user's own shelf price, for a supplier's price.
    ours = [Assortment.match(costs, {"price": None, COST: None}).get("cost_change"), "new_price"]
    hidden = {column: f"fit_{at}" for at, column in enumerate(ours) if column in costs.columns}
    costs = replace(costs, cells=costs.cells.rename(columns=hidden))
    joined = join_costs(
        models_fed_by("price")[0],
        products.without(seen + [x for x in hidden if x in products.columns]),
        costs,
    )
    return replace(joined, cells=joined.cells.rename(columns={x: column for column, x in hidden.items()}))
