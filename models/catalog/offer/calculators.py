"""A buyer's calculators: the deal beside the best offer, kinds of offer side by side, and whether an offer paid."""

from collections.abc import Iterator
from typing import NamedTuple

from ...core.declarations import Bounded, Inputs
from ...core.errors import InputError, joined
from ...core.presentation import Answer, Calculator, Context, Table
from ...core.problem import round_step
from ...core.ranges import POSITIVE, Range
from ...core.result import Note, Result
from ...core.units import MONEY, PERCENT, UNITS
from ...core.wording import chance_words, number, percent, significant, units
from ...supplier_terms.notes import order_words
from ..price_cuts import BELOW_ALL, UP_TO_ALL
from . import deals
from .content import lifts, needed_lift, pictures
from .inputs import TRUSTED_MULTIPLE


def figures(context: Context, plan: Result, held: Inputs) -> dict[str, str]:
    """By label. `held` has the decisions that stay if the funding changes."""
    money, found, needed = context.wording.money, plan.outcomes, needed_lift(plan)
    funding = deals.funding_to_name(context.model, plan.inputs, held)
    shown = {
        "Discount": percent(plan.decisions["discount"]),
        "Offer price": context.wording.price(found["offer_price"]),
        "Order": units(plan.decisions["order_quantity"]),
        "Gain over no offer": money(found["gain"]) if plan.decisions["order_quantity"] else "cannot pay",
        "Lift needed": "none would do" if needed is None else percent(round(max(needed, 0), 3)),
        "Lift to expect": percent(found["expected_lift"]),
        "Least funding for a unit": context.wording.price(funding) if funding else "none",
    }
    if plan.inputs["demand_spread"]:
        shown["Chance that it pays"] = chance_words(deals.chance_of_paying(plan))
        shown["Chance of selling out"] = chance_words(found["sellout_chance"])
        shown["Left over"] = units(found["leftovers"])
    return shown


def funding_to_ask(context: Context, held: Inputs) -> str:
    money, offered = context.wording.price, context.best.inputs["supplier_funding"]
    least = deals.funding_to_name(context.model, context.best.inputs, held)
    if not least:
        return f"{'It' if held else 'An offer'} would pay even with no funding."
    now = f", and the supplier offers {money(offered)}" if offered else ""
    return f"The least funding worth accepting is {money(least)} a unit{now}."


_USUAL_SET_SHARE = 0.7
_COLUMNS = ("Order", "Gain over no offer", "Lift needed", "Lift to expect", "Least funding for a unit")


class Kind(NamedTuple):
    """`depth` is the cut for a shopper who takes it in full, and `share` the part of all units sold so."""

    label: str
    depth: float
    share: float = 1


def _suggested(context: Context) -> Inputs:
    """Round offers near the one on the table, or else near the best."""
    price = context.best.inputs["price"]
    cut = context.own.get("discount") or min(
        max(round(context.best.decisions["discount"] * 20) / 20, 0.05), 0.95
    )
    size = context.entries.get("set_size", 2)
    return {
        "percent_off": cut,
        "money_off": _round(price * cut, price),
        "new_price": _round(price * (1 - cut), price),
        "set_size": size,
        "set_price": _round(size * price * (1 - cut), size * price),
        "set_share": _USUAL_SET_SHARE,
    }


def _round(amount: float, regular: float) -> float:
    """A sum that a sign could show, in steps of about a sixth of the regular price."""
    step = round_step(regular / 6)
    rounded = float(f"{round(amount / step) * step:.12g}")
    return rounded if 0 < rounded < regular else significant(amount)


def kinds(context: Context) -> Iterator[Kind]:
    given, price, money = (
        {**_suggested(context), **context.entries},
        context.best.inputs["price"],
        context.wording.price,
    )
    size, share = given["set_size"], given["set_share"]
    yield Kind(f"{percent(given['percent_off'])} off", given["percent_off"])
    yield Kind(f"{money(given['money_off'])} off", given["money_off"] / price)
    yield Kind(f"Now {money(given['new_price'])}", 1 - given["new_price"] / price)
    yield Kind("3 for 2", 1 / 3, share)
    yield Kind("Second at half price", 1 / 4, share)
    yield Kind("Buy one, get one free", 1 / 2, share)
    yield Kind(f"{size:.0f} for {money(given['set_price'])}", 1 - given["set_price"] / (size * price), share)


