"""An export as one long list of lines, each with a time, its units and takings, and what became of it."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ...core.declarations import Array, Mask
from ...core.errors import InputError
from ..tables.cells import AmbiguousError, as_text, name_key, quoted, row_list, some
from ..tables.table import OVERFLOW, Table
from .account import Account, Question, Tally, real
from .choices import Choices, as_list
from .columns import (
    MOST_COLUMNS,
    NO,
    YES,
    Places,
    combined,
    head,
    holds_dates,
    holds_logarithms,
    holds_numbers,
    is_empty,
    is_named_like,
    label_codes,
    one_of,
    sums,
)
from .timeline import DAY, Timeline, columns_across, date_column, timeline_across

LARGEST = 1e15
_UNKNOWN = {"n/a", "na", "nan", "null", "?", "unknown", "missing"}


@dataclass
class Lines:
    """A line is a row of the table, or a filled cell where the units stand in several columns.

    `rows` are positions in the table. `values` has `units`, and any of `price`, `takings`, `promo`, `ads`,
    `sold_out` and `cost`; `names` has their columns. `product` numbers the columns in `products`.
    `fate` is 0 for a line that counts, and otherwise the place of its reason in `reasons`. A line that
    `is_unread` leaves its period's sales unknown.
    """

    table: Table
    account: Account
    rows: Places
    timeline: Timeline
    values: dict[str, Array]
    names: dict[str, str]
    is_cells: bool = False
    products: list[str] = field(default_factory=list)
    product: Places | None = None

    def __post_init__(self) -> None:
        self.reasons = [""]
        self.fate = np.zeros(len(self.rows), dtype=np.int16)
        self.is_unread = np.zeros(len(self.rows), dtype=bool)
        self.is_garbled = np.zeros(len(self.rows), dtype=bool)
        self.labelled: dict[str, tuple[Places, list[str]]] = {}

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def counted(self) -> Mask:
        counted: Mask = self.fate == 0
        return counted

    @property
    def days(self) -> Places:
        """A number for each line's day, or for its period if there are no dates."""
        line = self.timeline
        days: Places = pd.factorize(
            np.nan_to_num(line.ticks).astype(np.int64) // (DAY if line.is_dated else 1)
        )[0]
        return days

    def own(self, by_row: np.ndarray) -> np.ndarray:
        """A value for each row of the table, as one for each line."""
        return by_row[self.rows] if self.is_cells else by_row

    def labels(self, column: str) -> tuple[Places, list[str]]:
        if column not in self.labelled:
            codes, labels = label_codes(self.table, column)
            self.labelled[column] = self.own(codes), labels
        return self.labelled[column]

    def numbers(self, column: str) -> Array:
        return self.own(self.table.numbers(column).to_numpy())

    def grouped(self, columns: list[str]) -> Places:
        parts = [self.labels(column)[0] for column in columns]
        if len(parts) == 1 and not self.is_cells and "code" not in self.account.roles.values():
            return parts[0].astype(np.intp, copy=False)  # They are numbered in the order of the file already.
        return combined(parts + ([] if self.product is None else [self.product]), len(self))

    def leave_out(self, reason: str, marked: Mask, is_unread: bool = False) -> None:
        """A line keeps the first reason that it is given."""
        if marked.any() and (new := marked & self.counted).any():
            if reason not in self.reasons:
                self.reasons.append(reason)
            self.fate[new] = self.reasons.index(reason)
            self.is_unread |= new & is_unread

    def change(self, reason: str, **values: Array) -> None:
        """Replace the units or takings of lines that count, and enter the difference in the account."""
        less = {}
        for name in values.keys() & self.values.keys():
            new = np.where(self.counted, values[name], self.values[name])
            less[name], self.values[name] = (real(self.values[name]) - real(new)).sum(), new
        self.account.correct(reason, less.get("units", 0), less.get("takings", 0))

    def tallies(self) -> list[Tally]:
        """The lines, units and takings of each fate."""
        fate, size = self.fate.astype(np.intp), len(self.reasons)
        amounts = [
            sums(fate, real(self.values[name]), size).tolist() if name in self.values else [0.0] * size
            for name in ("units", "takings")
        ]
        return list(map(Tally, np.bincount(fate, minlength=size).tolist(), *amounts))


