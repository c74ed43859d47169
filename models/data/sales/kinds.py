"""Which lines are no sales: cancelled and failed orders, refunds, and movements of stock.

A few words are certain. No list knows every till, so a column that only behaves like a status is asked about,
whether it holds words, codes, yes and no, or something that only a few lines have, such as a date or a reason.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.declarations import Array, Mask
from ..tables.cells import as_text, name_key, quoted
from ..tables.table import Table
from . import columns
from .account import Counted, Kind, Question, real, shares_in_words
from .choices import FILLED, as_list, rows_equal, split_condition
from .columns import MOST_COLUMNS, NO, YES, head, is_named_like
from .grouping import Places, combined, is_fixed, sums
from .lines import Lines
from .messages import message
from .timeline import DAY

# A status with one value on most lines may have more of them, and one whose values are equally common has fewer.
_MOST_VALUES, _MOST_BESIDE_ONE, _MOST_EVEN = 12, 30, 5
# A value on fewer lines than this share cannot move a figure much. A mark on more lines than that is no exception.
_LEAST_SHARE, _MOST_MARKED = 0.005, 0.25
_NUMBERED = r"^([A-Za-z]{0,4})\W?\d[\d/-]*$"
_AROUND = r"^((wc|is|order|payment|sales?|pos|item|fully|customer|branch|stock) )+| (by \w+|at|on|date|reason|order|sale|in|out)$|\?"
_UNDONE = ("void", "undone", "return")
_WORDS = {
    "void": r"cancel\w*|void\w*|fail\w*|declined|rejected|abandoned|storn\w*|annul\w*|anula\w*",
    "undone": r"refunded|returned|reversed",
    "return": r"refunds?|returns?|credit (note|memo)|gutschrift|retoure?|rückgabe|avoir|devoluci[oó]n|devolução|reso"
    r"|(rück)?erstattung|remboursement|reembolso|rimborso",
    # These could also name a kind of goods or a means of payment, so they count only beside a word for a sale.
    "no sale": r"draft|quot\w+|estimate|expired|deleted|trash|waste|wastage|adjustment|write off|restock",
    "transfer": r"transfer",
    "sale": r"sales?|sold|invoice|order|receipt|paid|complete\w*|success\w*|ok|done|closed|approved|authori[sz]ed"
    r"|settled|confirmed|(un)?(fulfilled|shipped)|delivered|dispatched|pending|processing|on hold|partial\w*( \w+)?"
    r"|rechnung|verkauf|bezahlt|facture|vente|factura|venta|venda",
    "harmless": r".*\b(cash|card|visa|mastercard|amex|paypal|debit|wallet|ewallet|cheque|bar|karte|carte|espèces"
    r"|efectivo|tarjeta|contanti|dinheiro|cartão|kart[a]?|kort|kontant|nakit|tunai|наличные|карта|现金|現金"
    r"|pix|upi|online|web|in store|take ?(away|out)|(dine|eat) in|member|retail|male)\b.*",
}
# A ticket may be a return, and a warranty declined. A membership may be cancelled while its sales stand.
_TWO_SENSES = r"\b(returns?|retour|fail\w*|declined|rejected)\b"
_OF_THE_BUYER = r"marital|member|loyal|subscri|newsletter|e ?mail|\bsms\b"
_OPPOSITE_OF_RETURN = (
    r"single|one way|aller|first (time|visit)|new (customer|client|visit|guest|patient|buyer)"
)
_STATUS = r"status|statut|estado|stato|\b(doc|document|vch|voucher|trans\w*|txn|movement|entry|event|record) (type|kind)|belegart|(order|current|payment) state"
_HARMLESS = (
    r"level|service|segment|ship|area|method|tender|channel|source|gender|colou?r|size|categor|dining|shift|register"
    r"|device|terminal|\btax|\bvat\b|note|comment|modifier|billing|address|phone|day ?part|^pay\w*( type| mode)?$"
    r"|carrier|courier|referr|\bage\b|\brep\b"
)
_OTHER_ROLES = ("place", "promo", "ads", "discount", "clock", "currency", "unit", "pack", "sold out")


class _Values(NamedTuple):
    """A column's few values: each line's, their `labels` and what their words mean.

    A column of figures, or of many values that a few lines have, is not `in_words`. It is listed only if it matters.
    """

    codes: Places
    labels: list[str]
    meanings: list[str | None]
    in_words: bool = True


def _meaning(text: str) -> str | None:
    spellings = name_key(text), re.sub(_AROUND, "", name_key(text))
    return next((name for name, words in _WORDS.items() for x in spellings if re.fullmatch(words, x)), None)


def _meanings(column: str, labels: list[str]) -> list[str | None]:
    """What each of a column's values means beside the others. One that may or may not undo a sale is "unsure"."""
    heading, meanings = name_key(column), list(map(_meaning, labels))
    is_status = re.search(_STATUS, heading) or "sale" in meanings
    has_opposite = any(re.match(_OPPOSITE_OF_RETURN, f"{name_key(x)} {heading}") for x in labels)
    for at in (at for at, meaning in enumerate(meanings) if meaning in _UNDONE):
        has_two_senses = re.search(_TWO_SENSES, name_key(labels[at]))
        if has_two_senses and has_opposite and meanings[at] == "return":
            meanings[at] = "harmless"
        elif (has_two_senses and not is_status) or re.search(_OF_THE_BUYER, heading):
            meanings[at] = "unsure"
    return meanings


