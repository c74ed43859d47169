"""A lesson on the winter coats example."""

from ...core.lesson import Step

LESSON = (
    Step(
        question="Bargain hunters respond twice as strongly. Is a smaller markdown now enough, or do you cut deeper?",
        moves="price_response",
        times=2,
        claims={"markdown_share": "up", "order_quantity": "up"},
        why="A cut gives money away to those who would have bought anyway, and wins new customers. The second "
        "effect has doubled, so you cut deeper and buy {change[order_quantity]} more coats.",
    ),
    Step(
        question="The fixed cost of the season's order becomes four times as large. Do you buy more coats to cover it?",
        moves="order_cost",
        times=4,
        claims={"order_quantity": "same", "markdown_share": "same", "profit": "down"},
        why="There is one order whatever you do, so no decision can change what it costs. Profit falls to "
        "{after[profit]}, and the plan stays.",
    ),
    Step(
        question="Each coat costs you half as much again. What happens to the markdown?",
        moves="unit_cost",
        times=1.5,
        claims={"markdown_share": "down", "order_quantity": "down"},
        why="Every coat sold in the sale has to be bought first. With less margin on each, bargain hunters are "
        "worth less, and the order falls by {change[order_quantity]}.",
    ),
    Step(
        question="Relabelling becomes so expensive that you drop the markdown. What happens to promotion?",
        moves="relabel_cost",
        times=50,
        claims={"promotion": "up", "markdown_share": "down"},
        why="The markdown goes from {before[markdown_share]} straight to {after[markdown_share]}: a small cut "
        "would cost as much to label. At full price each extra sale earns more, so promotion pays better.",
    ),
    Step(
        question="After the peak, coats start to get soiled and damaged on the rail. Do you cut deeper to clear them?",
        moves="decay_scale",
        plus=0.05,
        claims={"markdown_share": "down", "sold_after_peak": "down", "units_spoiled": "up"},
        why="That instinct is right for stock that you own already. But this season is not yet bought, and "
        "spoilage makes each late sale more expensive to supply. So you plan to sell {change[sold_after_peak]} fewer after the peak.",
        surprising=True,
    ),
)
