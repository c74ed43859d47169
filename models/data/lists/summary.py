"""A planned list's totals and budget in words, for the page and the command alike."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from ...core.model import Model
from ...core.units import MONEY, Unit
from ...core.wording import Wording, count, percent
from .columns import CURRENT_PROFIT, ENDING_COST, GAIN, RUN, STATUS
from .product_list import ProductPlans
from .to_do import rows_wording


def total_unit(model: Model, wording: Wording) -> Unit:
    """Money summed over a list. "$400 an offer" would read as a sum for each."""
    return replace(MONEY, words="in all" if model.gain else wording.fill("{basis}"))


def span_of(plans: ProductPlans, basis: str) -> str:
    return total_unit(plans.model, plans.settings.wording.on(basis)).words


def cards(plans: ProductPlans) -> Iterator[tuple[str, str, str]]:
    """The label, figure and detail of each total."""
    wording = plans.settings.wording
    for basis, totals in plans.totals.items():
        span, products = span_of(plans, basis), count(totals.products, "product")
        yield f"Best profit ({span})", wording.money(totals.profit), f"from {products}"
        if totals.compared:
            detail = f"on {count(totals.compared, 'product')}"
            if CURRENT_PROFIT not in plans.frame:
                detail = "over doing nothing"
            elif totals.compared == totals.products and totals.profit > totals.gain:
                share = percent(abs(totals.gain) / (totals.profit - totals.gain))
                others = "no change" if basis in plans.earlier else "today"
                detail = f"{share} {'less' if totals.gain < 0 else 'more'} than {others}"
            yield f"Gain ({span})", wording.money(totals.gain), detail
        if (before := plans.earlier.get(basis)) is not None:
            change = (
                f"{wording.money(abs(totals.profit - before))} {'less' if totals.profit < before else 'more'}"
            )
            yield f"At the earlier costs ({span})", wording.money(before), f"the best plans earn {change}"
        limit = plans.settings.budget
        if (spend := plans.spend.get(basis, 0)) or (limit is not None and plans.promotes):
            detail = "with no budget set" if limit is None else f"of {wording.money(limit)}"
            yield f"Spend ({span})", wording.money(spend), detail
        if plans.settings.endings:
            cost = plans.frame[ENDING_COST][plans.counted.index][plans.spans == basis].sum()
            yield f"Price endings ({span})", wording.money(-cost), "against any price"
    if too_close := plans.too_close.sum():
        yield "Too close to call", f"{too_close:,}", "new prices may not pay"


def statuses(plans: ProductPlans) -> tuple[int, ...]:
    """How many rows are ok, to check, and refused."""
    return tuple(int((plans.frame[STATUS] == each).sum()) for each in ("ok", "check", "error"))


def overview(plans: ProductPlans) -> pd.DataFrame:
    """What to do with each product, and what that earns."""
    frame, rows = plans.frame, plans.to_do.drop(columns="Note")
    unit = rows_wording(plans.settings.wording, plans.basis).fill("{currency} {basis}")
    for column, label in (("best_profit", "Profit"), (GAIN, "Gain")):
        if column in frame:
            rows[f"{label} ({unit})"] = frame[column]
    return rows.assign(Note=plans.to_do["Note"])


def budget_sentences(plans: ProductPlans) -> Iterator[str]:
    budget, settings, money = plans.budget, plans.settings, plans.settings.wording.money
    if budget is None or not plans.totals:
        return
    span = span_of(plans, next(iter(plans.totals)))
    if plans.model.fixed_spend:
        runs = int((plans.frame[RUN] == "yes").sum())
        slots = "" if settings.slots is None else f", with room for {settings.slots:,}"
        yield f"Run {runs:,} of the {len(plans.frame):,}{slots}."
    if settings.budget is None:
        return
    if not plans.promotes:
        yield "The budget is not used, since nothing says what promotion costs and how far it lifts sales."
        return
    used = f"The plans use {money(budget.spend)} of the budget of {money(budget.limit)} {span}."
    if budget.limit >= budget.enough:
        yield f"{used} Spending more would not pay."
    else:
        earns = money(round(budget.marginal, 2 if budget.marginal > 0.1 else 3))
        if plans.model.fixed_spend:
            yield f"{used} Money for the next in line would earn about {earns} for each {money(1)}, on top of its cost."
        else:
            yield f"{used} Another {money(1)} would earn {earns} on top of its cost."
        forgone = budget.curve[1][-1] - budget.profit
        yield f"Nothing more pays beyond a budget of {money(budget.enough)}, which would earn {money(forgone)} more."
    equally, by_sales = (
        money(round(max(budget.profit - x, 0), 2)) for x in (budget.equally, budget.by_sales)
    )
    yield f"This earns {equally} more than sharing the budget equally, and {by_sales} more than sharing it by sales."
