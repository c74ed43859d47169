"""Fitted sales and a cost list as one list, so that prices and past offers rest on the same costs."""

from collections.abc import Sequence

from ..fits.fit import Fit
from ..lists.costs import join_costs
from ..lists.fit_list import as_product_list, models_fed_by
from ..sales.table import SalesTable
from ..tables.table import Table, read_table


def fitted_list(sales: SalesTable, fits: Sequence[Fit]) -> Table:
    """The list of `fit price -o`, with each product's code, by which a cost list may name it."""
    frame = as_product_list(fits)
    if "code" in sales.attributes:
        codes = dict(zip(sales.names, sales.attributes["code"], strict=True))
        frame[sales.account.columns_by_role()["code"][0]] = [codes[fit.group] for fit in fits]
    return read_table(frame)


def with_costs(products: Table, costs: Table) -> Table:
    return join_costs(models_fed_by("price")[0], products, costs)
