"""The markdown model in words and as pictures."""

from collections.abc import Callable

import numpy as np

from ...core.declarations import Quantity
from ...core.picture import Band, Line, Mark, Picture
from ...core.presentation import Guide
from ...core.problem import values_of
from ...core.result import Result
from ...core.terms.words import order_words
from ...core.units import UNITS_PER_TIME
from ...core.values import Array, Values
from ...core.wording import Wording, percent
from ..common import DEMAND_GROUP, STOCK_AXIS, TIME_AXIS
from ..price_response import demand_factor
from ..sales_tax import tax_equation
from .equations import score
from .season import cut_response, fall_rate, hazard, rising_demand, totals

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
    share, lift = result.outcomes["markdown_share"], result.decisions["promotion"] - 1
    cut = "keep the price"
    if share > 0:
        cut = f"cut the price by {percent(share)} to {wording.price(result.decisions['markdown_price'])}"
    promote = f"promote enough to lift demand by {percent(lift)}" if lift > 1e-5 else "do not promote"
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
        Picture(
            "Demand over the season", TIME_AXIS, _DEMAND_AXIS, lines(_demand), bands, marks, DEMAND_GROUP
        ),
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
