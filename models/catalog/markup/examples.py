"""Inputs to start from."""

from ...core.declarations import Example, Parameter, Quantity
from .paper import PAPERS_DEMAND

_DEMAND_CONSTANT = Quantity(
    "demand_constant", "Demand constant", symbol="k",
    help="Demand is k divided by the price to the power n. So k is the demand at the reference price of 1.",
)  # fmt: skip

EXAMPLES = (
    Example(
        "Berries",
        "A grocer's boxes of berries: deliveries come a little short, and about 14% of the stock spoils each week.",
        {
            "demand_rate": 400, "reference_price": 4, "price_elasticity": 2.5, "list_cost": 2.4,
            "discount_slope": 0.0001, "deepest_discount": 0.08, "holding_rate": 0.01, "capital_rate": 0.002,
            "order_cost": 45, "yield_mean": 0.92, "yield_variance_fixed": 0, "yield_variance_scaled": 0.0025,
            "decay_rate": 0.15, "max_markup": 4, "max_order": 5000,
        },
    ),
    Example(
        "Coffee beans",
        "A shop's bags from a small roaster, who ships what the harvest allows. They stale slowly.",
        {
            "demand_rate": 300, "reference_price": 16, "price_elasticity": 2.2, "list_cost": 9,
            "discount_slope": 0.0006, "deepest_discount": 0.1, "holding_rate": 0.02, "capital_rate": 0.008,
            "order_cost": 120, "yield_mean": 0.85, "yield_variance_fixed": 25, "yield_variance_scaled": 0.0225,
            "decay_rate": 0.07, "max_markup": 4, "max_order": 3000,
        },
        time_unit="month",
    ),
    Example(
        "The paper's example",
        "The inputs of the paper's Table 1, with the holding cost of 10% that its figures need.",
        PAPERS_DEMAND,
        time_unit="year",
        kind="paper",
        main_inputs=("price_elasticity", "decay_rate", "demand_rate", "list_cost", "order_cost", "yield_mean"),
        parameters=(Parameter(_DEMAND_CONSTANT, "demand_rate"),),
    ),
)  # fmt: skip