def _compare(context: Context) -> Answer:
    rows, gains, notes, untrusted = [], {}, [], []
    lowest = context.estimate.price_range[0] if context.estimate and context.estimate.price_range else 0
    for kind in kinds(context):
        if not 0 <= kind.depth < 1:
            fault = "costs more than the regular price" if kind.depth < 0 else "leaves nothing to pay"
            notes.append(Note("left_out", (), f"“{kind.label}” {fault}, and is left out."))
            continue
        held = {"discount": kind.depth * kind.share}
        plan = deals.solve_deal(context.model, context.best.inputs, held)
        shown = figures(context, plan, held)
        rows.append((kind.label, shown["Discount"], *(shown[name] for name in _COLUMNS)))
        if deals.pays(plan):
            gains[kind.label] = plan.outcomes["gain"]
        if (
            plan.outcomes["offer_price"] < lowest * (1 - 1e-9)
            or plan.outcomes["expected_lift"] + 1 > TRUSTED_MULTIPLE
        ):
            untrusted.append(f"“{kind.label}”")
    headline = "None of these offers pays."
    if gains:
        first = max(gains, key=gains.__getitem__)
        headline = f"Of these, “{first}” gains the most: {context.wording.money(gains[first])} over no offer."
    if "set_share" not in context.entries:
        text = f"The multibuys rest on a guess: that {percent(_USUAL_SET_SHARE)} of units are bought in full sets."
        notes.append(Note("assumed", ("set_share",), text))
    if untrusted:
        notes.append(
            Note("huge_lift", (), f"The lift is too far beyond experience to trust for {joined(untrusted)}.")
        )
    return Answer(
        headline,
        "A multibuy's average cut is its full depth times the share of units bought in full sets. Shoppers are "
        "assumed to respond to that average price, however it is worded, and the supplier to fund every unit sold.",
        tuple(notes),
        Table(("Offer", "Average cut", *_COLUMNS), tuple(rows)),
    )


KINDS = Calculator(
    name="kinds",
    title="Kinds of offer",
    fill=_compare,
    entries=(
        Bounded("set_share", "In full sets", PERCENT, "The share of a multibuy's units that go in full sets.", valid=UP_TO_ALL),
        Bounded("percent_off", "Per cent off", PERCENT, "A cut as a share of the price.", valid=BELOW_ALL),
        Bounded("money_off", "Money off", MONEY, "A cut as a sum off each unit."),
        Bounded("new_price", "New price", MONEY, "The price on offer.", valid=POSITIVE),
        Bounded("set_size", "Set of", UNITS, "The 2 in “2 for 5”.", whole=True, valid=Range(2, 1000)),
        Bounded("set_price", "Set price", MONEY, "The 5 in “2 for 5”.", valid=POSITIVE),
    ),
    folded=("percent_off", "money_off", "new_price", "set_size", "set_price"),
    suggest=_suggested,
)  # fmt: skip


def _breaks_a_term(context: Context, note: Note) -> bool:
    """A deal on the table may go beyond the user's own limits, and not beyond the supplier's."""
    terms = context.model.terms.names if context.model.terms else ()
    return note.code in ("beyond_limit", "off_step") and bool(set(note.names) & set(terms))


