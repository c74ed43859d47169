"""A buyer's worksheets: the deal on the table beside the best one, and whether an offer paid."""

from dataclasses import replace

from ...core.declarations import Bounded, Inputs
from ...core.errors import InputError
from ...core.result import Note, Result
from ...core.terms.words import order_words
from ...core.units import UNITS
from ...core.wording import number, percent
from ...core.worksheets import Case, Sheet, Table, Worksheet
from . import deals
from .explain import lifts, pictures, units
from .kinds import KINDS
from .summary import doubts, figures, funding_to_ask


def _own(case: Case) -> Inputs:
    return {**case.held, **case.own}


def _breaks_a_term(case: Case, note: Note) -> bool:
    """A deal on the table may go beyond the user's own limits, and not beyond the supplier's."""
    terms = case.model.terms.names if case.model.terms else ()
    return note.code in ("beyond_limit", "off_step") and bool(set(note.names) & set(terms))


def _verdict(case: Case) -> str:
    if not case.own:
        return ""
    deal, best, money = case.plan, case.best, case.wording.money
    cut, gain = f"{percent(deal.decisions['discount'])} off", deal.outcomes["gain"]
    if broken := [note.worded(case.wording) for note in deal.notes if _breaks_a_term(case, note)]:
        verdict = f"Your deal, {cut}, cannot be ordered as it stands. {' '.join(broken)}"
    elif deals.pays(deal):
        verdict = (
            f"Your deal, {cut}, pays: order {order_words(deal, 2)}, to gain {money(gain)} over no offer."
        )
    elif deal.decisions["order_quantity"] > 0:
        verdict = f"Do not run your deal: {cut} earns {money(-gain)} less than no offer."
    else:
        verdict = f"Do not run your deal: at {cut}, no order would earn its cost."
    other = f"The {'held' if case.held else 'best'} offer, {percent(best.decisions['discount'])} off,"
    other += f" gains {money(best.outcomes['gain'])}." if deals.pays(best) else " does not pay."
    return f"{verdict} {lifts(deal)} {other}"


def _deal(case: Case) -> Sheet:
    if not case.own:
        return _best_alone(case)
    held, best, deal = _own(case), case.best, case.plan
    # Each column's funding is for the cut at its head, or the two could not be compared.
    at_best_cut = {**case.held, "discount": best.decisions["discount"]}
    columns = {"Your deal": figures(case, deal, held), _best_title(case): figures(case, best, at_best_cut)}
    return Sheet(
        funding_to_ask(case, held),
        _beside_the_best(case, deal),
        doubts(case, deal, noted=deal),
        _side_by_side(columns),
        replace(pictures(deal)[0], title="From the usual profit to the deal's"),
    )


def _best_alone(case: Case) -> Sheet:
    return Sheet(
        funding_to_ask(case, case.held),
        "" if case.held else "That is with the cut and the order chosen to suit it.",
        doubts(case, case.best, noted=case.best),
        _side_by_side({_best_title(case): figures(case, case.best, case.held)}),
        pictures(case.best)[0],
    )


def _best_title(case: Case) -> str:
    return "As held" if case.held else "Best offer"


def _beside_the_best(case: Case, deal: Result) -> str:
    best = case.best
    if not deals.pays(best):
        return "" if deals.pays(deal) or case.held else "No other cut within your limits pays either."
    more = best.outcomes["gain"] - deal.outcomes["gain"]
    if more <= 0.005 * best.outcomes["gain"]:
        return "" if case.held else "No cut within your limits does noticeably better."
    plan = f"{percent(best.decisions['discount'])} off with {order_words(best, 2)}"
    return f"At the same funding, {plan} would earn {case.wording.money(more)} more."


def _side_by_side(columns: dict[str, dict[str, str]]) -> Table:
    labels = next(iter(columns.values()))
    return Table(("Figure", *columns), tuple((x, *(each[x] for each in columns.values())) for x in labels))


def _as_run(case: Case) -> Result:
    """What the user says was run, and the plan for the rest. More cannot have sold than was ordered."""
    plan = case.plan
    sold, order = case.entries.get("really_sold", 0), plan.decisions["order_quantity"]
    if sold <= order:
        return plan
    if "order_quantity" in case.own:
        raise InputError(
            f"`really_sold` is {number(sold)}, more than the {units(order)} ordered. Check both.",
            ("really_sold",),
        )
    return case.model.evaluate(**plan.inputs, discount=plan.decisions["discount"], order_quantity=sold)


def _afterwards(case: Case) -> Sheet:
    if "really_sold" not in case.entries:
        return Sheet(
            "Once the offer is over, enter the units really sold to see whether it paid.", waiting=True
        )
    plan, sold, wording = _as_run(case), case.entries["really_sold"], case.wording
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
        detail = f"It had to sell {number(needed, 2)} of the {units(order)}, and sold {number(sold)}."
    taken = {"discount": f"the discount was {cut}", "order_quantity": f"{units(order)} were ordered"}
    assumed = " and that ".join(text for name, text in taken.items() if name not in case.own)

    def column(sales: float) -> dict[str, str]:
        return {
            "Units sold": number(round(sales, 2), 2),
            "Lift in sales": percent(sales / usual - 1),
            "Left over": number(round(order - sales, 2), 2),
            "Gain over no offer": wording.money(deals.gain_at(plan, sales)),
        }

    return Sheet(
        headline,
        f"{detail} Usual sales, switching and stockpiling are still your estimates.",
        f"This takes it that {assumed}. Type what was really so under “Yours”, if that differs."
        if assumed
        else "",
        _side_by_side({"Really": column(sold), "Expected": column(plan.outcomes["units_sold"])}),
    )


WORKSHEETS = (
    Worksheet(
        name="deal",
        title="The deal",
        fill=_deal,
        lead=_verdict,
    ),
    KINDS,
    Worksheet(
        name="afterwards",
        title="Did it pay?",
        fill=_afterwards,
        entries=(Bounded("really_sold", "Units really sold", UNITS, "Over the whole offer."),),
    ),
)
