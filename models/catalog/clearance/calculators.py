"""A buyer's calendar, and planning again from the stock that is really left."""

import math

import numpy as np

from ...core.declarations import Array, Bounded, Inputs
from ...core.errors import InputError
from ...core.presentation import Answer, Calculator, Context, Replan, Table
from ...core.problem import values_of
from ...core.ranges import POSITIVE
from ...core.result import Result
from ...core.units import TIME, UNITS
from ...core.wording import MISSING, Wording, chance_words, number, percent, units
from .content import cuts_later, off, pictures
from .equations import demand_by, stock_path

_MOST_DATES = 16


def _calendar(context: Context) -> Answer:
    best = context.plan
    left, chance = units(best.outcomes["leftovers"]), best.outcomes["sellout_chance"]
    headline = "Expect to sell it all." if left == "0" else f"Expect {left} left at the end."
    detail = ""
    if best.inputs["demand_spread"]:
        detail = (
            f"The chance of selling out is {chance_words(chance)}. The plan is fixed in advance, so planning again "
            "from the stock that is really left does better."
        )
    if not best.inputs["unit_cost"]:
        detail += " The profit is before what the stock cost."
    return Answer(headline, detail.strip(), table=_table(best, context.wording), picture=pictures(best)[0])


def _table(best: Result, wording: Wording) -> Table:
    times, end = _dates(best), best.inputs["time_left"]
    expected, low, high = stock_path(values_of(best), times)
    rows = []
    for at, time in enumerate(times.tolist()):
        discount = _in_force(best, time)
        date = f"{wording.time_unit.capitalize()} {number(time)}" if time else "Now"
        label = [off(discount), wording.price(best.inputs["price"] * (1 - discount))]
        row = [date, *label] if time < end else [f"{date}, the end", MISSING, MISSING]
        row.append(units(expected[at]))
        if best.inputs["demand_spread"]:
            ends = dict.fromkeys(units(x[at]) for x in (low, high))
            row.append(" to ".join(ends))
        rows.append(tuple(row))
    headings = ("From", "Label", "Price", "Stock to expect", "On track")
    return Table(headings[: len(rows[0])], tuple(rows))


def _dates(best: Result) -> Array:
    """Every time unit or step, thinned if they are many, with the date of the later cut and the end."""
    end = best.inputs["time_left"]
    step = _step(best)
    step *= math.ceil(end / step / _MOST_DATES)
    marked = np.array([best.decisions["cut_time"], end] if cuts_later(best) else [end])
    regular = np.arange(0, end, step)
    return np.union1d(regular[np.abs(regular[:, None] - marked).min(axis=1) > 1e-9 * end], marked)


def _step(best: Result) -> float:
    step, end = best.inputs["time_step"], best.inputs["time_left"]
    return step if 1e-3 * end < step < end else 1 if end > 1 else end / 4


def _in_force(plan: Result, time: float) -> float:
    return plan.decisions["discount" if time < plan.decisions["cut_time"] else "later_discount"]


def _plan_again(context: Context, answers: Inputs) -> tuple[Inputs, str]:
    """The gamma level of demand learns from the sales so far, taken as a Poisson count."""
    plan, passed, left = context.plan, answers["time_passed"], answers["stock_left"]
    inputs, wording = plan.inputs, context.wording
    if passed >= inputs["time_left"]:
        end = wording.amount(inputs["time_left"], TIME)
        raise InputError(f"`time_passed` must be less than the {end} that this plan had.", ("time_passed",))
    if left == 0:
        raise InputError(
            "With no `stock_left` the clearance is over, and there is nothing to plan.", ("stock_left",)
        )
    if left > inputs["stock"]:
        raise InputError(
            f"`stock_left` is {number(left)}, more than the {number(inputs['stock'])} units at the start. "
            "If more stock has come, change `stock`.",
            ("stock_left",),
        )
    sold, variance = inputs["stock"] - left, inputs["demand_spread"] ** 2
    expected = demand_by(values_of(plan), np.array([passed])).item()
    level = (1 + variance * sold) / (1 + variance * expected)
    changes = {
        "stock": left,
        "time_left": float(f"{inputs['time_left'] - passed:.12g}"),
        "demand_rate": inputs["demand_rate"] * level * math.exp(-inputs["fade_rate"] * passed),
        "discount_so_far": _in_force(plan, passed * (1 - 1e-9)),
    }
    learnt = "Demand is taken as certain, so its level stays"
    if variance:
        change = round(level - 1, 2)
        learnt = f"Demand is now put {percent(abs(change))} {'higher' if change > 0 else 'lower'}"
        learnt = learnt if change else "The level of demand stays"
    fading = ", apart from its fading" if inputs["fade_rate"] else ""
    return changes, (
        f"You sold {number(sold)} units in {wording.amount(passed, TIME)}, against a demand of "
        f"{number(expected, 2)} in the plan. {learnt}{fading}. The new calendar counts from today."
    )


CALCULATORS = (
    Calculator(
        name="calendar",
        title="Calendar",
        fill=_calendar,
        suggest=lambda context: {"time_passed": _step(context.best)},
        replan=Replan(
            label="Plan again",
            answers=(
                Bounded("stock_left", "Stock really left", UNITS, "What you count on hand today."),
                Bounded("time_passed", "Time gone", TIME, "Since this calendar began.", valid=POSITIVE),
            ),
            apply=_plan_again,
        ),
    ),
)
