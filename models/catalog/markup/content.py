"""The markup model for a reader: its plan in words and pictures, its guide, its examples and its lesson."""

import numpy as np
import scipy

from ...core.declarations import Array, Example, Parameter, Quantity, Source
from ...core.numerics import expm1_ratio, log1p_ratio
from ...core.presentation import Guide, Line, Picture, Presentation, Step, Suits
from ...core.result import Result
from ...core.wording import Wording, number
from ...supplier_terms.notes import order_words, reorder_words
from .. import lot_size, questions
from ..common import STOCK_AXIS, TIME_AXIS
from .paper import PAPER, PAPERS_DEMAND

# Evenly spread quantiles in a fixed, shuffled order: the picture stays still while a slider moves.
_DELIVERIES = (np.array([3, 0, 5, 2, 4, 1]) + 0.5) / 6

GUIDE = Guide(
    usual_name="EOQ with pricing and random yield",
    worked=lot_size.worked(
        "order_quantity",
        lot_size.Symbols(order="Q", order_cost="A", cycle="E[T]", demand="R", holding="IC", decay=r"\theta", unit_cost="C", delivered="b"),
        lambda plan: lot_size.Rates(plan.inputs["holding_rate"] * plan.outcomes["unit_cost"], plan.inputs["decay_rate"], plan.inputs["yield_mean"]),
    ),
    summary="You set the price as a multiple of what a unit costs you, and reorder from a supplier whose "
    "deliveries vary. A higher markup earns more on each unit but sells fewer. A larger order is cheaper "
    "by the unit, but waits longer and spoils more. The model finds the markup and the order that earn "
    "the most together.",
    assumptions=(
        "Demand is steady, and each 1% on the price loses the same per cent of it.",
        "A delivery arrives just as the shelf empties. Its size is random, and you pay only for what arrives.",
        "The unit cost falls steadily with the size of the order, down to the deepest discount.",
        "The same share of the stock on hand spoils in every moment.",
    ),
    not_for=(
        "Prices far from any that you have tried, or that a rival would answer.",
        "Deliveries that come late rather than short.",
    ),
    equations=(
        ("Unit cost, and the price with sales tax at the rate τ", r"C = \max\big(h_1 - h_2 Q,\ h_1(1 - \text{deepest discount})\big),\qquad p = \alpha C\,(1 + \tau)"),
        ("Demand R falls when the price rises", r"R = R_0\,(p/P_\text{ref})^{-n}"),
        ("A delivery Y is gamma distributed", r"E[Y] = bQ,\qquad \operatorname{Var}[Y] = \sigma_0^2 + \sigma_1^2 Q^2"),
        ("It lasts for T, and is held for H unit-times", r"T = \frac{1}{\theta}\ln\Big(1 + \frac{\theta Y}{R}\Big),\qquad H = \frac{Y - RT}{\theta}"),
        ("Net profit over time", r"\alpha C R - \frac{C\,E[Y] + I\,C\,E[H] + A}{E[T]}"),
        ("Residual income", r"\text{net profit} - \tfrac{1}{2}\,b\,Q\,C\,I_e"),
    ),
)  # fmt: skip


def sentence(result: Result, wording: Wording) -> str:
    markup = f" which is {number(result.decisions['markup'])} times the unit cost,"
    return (
        f"Sell at {wording.price(result.outcomes['price'])},{'' if result.inputs['tax_rate'] else markup} "
        f"and order {order_words(result)} {reorder_words(result, wording)}, "
        f"for {wording.earning(result.profit)}."
    )


def pictures(result: Result) -> tuple[Picture, ...]:
    mean = result.outcomes["expected_receipt"]
    variance = (result.outcomes["receipt_sd"] / mean) ** 2
    even = _stock(result, np.full(len(_DELIVERIES), mean))
    lines = [Line("This plan", *even, filled=True)]
    if variance > 1e-12:
        varied = mean * variance * scipy.special.gammaincinv(1 / variance, _DELIVERIES)
        lines = [
            Line("Deliveries that vary", *_stock(result, varied), filled=True),
            Line("If each were average", *even, dashed=True),
        ]
    return (Picture("Stock over six deliveries", TIME_AXIS, STOCK_AXIS, tuple(lines)),)


