"""Inputs to start from."""

from ...core.declarations import Example

EXAMPLES = (
    Example(
        "A bakery's day",
        "Loaves are baked once each morning, and what is left at closing goes for almost nothing.",
        {
            "price": 3.5, "price_elasticity": 1.8, "reference_price": 3.5, "unit_cost": 1.2,
            "salvage_value": 0.3, "shortage_cost": 0,
            "distribution": "gamma", "market_mean": 200, "market_sd": 50,
            "effort_cost": 50, "response_quadratic": -0.075, "response_linear": 0.3, "max_effort": 2,
        },
        time_unit="day",
    ),
    Example(
        "Christmas trees",
        "One delivery for the season. Unsold trees cost money to chip, and effort counts local ads.",
        {
            "price": 65, "price_elasticity": 2.2, "reference_price": 65, "unit_cost": 32,
            "salvage_value": -4, "shortage_cost": 5,
            "distribution": "lognormal", "market_mean": 450, "market_sd": 90,
            "effort_cost": 250, "response_quadratic": -0.002, "response_linear": 0.045, "max_effort": 11,
        },
        time_unit="season",
    ),
    Example(
        "The paper's example",
        "The inputs of the paper's Table 1. The margin is thin, and demand is small and erratic.",
        {"price": 12, "effort_cost": 5, "market_mean": 10, "response_quadratic": 2, "response_linear": -8},
        time_unit="period",
        kind="paper",
        main_inputs=("price", "unit_cost", "shortage_cost", "salvage_value", "effort_cost", "market_mean"),
    ),
    Example(
        "Textbook newsvendor",
        "One order for normally distributed demand, with no marketing and no response to price.",
        {
            "price": 10, "unit_cost": 6, "salvage_value": 2, "shortage_cost": 0,
            "distribution": "normal", "market_mean": 100, "market_sd": 20, "max_effort": 0,
        },
        time_unit="period",
        kind="textbook",
        main_inputs=("price", "unit_cost", "salvage_value", "shortage_cost", "market_mean", "market_sd"),
    ),
)  # fmt: skip

# The design of M. E. Schweitzer and G. P. Cachon (2000), "Decision Bias in the Newsvendor Problem with a Known
# Demand Distribution: Experimental Evidence", with figures of our own. Demand is even from 0 to 200.
GAMES = tuple(
    Example(
        name,
        "Each morning you buy papers to sell that day. Those that are left are worth nothing.",
        {
            "price": 4, "unit_cost": cost, "salvage_value": 0, "shortage_cost": 0, "max_effort": 0,
            "distribution": "uniform", "market_mean": 100, "market_sd": 100 / 3**0.5,
        },
        time_unit="day",
    )
    for name, cost in (("Newspapers at a high margin", 1), ("Newspapers at a low margin", 3))
)  # fmt: skip
