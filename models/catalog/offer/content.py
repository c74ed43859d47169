"""The offer model for a reader: its plan in words and pictures, its guide, its examples and its lesson."""

import numpy as np

from ...core.declarations import PROFIT, Example, Source
from ...core.model import Model
from ...core.presentation import Bar, Guide, Picture, Presentation, Step, Suits, bar_chart
from ...core.problem import values_of
from ...core.result import Result
from ...core.wording import Wording, percent
from ...supplier_terms.notes import order_words
from .. import questions
from ..sales_tax import net, tax_equation
from .deals import funding_to_name, pays
from .equations import OUT_OF_REACH

GUIDE = Guide(
    usual_name="Price promotion",
    summary="You cut the price for a short while, and order once for it. The cut is given on sales that you "
    "would have made anyway, and some of the extra sales only come from other products or from later. The "
    "model finds the cut and the order that gain the most over running no offer.",
    assumptions=(
        "Each per cent off the price lifts demand by the same per cent, however deep the cut.",
        "There is one order for the offer, and demand that it cannot meet is lost.",
        "The supplier pays for each unit sold on offer, and not for each unit bought.",
        "Fixed shares of the extra sales come from other products and from later.",
        "Rivals do not react, and shoppers do not learn to wait for the next offer.",
    ),
    not_for=(
        "Choosing the regular price, or a promotion that never ends.",
        "Stock that you already hold and must be rid of: use Clearance.",
    ),
    equations=(
        ("Usual sales over the offer's length", r"B = D\,(P/P_\text{ref})^{-e}\,L"),
        ("Demand X is gamma with spread σ, and S is sold", r"E[X] = B\,g\,(1 - x)^{-e},\quad S = E\min(X, q)"),
        ("What an extra sale costs elsewhere", r"h = \kappa m + \pi (P - c) - b"),
        ("Expected profit", r"\big(P(1 - x) + f\big)S + v(q - S) - cq - F - h(S - B)"),
        ("The gain over no offer", r"\text{profit} - (P - c)B"),
        ("With certain demand, the best offer price", r"(1 + \tau)(c - f + h)\,\frac{e}{e - 1}"),
        tax_equation("P"),
    ),
)  # fmt: skip


def sentence(model: Model, result: Result, wording: Wording) -> str:
    cut, gain = f"{percent(result.decisions['discount'])} off", result.outcomes["gain"]
    if pays(result):
        return (
            f"Run {cut}, at {wording.price(result.outcomes['offer_price'])}, and order "
            f"{order_words(result, 2)}: it gains {wording.money(gain)} over no offer. "
            f"{lifts(result)}"
        )
    held = {} if _is_best(model, result) else {"discount": result.decisions["discount"]}
    verdict = f"Do not run {cut}" if held else "No offer pays"
    if result.decisions["order_quantity"] > 0:
        cause = f"{'it' if held else f'the best, {cut},'} earns {wording.money(-gain)} less than no offer"
    else:
        cause = "with nothing ordered, nothing sells" if held else "no order would earn its cost"
    funding = funding_to_name(model, result.inputs, held)
    if funding <= result.inputs["supplier_funding"]:
        return f"{verdict} with this order: {cause}."
    remedy = f"Funding of {wording.price(funding)} a unit would make {'it' if held else 'one'} pay."
    return f"{verdict}: {cause}. {f'{lifts(result)} ' if held else ''}{remedy}"


def _is_best(model: Model, result: Result) -> bool:
    try:
        return model.solve(**result.inputs).decisions == result.decisions
    except ValueError:
        return False


def needed_lift(result: Result) -> float | None:
    """The lift at which a plan breaks even, or None where no lift would do."""
    needed = result.outcomes["break_even_lift"]
    return None if needed >= max(OUT_OF_REACH, result.outcomes["expected_lift"]) else needed


def lifts(result: Result) -> str:
    needed, expected = needed_lift(result), percent(result.outcomes["expected_lift"])
    if needed is None:
        return "No lift in sales would be enough."
    if needed <= 0:
        return f"It needs no lift in sales, and you can expect {expected}."
    return f"It needs a lift of {percent(needed)}, and you can expect {expected}."


