"""What a line paid: its price beside its takings, discounts, currencies, and the sign of a return."""

import re

import numpy as np
import pandas as pd

from ...core.declarations import Array, Mask
from ..tables.cells import as_text, name_key, quoted
from ..tables.shares import per_cent_signs, read_shares, says_per_cent
from ..tables.table import Table
from .account import LARGEST
from .columns import is_named_like, scales_with
from .grouping import Places, one_of
from .lines import Lines

CURRENCY = "currency sign"
_NO_LOGARITHM = "which a fit of per cent changes cannot use"


def currency_signs(table: Table, column: str) -> dict[str, np.ndarray]:
    """A column of the currency that each cell is written in, if there are several."""
    codes, cells = table.codes(column)
    if not re.search(r"[^0-9 .,+\-]", "".join(x for x in cells if isinstance(x, str))):
        return {}
    texts = pd.Series([cell if isinstance(cell, str) else as_text(cell) for cell in cells], dtype="str")
    signs = texts.str.replace(
        r"[0-9\s.,'’()+\-−–—%\xa0]|[eE][-+]?[0-9]|[CcDd][Rr]\.?$", "", regex=True
    ).to_numpy(object)
    signs[np.isnan(one_of(codes, table.numbers(column).to_numpy(), len(cells)))] = ""
    return {CURRENCY: signs[codes]} if len(set(signs) - {""}) > 1 else {}


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def settle_prices(lines: Lines) -> None:
    """Give each line both a price and takings. Of two columns, the takings win if they show discounts."""
    values, names, account, units = lines.values, lines.names, lines.account, lines.values["units"]
    # A sales table that is read again has the price paid already. Its takings are net of other periods' refunds.
    is_settled = names.get("price") == "price" and {"takings", "shelf_price"} <= {*lines.table.columns}
    if "takings" in values and not is_settled:
        paid = (values["takings"] / np.abs(units)).round(10)
        paid = np.where(np.abs(paid) < LARGEST, paid, np.nan)
        ratios = np.abs(paid / values.get("price", paid))
        # The total of a whole order may stand on its first line alone.
        is_own = min(np.mean(ratios > 1.3), np.mean(np.isnan(values["takings"]))) < 0.05
        if "price" not in values:
            values["price"], names["price"] = paid, names["takings"]
        elif is_own and _shows_discounts(ratios, np.abs(values["price"])):
            account.roles[names["price"]] = "price before discounts"
            account.roles |= {c: "discount" for c in account.unused if is_named_like(c, "discount")}
            account.note("price_paid", takings=names["takings"], price=names["price"])
            values["price"], names["price"] = paid, names["takings"]
        elif is_own and np.mean((ratios > 0.7) & (ratios < 1.3)) > 0.5:
            # A till may keep the price on a line that it voids or refunds, and change only the takings.
            values["price"] = np.where(paid <= 0, np.sign(paid) * np.abs(values["price"]), values["price"])
        else:
            del values["takings"], account.roles[names.pop("takings")]
    if "price" in values:
        values.setdefault("takings", values["price"] * units)
        unpriced = np.unique(lines.rows[np.isnan(values["price"]) & (np.abs(units) > 0)])
        if len(unpriced) and "price" not in lines.named:
            account.note("no_price", column=names["price"], rows=lines.table.cells.index[unpriced].tolist())


def _shows_discounts(ratios: Array, prices: Array, share: float = 0.01) -> bool:
    """Whether lines at one list price paid different amounts, mostly all of it. Tax alone is a fixed ratio."""
    known = np.isfinite(ratios) & (ratios > 0)
    ratios, prices = ratios[known][:100_000], prices[known][:100_000]
    if len(ratios) < 8 or not 0.7 <= np.quantile(ratios, 0.95) <= 1.3:
        return False
    full = pd.Series(ratios).groupby(prices).transform("max").to_numpy()
    return bool(((ratios < 0.98 * full) & (ratios < 0.98)).mean() > share)


