"""A user's own data: reading tables, fitting sales history and planning product lists."""

from .ads_fit import fit_ads
from .cells import AmbiguousError
from .demand_fit import fit_demand
from .fit import Fit
from .fit_list import as_product_list
from .price_fit import fit_price
from .product_list import ProductPlans, Totals, plan_products
from .samples import product_template, sample_history, sample_products
from .table import Table, read_table, sheet_names
from .writing import to_csv, to_xlsx

__all__ = [
    "AmbiguousError",
    "Fit",
    "ProductPlans",
    "Table",
    "Totals",
    "as_product_list",
    "fit_ads",
    "fit_demand",
    "fit_price",
    "plan_products",
    "product_template",
    "read_table",
    "sample_history",
    "sample_products",
    "sheet_names",
    "to_csv",
    "to_xlsx",
]