def joined_files(tables: Sequence[Table]) -> tuple[Table, Places]:
    """One table whose rows are numbered on from file to file, and the file of each row."""
    first, parts, overflowing, before = tables[0], [], [], 0
    names = {name_key(column): column for column in first.columns}
    for number, table in enumerate(tables, 1):
        own = {name_key(column): column for column in table.columns}
        if odd := [quoted((names | own)[key]) for key in sorted(names.keys() ^ own.keys())]:
            raise InputError(
                f"Files can be joined only if they have the same columns. File {number} and the first "
                f"differ in {some(odd)}."
            )
        cells = table.cells.rename(columns={own[key]: names[key] for key in own})
        parts.append(cells.set_axis(cells.index + before))
        overflowing += [row + before for row in table.overflowing]
        before = int(parts[-1].index.max())
    table = replace(first, cells=pd.concat(parts), overflowing=tuple(overflowing))
    return table, np.repeat(np.arange(len(tables)), [len(each) for each in tables])


def leave_out_overlaps(lines: Lines, file: Places, series: Places) -> None:
    """Where files cover the same time, each product's day comes from the file that has most lines of it."""
    line, account = lines.timeline, lines.account
    if not line.is_binding:
        account.warnings.append("The files have no dates, so any periods that they share are counted twice.")
        return
    stamps = pd.Series(line.ticks + (0 if line.clock is None else np.nan_to_num(line.clock)))
    shared = np.zeros(len(lines), dtype=bool)
    for number, (first, last) in stamps.groupby(file).agg(["min", "max"]).iterrows():
        shared |= (file != number) & stamps.between(first, last).to_numpy()
    if not len(at := np.flatnonzero(shared)):
        return
    cell = combined([series[at], lines.days[at]], len(at))
    part = combined([cell, file[at]], len(at))
    order = np.lexsort((file[at], np.bincount(part)[part]))
    best = one_of(cell[order], part[order])[cell]
    shared[at] = part != best
    lines.leave_out("another file has the same period", shared)
    lines.timeline = replace(line, ticks=np.where(shared, np.nan, line.ticks))
    units = sums(part, real(lines.values["units"][at]))
    differ = ~np.isclose(units[part], units[best])[part != best]
    if differ.mean() > 0.5 if len(np.unique(lines.days[at])) > 2 and len(differ) else False:
        text = "The files give different sales for the same periods, and only one was counted. Are they of different stores?"
        account.questions.append(Question("files", next(iter(line.columns), ""), text))


def with_orders_filled(table: Table) -> tuple[Table, list[str]]:
    """The table with what only an order's first line says copied to its other lines, and those columns."""
    heads = {column: head(table, column) for column in table.columns[:MOST_COLUMNS]}
    gappy = [
        column
        for column, cells in heads.items()
        if 0 < (cells == "").sum() < len(cells)
        and (
            holds_dates(table, column) or not holds_numbers(table, column) or is_named_like("ticket", column)
        )
    ]
    if not gappy or (follows := _further_lines(table, heads, gappy)) is None:
        return table, []
    firsts = np.maximum.accumulate(np.where(follows, 0, np.arange(len(table))))
    filled = {}
    for column in gappy:
        has = ~is_empty(table, column)
        if (has[:-1] & ~follows[:-1] & follows[1:]).sum() >= max(3, 50 * (has & follows).sum()):
            cells = np.asarray(table.cells[column], dtype=object)
            filled[column] = pd.Series(np.where(has, cells, cells[firsts]), table.cells.index, dtype=object)
    return (replace(table, cells=table.cells.assign(**filled)) if filled else table), list(filled)


def _further_lines(table: Table, heads: dict[str, np.ndarray], gappy: list[str]) -> Mask | None:
    """Which rows continue an order: they repeat its number, or lack the date that its first line has."""
    for column, cells in heads.items():
        same = cells[1:] == cells[:-1]
        sizes = np.diff(np.flatnonzero(np.r_[True, ~same, True]))
        # Orders differ in length, and each number has one run of rows. The weeks of a panel do not differ.
        is_order = len(set(cells)) >= max(0.95 * len(sizes), 5) and np.ptp(sizes) and np.median(sizes) <= 10
        is_named = is_named_like("ticket", column) or name_key(column) == "name"
        is_plain = (
            column not in gappy and not is_named_like("group", column) and not holds_dates(table, column)
        )
        if is_plain and len(set(cells)) >= 5 and same.any() and (is_named or (is_order and 1 in sizes)):
            codes = table.codes(column)[0]
            follows: Mask = np.r_[False, codes[1:] == codes[:-1]]
            if any((heads[c][1:][same] == "").mean() > 0.98 for c in gappy):
                return follows
    dates = date_column(table)
    if dates in gappy and heads[dates][0] != "" and (heads[dates] == "").mean() > 0.1:
        return is_empty(table, dates)
    return None