def _stock(result: Result, deliveries: Array) -> tuple[Array, Array]:
    demand, decay = result.outcomes["units_sold"], result.inputs["decay_rate"]
    cover = deliveries[:, None] / demand
    lasts = cover * log1p_ratio(decay * cover)
    cycles = np.minimum(
        lasts, result.outcomes["cycle_length"] if result.outcomes["units_expired"] else np.inf
    )
    age = cycles * np.linspace(0, 1, 25)
    left, time = lasts - age, np.maximum.accumulate((cycles.cumsum(axis=0) - cycles + age).ravel())
    return time, (demand * left * expm1_ratio(decay * left)).ravel() + result.outcomes["safety_stock"]


_DEMAND_CONSTANT = Quantity(
    "demand_constant", "Demand constant", symbol="k",
    help="Demand is k divided by the price to the power n. So k is the demand at the reference price of 1.",
)  # fmt: skip

EXAMPLES = (
    Example(
        "Berries",
        "A grocer's boxes of berries: deliveries come a little short, and about 14% of the stock spoils each week.",
        {
            "demand_rate": 400, "reference_price": 4, "price_elasticity": 2.5, "list_cost": 2.4,
            "discount_slope": 0.0001, "deepest_discount": 0.08, "holding_rate": 0.01, "capital_rate": 0.002,
            "order_cost": 45, "yield_mean": 0.92, "yield_variance_fixed": 0, "yield_variance_scaled": 0.0025,
            "decay_rate": 0.15, "max_markup": 4, "max_order": 5000,
        },
    ),
    Example(
        "Coffee beans",
        "A shop's bags from a small roaster, who ships what the harvest allows. They stale slowly.",
        {
            "demand_rate": 300, "reference_price": 16, "price_elasticity": 2.2, "list_cost": 9,
            "discount_slope": 0.0006, "deepest_discount": 0.1, "holding_rate": 0.02, "capital_rate": 0.008,
            "order_cost": 120, "yield_mean": 0.85, "yield_variance_fixed": 25, "yield_variance_scaled": 0.0225,
            "decay_rate": 0.07, "max_markup": 4, "max_order": 3000,
        },
        time_unit="month",
    ),
    Example(
        "The paper's example",
        "The inputs of the paper's Table 1, with the holding cost of 10% that its figures need.",
        PAPERS_DEMAND,
        time_unit="year",
        kind="paper",
        main_inputs=("price_elasticity", "decay_rate", "demand_rate", "list_cost", "order_cost", "yield_mean"),
        parameters=(Parameter(_DEMAND_CONSTANT, "demand_rate"),),
    ),
)  # fmt: skip


LESSON = (
    Step(
        question="Your customers start to watch prices more closely. What happens to the markup?",
        moves="price_elasticity",
        times=1.4,
        claims={"markup": "down", "price": "down", "units_sold": "up"},
        why="The markup is set mostly by how customers respond to price. Each cent off now wins more of them, so the "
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


PRESENTATION = Presentation(
    title="Markup and supply",
    question="What markup and order, when deliveries fall short, bulk is cheaper and stock spoils?",
    source=Source(
        "A. S. Gor, N. H. Shah and C. C. Gujarathi",
        "A Note on Marketing Policies: The Case of Exponentially Deteriorating Inventory with Variable "
        "Markup under Random Input",
        2007,
    ),
    examples=EXAMPLES,
    sentence=sentence,
    cards=("markup", "order_quantity", "price"),
    guide=GUIDE,
    pictures=pictures,
    main_inputs=("list_cost", "order_cost", "demand_rate", "price_elasticity", "yield_mean", "decay_rate"),
    flows=("units_sold", "units_spoiled"),
    suits=Suits(
        {
            questions.DECIDING: questions.REORDERED,
            questions.BESIDE_THE_ORDER: "Changing the price, or deliveries that fall short",
        },
        "It chooses the price and the order together, and allows for short deliveries.",
    ),
    lesson=LESSON,
    paper=PAPER,
)