def names_a_status(table: Table, column: str) -> bool:
    values = set(head(table, column))
    return len(values) <= _MOST_VALUES and (
        bool(re.search(_STATUS, name_key(column)))
        or any(x in (*_UNDONE, "sale", "unsure") for x in _meanings(column, list(map(as_text, values))))
    )


def document_prefixes(table: Table) -> dict[str, np.ndarray]:
    """A column of the letters before each document's number, if a few differ, as those of a credit note do."""
    for column in table.columns[:MOST_COLUMNS]:
        is_numbered = re.fullmatch(_NUMBERED, as_text(table.cells[column].iloc[0]))
        if not is_numbered or is_named_like(column, "group", "person"):
            continue
        if (texts := pd.Series(head(table, column)).astype("str")).nunique() < len(texts) / 10 + 12:
            continue
        shares = texts.str.extract(_NUMBERED)[0].str.upper().value_counts(normalize=True, dropna=False)
        if shares.index.notna().all() and len(shares) <= 4 and 0.6 < shares.max() < 1:
            every = table.cells[column].astype("str").str.replace(r"[^A-Za-z].*", "", regex=True)
            return {f"{column} prefix": every.to_numpy(object)}
    return {}


def turn_movements(lines: Lines) -> None:
    """A list of stock movements writes a sale as a negative number, and a delivery as a positive one."""
    units = lines.values["units"]
    if (units < 0).sum() > max(2 * (units > 0).sum(), 20):
        lines.leave_out("it adds stock, in a file that writes sales as negative", units > 0)
        sizes = {name: np.abs(x) for name, x in lines.values.items() if name in ("units", "takings")}
        lines.change("sales are written as negative numbers", **sizes)
        lines.values.update({name: np.abs(x) for name, x in lines.values.items() if name == "price"})


def take_off_returned(lines: Lines) -> None:
    """Subtract each column that says how many of a line's units were refunded or cancelled."""

    def is_named(column: str) -> bool:
        rest = re.sub(r"\b(qty|quantity|units|items)\b", "", name_key(column)).strip()
        return rest != name_key(column) and _meaning(rest) in _UNDONE

    for column, figures in lines.spare_figures(is_named):
        back, units = np.abs(np.nan_to_num(figures)), lines.values["units"]
        # If the units were net already, a line that came back whole would have none.
        if not (back > units).any() and ((back == units) & (back > 0)).any():
            _take_off(lines, column, back)