def pictures(result: Result) -> tuple[Picture, ...]:
    found, lines = result.outcomes, result.breakdown
    cost, usual = result.inputs["unit_cost"], found["usual_sales"]
    extra = found["units_sold"] - usual
    v = values_of(result)
    regular, on_offer = net(v, np.array([v.price.item(), found["offer_price"]])).tolist()
    steps = (
        Bar("Discount on usual sales", (on_offer - regular) * usual),
        Bar("Extra sales" if extra >= 0 else "Sales lost", (on_offer - cost) * extra),
        Bar("Supplier's funding", lines["funding"]),
        Bar("Bulk discount", cost * result.decisions["order_quantity"] * found["bulk_discount_earned"]),
        Bar("Rest of the basket", lines["basket"]),
        Bar("Cannibalisation", lines["switching"]),
        Bar("Stockpiling", lines["stockpiling"]),
        Bar("Leftovers", lines["salvage"] - cost * found["leftovers"]),
        Bar("Running the offer", lines["running"]),
    )
    bars = (
        Bar("Profit with no offer", found["usual_profit"], total=True),
        *(step for step in steps if step.amount),
        Bar("Profit on offer", result.profit, total=True),
    )
    return (bar_chart("From the usual profit to the offer's", PROFIT, bars),)


EXAMPLES = (
    Example(
        "Orange juice for two weeks",
        "The supplier funds each carton sold. Some buyers only switch brands, and some fill the fridge.",
        {},
    ),
    Example(
        "Strawberries for a weekend",
        "Three days at the front of the shop, with little funding. They sell cream too, and leftovers are thrown away.",
        {
            "price": 4.5, "reference_price": 4.5, "price_elasticity": 3.2, "demand_rate": 120,
            "unit_cost": 2.2, "salvage_value": 0, "offer_length": 3, "supplier_funding": 0.1, "offer_cost": 80,
            "feature_lift": 1.5, "demand_spread": 0.2, "switch_share": 0.15, "other_margin": 1.2,
            "stockpile_share": 0, "basket_margin": 0.4, "discount_step": 0.05,
        },
        time_unit="day",
    ),
)  # fmt: skip


LESSON = (
    Step(
        question="The supplier pays half as much again for each carton sold. Do you cut deeper or less deep?",
        moves="supplier_funding",
        times=1.5,
        claims={"discount": "up", "order_quantity": "up", "gain": "up"},
        why="Funding for each unit sold works like a lower cost, so more sales are worth chasing. The best cut "
        "goes from {before[discount]} to {after[discount]}, which is why suppliers pay this way.",
    ),
    Step(
        question="Signs and leaflets cost three times as much. What happens to the best cut?",
        moves="offer_cost",
        times=3,
        claims={"discount": "same", "order_quantity": "same", "gain": "down"},
        why="A cost paid once decides whether to run the offer, and never how. The gain falls from "
        "{before[gain]} to {after[gain]}, and the plan stays.",
    ),
    Step(
        question="Twice as many of the extra sales come from your other juices. Deeper or less deep?",
        moves="switch_share",
        times=2,
        claims={"discount": "down", "gain": "down"},
        why="A shopper who only switches brands brings one margin and takes another away. Each extra sale is "
        "worth less, so the cut shrinks to {after[discount]}.",
    ),
    Step(
        question="The juice will not keep, and leftovers are worth nothing. How often should you sell out?",
        moves="salvage_value",
        times=0,
        claims={"sellout_chance": "up", "order_quantity": "down", "gain": "down"},
        why="A carton too many now loses its whole cost, and the margin on offer is thin. Selling out in "
        "{after[sellout_chance]} of offers is then good management.",
    ),
    Step(
        question="A better display sells half as much again at any price. Can you now afford a deeper cut?",
        moves="feature_lift",
        times=1.5,
        claims={"discount": "same", "order_quantity": "up", "gain": "up"},
        why="The display multiplies what every cut earns alike, so the best one is still {after[discount]}. "
        "Yet the gain rises from {before[gain]} to {after[gain]}: being seen can be worth more than being cheap.",
        surprising=True,
    ),
)


PRESENTATION = Presentation(
    title="Offer",
    question="Should I run this price offer for a week or two, and how many should I order for it?",
    source=Source(
        "H. J. van Heerde, S. Gupta and D. R. Wittink",
        "Is 75% of the sales promotion bump due to brand switching? No, only 33% is",
        2003,
        own=True,
    ),
    examples=EXAMPLES,
    cards=("gain", "discount", "order_quantity"),
    guide=GUIDE,
    pictures=pictures,
    main_inputs=("price", "price_elasticity", "offer_length", "supplier_funding", "unit_cost", "demand_rate"),
    also_asks=(
        "current_discount",
        "supplier_funding",
        "offer_cost",
        "demand_spread",
        "switch_share",
        "other_margin",
        "stockpile_share",
    ),
    flows=("units_sold", "leftovers", "lost_sales"),
    suits=Suits(
        {questions.DECIDING: "Whether to run a price offer for a week or two"},
        "It weighs the extra sales and the supplier's funding against the discount, and sizes the order.",
    ),
    lesson=LESSON,
)