def currency_signs(table: Table, column: str) -> pd.Series | None:
    """The currency that each cell is written in, if the column has several."""
    codes, cells = table.codes(column)
    if not re.search(r"[^0-9 .,+\-]", "".join(x for x in cells if isinstance(x, str))):
        return None
    texts = pd.Series([cell if isinstance(cell, str) else as_text(cell) for cell in cells], dtype="str")
    signs = texts.str.replace(r"[0-9\s.,'’()+\-−–—%\xa0]|[eE][-+]?[0-9]", "", regex=True).to_numpy(object)
    signs[np.isnan(one_of(codes, table.numbers(column).to_numpy(), len(cells)))] = ""
    return pd.Series(signs[codes], table.cells.index, dtype=object) if len(set(signs) - {""}) > 1 else None


class _Reader:
    """Reads the columns that have a role, and notes the rows that cannot be read."""

    def __init__(self, table: Table, account: Account) -> None:
        self.table, self.account = table, account
        self.faults: dict[str, Mask] = {OVERFLOW: table.cells.index.isin(table.overflowing)}
        self.is_garbled: Mask = self.faults[OVERFLOW].copy()

    def amounts(self, name: str, role: str, excused: Mask | bool = False) -> Array:
        """A column of numbers. A row without one is at fault, unless it is `excused`."""
        column = self.account.use(self.table.find(name), role)
        values: Array = self.table.numbers(column).to_numpy()
        self._require(column, values, self.table.number_wanted(column), excused)
        if role != "cost" and holds_logarithms(self.table, column):
            self.account.warnings.append(
                f"{quoted(column)} seems to hold logarithms. A fit needs the plain figures."
            )
        if (large := np.abs(values) > LARGEST).any():
            self.faults[f"{quoted(column)} is too large to be real"] = large & (excused is not True)
            return np.where(large, np.nan, values)
        return values

    def levels(self, name: str, role: str, what: str) -> Array:
        """A column of amounts, of yes and no, or of names of offers. Empty means no, unless no is written."""
        column = self.account.use(self.table.find(name), role)
        codes, texts = label_codes(self.table, column)
        numbers = pd.Series(one_of(codes, self.table.numbers(column).to_numpy()))
        words = pd.Series(texts, dtype=object).str.casefold()
        values = numbers.mask(words.isin(YES), 1).mask(words.isin(NO), 0)
        if not (values == 0).any():
            values = values.mask(words.isin(["", "-"]), 0)
        offers = values.isna() & ~words.isin(["", "-", *_UNKNOWN]) & ~words.str.startswith("#")
        if offers.any() and not (numbers.abs() > 0).any() and (values == 0).any():
            values = values.mask(offers, 1)
            names = [quoted(texts[at]) for at in np.flatnonzero(offers)]
            self.account.remarks.append(f"In {quoted(column)}, these all count as {what}: {some(names)}.")
        if not (values > 0).any():
            values = values.abs()  # A discount of -20%, or a database's -1 for yes.
        levels: Array = values.mask(values.abs() > LARGEST).to_numpy()[codes]
        self._require(column, levels, "a number, yes or no", False)
        return levels

    def _require(self, column: str, values: Array, wanted: str, excused: Mask | bool) -> None:
        if not (unread := np.isnan(values)).any():
            return
        empty = is_empty(self.table, column)
        if empty.all() and unread.all():
            raise InputError(f"The column {quoted(column)} is empty. Choose another.")
        if unread.all():
            row = self.table.cells.index[empty.argmin()]
            raise InputError(
                f"No cell of {quoted(column)} is {wanted}: row {row} has "
                f"{quoted(self.table.cells[column][row])}. Choose another column, or remove words from its cells."
            )
        unread &= ~np.asarray(excused)
        self.faults[f"{quoted(column)} is empty"] = empty & unread
        self.faults[f"{quoted(column)} is not {wanted}"] = unread
        self.is_garbled |= ~empty & unread