def _take_off(lines: Lines, column: str, back: Array) -> None:
    units = lines.values["units"]
    takings = lines.values.get("takings", 0) * (1 - back / np.where(back > 0, units, 1))
    lines.change(f"the units in {quoted(column)} were subtracted", units=units - back, takings=takings)
    lines.account.roles[column] = "returns"


def judge_kinds(lines: Lines, group: Places) -> tuple[Mask, dict[Question, list[Kind]]]:
    """Leave out the lines that are no sales, and ask about a column that is plainly a status in unknown words.

    Returns the refunds, and the questions that are worth asking only if the lines are single sales and the column
    finds no other role, each with the kinds of line to list then.
    """
    account, said, is_dated = lines.account, _users_marks(lines), lines.timeline.is_binding
    is_return, questions = np.zeros(len(lines), dtype=bool), {}
    is_negative = (lines.values["units"] < 0) | (lines.values.get("price", 0) < 0)
    for column in dict.fromkeys([*account.unused[:MOST_COLUMNS], *said]):
        values = None if column in account.roles else _values(lines, column)
        if back := [marked for counted, marked in said.get(column, ()) if counted == "subtracted"]:
            account.roles.setdefault(column, "kind of line")
            is_return |= _subtract(lines, column, np.any(back, axis=0))
        if values is None:
            continue
        (codes, labels, meanings, in_words), is_settled = values, column in lines.kept or lines.is_plain
        sizes = np.bincount(codes, minlength=len(labels))
        for at in np.flatnonzero(sizes > len(lines) / 2).tolist():
            if meanings[at] in ("undone", "return"):  # Most goods come back only if they were hired.
                meanings[at] = "unsure"
        verdicts = _by_words(lines, codes, meanings, is_negative)
        sold = [at for at, x in enumerate(verdicts) if x == "sold" and sizes[at] > _LEAST_SHARE * len(lines)]
        if is_settled or not in_words:
            verdicts = ["sold"] * len(labels)
        told = {at: x for x, marked in said.get(column, ()) for at in np.unique(codes[marked]).tolist()}
        for code, counted in enumerate(verdicts):
            verdicts[code] = told.get(code, counted)
            if verdicts[code] == "left out":
                lines.leave_out(f"{quoted(column)} is {quoted(labels[code])}", codes == code)
            elif counted == "subtracted" and code not in told:
                is_return |= codes == code
        if set(verdicts) != {"sold"}:
            account.roles.setdefault(column, "kind of line")
        elif not told and is_fixed(codes, group):
            continue  # It describes the product.
        elif is_dated and is_fixed(codes, lines.days) and not names_a_status(lines.table, column):
            continue  # It describes the day.
        order = np.argsort(-sizes).tolist()
        kinds = [Kind(column, labels[at], float(sizes[at] / len(lines)), verdicts[at]) for at in order]
        is_listed = in_words or bool(told and is_dated)
        account.kinds += kinds * is_listed
        if not (is_settled or told) and (strength := _suspicion(lines, column, values, sold, group)):
            shares = shares_in_words([kind for kind in kinds if kind.counted == "sold"])
            question = Question("kind", column, message("unknown_kind", column=column, shares=shares))
            if strength == "strong":
                account.questions.append(question)
            else:
                questions[question] = kinds * (not is_listed)
    if any(kind.counted != "sold" and kind.column not in said for kind in account.kinds):
        # Beside a status that was understood, only a column of two values may be another.
        pairs = {x.column: lines.labels(x.column)[1] for x in questions}
        questions = {x: y for x, y in questions.items() if len(pairs[x.column]) == 2 and all(pairs[x.column])}
    return is_return, questions


def question_units(lines: Lines) -> None:
    """Ask about a second column of units that is lower on some lines, as those invoiced are beside those ordered."""
    units, name = lines.values["units"], lines.names["units"]
    several = lines.counted & (units > 1)
    for column, figures in lines.spare_figures(
        lambda column: several.any() and len(set(head(lines.table, column))) < 500
    ):
        is_lower = (np.nan_to_num(figures) < units)[lines.counted].mean() > 2 * _LEAST_SHARE
        if is_lower and (figures == units)[several].mean() > 0.7 and not (figures > units)[several].any():
            lines.account.ask("units", "unknown_units", column, columns=[name, column])


