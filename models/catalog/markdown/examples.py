"""Inputs to start from."""

from ...core.declarations import Example, Parameter, Quantity

_GROWTH = Quantity(
    "growth_constant", "Growth constant", symbol="λ",
    help="The demand ceiling m times λ is the speed at which demand rises and falls.",
)  # fmt: skip

EXAMPLES = (
    Example(
        "Winter coats",
        "A 20-week season of coats, bought in one order. Demand peaks half way, and nothing spoils.",
        {
            "price": 180, "price_elasticity": 1.8, "reference_price": 180, "price_response": 1.2,
            "unit_cost": 70, "order_cost": 1500, "relabel_cost": 400,
            "holding_cost": 0.4, "late_holding_cost": 0.4,
            "demand_ceiling": 100, "initial_demand": 20, "growth_rate": 0.6,
            "peak_time": 10, "season_length": 20, "decay_scale": 0, "decay_shape": 1,
            "promotion_cost_scale": 150, "max_promotion": 2,
        },
    ),
    Example(
        "Bedding plants",
        "A garden centre's spring trays. Sales peak in week five, and the plants then fade ever faster.",
        {
            "price": 12, "price_elasticity": 1.9, "reference_price": 12, "price_response": 110,
            "unit_cost": 4.5, "order_cost": 300, "relabel_cost": 120,
            "holding_cost": 0.05, "late_holding_cost": 0.08,
            "demand_ceiling": 600, "initial_demand": 80, "growth_rate": 1.1,
            "peak_time": 5, "season_length": 9, "decay_scale": 0.004, "decay_shape": 2,
            "promotion_cost_scale": 10, "max_promotion": 2,
        },
    ),
    Example(
        "The paper's example",
        "The inputs of the paper's Example 2.3, with a price and a promotion cost that it does not print.",
        {},
        time_unit="period",
        kind="paper",
        held={"promotion": 1.1},
        main_inputs=("price_response", "decay_scale", "decay_shape", "demand_ceiling", "growth_rate", "price"),
        parameters=(Parameter(_GROWTH, "growth_rate", per="demand_ceiling"),),
    ),
)  # fmt: skip