def take_off_discounts(lines: Lines) -> None:
    """Where a file has a price and a discount in per cent, but no takings, the price paid is the net one."""
    values = lines.values
    if "price" not in values or "takings" in lines.names:
        return
    for column, figures in lines.spare_figures(lambda column: is_named_like(column, "discount")):
        codes, cells = lines.table.codes(column)
        if not (per_cent_signs(cells[:50]).any() or says_per_cent(column) or "rate" in name_key(column)):
            continue
        sizes = np.abs(np.nan_to_num(figures))
        shares, unclear, per_cents = read_shares(sizes, lines.own(per_cent_signs(cells)[codes]), column)
        shares = per_cents if shares.max() > 1 else shares  # No discount is above 100%.
        if unclear.any() and sizes.max() <= 1:
            lines.account.note("unclear_discount", column=column, example=sizes[unclear].max())
        elif 0 < shares.max() <= 1:
            lines.account.use(column, "discount")
            lines.change(f"discounts in {quoted(column)}", takings=values["takings"] * (1 - shares))
            values["price"] = values["price"] * (1 - shares)
            return


def turn_credits(lines: Lines) -> None:
    """A ledger credits its sales, so it may write them as negative amounts."""
    price = lines.values.get("price")
    if price is not None and "price" not in lines.named and (price < 0).sum() > (price > 0).sum():
        lines.change("takings are written as negative amounts", takings=-lines.values["takings"])
        lines.values["price"] = -price


def judge_signs(lines: Lines, is_return: Mask, may_return: Mask) -> None:
    """Make returns negative, and leave out the amounts that cannot be used.

    A line is a return if it `is_return`, or if it `may_return` and its units or its amount are negative.
    """
    values, name = lines.values, {role: quoted(column) for role, column in lines.names.items()}
    units, price, is_named = values["units"], values.get("price"), "price" in lines.named
    lines.leave_out(f"{name['units']} is negative", (units < 0) & ~may_return, is_unread=True)
    if price is not None:
        is_return = is_return | (may_return & ((price < 0) | (units < 0)))
        price = np.where(is_return, np.abs(price), price)
        is_free = (np.abs(price) < 1e-15) & (lines.is_plain | (units != 0))
        if is_named or is_free.mean() < 0.5:
            # Stock that comes in or is written off is listed at no price.
            paid = name.get("takings", name["price"])
            lines.leave_out(f"{paid} is zero, so stock moved and nothing was sold", is_free & may_return)
        if is_named:
            lines.leave_out(f"{name['price']} is negative", price < 0, is_unread=True)
            lines.leave_out(f"{name['price']} is zero, {_NO_LOGARITHM}", is_free, is_unread=True)
            is_blank = lines.is_plain & np.isnan(price) & (units == 0)
            lines.leave_out(f"{name['units']} is zero, {_NO_LOGARITHM}", is_blank)
        values["price"] = np.where(price >= 1e-15, price, np.nan)
    positive = [x for x in ("units", "takings") if x in values and (is_return & (values[x] > 0)).any()]
    signed = {x: np.where(is_return, -np.abs(values[x]), values[x]) for x in positive}
    lines.change("returns that are written as positive were subtracted, not added", **signed)
    if (ads := values.get("ads")) is not None:
        lines.leave_out(f"{name['ads']} is negative", (ads < 0) & ("ads" in lines.named), is_unread=True)
        values["ads"] = np.where(ads < 0, np.nan, ads)


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def check_amounts(lines: Lines, group: Places) -> None:
    """Warn of a named column that seems to hold something else, and turn a whole row's cost into a unit's."""
    account, values, names, units = lines.account, lines.values, lines.names, lines.values["units"]

    def is_takings(column: str) -> bool:
        return is_named_like(column, "takings", "line total") and not is_named_like(column, "not takings")

    if "price" in lines.named and is_named_like(names["units"], "takings"):
        account.note("units_are_money", column=names["units"])
    if "price" in lines.named and "takings" not in names and not lines.is_plain:
        ratios = ((column, x / values["takings"]) for column, x in lines.spare_figures(is_takings))
        if scales_with(values["price"], units, group):
            account.note("price_is_total", column=names["price"])
        elif column := next((c for c, x in ratios if _shows_discounts(x, values["price"], 0.1)), None):
            account.note("price_not_paid", column=column, price=names["price"])
    if "cost" in values and (
        scales_with(values["cost"], abs(units), group) or is_named_like(names["cost"], "sum")
    ):
        values["cost"] = values["cost"] / np.where(units > 0, units, np.nan)
        account.note("cost_of_row", column=names["cost"])
