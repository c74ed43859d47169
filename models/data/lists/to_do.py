"""A planned list as a sheet to act on, in a buyer's words."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.declarations import Array, Quantity
from ...core.problem import PRICE
from ...core.units import DAYS_IN, MONEY_ON_BASIS, TIME, UNITS, Unit
from ...core.wording import Wording
from ...product import Verdict
from ...product.facts import CURRENT, PERIOD_DAYS
from .columns import COST, MESSAGE, ORDER_NOW, STATUS, VERDICT
from .planning import Planner
from .spend_options import ON_BASIS

TO_DO_SHEET = "Shelflab to do"
_LABELS = {
    "cases": "Cases to order",
    "order_quantity": "Order",
    "reorder_point": "Reorder when stock falls to",
    "cycle_length": "Order about every",
}
_NEEDS = {"cases": "pack_size", "reorder_point": "lead_time"}


def to_do(planner: Planner, frame: pd.DataFrame) -> pd.DataFrame:
    """Today's figures where they are to be kept, and none where there is nothing to do."""
    status = frame[STATUS].to_numpy()
    wording = rows_wording(planner.settings.wording, planner.basis)
    acting = (status != "error") & planner.runs
    days = planner.rows.column(PERIOD_DAYS.name)
    days = np.where(np.isnan(days), DAYS_IN.get(wording.time_unit, np.nan), days)
    sheet = pd.DataFrame({"Product": planner.rows.names, "What to do": _advice(planner, frame)})
    advised, quantities = dict(planner.advised), _quantities(planner)
    if ORDER_NOW in frame:
        now = advised[ORDER_NOW] = frame[ORDER_NOW].to_numpy()
        advised["cases"] = now / np.maximum(planner.rows.column("pack_size"), 1e-12)
        at = [each.name for each in quantities].index("order_quantity")
        usual = replace(quantities[at], label="Planned order")
        quantities[at : at + 1] = replace(usual, name=ORDER_NOW, label="Order now"), usual
    for quantity in quantities:
        values = np.where(acting, advised[quantity.name], np.nan)
        if term := _NEEDS.get(quantity.name):
            values[~(planner.rows.column(term) > 0)] = np.nan
            if np.isnan(values).all():
                continue
        if quantity.name == "reorder_point":
            values = np.ceil(values - 1e-9)
        if quantity.name == "cycle_length" and (days > 1).all():
            quantity, values = replace(quantity, unit=Unit("days")), values * days
        if quantity.name == ON_BASIS and planner.settings.budget is not None:
            values = _in_cents_within(values, planner.settings.budget)
        if quantity.name == "price" and _price_changes(planner).any():
            today = replace(quantity, label="Today's price")
            sheet[wording.titled(today)] = _rounded(np.where(acting, planner.current_price, np.nan), today)
        sheet[wording.titled(quantity)] = _rounded(values, quantity)
    sheet["Note"] = frame[MESSAGE]
    return sheet


def _in_cents_within(spends: Array, budget: float) -> Array:
    """Each to the nearest cent, but for the closest calls where the sum would then pass the budget."""
    cents = (100 * spends).round()
    excess = int(np.nansum(cents) - np.floor(100 * budget + 1e-6))
    cents[np.argsort(100 * spends - cents)[: max(excess, 0)]] -= 1
    return cents / 100


def rows_wording(wording: Wording, bases: Iterable[str]) -> Wording:
    """For a column of rows whose profits may cover different spans."""
    spans = sorted(set(bases) - {""}) or ["time"]
    either = " or a ".join(wording.time_unit if span == "time" else span for span in spans)
    return wording.on(either if spans[1:] else spans[0])


def _advice(planner: Planner, frame: pd.DataFrame) -> pd.Series:
    model, status, verdict = planner.model, frame[STATUS], frame[VERDICT]
    advice, follows = verdict.str.capitalize(), verdict == Verdict.FOLLOW
    change = _price_changes(planner)
    # A price at the end of its range shows the way to go, but not how far.
    is_unsure = planner.too_close | planner.at_range_end
    for moves, sure, unsure in (
        (change > 0, "Raise the price", "Test a higher price"),
        (change < 0, "Cut the price", "Test a lower price"),
    ):
        advice = advice.mask(follows & moves, sure).mask(follows & moves & is_unsure, unsure)
    if model.fixed_spend:
        advice = advice.mask(follows, "Run it").mask(~planner.runs, "Do not run it")
    elif ORDER_NOW in frame:
        is_stocked = (frame[ORDER_NOW] == 0) & (verdict != Verdict.DO_NOT_STOCK)
        advice = advice.mask(is_stocked & ~(follows & (change != 0)), "Nothing to order")
    advice = advice.mask((status == "check") & (verdict != Verdict.DO_NOT_STOCK), "Check first")
    lacks_cost = np.isnan(planner.rows.column(planner.rows.kind.name_for(COST, planner.rows.values)))
    return advice.mask(status == "error", "Fix the row").mask(
        (status == "error") & lacks_cost, "Give its cost"
    )


def _price_changes(planner: Planner) -> Array:
    """From today's price to the one advised, as they stand on the sheet. It is 0 where either is unknown."""
    advised = planner.advised["price"] if planner.model.has_price else planner.current_price
    return np.nan_to_num(advised.round(2) - planner.current_price.round(2))


def _quantities(planner: Planner) -> list[Quantity]:
    model = planner.model
    known = model.quantities
    shown = [replace(known[name], label=label) for name, label in _LABELS.items() if name in planner.best]
    if model.has_price:
        shown.append(replace(PRICE, label="Shelf price" if model.advises_on_price else "Full price"))
    shown += [each for name, each in model.decisions.items() if name not in (*_LABELS, model.price_decision)]
    # What a model leads with, where that is a price to put on the shelf.
    shown += [
        each for name, each in model.outcomes.items() if name.endswith("_price") and each.unit == PRICE.unit
    ]
    if planner.promotes:
        return [*shown, Quantity(ON_BASIS, "Promotion spend", MONEY_ON_BASIS)]
    idle = model.promotion and model.promotion.decision
    return [
        each
        for each in shown
        if each.name != idle or {each.name, CURRENT + each.name} & {*planner.rows.values}
    ]


def _rounded(values: Array, quantity: Quantity) -> Array:
    if quantity.unit.style == "percent":
        return (100 * values).round(1)
    if quantity.unit == UNITS:
        return np.where(values >= 100, values.round(), values.round(1))
    return values.round(2 if quantity.unit.style in ("money", "factor") or quantity.unit == TIME else 1)
