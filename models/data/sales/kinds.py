"""Which lines are no sales: cancelled and failed orders, refunds, and movements of stock.

A few words are certain. No list knows every till, so a column that only behaves like a status is asked about.
"""

import re

import numpy as np
import pandas as pd

from ...core.declarations import Mask
from ..tables.cells import as_text, name_key, quoted
from ..tables.table import Table
from .account import Counted, Kind, Question, real, shares_in_words
from .choices import Choices, as_list, rows_equal, split_condition
from .columns import (
    MOST_COLUMNS,
    NO,
    YES,
    Places,
    head,
    holds_dates,
    holds_numbers,
    is_empty,
    is_fixed,
    is_named_like,
    sums,
)
from .lines import Lines

NO_LOGARITHM = "which a fit of per cent changes cannot use"
_MOST_VALUES = 12
_NUMBERED = r"^([A-Za-z]{0,4})\W?\d[\d/-]*$"
_FILLED = "filled"
_AROUND = r"^((wc|is|order|payment|sales?|pos|item|fully|customer|branch|stock) )+| (by \w+|at|on|date|reason|order|sale|in|out)$|\?"
_WORDS = {
    "void": r"cancel\w*|void\w*|fail\w*|declined|rejected|abandoned|storn\w*|annul\w*|anula\w*",
    "undone": r"refunded|returned|reversed",
    "return": r"refunds?|returns?|credit (note|memo)|gutschrift|retoure?|rückgabe|avoir|devoluci[oó]n|devolução|reso",
    # These could also name a kind of goods, so they count only beside a word for a sale.
    "no sale": r"draft|quot\w+|estimate|expired|deleted|trash|transfer|waste|wastage|adjustment|write off|restock",
    "sale": r"sales?|sold|invoice|order|receipt|paid|complete\w*|success\w*|ok|done|closed|approved|authori[sz]ed"
    r"|settled|confirmed|(un)?(fulfilled|shipped)|delivered|dispatched|pending|processing|on hold|partial\w*( \w+)?"
    r"|rechnung|verkauf|bezahlt|facture|vente|factura|venta|venda",
    "harmless": r".*\b(cash|card|visa|mastercard|amex|paypal|debit|wallet|ewallet|cheque|bar|karte|carte|espèces"
    r"|efectivo|tarjeta|contanti|dinheiro|cartão|kart[a]?|kort|kontant|nakit|tunai|наличные|карта|现金|現金"
    r"|pix|upi|online|web|in store|take ?(away|out)|(dine|eat) in|member|retail|male)\b.*",
}
_STATUS = r"status|statut|estado|stato|\b(doc|document|vch|voucher|trans\w*|txn|movement|entry|event|record) (type|kind)|belegart| prefix$"
_HARMLESS = r"mode|level|service|segment|ship|area|method|tender|channel|source|gender|colou?r|size|categor|dining|shift|register|device|terminal|\btax|\bvat\b|note|comment|modifier"


def _meaning(text: str) -> str | None:
    key = name_key(text)
    spellings = key, re.sub(_AROUND, "", key)
    return next(
        (name for name, words in _WORDS.items() if any(re.fullmatch(words, x) for x in spellings)), None
    )


def names_a_status(table: Table, column: str) -> bool:
    values = set(head(table, column))
    return len(values) <= _MOST_VALUES and (
        bool(re.search(_STATUS, name_key(column)))
        or any(_meaning(as_text(value)) in ("void", "undone", "return", "sale") for value in values)
    )


def document_prefixes(table: Table) -> dict[str, pd.Series]:
    """A column of the letters before each document's number, if a few are like those of a credit note."""
    for column in table.columns[:MOST_COLUMNS]:
        if is_named_like("group", column) or not re.fullmatch(
            _NUMBERED, as_text(table.cells[column].iloc[0])
        ):
            continue
        if (texts := pd.Series(head(table, column)).astype("str")).nunique() < len(texts) / 10 + 12:
            continue
        starts = texts.str.extract(_NUMBERED)[0].str.upper()
        is_credit = starts.isin(["C", "CN", "CR", "CM", "R", "RF", "REF", "RET", "SR", "GS", "AV", "NC"])
        if starts.notna().all() and starts.nunique() <= 4 and 0 < is_credit.mean() < 0.4:
            every = table.cells[column].astype("str").str.replace(r"[^A-Za-z].*", "", regex=True)
            return {f"{column} prefix": every.astype(object)}
    return {}


def turn_movements(lines: Lines) -> None:
    """A list of stock movements writes a sale as a negative number, and a delivery as a positive one."""
    units = lines.values["units"]
    if (units < 0).sum() > max(2 * (units > 0).sum(), 20):
        lines.leave_out("it adds stock, in a file that writes sales as negative", units > 0)
        sizes = {name: np.abs(x) for name, x in lines.values.items() if name in ("units", "takings")}
        lines.change("sales are written as negative numbers", **sizes)
        lines.values.update({name: np.abs(x) for name, x in lines.values.items() if name == "price"})


