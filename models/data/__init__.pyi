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
from .sales.building import sales_table
from .sales.table import SalesTable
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
