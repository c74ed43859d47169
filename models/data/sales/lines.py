"""An export as one long list of lines, each with a time, its units and takings, and what became of it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...core.declarations import Array, Mask
from ...core.errors import InputError
from ..tables.cells import AmbiguousError, quoted, some
from ..tables.table import OVERFLOW, Table
from .account import LARGEST, Account, Tally, real
from .choices import Choices, as_list
from .columns import MOST_COLUMNS, NO, YES, holds_logarithms, holds_numbers, is_empty, label_codes
from .grouping import Places, combined, one_of
from .timeline import DAY, Timeline, columns_across, timeline_across

_UNKNOWN = {"n/a", "na", "nan", "null", "?", "unknown", "missing"}


@dataclass
class Lines:
    """A line is a row of the table, or a filled cell where the units stand in several columns.

    `chosen` has the arguments as they were given or guessed, `named` the roles that the user named, and `guess`
    whether the rest may be guessed. `rows` are positions in the table. `values` has `units`, and any of `price`,
    `takings`, `promo`, `ads`, `sold_out` and `cost`; `names` has their columns. `product` numbers the columns in
    `products`. `fate` is 0 for a line that counts, and otherwise the place of its reason in `reasons`. A line that
    `is_unread` leaves its period's sales unknown. `faults` has those that cannot be read, by reason. `kept` has
    the columns about which the user wants no question and no correction.
    """

    table: Table
    account: Account
    timeline: Timeline
    chosen: Choices
    named: set[str]
    guess: bool

    def __post_init__(self) -> None:
        table, keep = self.table, as_list(self.chosen.get("keep"))
        self.kept = {table.find(each) for each in keep if "=" not in each or each in table.columns}
        self.is_plain, self.rows = bool(self.chosen.get("plain")), np.arange(len(table))
        self.values: dict[str, Array] = {"units": np.ones(len(table))}
        self.names, self.reasons, self.products = {"units": "units"}, [""], list[str]()
        self.product: Places | None = None
        self.labelled: dict[str, tuple[Places, list[str]]] = {}
        self.faults: dict[str, Mask] = {OVERFLOW: np.isin(table.cells.index, table.overflowing)}
        self.is_garbled: Mask = self.faults[OVERFLOW].copy()
        units, across = as_list(self.chosen.get("units")), self.chosen.get("across")
        self.is_cells = bool(across) or len(units) > 1
        if across:
            units, others = columns_across(table, across)
            self.timeline = timeline_across(table, units)
            if others:
                self.account.note("no_periods", columns=others)
        self._read(None if self.is_cells else next(iter(units), None))
        if self.is_cells:
            self._unpivot([self.account.use(table.find(name), "units") for name in units], bool(across))
        if self.timeline.is_binding and not across and not self.is_plain:
            self._require_times()
        self.fate, self.is_unread = np.zeros(len(self), dtype=np.int16), np.zeros(len(self), dtype=bool)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def counted(self) -> Mask:
        return self.fate == 0

    @property
    def days(self) -> Places:
        """A number for each line's day, or for its period if there are no dates."""
        ticks = np.nan_to_num(self.timeline.ticks).astype(np.int64)
        return pd.factorize(ticks // (DAY if self.timeline.is_dated else 1))[0]

    @property
    def spare(self) -> list[str]:
        """The unused columns that may still be given a role."""
        return [column for column in self.account.unused[:MOST_COLUMNS] if column not in self.kept]

    def spare_figures(self, wanted: Callable[[str], object]) -> Iterator[tuple[str, Array]]:
        """Those `wanted` that hold numbers, with each line's. A column that nobody asked for must stop nothing."""
        for column in self.spare:
            with suppress(AmbiguousError):
                if wanted(column) and holds_numbers(self.table, column):
                    yield column, self.numbers(column)

    def in_time_order(self, group: Places) -> Places:
        """The lines that count, by group and time."""
        used = np.flatnonzero(self.counted)
        return used[np.lexsort((np.nan_to_num(self.timeline.stamps[used], nan=-np.inf), group[used]))]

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
        amounts = [real(self.values.get(name, np.zeros(len(self)))) for name in ("units", "takings")]
        fates = (self.fate == fate for fate in range(len(self.reasons)))
        return [Tally(int(np.count_nonzero(x)), *(float(y.sum(where=x)) for y in amounts)) for x in fates]

    def _read(self, units: str | None) -> None:
        """The columns that have a role. Only one that was `named` can cost a line."""
        chosen = self.chosen
        self._read_amounts("units", units, False)
        # Where nothing sold, a till has no price to write.
        unpriced = "price" not in self.named or (not self.is_plain and self.values["units"] == 0)
        self._read_amounts("price", chosen.get("price"), unpriced)
        self._read_amounts("takings", chosen.get("revenue"), unpriced)
        self._read_amounts("ads", chosen.get("ads"), "ads" not in self.named)
        self._read_amounts("cost", chosen.get("cost"), True)
        self._read_levels("promo", chosen.get("promo"), "promotion")
        self._read_levels("sold_out", chosen.get("sold_out"), "sold out")

    def _read_amounts(self, role: str, name: str | None, excused: Mask | bool) -> None:
        """A column of numbers. A row without one is at fault, unless it is `excused`."""
        if not name:
            return
        column = self.names[role] = self.account.use(self.table.find(name), role)
        values = self.values[role] = self.table.numbers(column).to_numpy()
        self._require(column, values, self.table.number_wanted(column), excused)
        if role != "cost" and holds_logarithms(self.table, column):
            self.account.note("logarithms", column=column)
        if (large := np.abs(values) > LARGEST).any():
            self.faults[f"{quoted(column)} is too large to be real"] = large & (excused is not True)
            self.values[role] = np.where(large, np.nan, values)

    def _read_levels(self, role: str, name: str | None, meaning: str) -> None:
        """A column of amounts, of yes and no, or of names of offers. Empty means no, unless no is written."""
        if not name:
            return
        column = self.names[role] = self.account.use(self.table.find(name), meaning)
        codes, texts = label_codes(self.table, column)
        numbers = pd.Series(one_of(codes, self.table.numbers(column).to_numpy()))
        words = pd.Series(texts, dtype=object).str.casefold()
        values = numbers.mask(words.isin(YES), 1).mask(words.isin(NO), 0)
        if not (values == 0).any():
            values = values.mask(words.isin(["", "-"]), 0)
        offers = values.isna() & ~words.isin(["", "-", *_UNKNOWN]) & ~words.str.startswith("#")
        if offers.any() and not (numbers.abs() > 0).any() and (values == 0).any():
            values, named = values.mask(offers, 1), [texts[at] for at in np.flatnonzero(offers)]
            self.account.note("words_as_yes", column=column, meaning=meaning, words=named)
        if not (values > 0).any():
            values = values.abs()  # A discount of -20%, or a database's -1 for yes.
        self.values[role] = values.mask(values.abs() > LARGEST).to_numpy()[codes]
        self._require(column, self.values[role], "a number, yes or no", False)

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

    def _unpivot(self, names: list[str], is_periods: bool) -> None:
        """A line for each filled cell of these columns. A pivot table leaves a cell empty where nothing sold."""
        table, line = self.table, self.timeline
        which, rows = np.nonzero([~is_empty(table, name) for name in names])
        units = np.array([table.numbers(name).to_numpy() for name in names])[which, rows]
        has_number = np.bincount(which[~np.isnan(units)], minlength=len(names)) > 0
        if not (has_number.any() if is_periods else has_number.all()):
            lacking = [quoted(name) for name, has in zip(names, has_number, strict=True) if not has]
            raise InputError(f"No cell of {some(lacking)} is a number. Choose other columns of units.")
        clock = None if line.clock is None or is_periods else line.clock[rows]
        self.timeline = replace(line, ticks=line.ticks[which if is_periods else rows], clock=clock)
        self.rows, unread = rows, ~(np.abs(units) < LARGEST)
        self.values = {role: x[rows] for role, x in self.values.items()}
        self.faults = {reason: faulty[rows] for reason, faulty in self.faults.items()}
        self.values["units"] = np.where(unread, np.nan, units)
        self.is_garbled = self.is_garbled[rows] | unread
        self.faults["a cell of units is not a number"] = unread
        if not is_periods:
            self.products, self.product = names, which

    def _require_times(self) -> None:
        line = self.timeline
        name, unknown = " or ".join(map(quoted, line.columns)), np.isnan(line.ticks)
        if unknown.all():
            raise InputError(f"No cell of {name} is a date. Write dates with their year, as in 2025-03-04.")
        self.faults[f"{name} is not a {'date' if line.is_dated else 'number'}"] = unknown
        self.is_garbled |= unknown
        steps = np.floor(line.ticks / (DAY if line.is_dated else 1))
        times = np.sort(pd.unique(steps[~unknown].astype(np.int64)))
        spare = max(len(times) // 50, 1)
        if len(times) >= 8:
            low, high = times[spare], times[-1 - spare]
            span = max(high - low, 366)
            if (far := (steps < low - span) | (steps > high + span)).any():
                self.faults[f"{name} is years from all the others"] = far
                self.timeline = replace(line, ticks=np.where(far, np.nan, line.ticks))