def take_off_returned(lines: Lines, kept: set[str]) -> None:
    """Subtract each column that says how many of a line's units were refunded or cancelled."""
    values = lines.values
    for column in lines.account.unused[:MOST_COLUMNS]:
        rest = re.sub(r"\b(qty|quantity|units|items)\b", "", name_key(column)).strip()
        is_named = rest != name_key(column) and _meaning(rest) in ("void", "undone", "return")
        if is_named and column not in kept and holds_numbers(lines.table, column):
            back, units = np.abs(np.nan_to_num(lines.numbers(column))), values["units"]
            # If the units were net already, a line that came back whole would have none.
            if not (back > units).any() and ((back == units) & (back > 0)).any():
                share = 1 - back / np.where(back > 0, units, 1)
                net = {name: x * share for name, x in values.items() if name == "takings"}
                lines.change(f"the units in {quoted(column)} were subtracted", units=units - back, **net)
                lines.account.use(column, "returns")


def judge_kinds(lines: Lines, chosen: Choices, group: Places) -> tuple[Mask, list[Question]]:
    """Leave out the lines that are no sales. Return the mask of refunds, and the questions about status columns."""
    table, account = lines.table, lines.account
    said: dict[str, list[tuple[Counted, Mask]]] = {}
    told: list[tuple[Counted, str]] = [("subtracted", each) for each in as_list(chosen.get("returns"))]
    told += [
        ("sold", each) for each in as_list(chosen.get("keep")) if "=" in each and each not in table.columns
    ]
    told += [("sold", each) for each in as_list(chosen.get("where"))]
    is_return = np.zeros(len(lines), dtype=bool)
    for counted, condition in told:
        name, sign, value = split_condition(table, condition, only_equal=counted == "subtracted")
        if sign in ("=", "!="):
            column = table.find(name)
            is_any = value == _FILLED and _meaning(column) and holds_dates(table, column)
            marked = lines.own(~is_empty(table, column) if is_any else rows_equal(table, column, value))
            said.setdefault(column, []).append(("left out" if sign == "!=" else counted, marked))
            is_return |= marked & (counted == "subtracted")
    kept = kept_columns(table, chosen)
    is_negative = (lines.values["units"] < 0) | (lines.values.get("price", 0) < 0)
    weak: list[Question] = []
    for column in dict.fromkeys([*account.unused[:MOST_COLUMNS], *said]):
        if column in account.roles or (values := _values(lines, column)) is None:
            continue
        codes, labels, meanings = values
        sizes = np.bincount(codes, minlength=len(labels))
        is_settled = column in kept or chosen.get("plain")
        verdicts: list[Counted] = (
            ["sold"] * len(labels) if is_settled else _by_words(lines, codes, meanings, is_negative)
        )
        for counted, marked in said.get(column, []):
            for code in np.unique(codes[marked]).tolist():
                verdicts[code] = counted
        if set(verdicts) == {"sold"} and column not in said and is_fixed(codes, group):
            continue
        kinds = [
            Kind(column, labels[at], float(sizes[at] / len(lines)), verdicts[at])
            for at in np.argsort(-sizes).tolist()
        ]
        for code, counted in enumerate(verdicts):
            if counted == "left out":
                lines.leave_out(f"{quoted(column)} is {quoted(labels[code])}", codes == code)
            elif counted == "subtracted":
                is_return |= codes == code
        if set(verdicts) != {"sold"}:
            account.use(column, "kind of line")
        elif lines.timeline.is_binding and is_fixed(codes, lines.days) and not names_a_status(table, column):
            continue  # It describes the day.
        account.kinds += kinds
        sold = [at for at, x in enumerate(verdicts) if x == "sold" and sizes[at] > 0.005 * len(lines)]
        if (
            not is_settled
            and column not in said
            and (strength := _suspicion(lines, column, codes, sold, meanings))
        ):
            counted_now = [kind for kind in kinds if kind.counted == "sold"]
            text = f"Are all these lines sales? {quoted(column)} has {shares_in_words(counted_now)}, and all were counted."
            (account.questions if strength == "strong" else weak).append(Question("kind", column, text))
    account.roles |= {
        c: "kind of line" for c in account.unused if any(x == "subtracted" for x, _ in said.get(c, ()))
    }
    # Where a status was understood, the file's other columns are not one.
    return is_return, [] if any(
        kind.counted != "sold" and kind.column not in said for kind in account.kinds
    ) else weak


def kept_columns(table: Table, chosen: Choices) -> set[str]:
    """The columns about which the user wants no question and no correction."""
    return {
        table.find(each) for each in as_list(chosen.get("keep")) if "=" not in each or each in table.columns
    }


