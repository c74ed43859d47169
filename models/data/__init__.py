"""A user's own data: reading tables, fitting sales history and planning product lists."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .fits.advertising import fit_ads
    from .fits.demand import fit_demand
    from .fits.fit import Fit
    from .fits.price import fit_price
    from .fits.samples import sample_history
    from .lists.budget import Budget
    from .lists.costs import join_costs
    from .lists.fit_list import as_product_list
    from .lists.product_list import ProductPlans, Totals, plan_products
    from .lists.samples import product_template, sample_products
    from .sales import SalesTable, sales_table
    from .shop.orders import Orders, plan_orders
    from .shop.prices import PricePlans, plan_prices
    from .shop.promotions import Promotions, past_promotions
    from .tables.cells import AmbiguousError
    from .tables.table import Table, read_table, sheet_names
    from .tables.writing import to_csv, to_xlsx

__all__ = [
    "AmbiguousError",
    "Budget",
    "Fit",
    "Orders",
    "PricePlans",
    "ProductPlans",
    "Promotions",
    "SalesTable",
    "Table",
    "Totals",
    "as_product_list",
    "fit_ads",
    "fit_demand",
    "fit_price",
    "join_costs",
    "past_promotions",
    "plan_orders",
    "plan_prices",
    "plan_products",
    "product_template",
    "read_table",
    "sales_table",
    "sample_history",
    "sample_products",
    "sheet_names",
    "to_csv",
    "to_xlsx",
]

# Loaded on first use, so that reading one typed number does not load pandas.
_HOMES = {
    "fit_ads": ".fits.advertising",
    "fit_demand": ".fits.demand",
    "Fit": ".fits.fit",
    "fit_price": ".fits.price",
    "sample_history": ".fits.samples",
    "Budget": ".lists.budget",
    "join_costs": ".lists.costs",
    "as_product_list": ".lists.fit_list",
    "ProductPlans": ".lists.product_list",
    "Totals": ".lists.product_list",
    "plan_products": ".lists.product_list",
    "product_template": ".lists.samples",
    "sample_products": ".lists.samples",
    "SalesTable": ".sales",
    "sales_table": ".sales",
    "PricePlans": ".shop.prices",
    "plan_prices": ".shop.prices",
    "Orders": ".shop.orders",
    "plan_orders": ".shop.orders",
    "Promotions": ".shop.promotions",
    "past_promotions": ".shop.promotions",
    "AmbiguousError": ".tables.cells",
    "Table": ".tables.table",
    "read_table": ".tables.table",
    "sheet_names": ".tables.table",
    "to_csv": ".tables.writing",
    "to_xlsx": ".tables.writing",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
