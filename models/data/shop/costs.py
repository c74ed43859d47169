"""Fitted sales and a cost list as one list, so that prices and past offers rest on the same costs."""

from collections.abc import Sequence
from dataclasses import replace

from ..fits.fit import Fit
from ..lists.columns import COST, PRICE_RANGE
from ..lists.costs import join_costs
from ..lists.fit_list import PRICES_SEEN, as_product_list, models_fed_by
from ..sales.table import SalesTable
from ..tables.table import Table, read_table
from .assortment import Assortment


def fitted_list(sales: SalesTable, fits: Sequence[Fit]) -> Table:
    """The list of `fit price -o`, with each product's code, by which a cost list may name it."""
    frame = as_product_list(fits)
    if "code" in sales.attributes:
        codes = dict(zip(sales.names, sales.attributes["code"], strict=True))
        frame[sales.account.columns_by_role()["code"][0]] = [codes[fit.group] for fit in fits]
    return read_table(frame)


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
