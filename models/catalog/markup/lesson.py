"""A lesson on the berries example."""

from ...core.lesson import Step

LESSON = (
    Step(
        question="Your customers start to watch prices more closely. What happens to the markup?",
        moves="price_elasticity",
        times=1.4,
        claims={"markup": "down", "price": "down", "units_sold": "up"},
        why="The markup is set mostly by how customers answer price. Each cent off now wins more of them, so the "
        "price drops to {after[price]} and sales rise by {change[units_sold]}.",
    ),
    Step(
        question="The supplier's price rises by a tenth. What happens to yours?",
        moves="list_cost",
        times=1.1,
        claims={"price": "up", "markup": "up", "units_sold": "down", "profit": "down"},
        why="You pass all of it on, and more: the markup hardly moves, from {before[markup]} to {after[markup]}, "
        "so the price rises by {change[price]}. Profit still falls by {change[profit]}, as customers leave.",
    ),
    Step(
        question="The fee for each order becomes four times as large. It is a fixed cost: does the markup move?",
        moves="order_cost",
        times=4,
        claims={"markup": "up", "order_quantity": "up", "spoiled_share": "up"},
        why="The fee is fixed for an order, but more sales need more orders. Orders also grow, so "
        "{after[spoiled_share]} spoils instead of {before[spoiled_share]}. Both raise the true cost of a sale.",
    ),
    Step(
        question="A heatwave doubles spoilage. Do you lower the markup to move the fruit, or raise it?",
        moves="decay_rate",
        times=2,
        claims={"markup": "up", "order_quantity": "down"},
        why="You have not bought the fruit yet. The cure for waste is an order {change[order_quantity]} smaller, "
        "and the waste that remains is a cost that the price must cover.",
    ),
    Step(
        question="The supplier starts to deliver only half as much of each order. What happens to your profit?",
        moves="yield_mean",
        times=0.5,
        claims={"profit": "up", "order_quantity": "up", "unit_cost": "down"},
        why="You pay for what arrives, but the bulk discount goes by what you order. So you order "
        "{after[order_quantity]} boxes, and the discount deepens from {before[discount]} to {after[discount]}. "
        "A shortfall that you can foresee does no harm.",
        surprising=True,
    ),
)
