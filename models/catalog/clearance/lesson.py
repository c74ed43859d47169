"""A lesson on the winter coats."""

from ...core.lesson import Step

LESSON = (
    Step(
        question="You find as many coats again in the back room. Do you cut deeper or less deep?",
        moves="stock",
        times=2,
        claims={"discount": "up", "first_price": "down"},
        why="More coats must sell in the same time, and only a lower price brings more buyers. The first cut "
        "goes from {before[discount]} to {after[discount]}.",
    ),
    Step(
        question="It turns out that each coat cost you half as much again. What happens to the cut?",
        moves="unit_cost",
        times=1.5,
        claims={"discount": "same", "later_discount": "same", "gain": "same", "profit": "down"},
        why="That money is spent whatever you do. A coat now sells for {after[first_price]} though it cost "
        "{after[unit_cost]}, and holding out for its cost would only lose more.",
        surprising=True,
    ),
    Step(
        question="The season runs twice as long. Do you cut deeper or less deep?",
        moves="time_left",
        times=2,
        claims={"discount": "down", "profit": "up"},
        why="Time sells coats as a cut does, and costs nothing here. The first cut shrinks to "
        "{after[discount]}, and the profit rises by {change[profit]}.",
    ),
    Step(
        question="You become twice as unsure how well the coats will sell. More left at the end, or fewer?",
        moves="demand_spread",
        times=2,
        claims={"leftovers": "up", "profit": "down"},
        why="A good season cannot sell more coats than you have, so it never makes up for a bad one. The doubt "
        "takes {change[profit]} off the profit, and counting the stock each week is how you win some back.",
    ),
    Step(
        question="An outlet store offers three times as much for what is left. Do you end with more coats or fewer?",
        moves="salvage_value",
        times=3,
        claims={"leftovers": "up", "later_discount": "down", "profit": "up"},
        why="A sale is worth only what it brings over the outlet's price. Deep cuts no longer pay, so you "
        "leave {after[leftovers]} coats where you left {before[leftovers]}.",
    ),
)
