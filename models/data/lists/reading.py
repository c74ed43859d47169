"""The one way from a user's list to figures, and back to a file with the results beside the user's own cells.

A product list, a price list and a stock list are all read here. Each then adds its own rules for time.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...core.checks import check_value
from ...core.declarations import Array, Input, Mask
from ...core.errors import InputError, listed
from ...core.printing import Printable
from ...core.units import DAYS_IN, MONEY_PER_UNIT, MONEY_PER_UNIT_TIME, UNITS, UNITS_ON_BASIS, UNITS_PER_TIME
from ...product.facts import PERIOD_DAYS, rivals
from ..tables.cells import MAX_PRODUCTS, PerCent, as_text, check_shape, name_key, quoted
from ..tables.numbers import is_dash, read_number
from ..tables.shares import per_cent_signs, read_shares, says_per_cent
from ..tables.table import OVERFLOW, Table
from ..tables.writing import to_csv, to_xlsx
from .columns import (
    COST,
    CURRENT_PRICE,
    DOUBT,
    EARLIER_COST,
    FIT_PERIOD,
    MESSAGE,
    PACK,
    STATUS,
    TAX,
    Chosen,
    ListKind,
)
from .headings import includes_tax, is_by_the_case, is_named_for, split_unit
from .labels import listed_twice, name_columns, product_names, unused_columns
from .messages import message

NOTES_SHEET = "Shelflab notes"
_COUNTS, _AMOUNTS_EACH = (UNITS, UNITS_PER_TIME, UNITS_ON_BASIS), (MONEY_PER_UNIT, MONEY_PER_UNIT_TIME)

Figures = dict[str, Any]
Headings = Mapping[str, str]


class ListRows:
    """`columns` has the column of each name that has one, and `own` its figures as they were written.

    `fill` gives `values`: an array for each name that is given, by the unit and in the list's time unit, with NaN or ""
    where a row does not give it. `faults` has the first fault of each bad row, and is otherwise empty.
    """

    def __init__(self, kind: ListKind, table: Table, chosen: Chosen) -> None:
        if not isinstance(table, Table):
            raise InputError("Give a table from `read_table`, which also takes a data frame.")
        check_shape(len(table), len(table.columns), MAX_PRODUCTS, spare_rows=0)
        computed, self.notes = kind.computed(table), list[str](table.notes)
        if STATUS in computed:  # Its commas are ours, and say nothing about the user's decimals.
            table = replace(table, is_comma_separated=False)
        elif computed:
            self.note("computed_left_out", columns=computed)
        self.kind, self.table, self.faults = kind, table.without(computed), np.full(len(table), "", object)
        self.refuse(table.cells.index.isin(table.overflowing), f"{OVERFLOW.capitalize()}.")
        self.columns, self._chosen = kind.match(self.table, chosen), dict(map(split_unit, chosen))
        self.headings = {
            name: f"{column} ({unit})" if (unit := self._chosen.get(name)) else column
            for name, column in self.columns.items()
        }
        for name, column in self.columns.items():
            is_plain = column.startswith("fit_") or any(is_named_for(x, column) for x in kind.fields.values())
            if name not in self._chosen and not is_plain:
                self.note("taken_as", column=column, name=name)
        self.own: Figures = {name: self._read(name) for name in self.columns}
        self.values = self.own

    def __len__(self) -> int:
        return len(self.table)

    def note(self, code: str, **figures: Any) -> None:
        self.notes.append(message(code, **figures))

    def refuse(self, where: Mask, reason: str) -> None:
        self.faults[where & (self.faults == "")] = reason

    def column(self, name: str) -> Any:
        """A value for every row, also if no row gives it."""
        if name in self.values:
            return self.values[name]
        return np.full(len(self), "", object) if name in self.kind.texts else np.full(len(self), np.nan)

    @cached_property
    def names(self) -> pd.Series:
        return product_names(self.table, self.columns.values())

    def _read(self, name: str) -> Any:
        field, column, table = self.kind.fields[name], self.columns[name], self.table
        if name in self.kind.texts:
            return table.text(column).to_numpy(object)
        if isinstance(field, Input) and field.choices:
            options = {name_key(text): key for key, label in field.choices.items() for text in (label, key)}
            values = np.array([options.get(name_key(text), "") for text in table.text(column)], dtype=object)
            wrong = {f"one of {', '.join(field.choices)}": (values == "") & (table.text(column) != "")}
        else:
            values, wrong = self._numbers(name)
        faults = np.full(len(self), "", object) if name in self.kind.optional else self.faults
        for wanted, unread in wrong.items():
            for row in np.flatnonzero(unread & (faults == "")):
                faults[row] = f"`{name}` is {quoted(table.cells[column].iloc[row])}, which is not {wanted}."
        if values.dtype == object:
            return values
        suspect = ~field.valid.holds(values) | (field.whole & (values != np.floor(values)))
        for row in np.flatnonzero(suspect & ~np.isnan(values) & (faults == "")):
            try:
                check_value(field, float(values[row]))
            except InputError as error:
                faults[row] = str(error)
        return np.where(faults == "", values, np.nan) if name in self.kind.optional else values

    def _numbers(self, name: str) -> tuple[Any, dict[str, Any]]:
        """A column's numbers, with NaN for an empty cell, and its bad cells by what they should have been."""
        kind, column, heading = self.kind, self.columns[name], self.headings[name]
        style, (codes, cells) = kind.fields[name].unit.style, self.table.codes(column)
        values: Array = self.table.numbers(column).to_numpy()
        is_input = bool(kind.model and name in kind.model.inputs)
        has_sign = per_cent_signs(cells)[codes]
        # Only a cell that reads as 0, or as no number, can be empty or a dash.
        texts = {at: as_text(cells[at]) for at in np.unique(codes[~(np.abs(values) > 0)]).tolist()}
        empty = np.isin(codes, [at for at, text in texts.items() if not text])
        dashed = np.isin(codes, [at for at, text in texts.items() if is_dash(text)])
        wrong = {self.table.number_wanted(column): np.isnan(values) & ~empty}
        if style == "money":  # A holding cost of 20% is a share of something that the list does not name.
            wrong["an amount of money"] = has_sign
        elif _is_share(kind, name, heading):
            values, unclear, _ = read_shares(values, has_sign, heading)
            wrong[_share_wanted(heading)] = unclear
        if kind.key(name) == COST:  # A dash is a cost that nobody knows, and not goods for free.
            wrong["a cost"] = dashed
        elif name in kind.terms:
            values = np.where(dashed, kind.defaults.get(name, np.nan), values)
        elif not (is_input or name in ("on_hand", "on_order", "demand_rate")):
            values = np.where(dashed, np.nan, values)
        if name == "price_elasticity" and name not in column and not (values > 0).any():
            values = np.abs(values)  # Economists write it with a minus sign.
        return values, wrong

    def fill(self, shared: Mapping[str, Any]) -> None:
        """A row takes its own cell, or else the value in `shared`, whose name may have a unit after it in brackets."""
        kind, own, headings = self.kind, dict(self.own), dict(self.headings)
        self.shared = {
            heading: str(x) if heading in kind.texts else check_value(kind.named(heading), x)
            for heading, x in shared.items()
            if x is not None
        }
        # A value for all rows takes the name under which a column has the same fact.
        in_columns = {kind.key(name): name for name in own}
        given = {in_columns.get(kind.key(name := split_unit(x)[0]), name): x for x in self.shared}
        common = {name: self.shared[heading] for name, heading in given.items()}
        if lacking := kind.missing([*own, *given]):
            misses = kind.near_misses(self.table, self.columns).values()
            advice = [f"There is no column for {listed(lacking)}.", *misses]
            raise InputError(" ".join([*advice, "Add one, or give one value for all rows."]), lacking)

        def either(name: str) -> Array:
            x = own.get(name, np.full(len(self), np.nan))
            return np.where(np.isnan(x), common.get(name, np.nan), x)

        pack, tax, days = map(either, (PACK, TAX, PERIOD_DAYS.name))
        price, cost = np.fmax(either("price"), either(CURRENT_PRICE)), kind.name_for(COST, own)
        if cost in own and looks_like_case_cost(headings[cost], own[cost], pack, price):
            self.note("cost_of_case", column=headings[cost])
            headings[cost] += " (per case)"
        for figures, named in ((own, headings), (common, given)):
            self._convert_times(figures, named, days)
            self._convert_cases(figures, named, pack)
            if TAX in kind.fields:
                self._convert_tax(figures, named, tax)
        self.values = own | {name: self._with_shared(name, given[name], x, own) for name, x in common.items()}
        for name in kind.defaults.keys() & (self.values if kind.model else kind.fields):
            self.values[name] = np.where(np.isnan(self.column(name)), kind.defaults[name], self.column(name))
        for name in kind.needed:
            self.refuse(np.isnan(self.values[name]), f"`{name}` is empty.")

    def _with_shared(self, name: str, heading: str, value: Any, own: Figures) -> Any:
        """The value for all rows, in those that do not say the same thing themselves."""
        keys, is_text = self.kind.keys, isinstance(value, str)
        others = [each for each in own if name in keys and keys.get(each) in rivals(keys[name])]
        columns = [each for each in (name, *others) if each in own]
        is_said = np.any([np.zeros(len(self), bool), *(~is_empty(own[each]) for each in columns)], axis=0)
        if columns and is_said.all():
            self.note("column_wins", name=columns[0])
            del self.shared[heading]
        elif is_said.any():
            self.note(
                "fills_empty", name=name, columns=[self.columns[x] for x in columns if x in self.columns]
            )
        return np.where(is_said, own.get(name, "" if is_text else np.nan), value).astype(
            object if is_text else float
        )

    def _convert_times(self, figures: Figures, headings: Headings, days: Array) -> None:
        """Put rates and lengths of time into the list's time unit. `days` is any length that a row gives for it."""

    def check_lengths(self, own: str) -> None:
        """A length in a column that the user did not choose must say its unit, unless it is plainly the list's `own`."""
        for name in self.kind.lengths_without_unit(self.headings, own):
            if name not in self._chosen:
                heading = self.headings[name]
                raise InputError(
                    f"{quoted(heading)} does not say its unit. Add one to the heading, such as "
                    f"{quoted(heading + ' (days)')}, or name the column {name} if it is in {own}s.",
                    (name,),
                )

    def _convert_cases(self, figures: Figures, headings: Headings, pack: Array) -> None:
        """With no case size, a model may plan in cases as its units. Any other figure in cases then refuses its row."""
        kind = self.kind
        for name, heading in headings.items():
            unit, is_term = kind.fields[name].unit, name in kind.terms
            if (
                name == PACK
                or unit not in (*_COUNTS, *_AMOUNTS_EACH)
                or not is_by_the_case(heading, is_term=is_term)
            ):
                continue
            size = np.where(pack > 0, pack, np.nan if name in kind.optional else 1)
            figures[name] = figures[name] * size if unit in _COUNTS else figures[name] / size
            if is_term or not kind.model:
                self.refuse(
                    (figures[name] > 0) & ~(pack > 0), f"`{name}` is in cases, so it needs a `{PACK}`."
                )
            else:
                self.note("from_cases" if (pack > 0).all() else "no_case_size", column=heading)

    def _convert_tax(self, figures: Figures, headings: Headings, rate: Array) -> None:
        """A price includes sales tax, and a cost does not, unless its heading says otherwise."""
        factor = 1 + np.nan_to_num(rate)
        for name, heading in headings.items():
            is_cost, has_tax = self.kind.key(name) in (COST, EARLIER_COST), includes_tax(heading)
            if has_tax is None or not (is_cost or name.endswith("price")):
                continue
            if has_tax and np.isnan(rate).all():
                self.note("no_tax_rate", column=heading)
            elif has_tax == is_cost and (factor > 1).any():
                figures[name] = figures[name] / factor if is_cost else figures[name] * factor
                self.note("tax_removed" if is_cost else "tax_added", column=heading)

    def note_repeats(self) -> None:
        if twice := listed_twice(self.table, self.columns.values()):
            self.note("listed_twice", products=twice)

    def note_unused(self) -> None:
        """Name the columns that give no figure and no part of a name. A fit's list has such columns on purpose."""
        used = [*self.columns.values(), *name_columns(self.table, self.columns.values())]
        if (unused := unused_columns(self.table, used)) and DOUBT not in self.table.columns:
            self.note("unused_columns", columns=unused)

    def results(self, figures: Mapping[str, Any], to_check: Mask, messages: Any) -> pd.DataFrame:
        """The user's columns, the `figures`, and each row's status and message. A bad row's message is its fault."""
        index, messages = self.table.cells.index, [text.strip() for text in messages]
        for at in np.flatnonzero(self.faults != "").tolist():
            fault = re.sub(
                r"`(\w+)`",
                lambda m: quoted(self.columns[m[1]]) if m[1] in self.columns else m[0],
                self.faults[at],
            )
            messages[at] = f"Row {index[at]}: {self.kind.in_words(fault)}"
        status = np.select([self.faults != "", to_check], ["error", "check"], "ok")
        return pd.concat(
            [self.table.cells, pd.DataFrame({**figures, STATUS: status, MESSAGE: messages}, index)], axis=1
        )


