"""Which column is which. Names give the first guess, and the figures confirm it or overrule it."""

import re
from contextlib import suppress
from itertools import permutations
from typing import cast

import numpy as np
import pandas as pd

from ...core.declarations import Array
from ...core.errors import InputError
from ..tables.cells import MAX_GROUPS, AmbiguousError, as_text, name_key
from ..tables.table import Table
from .account import LARGEST, Account
from .choices import PERIOD_DAYS, Choices, as_list
from .columns import (
    MOST_COLUMNS,
    clock_column,
    distinct,
    head,
    holds_dates,
    holds_levels,
    holds_logarithms,
    holds_numbers,
    is_named_like,
    mostly,
    scales_with,
)
from .grouping import Places, combined, is_fixed, share_explained
from .kinds import names_a_status
from .tax import shelf_takings
from .timeline import DAY, Timeline, columns_across, date_column, guess_across, lacks_numbers

Guess = dict[str, str | None]
_ROLES = ("price", "revenue", "promo", "ads", "cost", "sold_out")
_NO_MEASURE = ("not a measure", "ticket", "person", "group", "pack")
_BROAD = ("brand", "dept", "family", "description", "bezeichnung")
_SAMPLE = 50_000
_PRICE_RULES = (
    "price + each - other price - line total",
    "price - other price - line total",
    "price - line total - cost",
)
_UNITS_RULES = (
    "units + sold - takings - not sold",
    "units - takings - not sold",
    "sales - takings - not sold - line total - not takings",
)
_TAKINGS_RULES = (
    "line total + each - not takings - units",
    "takings - not takings",
    "line total - not takings - units",
)


def guess_columns(table: Table) -> Guess:
    """By names alone: `units`, `price`, `revenue`, `promo`, `ads`, `cost`, `sold_out` and `group`."""
    dates = date_column(table)
    return _by_name(table, [column for column in table.columns if column != dates], {})


def complete(table: Table, given: Choices, line: Timeline, guess: bool, account: Account) -> Choices:
    """The choices with the columns that they leave open. Unless it may `guess`, only price, ads and cost."""
    chosen, units, by = cast(Choices, dict(given)), as_list(given.get("units")), as_list(given.get("by"))
    roles = cast(Guess, {role: given.get(role) for role in _ROLES if given.get(role) is not None})
    if roles.get("price") or roles.get("revenue") or roles.get("price") == "":
        roles = {"price": "", "revenue": "", **roles}
    has_units = bool(units or given.get("count") or given.get("across"))
    roles |= {"units": units[0] if len(units) == 1 else ""} if has_units else {}
    if by or given.get("by") == "" or not guess:
        # The weekday and the currency sign may split the rows, and are no columns of the file.
        roles["group"] = next((x for x in reversed(by) if name_key(x) in map(name_key, table.columns)), "")
    others = [*units, *by, given.get("store"), *as_list(given.get("control")), *roles.values()]
    taken = {*line.columns, *(name_key(name) for name in others if name)}
    free = [column for column in table.columns if column not in taken and name_key(column) not in taken]
    roles = {role: name and table.find(name) for role, name in roles.items()}
    found = _by_name(table, free, roles)
    if guess and not has_units and not given.get("date") and (span := guess_across(table)):
        periods = columns_across(table, span)[0]
        found = _by_name(table, [column for column in free if column not in periods], roles | {"units": ""})
        chosen["across"] = f"{periods[0]}:{periods[-1]}"
        if "group" not in roles:
            labels = [c for c in table.columns[: table.columns.index(periods[0])] if is_label(table, c)]
            first = as_list(found["group"]) or labels[:1]
            chosen["by"] = _completed(table, first, labels, np.zeros(len(table), dtype=np.intp))
    elif guess:
        _Guessing(table, line, free, found, set(roles), account).fill(chosen)
    with suppress(AmbiguousError):
        if "price" not in roles:
            _tell_totals_from_prices(table, found)
        if "revenue" not in roles and found["revenue"] and found["units"] and not found["price"]:
            spare = [column for column in free if column not in found.values()]
            found["revenue"] = shelf_takings(table, spare, found["revenue"], found["units"])
    if chosen.get("across") or len(as_list(chosen.get("units"))) > 1:
        found["revenue"] = roles.get("revenue")
    for role in _ROLES if guess else () if given.get("plain") else ("price", "revenue", "ads", "cost"):
        column = found[role]
        if role not in roles and column and _has_figures(table, column, role, guess):
            cast(Guess, chosen)[role] = column
    return chosen