def read_lines(
    table: Table, timeline: Timeline, chosen: Choices, named: set[str], account: Account
) -> tuple[Lines, dict[str, Mask]]:
    """The lines, and those that cannot be read, by reason. Only a column that was `named` can cost a line."""
    reader, units = _Reader(table, account), as_list(chosen.get("units"))
    if across := chosen.get("across"):
        units, others = columns_across(table, across)
        timeline = timeline_across(table, units)
        if others:
            account.remarks.append(
                f"These columns were left out as no periods: {some(list(map(quoted, others)))}."
            )
    is_cells = bool(across) or len(units) > 1
    names = {"units": table.find(units[0]) if units and not is_cells else "units"}
    sold = reader.amounts(units[0], "units") if units and not is_cells else np.ones(len(table))
    values = {"units": sold}
    # Where nothing sold, a till has no price to write.
    unpriced = True if "price" not in named else False if chosen.get("plain") else sold == 0
    wanted: tuple[tuple[str, str | None, Mask | bool], ...] = (
        ("price", chosen.get("price"), unpriced),
        ("takings", chosen.get("revenue"), unpriced),
        ("ads", chosen.get("ads"), "ads" not in named),
        ("cost", chosen.get("cost"), True),
    )
    for role, name, excused in wanted:
        if name:
            names[role], values[role] = table.find(name), reader.amounts(name, role, excused)
    if name := chosen.get("promo"):
        names["promo"], values["promo"] = table.find(name), reader.levels(name, "promotion", "one promotion")
    if name := chosen.get("sold_out"):
        names["sold_out"], values["sold_out"] = table.find(name), reader.levels(name, "sold out", "sold out")
    if is_cells:
        units = [account.use(table.find(name), "units") for name in units]
        lines = _unpivoted(
            Lines(table, account, np.arange(len(table)), timeline, values, names), units, bool(across)
        )
    else:
        lines = Lines(table, account, np.arange(len(table)), timeline, values, names)
    faults = {reason: lines.own(faulty) for reason, faulty in reader.faults.items()}
    lines.is_garbled = lines.own(reader.is_garbled)
    if is_cells:
        faults["a cell of units is not a number"] = unread = np.isnan(lines.values["units"])
        lines.is_garbled |= unread
    if timeline.is_binding and not across and not chosen.get("plain"):
        faults |= _require_times(lines)
    _settle_prices(lines)
    if "price" in lines.values and "price" not in named:
        unpriced = lines.rows[np.isnan(lines.values["price"]) & (np.abs(lines.values["units"]) > 0)]
        if len(rows := table.cells.index[np.unique(unpriced)].tolist()):
            account.remarks.append(
                f"{quoted(lines.names['price'])} gives no price in {row_list(rows)}, so only the units count there."
            )
    account.file, account.has_takings = lines.tallies()[0], "takings" in lines.values
    return lines, faults


def _settle_prices(lines: Lines) -> None:
    """Give each line both a price and takings. Of two columns, the takings win if they show discounts."""
    values, names, account = lines.values, lines.names, lines.account
    units = values["units"]
    if "takings" in values:
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            paid = (values["takings"] / np.abs(units)).round(10)
            paid = np.where(np.abs(paid) < LARGEST, paid, np.nan)
            ratios = np.abs(paid / values["price"]) if "price" in values else None
        if ratios is None or _shows_discounts(ratios, np.abs(values["price"])):
            if ratios is not None:
                account.roles[names["price"]] = "price before discounts"
                account.roles |= {c: "discount" for c in account.unused if is_named_like("discount", c)}
                account.remarks.append(
                    f"The price paid is {quoted(names['takings'])} over the units, since it is often less than "
                    f"{quoted(names['price'])}."
                )
            values["price"], names["price"] = paid, names["takings"]
        elif np.nanmean((ratios > 0.7) & (ratios < 1.3)) > 0.5:
            values["price"] = np.where(paid < 0, -np.abs(values["price"]), values["price"])
        else:  # Perhaps the total of a whole order.
            del values["takings"], account.roles[names.pop("takings")]
    if "price" in values and "takings" not in values:
        values["takings"] = values["price"] * units