class ListResult(Printable):
    """`frame` has the columns of the list in `source` and then the computed ones, indexed by row number."""

    source: ListRows

    @cached_property
    def frame(self) -> pd.DataFrame:
        raise NotImplementedError

    @property
    def written(self) -> pd.DataFrame:
        """`frame`, with the user's figures as numbers."""
        source = self.source
        own = source.table.cells_to_write(
            [x for name, x in source.columns.items() if name not in source.kind.texts]
        )
        return pd.concat([own, self.frame.iloc[:, len(source.table.columns) :]], axis=1)

    def to_csv(self) -> bytes:
        r"""The user's columns and then the results, as the bytes of a CSV file.

        >>> from shelflab.models.data import plan_prices, read_table
        >>> plans = plan_prices(read_table(b"Item,price,unit_cost,demand_rate\nTea,4,2,100"))
        >>> read_table(plans.to_csv()).text("plan_status").tolist()
        ['ok']
        """
        return to_csv(self.written)

    def to_xlsx(self) -> bytes:
        r"""The same as a workbook, with any notes. It opens on a sheet to act on.

        >>> from shelflab.models.data import plan_prices, read_table, sheet_names
        >>> sheet_names(plan_prices(read_table(b"Item,price,unit_cost,demand_rate\nTea,4,2,100")).to_xlsx())[1:]
        ['Shelflab price list', 'Shelflab notes']
        """
        sheets = self._sheets()
        return to_xlsx(self.written, sheets, opens_on=next(iter(sheets)))

    def sheet_to_xlsx(self) -> bytes:
        r"""A workbook of the sheet to act on and any notes, without the user's own columns.

        >>> from shelflab.models.data import plan_prices, read_table
        >>> plans = plan_prices(read_table(b"Item,price,unit_cost,demand_rate\nTea,4,2,100"))
        >>> read_table(plans.sheet_to_xlsx()).columns[:3]
        ['Product', "Today's price", 'Best price']
        """
        first, *_ = (sheets := self._sheets()).values()
        return to_xlsx(first, {name: x for name, x in sheets.items() if name == NOTES_SHEET})

    def _sheets(self) -> dict[str, pd.DataFrame]:
        """The first is the one to act on."""
        raise NotImplementedError


