"""Kinds of offer side by side. Each comes down to an average discount."""

from collections.abc import Iterator
from typing import NamedTuple

from ...core.declarations import POSITIVE, Bounded, Inputs, Range
from ...core.spans import round_step
from ...core.units import MONEY, PERCENT, UNITS
from ...core.wording import percent, significant
from ...core.worksheets import Case, Sheet, Table, Worksheet
from ..price_cuts import BELOW_ALL, UP_TO_ALL
from . import deals
from .inputs import TRUSTED_MULTIPLE
from .summary import figures, is_unseen

_USUAL_SET_SHARE = 0.7
_COLUMNS = ("Order", "Gain over no offer", "Lift needed", "Lift to expect", "Least funding for a unit")


class Kind(NamedTuple):
    """`depth` is the cut for a shopper who takes it in full, and `share` the part of all units sold so."""

    label: str
    depth: float
    share: float = 1


def _suggested(case: Case) -> Inputs:
    """Round offers near the one on the table, or else near the best."""
    price = case.best.inputs["price"]
    cut = case.own.get("discount") or min(max(round(case.best.decisions["discount"] * 20) / 20, 0.05), 0.95)
    size = case.entries.get("set_size", 2)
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


def kinds(case: Case) -> Iterator[Kind]:
    given, price, money = {**_suggested(case), **case.entries}, case.best.inputs["price"], case.wording.money
    size, share = given["set_size"], given["set_share"]
    yield Kind(f"{percent(given['percent_off'])} off", given["percent_off"])
    yield Kind(f"{money(given['money_off'])} off", given["money_off"] / price)
    yield Kind(f"Now {money(given['new_price'])}", 1 - given["new_price"] / price)
    yield Kind("3 for 2", 1 / 3, share)
    yield Kind("Second at half price", 1 / 4, share)
    yield Kind("Buy one, get one free", 1 / 2, share)
    yield Kind(f"{size:.0f} for {money(given['set_price'])}", 1 - given["set_price"] / (size * price), share)


def _compare(case: Case) -> Sheet:
    rows, gains, cautions, untrusted = [], {}, [], []
    for kind in kinds(case):
        if not 0 <= kind.depth < 1:
            fault = "costs more than the regular price" if kind.depth < 0 else "leaves nothing to pay"
            cautions.append(f"“{kind.label}” {fault}, and is left out.")
            continue
        held = {"discount": kind.depth * kind.share}
        plan = deals.solve_deal(case.model, case.best.inputs, held)
        shown = figures(case, plan, held)
        rows.append((kind.label, shown["Discount"], *(shown[name] for name in _COLUMNS)))
        if deals.pays(plan):
            gains[kind.label] = plan.outcomes["gain"]
        if is_unseen(case, plan) or plan.outcomes["expected_lift"] + 1 > TRUSTED_MULTIPLE:
            untrusted.append(f"“{kind.label}”")
    headline = "None of these offers pays."
    if gains:
        first = max(gains, key=gains.__getitem__)
        headline = f"Of these, “{first}” gains the most: {case.wording.money(gains[first])} over no offer."
    if "set_share" not in case.entries:
        cautions.append(
            f"The multibuys rest on a guess: that {percent(_USUAL_SET_SHARE)} of units are bought in full sets."
        )
    if untrusted:
        cautions.append(f"The lift is too far beyond experience to trust for {', '.join(untrusted)}.")
    return Sheet(
        headline,
        "A multibuy's average cut is its full depth times the share of units bought in full sets. Shoppers are "
        "assumed to answer that average price, however it is worded, and the supplier to fund every unit sold.",
        " ".join(cautions),
        Table(("Offer", "Average cut", *_COLUMNS), tuple(rows)),
    )


KINDS = Worksheet(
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
