"""Inputs to start from."""

from ...core.declarations import Example

EXAMPLES = (
    Example(
        "Yoghurt",
        "A supermarket's yoghurt: a thin margin, and about 8% of the stock spoils each week.",
        {
            "price": 2.49, "price_elasticity": 3, "reference_price": 2.49, "unit_cost": 1.6,
            "order_cost": 40, "holding_cost": 0.01, "demand_rate": 600, "decay_rate": 0.08,
            "promotion_cost_scale": 1.5, "promotion_charged": "per_time",
            "max_promotion": 2, "max_order": 5000,
        },
    ),
    Example(
        "Cut flowers",
        "A florist's bouquets: a wide margin, but they wilt fast and each delivery is expensive.",
        {
            "price": 24, "price_elasticity": 2, "reference_price": 24, "unit_cost": 11,
            "order_cost": 90, "holding_cost": 0.25, "demand_rate": 140, "decay_rate": 0.35,
            "promotion_cost_scale": 30, "promotion_charged": "per_time",
            "max_promotion": 2, "max_order": 1000,
        },
    ),
    Example(
        "The paper's example",
        "The inputs of the paper's Table 2. Demand ignores price, and promotion is paid once an order.",
        {},
        currency="₹",
        time_unit="year",
        kind="paper",
        main_inputs=("decay_rate", "price", "unit_cost", "order_cost", "holding_cost", "demand_rate"),
    ),
    Example(
        "Textbook EOQ",
        "The economic order quantity: steady demand, a cost for each order and a cost of holding stock.",
        {"max_promotion": 1, "decay_rate": 0},
        time_unit="year",
        kind="textbook",
        main_inputs=("demand_rate", "order_cost", "holding_cost"),
    ),
    Example(
        "Textbook EOQ with deterioration",
        "The economic order quantity when a constant share of the stock spoils.",
        {"max_promotion": 1},
        time_unit="year",
        kind="textbook",
        main_inputs=("demand_rate", "order_cost", "holding_cost", "decay_rate", "unit_cost"),
    ),
)  # fmt: skip
