"""A lesson on the yoghurt example."""

from ...core.lesson import Step

LESSON = (
    Step(
        question="Spoilage doubles. Do you order more at a time, to cover the waste, or less?",
        moves="decay_rate",
        times=2,
        claims={"order_quantity": "down", "cycle_length": "down", "profit": "down"},
        why="Only stock that waits can spoil, so it pays to keep less and reorder sooner: every "
        "{after[cycle_length]} instead of every {before[cycle_length]}. Profit falls by {change[profit]}.",
    ),
    Step(
        question="Each delivery costs four times as much. What happens to the order?",
        moves="order_cost",
        times=4,
        claims={"order_quantity": "up", "spoiled_share": "up"},
        why="Fewer, larger orders spread the fee, but the order grows by {change[order_quantity]}, far less than the fee. "
        "Holding and waste push back: {after[spoiled_share]} of each order now spoils, up from {before[spoiled_share]}.",
    ),
    Step(
        question="Four times as many customers come. Does each order last longer, or run out sooner?",
        moves="demand_rate",
        times=4,
        claims={"cycle_length": "down", "order_quantity": "up", "spoiled_share": "down"},
        why="The best order grows roughly with the square root of demand, here by {change[order_quantity]}. "
        "So a busy shop turns its stock faster, and wastes {after[spoiled_share]} instead of {before[spoiled_share]}.",
    ),
    Step(
        question="Promotion becomes half as expensive, so you do more of it. What happens to the share that spoils?",
        moves="promotion_cost_scale",
        times=0.5,
        claims={"spoiled_share": "down", "promotion": "up", "order_quantity": "up", "cycle_length": "down"},
        why="Promotion rises from {before[promotion]} to {after[promotion]}. The order grows too, but by less "
        "than demand does, so each pot spends less time on the shelf.",
    ),
    Step(
        question="You cut the price by a tenth. Do you back the cut with more promotion, or less?",
        moves="price",
        times=0.9,
        claims={"promotion": "down", "units_sold": "up", "profit": "down"},
        why="Promotion is paid for by the margin on the extra sales, and the cut has thinned that margin. "
        "You sell {change[units_sold]} more, yet profit falls from {before[profit]} to {after[profit]} a week.",
        surprising=True,
    ),
)
