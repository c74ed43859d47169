"""Inputs to start from."""

from ...core.declarations import Example

EXAMPLES = (
    Example(
        "Winter coats",
        "Eight weeks of winter are left, and far more coats than would sell. A wholesaler buys the rest.",
        {},
    ),
    Example(
        "Easter eggs",
        "Ten days to clear the shelf after Easter. Interest fades fast, and what is left goes to a baker.",
        {
            "stock": 800, "time_left": 10, "price": 6, "reference_price": 6, "price_elasticity": 2,
            "demand_rate": 70, "fade_rate": 0.15, "demand_spread": 0.35, "unit_cost": 2.4,
            "salvage_value": 1, "relabel_cost": 10,
        },
        time_unit="day",
    ),
)  # fmt: skip