def _has_figures(table: Table, column: str, role: str, guess: bool) -> bool:
    try:
        if role in ("promo", "sold_out"):
            return True
        is_usable = guess or not holds_logarithms(table, column)
        return is_usable and bool((table.numbers(column).abs() > 0).any())
    except AmbiguousError:
        if guess and role != "cost":
            raise
        return False  # A column that nobody asked for must stop nothing.


def _by_name(table: Table, columns: list[str], given: Guess) -> Guess:
    numeric = [column for column in columns if holds_numbers(table, column)]
    guess = dict(given)

    def take(role: str, among: list[str], *rules: str) -> None:
        """The first free column that meets a rule. "a + b - c" is a heading like `a` and `b`, but not like `c`."""
        for wanted, *unwanted in (rule.split(" - ") for rule in rules):
            words = {
                column: set(name_key(column).split())
                for column in among
                if all(is_named_like(column, each) for each in wanted.split(" + "))
                if column not in guess.values() and not is_named_like(column, *unwanted)
            }
            for column, own in words.items():
                # Beside "Units", a heading such as "Units 2024" is about something else.
                if role not in ("units", "price") or not any(other < own for other in words.values()):
                    guess.setdefault(role, column)
        guess.setdefault(role, None)

    if "group" not in guess:
        guess["group"] = _group(table, columns, numeric)
    take("cost", numeric, "cost + each - other cost", "cost - other cost")
    take("price", numeric, *_PRICE_RULES)
    take("ads", numeric, "ads")
    levels = [c for c in columns if is_named_like(c, "promo", "sold out") and holds_levels(table, c)]
    take("promo", levels, "promo - price - not promo")
    take("sold_out", levels, "sold out")
    take("units", numeric, *_UNITS_RULES)
    # An order's total stands on its first line only, and is not that line's takings.
    filled = [column for column in numeric if (head(table, column) == "").mean() < 0.5]
    take(
        "revenue", filled, *_TAKINGS_RULES, *["sales - not takings - not sold - units"] * bool(guess["units"])
    )
    return guess


def _group(table: Table, columns: list[str], numeric: list[str]) -> str | None:
    """The product, by its name where that is as good as its code. Failing that, the store."""
    named = [column for column in columns if is_named_like(column, "group")]
    named = [c for c in named if distinct(table, c) > 1] or [c for c in named if table.cells[c].iloc[0] != ""]
    products = [column for column in named if not is_named_like(column, "place")] or [
        c
        for c in columns
        if (name_key(c).endswith("name") or is_named_like(c, "of a product")) and c not in numeric
        if not is_named_like(c, "person", "circumstance", "place") and not names_a_status(table, c)
    ]
    if not products:
        return named[0] if named else None

    def rank(column: str) -> tuple[bool, bool, bool]:
        is_broad = name_key(column) in ("brand", "dept", "family")
        return distinct(table, column) == len(table), (head(table, column) == "").mean() > 0.2, is_broad

    def is_alike(column: str) -> bool:
        """A product that was renamed or misspelt has several names for its one code."""
        ratio = distinct(table, column) / distinct(table, first)
        if 1 < ratio <= 2 and is_named_like(first, "code"):
            return is_fixed(table.codes(first)[0], table.codes(column)[0])
        return 0.95 <= ratio <= 1

    products.sort(key=rank)
    first = products[0]
    names = (column for column in products if column not in numeric and is_alike(column))
    return min(names, key=lambda column: is_named_like(column, "code"), default=first)


def _tell_totals_from_prices(table: Table, guess: Guess) -> None:
    """Some tills call a line's total its price."""
    price, units, group = guess["price"], guess["units"], guess["group"]
    if price and units:
        series = _series(table, as_list(group))
        if scales_with(table.numbers(price).to_numpy(), table.numbers(units).to_numpy(), series):
            guess.update(price=None, revenue=price)