def _users_marks(lines: Lines) -> dict[str, list[tuple[Counted, Mask]]]:
    """By column, the lines that `returns`, `keep` and `where` name, and what they are to count as."""
    table, chosen, said = lines.table, lines.chosen, dict[str, list[tuple[Counted, Mask]]]()
    keep = [each for each in as_list(chosen.get("keep")) if "=" in each and each not in table.columns]
    told: list[tuple[Counted, str]] = [("subtracted", each) for each in as_list(chosen.get("returns"))]
    told += [("sold", each) for each in (*keep, *as_list(chosen.get("where")))]
    for counted, condition in told:
        name, sign, value = split_condition(table, condition, only_equal=counted == "subtracted")
        if sign in ("=", "!="):
            marked = lines.own(rows_equal(table, column := table.find(name), value))
            said.setdefault(column, []).append(("left out" if sign == "!=" else counted, marked))
    return said


def _subtract(lines: Lines, column: str, marked: Mask) -> Mask:
    """The marked lines are refunds, unless the column counts the units that came back, which are taken off."""
    if columns.holds_numbers(lines.table, column):
        back = np.nan_to_num(lines.numbers(column))
        if back.min() == 0 and back.max() > 1 and not (back > lines.values["units"]).any():
            _take_off(lines, column, back * marked)
            return np.zeros_like(marked)
    return marked


def _values(lines: Lines, column: str) -> _Values | None:
    """None if the column cannot mark kinds of line."""
    table, flag, cells = lines.table, _meaning(column), head(lines.table, column)
    if is_named_like(column, "group") and not (
        is_named_like(column, "place") and names_a_status(table, column)
    ):
        return None
    is_figure, has_few = columns.holds_numbers(table, column), len(set(cells)) <= _MOST_VALUES
    has_usual = has_few or (cells == "").any() or pd.Series(cells).value_counts().iloc[0] > len(cells) / 2
    if not has_usual:
        return None
    codes, labels = lines.labels(column)
    if len(labels) > _MOST_VALUES or (is_figure and len(labels) > 2):
        marked = lines.own(columns.is_filled(table, column))
        is_date = "" in labels and columns.holds_dates(table, column)
        # A date may mark the lines that were cancelled, or those that were paid.
        is_rare = 0 < min(marked.mean(), 1 - marked.mean() * is_date) < _MOST_MARKED
        is_undone = is_date and flag in _UNDONE
        if is_undone or (is_rare and (is_date or not is_figure or _are_takings(lines, column, marked))):
            meanings: list[str | None] = ["sale", flag] if is_undone else [None, None]
            return _Values(
                marked.astype(np.intp), [labels[codes[marked.argmin()]], FILLED], meanings, is_undone
            )
    has_main = not is_figure and np.bincount(codes).max() > 0.6 * len(codes)
    if not 1 < len(labels) <= (_MOST_BESIDE_ONE if has_main else _MOST_VALUES):
        return None
    marks = [x for x in labels if x.casefold() not in (*NO, "", "0", "0.0", "-")]
    if flag in _UNDONE and marks != labels and (not is_figure or {*map(str.casefold, marks)} <= {*YES, "1"}):
        return _Values(codes, labels, [flag if x in marks else "sale" for x in labels])  # As in "Voided".
    in_words = not is_figure or bool(re.search(_STATUS, name_key(column)))
    return _Values(codes, labels, _meanings(column, labels), in_words)


def _are_takings(lines: Lines, column: str, marked: Mask) -> bool:
    """Whether the marked figures are their lines' whole takings, as in a ledger's debits or a column of refunds."""
    takings = np.abs(lines.values.get("takings", np.zeros(len(lines)))[marked])
    found = lines.spare_figures(lambda name: name == column)
    return column in lines.kept or any(
        np.isclose(abs(x[marked]), takings, 0.01).mean() > 0.7 for _, x in found
    )


