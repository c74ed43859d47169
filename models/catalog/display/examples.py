"""Inputs to start from."""

from ...core.declarations import Example, Parameter, Quantity
from ...core.units import FACTOR

_MARKUP = Quantity("markup", "Markup", FACTOR, "The price is the markup times the unit cost.", symbol="m")

EXAMPLES = (
    Example(
        "Pet food",
        "Sacks of dog food: they keep well, a tall stack sells more, and whole trucks are cheaper.",
        {
            "price": 18, "price_response": 10, "unit_cost": 12, "order_cost": 60, "holding_cost": 0.08,
            "base_demand": 300, "display_response": 0.25, "display_min": 30, "display_max": 200,
            "ad_cost": 120, "ad_elasticity": 0.1, "decay_scale": 0.01, "decay_shape": 1.5,
            "backlog_cost": 3, "impatience": 3, "truck_capacity": 240, "truck_cost": 150,
            "part_load_rate": 0.9, "max_ads": 20, "max_stock": 3000,
        },
    ),
    Example(
        "Potted shrubs",
        "A garden centre's shrubs: they fade on the bench, and most customers will wait a few days for one.",
        {
            "price": 29, "price_response": 5, "unit_cost": 17, "order_cost": 80, "holding_cost": 0.35,
            "base_demand": 215, "display_response": 0.08, "display_min": 10, "display_max": 90,
            "ad_cost": 60, "ad_elasticity": 0.12, "decay_scale": 0.04, "decay_shape": 1.4,
            "backlog_cost": 2, "impatience": 0.6, "truck_capacity": 80, "truck_cost": 110,
            "part_load_rate": 2.2, "max_ads": 15, "max_stock": 800, "max_stockout_time": 1.5,
        },
    ),
    Example(
        "The paper's example",
        "The inputs of the paper's Table 1, at a markup of 1.3. The paper names no unit of time.",
        {},
        time_unit="period",
        kind="paper",
        main_inputs=("price", "unit_cost", "ad_cost", "base_demand", "display_response", "decay_scale"),
        parameters=(Parameter(_MARKUP, "price", per="unit_cost"),),
    ),
)  # fmt: skip