def _is_share(kind: ListKind, name: str, heading: str) -> bool:
    is_money = kind.fields[name].unit.style == "money"
    return not is_money and (says_per_cent(heading) or kind.refuses_bare_share(name))


def as_share(kind: ListKind, heading: str, value: Any) -> Any:
    """A share for all rows, read as its cell would be. Anything else is left as it is."""
    field = kind.named(heading)
    reading = read_number(value.item() if isinstance(value, np.generic) else value)
    is_share = _is_share(kind, field.name, heading)
    if not is_share or isinstance(value, bool) or reading.is_ambiguous or np.isnan(reading.value()):
        return value
    shares = read_shares(np.array([reading.value()]), per_cent_signs([value]), heading)
    if shares.unclear.any():
        wanted = _share_wanted(heading)
        raise InputError(f"`{field.name}` is {quoted(value)}, which is not {wanted}.", (field.name,))
    return PerCent(shares.values[0])


def _share_wanted(heading: str) -> str:
    """What an unclear share should have been, for a message."""
    return (
        "clear under this heading: write it with %"
        if says_per_cent(heading)
        else "a share, such as 25% or 0.25"
    )


def fitted_units(table: Table) -> set[str]:
    """The time units of the fits that made a list."""
    return set(table.text(FIT_PERIOD)) & DAYS_IN.keys() if FIT_PERIOD in table.columns else set()


