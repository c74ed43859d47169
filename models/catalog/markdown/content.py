"""The markdown model for a reader: its plan in words and pictures, its guide, its examples and its lesson."""

from collections.abc import Callable

import numpy as np

from ...core.declarations import Array, Example, Parameter, Quantity, Source, Values
from ...core.presentation import Band, Guide, Line, Mark, Picture, Pointer, Presentation, Step, Suits
from ...core.problem import values_of
from ...core.result import Result
from ...core.units import UNITS_PER_TIME
from ...core.wording import Wording, percent
from ...supplier_terms.notes import order_words
from .. import questions
from ..common import STOCK_AXIS, TIME_AXIS, promotion_words
from ..price_response import demand_factor
from ..sales_tax import tax_equation
from .equations import cut_response, fall_rate, hazard, rising_demand, score, totals
from .paper import PAPER

_DEMAND_AXIS = Quantity("demand", "Demand", UNITS_PER_TIME)
_STEPS = np.linspace(0, 1, 61)

GUIDE = Guide(
    usual_name="Markdown pricing",
    summary="You buy a whole season's stock at once. Demand climbs to a peak and then fades, while the "
    "goods begin to spoil. After the peak you may cut the price and promote. The model finds the cut and "
    "the promotion that earn the most, and the order that they call for. It plans a season before the "
    "goods are bought.",
    assumptions=(
        "Demand is known: it rises along an S-curve, then fades at a matching speed.",
        "There is one markdown, at the peak, and customers do not wait for it.",
        "Each unit of price cut adds the same demand, and promotion multiplies the total.",
        "Stock spoils only after the peak.",
        "All demand is met, and the last unit sells as the season ends.",
    ),
    not_for=(
        "Clearing stock that is already on hand: here a deeper cut means a larger order.",
        "A season whose demand is very uncertain: use a one-off order.",
    ),
    equations=(
        ("Demand at time t, up to the peak", r"D_1(t) = \frac{m}{1 + (m/D_0 - 1)\exp(-m\lambda t)}"),
        ("Demand after it, before promotion", r"D_2(t) = \frac{1}{\lambda(t - t_p) + 1/D_1(t_p)} + a(P_0 - P_d)"),
        ("Stock I, before and after the peak", r"I' = -D_1,\qquad I' = -\rho D_2 - \alpha\beta t^{\beta - 1} I,\qquad I(T) = 0,\quad q = I(0)"),
        ("Revenue", r"P_0\int_0^{t_p} D_1 + P_d\,\rho\int_{t_p}^T D_2"),
        ("Costs, with relabelling only for a real cut", r"C_q q + C_0 + h_1\int_0^{t_p} I + h_2\int_{t_p}^T I + K(\rho - 1)^2\int_{t_p}^T D_2 + C_1[P_d < P_0]"),
        ("Demand falls when the regular price rises", r"D \to D\,(P_0/P_\text{ref})^{-e}\quad\text{at the same per cent of markdown}"),
        tax_equation("P_0", "P_d"),
    ),
)  # fmt: skip


def sentence(result: Result, wording: Wording) -> str:
    share, promote = result.outcomes["markdown_share"], promotion_words(result.decisions["promotion"])
    cut = "keep the price"
    if share > 0:
        cut = f"cut the price by {percent(share)} to {wording.price(result.decisions['markdown_price'])}"
    return (
        f"Buy {order_words(result)}, then at the peak {cut} and {promote}, "
        f"for {wording.earning(result.profit)}."
    )


def pictures(result: Result) -> tuple[Picture, ...]:
    v = values_of(result)
    peak, end = v.peak_time.item(), v.season_length.item()
    early, since_peak = peak * _STEPS, (end - peak) * _STEPS**2
    time = np.concatenate([early, peak + since_peak])
    plans = [("This plan", v)]
    acts = [("Markdown", v.markdown_price < v.price), ("Promotion", v.promotion > 1)]
    if label := " and ".join(name for name, done in acts if done).capitalize():
        plain = v.replace(markdown_price=v.price, promotion=np.ones(1))
        plans.append(("With no markdown or promotion", plain))
    bands = (Band(label, "x", peak, end),) if label else ()
    marks = () if label else (Mark("Peak", peak),)

    def lines(curve: Callable[[Values, Array, Array], Array]) -> tuple[Line, ...]:
        with np.errstate(all="ignore"):
            return tuple(
                Line(name, time, curve(plan, early, since_peak), filled=plan is v, dashed=plan is not v)
                for name, plan in plans
            )

    return (
        Picture("Demand over the season", TIME_AXIS, _DEMAND_AXIS, lines(_demand), bands, marks),
        Picture("Stock over the season", TIME_AXIS, STOCK_AXIS, lines(_stock), bands, marks),
    )