def _values(lines: Lines, column: str) -> tuple[Places, list[str], list[str | None]] | None:
    """Each line's value, the values, and what their words mean, if the column could mark kinds of line."""
    table, flag = lines.table, _meaning(column)
    if flag in ("void", "undone", "return"):  # As in "Voided", or "Cancelled at".
        codes, labels = lines.labels(column)
        marks = [x.casefold() not in (*NO, "", "0", "0.0", "-") for x in labels]
        if len(labels) > _MOST_VALUES and holds_dates(table, column) and "" in labels:
            return np.array(marks, dtype=np.intp)[codes], ["", _FILLED], ["sale", flag]
        is_flag = all(x.casefold() in (*YES, "1") for x, mark in zip(labels, marks, strict=True) if mark)
        if len(labels) <= _MOST_VALUES and not all(marks) and (is_flag or not holds_numbers(table, column)):
            return codes, labels, [flag if mark else "sale" for mark in marks]
    is_state = is_named_like("place", column) and names_a_status(table, column)
    if len(set(head(table, column))) > _MOST_VALUES or (is_named_like("group", column) and not is_state):
        return None
    if holds_numbers(table, column) and not re.search(_STATUS, name_key(column)):
        return None
    codes, labels = lines.labels(column)
    return (codes, labels, list(map(_meaning, labels))) if 1 < len(labels) <= _MOST_VALUES else None


def _by_words(lines: Lines, codes: Places, meanings: list[str | None], is_negative: Mask) -> list[Counted]:
    units = np.abs(real(lines.values["units"]))
    amounts, negative = (sums(codes, x, len(meanings)) for x in (units, units * is_negative))
    verdicts: list[Counted] = []
    for meaning, amount, own in zip(meanings, amounts, negative, strict=True):
        if own > 0.9 * amount > 0 and meaning != "no sale":
            verdicts.append("subtracted")
        elif meaning == "return":
            verdicts.append("sold" if own > 0.2 * amount else "subtracted")
        elif meaning == "undone":
            # If the refund has a line of its own, the sale that it undoes must stay.
            verdicts.append("sold" if negative.sum() - own > 0.5 * amount else "left out")
        else:
            is_none = meaning == "void" or (
                meaning == "no sale" and "sale" in meanings and "harmless" not in meanings
            )
            verdicts.append("left out" if is_none else "sold")
    return verdicts


def _suspicion(
    lines: Lines, column: str, codes: Places, sold: list[int], meanings: list[str | None]
) -> str | None:
    """Whether the values that were counted may hide lines that are no sales: "strong", "weak" or None."""
    unknown = [at for at in sold if meanings[at] in (None, "no sale")]
    if len(sold) < 2 or not unknown:
        return None
    if re.search(_STATUS, name_key(column)) and not re.search(r"marital|member|loyal", name_key(column)):
        return "strong"
    roles = ("person", "place", "promo", "discount", "clock", "circumstance", "currency", "unit", "sold out")
    if (
        "harmless" in meanings
        or re.search(_HARMLESS, name_key(column))
        or any(is_named_like(x, column) for x in roles)
    ):
        return None
    if {"sale", "void", "undone", "return"} & set(meanings):
        return "strong"
    labels = {re.sub(r"\d+", "", lines.labels(column)[1][at].casefold()) for at in sold}
    if len(labels) == 1 or labels <= {"yes", "no", "true", "false"}:  # Numbered tills, or a plain option.
        return None
    # Most lines of a file of sales are sales, so a status has one value that far outweighs the others.
    return "weak" if np.bincount(codes).max() > 0.6 * len(codes) else None


def judge_signs(lines: Lines, is_return: Mask, may_return: Mask, named: set[str], is_plain: bool) -> None:
    """Make returns negative, and leave out the amounts that cannot be used.

    A line is a return if it `is_return`, or if it `may_return` and its units or its amount are negative.
    """
    values, name = lines.values, {role: quoted(column) for role, column in lines.names.items()}
    units, price = values["units"], values.get("price")
    lines.leave_out(f"{name['units']} is negative", (units < 0) & ~may_return, is_unread=True)
    if price is not None:
        if "price" not in named and (price < 0).sum() > (price > 0).sum():  # Ledgers credit sales.
            lines.change("takings are written as negative amounts", takings=-values["takings"])
            price = -price
        is_return = is_return | (may_return & ((price < 0) | (units < 0)))
        price = np.where(is_return, np.abs(price), price)
        is_free = (np.abs(price) < 1e-15) & (is_plain | (units != 0))
        if "price" in named or is_free.mean() < 0.5:
            # Stock that comes in or is written off is listed at no price.
            lines.leave_out(
                f"{name['price']} is zero, so stock moved and nothing was sold", is_free & may_return
            )
        if "price" in named:
            lines.leave_out(f"{name['price']} is negative", price < 0, is_unread=True)
            lines.leave_out(f"{name['price']} is zero, {NO_LOGARITHM}", is_free, is_unread=True)
            lines.leave_out(
                f"{name['units']} is zero, {NO_LOGARITHM}", is_plain & np.isnan(price) & (units == 0)
            )
        values["price"] = np.where(price >= 1e-15, price, np.nan)
    if is_return.any():
        signed = {
            x: np.where(is_return, -np.abs(values[x]), values[x]) for x in ("units", "takings") if x in values
        }
        lines.change("returns that are written as positive were subtracted, not added", **signed)
    if "ads" in values:
        lines.leave_out(f"{name['ads']} is negative", (values["ads"] < 0) & ("ads" in named), is_unread=True)
        values["ads"] = np.where(values["ads"] < 0, np.nan, values["ads"])