def _verdict(context: Context) -> str:
    if not context.own:
        return ""
    deal, best, money = context.plan, context.best, context.wording.money
    cut, gain = f"{percent(deal.decisions['discount'])} off", deal.outcomes["gain"]
    if broken := [note.worded(context.wording) for note in deal.notes if _breaks_a_term(context, note)]:
        verdict = f"Your deal, {cut}, cannot be ordered as it stands. {' '.join(broken)}"
    elif deals.pays(deal):
        verdict = (
            f"Your deal, {cut}, pays: order {order_words(deal, 2)}, to gain {money(gain)} over no offer."
        )
    else:
        verdict = f"Do not run your deal: {cut} earns {money(-gain)} less than no offer."
    other = f"The {'held' if context.held else 'best'} offer, {percent(best.decisions['discount'])} off,"
    other += f" gains {money(best.outcomes['gain'])}." if deals.pays(best) else " does not pay."
    return f"{verdict} {lifts(deal)} {other}"


def _deal(context: Context) -> Answer:
    held, best = {**context.held, **context.own}, context.best
    columns = {"Your deal": figures(context, context.plan, held)} if context.own else {}
    # Beside a deal, each column's funding is for the cut at its head, or the two could not be compared.
    at_best = {**context.held, "discount": best.decisions["discount"]} if context.own else held
    columns["As held" if context.held else "Best offer"] = figures(context, best, at_best)
    detail = "" if held else "That is with the cut and the order chosen to suit it."
    return Answer(
        funding_to_ask(context, held), detail, (), _side_by_side(columns), pictures(context.plan)[0]
    )


def _side_by_side(columns: dict[str, dict[str, str]]) -> Table:
    labels = next(iter(columns.values()))
    return Table(("Figure", *columns), tuple((x, *(each[x] for each in columns.values())) for x in labels))


def _as_run(context: Context) -> Result:
    """What the user says was run, and the plan for the rest. More cannot have sold than was ordered."""
    plan = context.plan
    sold, order = context.entries.get("really_sold", 0), plan.decisions["order_quantity"]
    if sold <= order:
        return plan
    if "order_quantity" in context.own:
        raise InputError(
            f"`really_sold` is {number(sold)}, more than the {units(order)} units ordered. Check both.",
            ("really_sold",),
        )
    return context.model.evaluate(**plan.inputs, discount=plan.decisions["discount"], order_quantity=sold)


def _afterwards(context: Context) -> Answer:
    if "really_sold" not in context.entries:
        return Answer("Once the offer is over, enter the units really sold to see whether it paid.")
    plan, sold, wording = _as_run(context), context.entries["really_sold"], context.wording
    gain, order, usual = (
        deals.gain_at(plan, sold),
        plan.decisions["order_quantity"],
        plan.outcomes["usual_sales"],
    )
    cut = f"{percent(plan.decisions['discount'])} off"
    headline = f"It paid: {cut} gained {wording.money(gain)} over no offer."
    if gain <= 0:
        headline = f"It did not pay: {cut} earned {wording.money(-gain)} less than no offer."
    needed = deals.sales_to_break_even(plan)
    detail = "Even selling the whole order would not have been enough."
    if needed is not None:
        detail = f"It had to sell {units(needed)} of the {units(order)} units, and sold {units(sold)}."
    taken = {"discount": f"the discount was {cut}", "order_quantity": f"{units(order)} units were ordered"}
    assumed = {name: text for name, text in taken.items() if name not in context.own}
    guess = f"It is assumed that {' and that '.join(assumed.values())}. If not, type the real figures under “Yours”."

    def column(sales: float) -> dict[str, str]:
        return {
            "Units sold": units(sales),
            "Lift in sales": percent(sales / usual - 1),
            "Left over": units(order - sales),
            "Gain over no offer": wording.money(deals.gain_at(plan, sales)),
        }

    return Answer(
        headline,
        f"{detail} Usual sales, the worth of leftovers and side effects are still your estimates.",
        (Note("assumed", tuple(assumed), guess),) if assumed else (),
        _side_by_side({"Really": column(sold), "Expected": column(plan.outcomes["units_sold"])}),
    )


CALCULATORS = (
    Calculator(name="deal", title="The deal", fill=_deal, lead=_verdict),
    KINDS,
    Calculator(
        name="afterwards",
        title="Did it pay?",
        fill=_afterwards,
        entries=(Bounded("really_sold", "Units really sold", UNITS, "Over the whole offer."),),
    ),
)