def _shows_discounts(ratios: Array, prices: Array, share: float = 0.01) -> bool:
    """Whether lines at one list price paid different amounts, mostly all of it. Tax alone is a fixed ratio."""
    known = np.isfinite(ratios) & (ratios > 0)
    ratios, prices = ratios[known][:100_000], prices[known][:100_000]
    if len(ratios) < 8 or np.quantile(ratios, 0.95) > 1.3 or np.quantile(ratios, 0.95) < 0.7:
        return False
    full = pd.Series(ratios).groupby(prices).transform("max").to_numpy()
    return bool(((ratios < 0.98 * full) & (ratios < 0.98)).mean() > share)


def discounted_takings(lines: Lines, kept: set[str]) -> str | None:
    """An unused column of takings which shows that the price in use was often not the one paid."""
    for column in lines.account.unused[:MOST_COLUMNS]:
        is_money = any(is_named_like(role, column) for role in ("takings", "line total"))
        if (
            is_money
            and column not in kept
            and not is_named_like("not takings", column)
            and holds_numbers(lines.table, column)
        ):
            with suppress(AmbiguousError), np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                if _shows_discounts(
                    lines.numbers(column) / lines.values["takings"], lines.values["price"], 0.1
                ):
                    return column
    return None


def take_off_discounts(lines: Lines) -> None:
    """Where a file has a price and a discount in per cent, but no takings, the price paid is the net one."""
    table, values = lines.table, lines.values
    for column in lines.account.unused if "price" in values and "takings" not in lines.names else ():
        if is_named_like("discount", column) and holds_numbers(table, column):
            shares = np.abs(np.nan_to_num(lines.numbers(column)))
            is_marked = re.search(r"%|per ?cent|pct|rate", name_key(column))
            is_written = any("%" in as_text(cell) for cell in table.codes(column)[1][:50])
            if (is_marked or is_written) and 0 < shares.max() <= 100:
                rest = 1 - shares / (100 if shares.max() > 1 else 1)
                lines.account.use(column, "discount")
                lines.change(f"discounts in {quoted(column)}", takings=values["takings"] * rest)
                values["price"] = values["price"] * rest
                return


def _unpivoted(lines: Lines, names: list[str], is_periods: bool) -> Lines:
    """A line for each filled cell of these columns. A pivot table leaves a cell empty where nothing sold."""
    table = lines.table
    which, rows = np.nonzero([~is_empty(table, name) for name in names])
    units = np.array([table.numbers(name).to_numpy() for name in names])[which, rows]
    has_number = np.bincount(which[~np.isnan(units)], minlength=len(names)) > 0
    if not (has_number.any() if is_periods else has_number.all()):
        lacking = [quoted(name) for name, has in zip(names, has_number, strict=True) if not has]
        raise InputError(f"No cell of {some(lacking)} is a number. Choose other columns of units.")
    line = lines.timeline
    ticks, clock = line.ticks[which if is_periods else rows], line.clock
    values = {role: x[rows] for role, x in lines.values.items()}
    return replace(
        lines,
        rows=rows,
        timeline=replace(line, ticks=ticks, clock=None if clock is None or is_periods else clock[rows]),
        values={**values, "units": np.where(np.abs(units) < LARGEST, units, np.nan)},
        is_cells=True,
        products=[] if is_periods else names,
        product=None if is_periods else which,
    )


def _require_times(lines: Lines) -> dict[str, Mask]:
    line = lines.timeline
    name, unknown = " or ".join(map(quoted, line.columns)), np.isnan(line.ticks)
    if unknown.all():
        raise InputError(f"No cell of {name} is a date. Write dates with their year, as in 2025-03-04.")
    faults = {f"{name} is not a {'date' if line.is_dated else 'number'}": unknown}
    lines.is_garbled = lines.is_garbled | unknown
    steps = np.floor(line.ticks / (DAY if line.is_dated else 1))
    times = np.sort(pd.unique(steps[~unknown]))
    spare = max(len(times) // 50, 1)
    if len(times) >= 8:
        low, high = times[spare], times[-1 - spare]
        reach = max(high - low, 366)
        faults[f"{name} is years from all the others"] = far = (steps < low - reach) | (steps > high + reach)
        lines.timeline = replace(line, ticks=np.where(far, np.nan, line.ticks))
    return faults