def _by_words(lines: Lines, codes: Places, meanings: list[str | None], is_negative: Mask) -> list[Counted]:
    units = np.abs(real(lines.values["units"]))
    amounts, negative = (sums(codes, x, len(meanings)) for x in (units, units * is_negative))
    verdicts: list[Counted] = []
    for meaning, amount, own in zip(meanings, amounts, negative, strict=True):
        if meaning in ("no sale", "transfer"):
            verdicts.append("left out" if "sale" in meanings and "harmless" not in meanings else "sold")
        elif own > 0.9 * amount > 0:
            verdicts.append("subtracted")
        elif meaning == "return":
            verdicts.append("sold" if own > 0.2 * amount else "subtracted")
        elif meaning == "undone":
            # If the refund has a line of its own, the sale that it undoes must stay.
            verdicts.append("sold" if negative.sum() - own > 0.5 * amount else "left out")
        else:
            verdicts.append("left out" if meaning == "void" else "sold")
    return verdicts


def _suspicion(lines: Lines, column: str, values: _Values, sold: list[int], group: Places) -> str | None:
    """Whether the values that were counted as `sold` may hide lines that are no sales: "strong", "weak" or None."""
    (codes, labels, meanings, in_words), heading = values, name_key(column)
    unknown = {meanings[at] for at in sold} & {None, "no sale", "transfer", "unsure"}
    if "unsure" in unknown:
        return "strong"
    if len(sold) < 2 or not unknown:
        return None
    is_status = re.search(_STATUS, heading) and not re.search(_OF_THE_BUYER, heading)
    if in_words and (is_status or "no sale" in unknown):
        return "strong"
    is_other = is_named_like(column, *_OTHER_ROLES, *["person"] * ("pay" not in heading))
    if is_other or "harmless" in meanings or re.search(_HARMLESS, heading):
        return None
    if {"sale", *_UNDONE} & set(meanings):
        return "strong"
    stems = {re.sub(r"\d+", "", labels[at].casefold()) for at in sold}
    if in_words and len(stems) == 1 and len(stems.pop()) > 1:
        return None  # Numbered tills.
    # Most lines of a file of sales are sales, so a status mostly has one value that far outweighs another.
    shares = np.bincount(codes)[sold] / len(codes)
    is_uneven = shares.max() > 0.6 or (in_words and shares.max() > max(1 / 3, 4 * shares.min()))
    may_be = is_uneven or (in_words and len(sold) <= _MOST_EVEN and not _comes_in_shifts(lines, codes))
    return "weak" if may_be and not _follows_the_rest(lines, values, group) else None


def _comes_in_shifts(lines: Lines, codes: Places) -> bool:
    """Whether a value mostly stays from one sale to the next, as a cashier does. A status is new for each sale."""
    order = np.argsort(lines.timeline.stamps)
    pauses = np.diff(lines.timeline.stamps[order])
    stays = (np.diff(codes[order]) == 0)[(pauses > 0) & (pauses < DAY / 2)]
    return len(stays) > 20 and stays.mean() > 0.75


def _follows_the_rest(lines: Lines, values: _Values, group: Places) -> bool:
    """Whether other things settle a line's value. Nothing in a file foretells a void or a refund."""
    codes, amounts = values.codes, (lines.values[x] for x in ("units", "price") if x in lines.values)
    offers = [group, lines.days]
    totals = [group, *(pd.factorize(x, use_na_sentinel=False)[0] for x in amounts)]
    for cell in (combined(parts, len(lines)) for parts in (offers, totals)):
        if len(lines) - cell.max() > 50 and is_fixed(codes, cell):
            return True
    # The place of a line within its order counts up from the first.
    numbers = pd.to_numeric(pd.Series(values.labels), errors="coerce").to_numpy(float)[codes]
    return len(values.labels) > 2 and bool(
        ((np.diff(numbers) == 1) | (numbers[1:] == numbers.min())).mean() > 0.98
    )
