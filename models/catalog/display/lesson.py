"""A lesson on the pet food example."""

from ...core.lesson import Step

LESSON = (
    Step(
        question="A tall stack becomes twice as persuasive. How much do you leave on the shelf as the next delivery comes?",
        moves="display_response",
        times=2,
        claims={"reorder_level": "up", "units_sold": "up"},
        why="Stock on show is now a salesperson, so you never let it run low. Sales rise by {change[units_sold]}, "
        "which more than pays for keeping the extra sacks.",
    ),
    Step(
        question="Keeping stock costs twice as much. What happens to the stock left as the next delivery comes?",
        moves="holding_cost",
        times=2,
        claims={"reorder_level": "down", "stockout_time": "up"},
        why="A full shelf no longer earns its keep. It is now best to run out on purpose, for "
        "{after[stockout_time]}: the first moments of a stock-out cost almost nothing, as the wait is so short.",
    ),
    Step(
        question="The fee for placing an order doubles. What happens to the size of the order?",
        moves="order_cost",
        times=2,
        claims={"order_quantity": "same", "trucks": "same", "profit": "down"},
        why="The textbook would order more. But a part load is expensive, so the order sticks at whole trucks until "
        "a whole extra one pays. For now you absorb the fee, and profit falls by {change[profit]}.",
    ),
    Step(
        question="An ad costs twice as much, so you run fewer. What happens to the size of the order?",
        moves="ad_cost",
        times=2,
        claims={"order_quantity": "down", "ads": "down", "ad_spend": "down"},
        why="Ads are paid for in each cycle, like a fee on every order, and a large order spreads that fee. "
        "Spending on them falls from {before[ad_spend]} to {after[ad_spend]} a cycle, so there is less to spread.",
    ),
    Step(
        question="The haulier's trucks grow by a quarter, at the same price. What happens to the size of the order?",
        moves="truck_capacity",
        times=1.25,
        claims={"order_quantity": "down", "trucks": "down", "profit": "up"},
        why="The best order is a whole number of trucks. As many of the large ones would bring too much, so you "
        "go from {before[trucks]} trucks to {after[trucks]}, and earn {change[profit]} more.",
        surprising=True,
    ),
)
