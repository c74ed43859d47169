"""A lesson on the bakery example."""

from ...core.lesson import Step

LESSON = (
    Step(
        question="A farmer offers three times as much for stale loaves. Do you bake more or fewer?",
        moves="salvage_value",
        times=3,
        claims={
            "order_quantity": "up",
            "overage_cost": "down",
            "underage_cost": "same",
            "critical_ratio": "up",
        },
        why="A loaf too few still costs {after[underage_cost]}, but a loaf too many only {after[overage_cost]}. "
        "The balance of the two, the critical ratio, now says to meet all demand on {after[critical_ratio]} of "
        "days instead of {before[critical_ratio]}.",
    ),
    Step(
        question="A loaf costs twice as much to make. How often should you sell out?",
        moves="unit_cost",
        times=2,
        claims={"sellout_chance": "up", "overage_cost": "up", "underage_cost": "down"},
        why="A loaf too many now costs {after[overage_cost]}, and a loaf too few just {after[underage_cost]}. "
        "Empty shelves on most days are then good management.",
    ),
    Step(
        question="Marketing costs twice as much, so you do less of it. How often should you sell out?",
        moves="effort_cost",
        times=2,
        claims={"sellout_chance": "same", "effort": "down", "order_quantity": "down"},
        why="Marketing sets the size of the crowd, and the order shrinks with it, by {change[order_quantity]}. "
        "The risk worth taking depends only on the costs of a loaf too few and a loaf too many.",
    ),
    Step(
        question="Demand becomes twice as uncertain, around the same average. Do you bake more or fewer?",
        moves="market_sd",
        times=2,
        claims={"order_quantity": "up", "profit": "down"},
        why="Running short costs {after[underage_cost]} and a leftover {after[overage_cost]}, so you guard against "
        "the busy days. The uncertainty still takes {change[profit]} off the profit.",
    ),
    Step(
        question="Now a loaf costs {before[unit_cost]} to make, and again demand becomes twice as uncertain. More or fewer?",
        start={"unit_cost": 2.4},
        moves="market_sd",
        times=2,
        claims={"order_quantity": "down", "profit": "down"},
        why="More uncertainty need not mean more stock. A leftover costs {after[overage_cost]} and running short "
        "only {after[underage_cost]}, so this time you guard against the quiet days.",
        surprising=True,
    ),
)