def demand_unit(kind: ListKind, table: Table, headings: Headings) -> str | None:
    """The time unit that the heading of the demand names, or else the fit that made the list."""
    named, fitted = kind.time_units(headings).get("demand_rate"), fitted_units(table)
    return named if named in DAYS_IN else fitted.pop() if len(fitted) == 1 else None


def notes_sheet(*notes: str) -> dict[str, pd.DataFrame]:
    return {NOTES_SHEET: pd.DataFrame({"Note": notes})} if notes else {}


def looks_like_case_cost(heading: str, cost: Array, pack: Array, price: Array) -> bool:
    """Whether the selling prices show that a cost is for a case, where its heading does not say.

    Raises `InputError` where they disagree.
    """
    if is_by_the_case(heading) or re.search(r"unit|each|piece|item|stück|list.?cost", name_key(heading)):
        return False
    with np.errstate(all="ignore"):
        telling = (pack > 1) & (cost > 0) & (price > 0)
        # A shop pays about 0.6 of its price, and the case's reading must come nearer to that.
        votes = ((cost > price) & (cost / price > 0.6 * np.sqrt(pack)))[telling]
    if len(votes) and 1 / 3 < votes.mean() < 2 / 3:
        raise InputError(
            f"{quoted(heading)} looks like the cost of a case for {votes.sum():,} of {len(votes):,} products. "
            "Add “(per case)” or “(per unit)” to its heading."
        )
    return bool(len(votes) and votes.mean() > 0.5)


def unknown_length(heading: str, unit: str, own: str, days: str = "") -> InputError:
    """`days` names the field that could give the length of the `own` unit."""
    if unit not in DAYS_IN:
        return InputError(
            f"{quoted(heading)} is by the {unit}, whose length is not known. Give it by the {own}."
        )
    return InputError(
        f"{quoted(heading)} is in {unit}s, and nothing says how long a {own} is. "
        f"Name the time unit that demand is given in, such as week{f', or give `{days}`' * bool(days)}.",
        ("time_unit", *filter(None, [days])),
    )


def is_empty(values: Any) -> Mask:
    return np.asarray(values == "" if values.dtype == object else np.isnan(values))