def _demand(v: Values, early: Array, since_peak: Array) -> Array:
    rising = demand_factor(v) * rising_demand(v, early)
    late = rising[-1] / (1 + fall_rate(v) * since_peak) + cut_response(v) * (v.price - v.markdown_price)
    return np.concatenate([rising, v.promotion * late])


def _stock(v: Values, early: Array, since_peak: Array) -> Array:
    """What a season that ended at each time would use up, taken from the whole order."""
    each = v.take(np.zeros(len(early), dtype=int))
    order = score(v).outcomes["order_quantity"]
    sold = np.append(0, totals(each.replace(peak_time=early)).early_sold[1:])
    used = score(each.replace(season_length=v.peak_time + since_peak)).outcomes["order_quantity"]
    return np.maximum(np.concatenate([order - sold, (order - used) * np.exp(-hazard(v, since_peak))]), 0)


_GROWTH = Quantity(
    "growth_constant", "Growth constant", symbol="λ",
    help="The demand ceiling m times λ is the speed at which demand rises and falls.",
)  # fmt: skip

EXAMPLES = (
    Example(
        "Winter coats",
        "A 20-week season of coats, bought in one order. Demand peaks half way, and nothing spoils.",
        {
            "price": 180, "price_elasticity": 1.8, "reference_price": 180, "price_response": 1.2,
            "unit_cost": 70, "order_cost": 1500, "relabel_cost": 400,
            "holding_cost": 0.4, "late_holding_cost": 0.4,
            "demand_ceiling": 100, "initial_demand": 20, "growth_rate": 0.6,
            "peak_time": 10, "season_length": 20, "decay_scale": 0, "decay_shape": 1,
            "promotion_cost_scale": 150, "max_promotion": 2,
        },
    ),
    Example(
        "Bedding plants",
        "A garden centre's spring trays. Sales peak in week five, and the plants then fade ever faster.",
        {
            "price": 12, "price_elasticity": 1.9, "reference_price": 12, "price_response": 110,
            "unit_cost": 4.5, "order_cost": 300, "relabel_cost": 120,
            "holding_cost": 0.05, "late_holding_cost": 0.08,
            "demand_ceiling": 600, "initial_demand": 80, "growth_rate": 1.1,
            "peak_time": 5, "season_length": 9, "decay_scale": 0.004, "decay_shape": 2,
            "promotion_cost_scale": 10, "max_promotion": 2,
        },
    ),
    Example(
        "The paper's example",
        "The inputs of the paper's Example 2.3, with a price and a promotion cost that it does not print.",
        {},
        time_unit="period",
        kind="paper",
        held={"promotion": 1.1},
        main_inputs=("price_response", "decay_scale", "decay_shape", "demand_ceiling", "growth_rate", "price"),
        parameters=(Parameter(_GROWTH, "growth_rate", per="demand_ceiling"),),
    ),
)  # fmt: skip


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


PRESENTATION = Presentation(
    title="Season markdown",
    question="Planning a season: how much should I buy, and how should I cut and promote after the peak?",
    source=Source(
        "M. K. Sharma",
        "An Inventory Model for Deteriorating Products with Demand Appraise by Promotional Effort",
        2018,
    ),
    examples=EXAMPLES,
    sentence=sentence,
    cards=("order_quantity", "markdown_price", "promotion"),
    guide=GUIDE,
    pictures=pictures,
    main_inputs=("price", "unit_cost", "holding_cost", "demand_ceiling", "price_response", "peak_time"),
    also_asks=("holding_cost", "late_holding_cost"),
    flows=("sold_before_peak", "sold_after_peak", "units_spoiled"),
    suits=Suits(
        {
            questions.DECIDING: questions.BOUGHT_ONCE,
            questions.HOW_IT_SELLS: "Over a season that rises and falls, with room for a markdown",
        },
        "It plans the one purchase together with the cut and the promotion after the peak.",
    ),
    pointers=(Pointer("Already hold the stock?", "clearance"),),
    lesson=LESSON,
    paper=PAPER,
)
