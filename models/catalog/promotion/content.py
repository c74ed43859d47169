"""The promotion model for a reader: its plan in words and pictures, its guide, its examples and its lesson."""

from contextlib import suppress

import numpy as np

from ...core.declarations import Array, Example, Source, Values
from ...core.errors import InputError
from ...core.numerics import expm1_ratio
from ...core.presentation import Guide, Line, Picture, Pointer, Presentation, Step, Suits
from ...core.problem import values_of
from ...core.result import Result
from ...core.wording import Wording
from ...supplier_terms.notes import order_words, reorder_words
from ...supplier_terms.scoring import safety_stock
from .. import lot_size, questions
from ..common import STOCK_AXIS, TIME_AXIS, promotion_words
from ..sales_tax import tax_equation
from .equations import base_demand, cycle_length
from .paper import PAPER

_MOST_CYCLES = 40

GUIDE = Guide(
    usual_name="EOQ with deterioration",
    worked=lot_size.worked(
        "order_quantity",
        lot_size.Symbols(order="q", order_cost="K", cycle="t", demand=r"r\rho", holding="h", decay=r"\alpha", unit_cost="c"),
        lambda plan: lot_size.Rates(plan.inputs["holding_cost"], plan.inputs["decay_rate"]),
    ),
    summary="You reorder a product that spoils. Large orders save on ordering, but more of each "
    "one spoils. Promotion lifts demand, so stock moves faster, but each extra lift costs more than "
    "the last. The model finds the order and the promotion that earn the most together.",
    assumptions=(
        "Demand is steady and known, and promotion multiplies it.",
        "The same share of the stock on hand spoils in every moment.",
        "An order arrives whole, just as the shelf empties.",
        "The cost of promotion grows with the square of the lift.",
    ),
    not_for=(
        "Goods that all expire on one date, or demand that swings widely: use a one-off order.",
        "A promotion that only pulls next week's sales forward, or takes them from your other products.",
    ),
    equations=(
        ("Stock φ falls by sales and spoilage", r"\frac{d\varphi}{dt} = -r\rho - \alpha\varphi,\qquad \varphi(0) = q"),
        ("Length t of a cycle, and units spoiled", r"t = \frac{1}{\alpha}\ln\Big(1 + \frac{\alpha q}{r\rho}\Big),\qquad L = q - r\rho t"),
        ("Promotion spend, times t if it is paid all the time", r"K_1(\rho - 1)^2\, r^{\alpha_1}"),
        ("Profit over time", r"\frac{P_s(q - L) - K - cq - hL/\alpha - \text{spend}}{t}"),
        ("Demand falls when the price rises", r"r \to r\,(P_s/P_\text{ref})^{-e}"),
        tax_equation("P_s"),
    ),
)  # fmt: skip


def sentence(result: Result, wording: Wording) -> str:
    promotion = result.decisions["promotion"]
    plan = f"Order {order_words(result)} {reorder_words(result, wording, 'every')}"
    if max(result.inputs["max_promotion"], promotion) > 1:
        plan += f"{',' if result.inputs['lead_time'] else ''} and {promotion_words(promotion)}"
    return f"{plan}, for {wording.earning(result.profit)}."


def pictures(result: Result) -> tuple[Picture, ...]:
    v = values_of(result)
    horizon = 3 * result.outcomes["cycle_length"]
    lines = [Line("This plan", *_stock(v, horizon, result.outcomes["cycle_length"]), filled=True)]
    if result.decisions["promotion"] > 1 and result.problem:
        with suppress(InputError):
            plain = values_of(result.problem.solve(**result.inputs, promotion=1))
            lines.append(Line("Best plan with no promotion", *_stock(plain, horizon), dashed=True))
    return (Picture("Stock over time", TIME_AXIS, STOCK_AXIS, tuple(lines)),)


def _stock(v: Values, horizon: float, until: float = np.inf) -> tuple[Array, Array]:
    """Stock that is left `until` a delivery comes is written off."""
    demand = base_demand(v) * v.promotion
    lasts = cycle_length(v.order_quantity, demand, v.decay_rate).item()
    cycle = min(lasts, until)
    age = np.linspace(0, min(cycle, horizon), 25)
    stock = demand * (lasts - age) * expm1_ratio(v.decay_rate * (lasts - age))
    starts = cycle * np.arange(min(np.ceil(horizon / cycle - 1e-9), _MOST_CYCLES))
    time = (starts[:, None] + age).ravel()
    shown = time <= horizon * (1 + 1e-9)
    return time[shown], np.tile(stock, len(starts))[shown] + safety_stock(v)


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


PRESENTATION = Presentation(
    title="Promoting perishables",
    question="How hard should I promote a product that spoils, and how much should I order?",
    source=Source(
        "P. K. Tripathy, M. Pattnaik and P. Tripathy",
        "Optimal Promotion and Replenishment Policies for Profit Maximization Model under Lost Units",
        2012,
    ),
    examples=EXAMPLES,
    sentence=sentence,
    cards=("order_quantity", "promotion", "spoiled_share"),
    guide=GUIDE,
    pictures=pictures,
    main_inputs=("price", "price_elasticity", "unit_cost", "order_cost", "demand_rate", "decay_rate"),
    flows=("units_sold", "units_spoiled"),
    suits=Suits(
        {
            questions.DECIDING: questions.REORDERED,
            questions.BESIDE_THE_ORDER: "Waste, promotion or my supplier's terms, at a price that I set",
        },
        "It finds the order and the promotion that earn the most, counting what spoils.",
    ),
    pointers=(Pointer("A price deal for a week or two?", "offer"),),
    lesson=LESSON,
    paper=PAPER,
)