class _Guessing:
    """The units and the product of a table with a row for each sale or period. `fixed` roles are the user's."""

    def __init__(
        self, table: Table, line: Timeline, free: list[str], found: Guess, fixed: set[str], account: Account
    ) -> None:
        self.table, self.line, self.found, self.fixed, self.account = table, line, found, fixed, account
        ticks = np.nan_to_num(line.ticks)
        self.times = table.codes(line.columns[0])[0] if line.ambiguity else pd.factorize(ticks)[0]
        self.days = pd.factorize(ticks // DAY)[0] if line.is_dated else self.times
        if line.clock is not None:
            self.times = combined([self.times, pd.factorize(np.nan_to_num(line.clock))[0]], len(table))
        free = [c for c in free if c not in found.values()]
        labels = (column for column in free[:MOST_COLUMNS] if is_label(table, column))
        self.labels = [column for column in labels if distinct(table, column) <= len(table) / 3]
        figures = (c for c in free if holds_numbers(table, c) and not is_named_like(c, *_NO_MEASURE))
        self.figures = [column for column in figures if not _is_serial(table, column)]
        named = (c for c in free if is_named_like(c, "units") and not is_named_like(c, "not sold", "ticket"))
        self.worded = [
            c for c in named if mostly(table, c, lambda x: re.match(r"[\d.,]+ ?[^\W\d]|x ?\d", as_text(x)))
        ]
        self.sample = slice(None, None, len(table) // _SAMPLE + 1)

    def fill(self, chosen: Choices) -> None:
        table, found, times = self.table, self.found, self.times
        repeats = self.days.max() + 1 < 0.8 * len(table)
        is_hourly = (
            times.max() + 1 == len(table) and not (self.line.ticks % 3600).any() and self.line.clock is None
        )
        labels = self.labels if repeats and not is_hourly else []
        is_unnamed = found["units"] is None
        is_sure = not is_unnamed or self._by_arithmetic(labels)
        if "units" not in self.fixed and not is_unnamed and self._is_anothers():
            found["units"], self.figures = None, []
        if "group" not in self.fixed:
            self._choose_product(labels)
        if "revenue" not in self.fixed and self._totals_orders():
            found["revenue"] = None
        columns = as_list(found["units"]) if is_sure else self._unnamed_units(repeats)
        if "units" not in self.fixed:
            columns = columns or self.worded[:1]  # They are refused, which is better than to count each as 1.
            if not columns and not repeats and found["revenue"]:
                columns, found["revenue"] = [found["revenue"]], None
                self.account.note("takings_as_units", column=columns[0])
            if not columns and not repeats:
                raise InputError("No column of units sold was found. Name it, or have the lines counted.")
            chosen.update({"units": columns, "count": not columns})
            found["units"] = columns[0] if len(columns) == 1 else None
        if "group" not in self.fixed:
            by = as_list(chosen.get("store")) + as_list(found["group"])
            by = _completed(table, by, labels, times) if labels and not chosen.get("count") else by
            chosen["by"] = [column for column in by if column != chosen.get("store")]
        if not chosen.get("date") and not chosen.get("plain") and self._counts_periods(chosen):
            chosen["date"] = self.line.columns[0]

    def _values(self, column: str) -> Array:
        values: Array = self.table.numbers(column).to_numpy()[self.sample]
        return np.where(np.abs(values) < LARGEST, np.abs(values), np.nan)

    def _explains(self, column: str | None, amounts: Array) -> float:
        """How much of the variance of these amounts lies between the values of a column."""
        known = np.isfinite(amounts) & (amounts > 0)
        if not column or known.sum() < 8:
            return 0
        codes = self.table.codes(column)[0][self.sample][known]
        return float(share_explained(codes, np.log(amounts[known]), np.zeros_like(codes), 1)[0])

    def _by_arithmetic(self, labels: list[str]) -> bool:
        """Find the units, in any language, as the whole numbers that the takings are a multiple of."""
        found, labels = self.found, [*as_list(self.found["group"]), *labels]
        columns = [*filter(None, (found["price"], found["revenue"])), *self.figures[:8]]
        values = {column: self._values(column) for column in columns}
        counts = [
            c for c in self.figures[:8] if (values[c] % 1 == 0).mean() > 0.5 and np.nanstd(values[c]) > 0
        ]
        counts.sort(key=lambda c: max((self._explains(label, values[c]) for label in labels), default=0))
        for units in counts:
            for price, total in permutations([c for c in columns if c != units], 2):
                with np.errstate(over="ignore", invalid="ignore"):
                    is_product = np.isclose(values[units] * values[price], values[total], 0.005, 0.011)
                if (is_product & (values[total] > 0))[values[units] != 1].mean() > 0.7:
                    self._settle(units=units, price=price, revenue=total)
                    return True
        codes = [self.table.codes(label)[0][self.sample] for label in labels[:8]]
        for units in counts:
            for total in (c for c in columns if c != units and (found["revenue"] in (None, c))):
                if any(scales_with(values[total], values[units], x, steadier=0.2) for x in codes):
                    self._settle(units=units, revenue=total)
                    return True
        return False

    def _settle(self, **roles: str) -> None:
        self.found.update({role: column for role, column in roles.items() if self.found[role] is None})

    def _is_anothers(self) -> bool:
        """Whether a column named only for "sales" has nothing to do with the takings beside it."""
        units, takings = self.found["units"], self.found["revenue"]
        if not units or not takings or self.found["price"] or is_named_like(units, "units"):
            return False
        pairs = pd.DataFrame({"units": self._values(units), "takings": self._values(takings)})
        return len(pairs) >= 20 and not self.found["group"] and pairs.corr("spearman").iloc[0, 1] < 0.3

    def _totals_orders(self) -> bool:
        """Whether the takings are those of a whole order, repeated on the lines of all its products."""
        takings, group = self.found["revenue"], self.found["group"]
        if not takings or not group or len(set(amounts := head(self.table, takings))) <= 20:
            return False
        products = head(self.table, group)
        is_other = (products[1:] != products[:-1]) & (np.diff(self.times[: len(products)]) == 0)
        return bool(((amounts[1:] == amounts[:-1]) & is_other).sum() > max(0.3 * is_other.sum(), 10))

    def _choose_product(self, labels: list[str]) -> None:
        """A product has a price of its own, which a buyer or a kind of goods has not."""
        table, found, group = self.table, self.found, self.found["group"]
        is_named = group and is_named_like(group, "group") and not is_named_like(group, "place")
        if is_named and name_key(group or "") not in _BROAD:
            return
        labels = sorted(labels, key=lambda c: (holds_numbers(table, c), -distinct(table, c)))
        group = group or next(iter(labels), None)
        if money := found["price"] or found["revenue"]:
            prices = self._values(money)
            if not found["price"] and found["units"]:
                with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                    prices = prices / self._values(found["units"])
            shares = {c: self._explains(c, prices) for c in [*as_list(group), *labels]}
            if (best := max(shares.values(), default=0)) > 0.3:
                first = next(c for c in shares if shares[c] > best - 0.05)
                # A size explains the price too, but beside the product and not within it.
                is_beside = group and not is_fixed(table.codes(group)[0], table.codes(first)[0])
                found["group"] = group if group and is_beside and shares[group] > 0.3 * best else first
                return
        found["group"] = group
        if not group or _share_repeated(_series(table, [group]), self.days) < 0.01:
            return
        own = table.codes(group)[0]
        rivals = [c for c in labels if distinct(table, c) > 2 and not is_fixed(table.codes(c)[0], own)]
        rivals = [c for c in rivals if not is_named_like(c, "place")]
        if finer := next((c for c in rivals if is_fixed(own, table.codes(c)[0])), None):
            found["group"] = finer
        elif rivals and not is_named_like(group, "group"):
            self.account.ask("product", "unknown_product", column=group, others=rivals)

    def _unnamed_units(self, repeats: bool) -> list[str]:
        """The columns of units where neither a name nor the takings show them. There may be one a product."""
        table, found = self.table, self.found
        figures = [c for c in self.figures if not is_named_like(c, "price", "not sold", "takings")]
        if (group := found["group"]) and distinct(table, group) <= len(table) / 3:
            # What a product always has the same of is its code or its group's number, unless that is 1.
            own = table.codes(group)[0]
            figures = [
                c for c in figures if not is_fixed(table.codes(c)[0], own) or (self._values(c) == 1).all()
            ]
        measures = [
            c for c in figures if distinct(table, c) > 2 and not is_named_like(c, "sum", "circumstance")
        ]
        if len(measures) > 1 and not any(found[role] for role in ("group", "price", "ads")):
            return measures
        figures.sort(key=lambda column: pd.Series(head(table, column, 500)).map(as_text).mode()[0] != "1")
        if not figures:
            named = (c for c in self.figures if is_named_like(c, "units"))
            return [c for c in named if not is_named_like(c, "takings", "price", "cost")][:1]
        if found["revenue"] and (head(table, figures[0]) == "").mean() > 0.5:  # A ledger's debit and credit.
            figures, found["revenue"] = [found["revenue"], *figures], None
        rest = [c for c in figures[1:] if distinct(table, c) > 2]
        if len(rest) == 1 and found["price"] is None and not (self._values(figures[0]) % 1 > 0).any():
            packs = [c for c in table.columns if is_named_like(c, "pack") and holds_numbers(table, c)]
            prices = self._values(rest[0])
            pieces = [prices / self._values(c).clip(1) for c in packs[:1]]
            if (prices % 1 > 0).any() and max(self._explains(group, x) for x in (prices, *pieces)) > 0.7:
                found["price"] = rest.pop()
        is_small = (self._values(figures[0]) <= 3).sum() >= (self._values(figures[0]) > 3).sum()
        if (rest and not is_small) or (repeats and is_named_like(figures[0], "line total") and not is_small):
            self.account.ask("units", "unknown_units", figures[0], columns=[figures[0], *rest[:3]])
        return figures[:1]

    def _counts_periods(self, chosen: Choices) -> bool:
        """Whether a column that only numbers the periods can be taken as the date."""
        table, line = self.table, self.line
        if line.is_binding or line.ambiguity or not line.columns:
            return False
        by = [*as_list(chosen.get("store")), *as_list(chosen.get("by"))]
        series = _series(table, [c for c in table.columns if name_key(c) in map(name_key, by)])
        if line.unit in ("day", "week", "period") and _share_repeated(series, self.times) > 0.3:
            # Days of the month or weeks of the year that start again would be added to each other.
            steps = np.diff(pd.Series(table.numbers(line.columns[0])).to_numpy()[series == series[0]])
            is_sorted = min((steps < 0).sum(), (steps > 0).sum()) <= 0.2 * np.count_nonzero(steps)
            return not (is_sorted and (steps < 0).any() and (steps > 0).any())
        if line.unit in PERIOD_DAYS and not _share_repeated(series, table.codes(line.columns[0])[0]):
            return True
        units = self.found["units"]
        return bool(units) and lacks_numbers(table, line, series, table.numbers(units or "").to_numpy())


def _is_serial(table: Table, column: str) -> bool:
    """Whether the column numbers the rows, or the receipts."""
    texts = [as_text(cell) for cell in head(table, column, 300)]
    if len(texts) < 12 or not all(re.fullmatch(r"\d{1,15}", text) for text in texts):
        return False
    steps = np.diff(np.array(texts, dtype=np.int64))
    return bool(steps.any() and (steps >= 0).mean() > 0.95 and np.median(steps) <= 1 and len(set(texts)) > 10)


def is_label(table: Table, column: str) -> bool:
    if is_named_like(column, "group"):
        return distinct(table, column) > 1
    if is_named_like(column, "circumstance", "clock", "ticket", "person", "currency"):
        return False
    if holds_numbers(table, column) and not column.casefold().endswith(("id", "code")):
        return False
    is_time = holds_dates(table, column) or column == clock_column(table)
    return not is_time and distinct(table, column) > 1 and not names_a_status(table, column)


def _series(table: Table, columns: list[str]) -> Places:
    return combined([table.codes(column)[0] for column in columns], len(table))


def _share_repeated(series: Places, times: Places) -> float:
    return float(1 - (combined([series, times], len(times)).max() + 1) / len(times))


def _completed(table: Table, by: list[str], labels: list[str], times: Places) -> list[str]:
    """`by`, with the one column more, such as the store, that leaves each group one row a period."""
    by = [table.find(name) for name in by]
    if _share_repeated(_series(table, by), times) < 0.3:
        return by
    for column in sorted(labels, key=lambda column: not is_named_like(column, "group"))[:6]:
        series = _series(table, [*by, column])
        is_panel = len(table) >= 0.5 * (series.max() + 1) * (times.max() + 1)
        is_new = column not in by and series.max() < MAX_GROUPS
        if is_new and is_panel and _share_repeated(series, times) < 0.01:
            return sorted([*by, column], key=table.columns.index)
    return by
