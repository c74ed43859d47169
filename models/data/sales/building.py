"""The one step from an export, or several, to the sales table."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ...core.declarations import Array, Mask
from ...core.errors import InputError
from ...core.progress import report_progress
from ..tables.cells import MAX_GROUPS, name_key, quoted, some
from ..tables.dates import WEEKDAYS
from ..tables.table import Table
from . import mixing, periods
from .account import Account
from .calendar import trading_days
from .choices import PERIOD_DAYS, Choices, as_list, check_choices, rows_meeting, split_condition
from .columns import MOST_COLUMNS, Places, is_fixed, is_named_like, one_of, scales_with, sums
from .kinds import (
    document_prefixes,
    judge_kinds,
    judge_signs,
    kept_columns,
    take_off_returned,
    turn_movements,
)
from .lines import (
    currency_signs,
    discounted_takings,
    joined_files,
    leave_out_overlaps,
    read_lines,
    take_off_discounts,
    with_orders_filled,
)
from .periods import WEEKDAY, Dated, Layout
from .roles import complete
from .table import Calendar, Periods, SalesTable
from .timeline import DAY, Timeline, date_column, find_timeline
from .totals import add_up, other_regressors, regular_prices, sale_weights, weighted_mean

_CURRENCY = "currency sign"


def sales_table(
    table: Table | Sequence[Table], *, guess: bool | None = None, **choices: Unpack[Choices]
) -> SalesTable:
    """The sales of an export by group and period, with an account of every line and column.

    What the file cannot tell is in `account.questions`, and is a warning of every fit.

    Args:
        table: An export as it was read, or several with the same columns.
        guess: Whether to guess all that `choices` leave open. By default it is so unless they say where the units
            are. Otherwise only the dates, prices, ads and costs are looked for.
        choices: The columns, the shape and the filters, as the fits take them. `Choices` lists them.

    >>> from shelflab.models.data import read_table, sales_table, sample_history
    >>> sales = sales_table(read_table(sample_history("till")))
    >>> sales.columns["units"], sales.period, sales.account.questions
    ('Qty', 'day', [])
    """
    choices |= {name: list(x) for name, x in choices.items() if x and not isinstance(x, str | bool | int)}  # type: ignore[typeddict-item, call-overload]
    check_choices(choices)
    if guess is None:
        guess = not any(choices.get(name) for name in ("units", "count", "across"))
    tables = [table] if isinstance(table, Table) else list(table)
    if not tables:
        raise InputError("Give at least one table of sales.")
    return _Building(tables, choices, guess).table()


class _Building:
    """The steps, in order: the columns, the lines that are sales, the groups, the periods, and their totals."""

    def __init__(self, tables: list[Table], given: Choices, guess: bool) -> None:
        self.guess, self.is_plain = guess, bool(given.get("plain"))
        self.named = {
            "price" if x == "revenue" else x
            for x in ("price", "revenue", "ads", "cost", "promo", "sold_out")
            if given.get(x)
        }
        self.file: Places | None
        table, self.file = joined_files(tables) if len(tables) > 1 else (tables[0], None)
        self.account = account = Account(table.columns)
        table, line = self._dates(table, given)
        self.chosen = chosen = complete(table, given, line, guess, account)
        if chosen.get("date") != given.get("date"):
            line = find_timeline(table, as_list(chosen.get("date")))
        report_progress(0.3)
        money = chosen.get("price") or chosen.get("revenue")
        derived = {} if self.is_plain else document_prefixes(table)
        if money and (signs := currency_signs(table, table.find(money))) is not None:
            derived[_CURRENCY] = signs
        if derived:
            table = replace(table, cells=table.cells.assign(**derived))
            account.columns = table.columns
        store = [account.use(table.find(name), "store") for name in as_list(chosen.get("store"))]
        by = list(dict.fromkeys(table.find(name) for name in as_list(chosen.get("by"))))
        self.by = store + [
            account.use(c, "store" if is_named_like("place", c) else "product") for c in by if c not in store
        ]
        self.controls = [account.use(table.find(name), "control") for name in as_list(chosen.get("control"))]
        category = chosen.get("category") or ""
        is_all = category.casefold() == "all" and category not in table.columns
        self.category = table.find(category) if category and not is_all else None
        if self.category:
            account.roles.setdefault(self.category, "category")
        self.conditions = [split_condition(table, condition) for condition in as_list(chosen.get("where"))]
        self.kept = kept_columns(table, chosen)
        self.lines, self.faults = read_lines(table, line, chosen, self.named, account)
        for column in () if chosen.get("across") else line.columns:
            account.roles.setdefault(column, "date")
            self.lines.names.setdefault("date", column)
        if line.clock_column:
            account.roles.setdefault(line.clock_column, "time of day")

    def _dates(self, table: Table, given: Choices) -> tuple[Table, Timeline]:
        """The table with its orders filled in, and with weekdays if they are asked for, and its timeline."""
        account, named = self.account, [table.find(name) for name in as_list(given.get("date"))]
        if given.get("across"):
            return table, Timeline(np.arange(len(table), dtype=float))
        column = None if named else date_column(table)
        table, filled = (table, []) if self.is_plain else with_orders_filled(table)
        if filled:
            account.remarks.append(
                f"Only an order's first line gives {some([quoted(x) for x in filled])}, so its other lines take the same."
            )
        line = find_timeline(table, named, column)
        line, day_ends = (
            (line, None)
            if self.is_plain or given.get("period") == "hour"
            else trading_days(line, given.get("day_ends"))
        )
        if day_ends:
            account.remarks.append(
                f"The trading day ends at {day_ends}, so sales after midnight count for the day before."
            )
        if line.remark:
            account.remarks.append(line.remark)
        asked = [
            *as_list(given.get("by")),
            *(split_condition(table, x)[0] for x in as_list(given.get("where"))),
        ]
        if WEEKDAY in map(name_key, asked) and WEEKDAY not in map(name_key, table.columns):
            if line.ambiguity:
                raise line.ambiguity
            if line.is_dated:
                days = np.nan_to_num((line.ticks // DAY + 3) % 7, nan=7).astype(int)
                names = pd.Series(
                    np.array([*WEEKDAYS, ""], dtype=object)[days], table.cells.index, dtype=object
                )
                table = replace(table, cells=table.cells.assign(**{WEEKDAY: names}))
        return table, line

    def table(self) -> SalesTable:
        lines, chosen, account = self.lines, self.chosen, self.account
        if self.file is not None:
            leave_out_overlaps(lines, lines.own(self.file), periods.series_of(lines, self.by))
        is_inside = lines.own(rows_meeting(lines.table, self.conditions))
        lines.leave_out(
            f"outside the filter {some([quoted(x) for x in as_list(chosen.get('where'))])}", ~is_inside
        )
        if len(self.by) == 1 and not self.is_plain:
            mixing.join_renamed(lines, self.by[0], self.kept, self.guess)
        group = lines.grouped(self.by)
        is_binding = lines.timeline.is_binding and not self.is_plain
        if is_binding:
            turn_movements(lines)
        is_return, weak = judge_kinds(lines, chosen, group)
        if is_binding:
            take_off_returned(lines, self.kept)
        for reason, faulty in self.faults.items():
            lines.leave_out(reason, faulty, is_unread=True)
        report_progress(0.45)
        group, divided = self._divided(group) if not self.is_plain else (group, None)
        dated = Dated(lines, self.by, self.conditions, chosen, self.guess) if is_binding else None
        is_till = bool(dated and dated.is_till)
        may_return = dated.may_return(group) if dated else np.zeros(len(lines), dtype=bool)
        judge_signs(lines, is_return, may_return, self.named, self.is_plain)
        self._check_columns(group)
        # Only the groups with a line inside the filter are numbered. The others' lines get -1.
        is_wanted = sums(group, is_inside) > 0
        groups = int(is_wanted.sum())
        if groups > MAX_GROUPS:
            raise InputError(
                f"Splitting by {some([quoted(column) for column in self.by])} makes {groups:,} "
                f"groups, and the limit is {MAX_GROUPS:,}. Filter the rows, or use another column."
            )
        group = np.where(is_wanted, is_wanted.cumsum() - 1, -1)[group]
        if divided:
            self._warn_of_division(divided[0], divided[1][is_wanted])
        is_clear = is_till and not any(x.code == "product" for x in account.questions)
        account.questions += [
            x
            for x in weak
            if is_clear and x.column not in account.roles and x.column != (divided or [None])[0]
        ]
        report_progress(0.6)
        return self._in_periods(dated, group, groups, is_inside)

    def _divided(self, group: Places) -> tuple[Places, tuple[str, Mask] | None]:
        """The groups, once packs are pieces and what differs in price is apart, or else what ought to divide them."""
        lines, account = self.lines, self.account
        mixing.count_pieces(lines, group, self.kept)
        if self.guess and "price" not in self.named:
            take_off_discounts(lines)
        asked = {x.column for x in account.questions} | {
            lines.table.find(x[0]) for x in self.conditions if x[1] == "="
        }
        while divided := mixing.dividing_column(lines, group, self.kept | asked):
            if not self.guess or len(self.by) >= 4:
                return group, divided
            self.by.append(
                account.use(divided[0], "store" if is_named_like("place", divided[0]) else "variant")
            )
            account.kinds = [kind for kind in account.kinds if kind.column != divided[0]]
            account.remarks.append(
                f"The values of {quoted(divided[0])} differ in price or in unit, so each has its own rows."
            )
            if divided[0] == _CURRENCY or is_named_like("currency", divided[0]):
                account.remarks.append(
                    "No currency is converted. Each row's money is in its own, whichever sign is shown."
                )
            group = lines.grouped(self.by)
        return group, None

    def _warn_of_division(self, column: str, groups: Mask) -> None:
        money = quoted(self.lines.names.get("price", ""))
        cause = (
            f"{money} is written in several currencies"
            if column == _CURRENCY
            else f"the values of {quoted(column)} differ in price or in unit"
        )
        text = f"Things that differ were added up: {cause}. Split by {quoted(column)} too."
        self.account.warn(groups, lambda _: text)
        self.kept.add(column)

    def _check_columns(self, group: Places) -> None:
        lines, account, values = self.lines, self.account, self.lines.values
        name = {role: quoted(column) for role, column in lines.names.items()}
        if "price" in self.named and is_named_like("takings", lines.names["units"]):
            account.warnings.append(
                f"{name['units']} seems to hold money, not units sold. That makes the elasticity too low by 1."
            )
        could_be_total = "price" in self.named and "takings" not in lines.names and not self.is_plain
        if could_be_total and scales_with(values["price"], values["units"], group):
            account.warnings.append(
                f"{name['price']} rises in step with the units, like a line's total. If it is one, give it as takings."
            )
        elif could_be_total and (column := discounted_takings(lines, self.kept)):
            account.warnings.append(
                f"{quoted(column)} shows that many lines paid less than {name['price']}. Give it as takings, "
                "so that the price paid is used."
            )
        if "cost" in values and (
            scales_with(values["cost"], np.abs(values["units"]), group)
            or is_named_like("sum", lines.names["cost"])
        ):
            values["cost"] = values["cost"] / np.where(values["units"] > 0, values["units"], np.nan)
            account.remarks.append(
                f"{name['cost']} is the cost of a whole row, so it was divided by the units."
            )

    def _in_periods(self, dated: Dated | None, group: Places, groups: int, is_inside: Mask) -> SalesTable:
        lines, chosen, account, line = self.lines, self.chosen, self.account, self.lines.timeline
        is_till, closures, unstocked = bool(dated and dated.is_till), {}, np.zeros(groups, dtype=np.intp)
        if not line.is_binding:
            periods.question_undated(lines, group, chosen, self.guess)
        if not self.is_plain:
            periods.find_empty_shelves(lines, group, self.kept)
        if not is_till:
            closures = periods.closed_days(lines, group, groups, chosen, self.guess and not self.is_plain)
            if (
                "price" in lines.values
                and (self.guess or "price" in self.named)
                and not self.is_plain
                and chosen.get("gaps") != "zero"
            ):
                unstocked = periods.leave_out_unstocked(lines, group, groups)
        omitted, counted = self._omitted(group, groups), lines.counted
        labels = self._labels(group, groups, is_inside)
        needs_price = "price" in self.named
        layout = (
            dated.lay_out(group, groups, needs_price)
            if dated
            else periods.rows_as_they_are(lines, group, chosen, needs_price)
        )
        report_progress(0.8)
        used, owner = layout.used, layout.owner
        bounds = np.searchsorted(owner, np.arange(groups + 1))
        arrays = add_up(lines, used, layout.row, owner, bounds) | layout.arrays
        left_out = dict(zip(lines.reasons[1:], lines.tallies()[1:], strict=True))
        account.left_out = left_out | account.left_out
        attributes = self._attributes(group, groups)
        account.questions = [x for x in account.questions if x.column not in self.kept]
        mixing.warn_of_mixed_groups(
            lines,
            used,
            group[used],
            layout.cell,
            groups,
            is_till,
            self.kept | {x.column for x in account.questions},
            self.guess and "product" in account.roles.values(),
        )
        regressors = (
            {}
            if chosen.get("control") == ""
            else other_regressors(lines, self.controls, used, layout.cell, group[used])
        )
        arrays["others"] = {
            key: weighted_mean(x, np.ones(len(x)), layout.row, len(owner))
            for key, (_, x) in regressors.items()
        }
        arrays["zeros"] = 0 * owner
        if "ads" in lines.values:
            arrays["ads"] = sums(layout.row, lines.values["ads"][used], len(owner))
        calendar = (
            self._calendar(dated, layout, arrays, regressors, group[counted], groups, counted)
            if dated
            else None
        )
        is_dated = line.is_dated and "starts" in arrays
        regular = self._regular(arrays, layout, calendar, bounds, is_dated)
        for name, _, _ in self.conditions:
            account.roles.setdefault(lines.table.find(name), "filter")
        is_counter = (
            line.columns and not (dated or line.is_dated or line.ambiguity or self.is_plain) and layout.period
        )
        sales = SalesTable(
            labels=labels,
            stored=Periods(groups=np.arange(groups), bounds=bounds, **arrays),
            calendar=calendar,
            account=account,
            choices=chosen,
            columns=lines.names
            | ({"store": self.by[0]} if chosen.get("store") else {})
            | ({"category": self.category} if self.category else {}),
            named=self.named,
            period=layout.period,
            is_dated=is_dated,
            is_till=is_till,
            counter=line.columns[0] if is_counter else None,
            regular_price=regular,
            unit_cost=self._latest_cost(group, groups),
            controls=[key for key, (column, _) in regressors.items() if column in self.controls],
            other_columns={key: column for key, (column, _) in regressors.items()},
            attributes=attributes,
            omitted=omitted,
            unstocked=unstocked,
            closures=closures,
        )
        if dated and layout.timetable:
            periods.warn_of_gaps(sales, layout.timetable.since, dated.gaps is None)
        return sales

    def _omitted(self, group: Places, groups: int) -> dict[str, tuple[Places, np.ndarray]]:
        """For each reason so far, the file's numbers of the rows that it left out, and each group's bounds there."""
        lines, found = self.lines, {}
        numbers = lines.own(lines.table.cells.index.to_numpy())
        for fate, reason in enumerate(lines.reasons[1:], 1):
            at = np.flatnonzero((lines.fate == fate) & (group >= 0))
            at = at[np.argsort(group[at], kind="stable")]
            found[reason] = np.searchsorted(group[at], np.arange(groups + 1)), numbers[at]
        return found

    def _labels(self, group: Places, groups: int, is_inside: Mask) -> list[dict[str, str]]:
        """Each group's values. Groups whose rows are nameless, or mostly unreadable, get a warning."""
        lines, account = self.lines, self.account
        inside = np.flatnonzero(is_inside)
        example, columns = one_of(group[inside], inside, groups), {}
        for column in self.by:
            codes, names = lines.labels(column)
            columns[column] = np.array(names, dtype=object)[codes[example]]
            if names == [""]:
                account.warnings.append(f"The column {quoted(column)} is empty, so it splits nothing.")
            elif is_named_like("group", column):
                text = f"These rows have nothing under {quoted(column)}, so they may be of several products. Fill it in."
                account.warn(columns[column] == "", lambda _, text=text: text)  # type: ignore[misc]
        if lines.product is not None:
            key = "column" if "product" in map(name_key, columns) else "product"
            columns[key] = np.array(lines.products, dtype=object)[lines.product[example]]
        rows, garbled = (
            np.bincount(group[x], minlength=groups) for x in (is_inside, is_inside & lines.is_garbled)
        )
        account.unreadable = int(garbled.sum())
        account.warn(
            5 * garbled > rows,
            lambda at: (
                f"{garbled[at]:,} of {rows[at]:,} rows cannot be read, so the rest may mislead. Mend them."
            ),
        )
        return (
            [dict(zip(columns, x, strict=True)) for x in zip(*columns.values(), strict=True)]
            if columns
            else [{}]
        )

    def _attributes(self, group: Places, groups: int) -> dict[str, list[str]]:
        """Each group's code and category, from the columns that are named so and never change within it."""
        lines, found = self.lines, {}
        names = {
            "code": r"\b(sku|ean|upc|gtin|plu|barcode)\b|(item|product|stock|article) ?(code|id|no|number)",
            "category": r"categor|kategor|\bdept|department|warengruppe",
        }
        if self.category:
            found["category"] = self._categories(self.category, group, groups)
        if self.category or self.chosen.get("category") == "":
            del names["category"]
        for role, pattern in names.items():
            known = [column for column, x in self.account.roles.items() if x == role]
            for column in known + [
                c for c in self.account.unused[:MOST_COLUMNS] if re.search(pattern, name_key(c))
            ]:
                codes, labels = lines.labels(column)
                if self.by and any(labels) and is_fixed(codes[group >= 0], group[group >= 0]):
                    self.account.roles[column] = role
                    self.category = column if role == "category" else self.category
                    found[role] = [
                        labels[code] for code in one_of(group[group >= 0], codes[group >= 0], groups)
                    ]
                    break
        return found

    def _categories(self, column: str, group: Places, groups: int) -> list[str]:
        """Each group's latest, since a product may be moved to another category."""
        (codes, labels), at = self.lines.labels(column), periods.in_time_order(self.lines, group)
        at, latest = at[np.array([*map(bool, labels)])[codes[at]]], np.full(groups, -1)
        latest[group[at]] = codes[at]
        if 2 * len(np.unique(group[at][codes[at] != latest[group[at]]])) > groups:
            raise InputError(
                f"{quoted(column)} cannot be the category, since it changes within most products. "
                "Check which column names the product."
            )
        return [labels[code] if code >= 0 else "" for code in latest.tolist()]

    def _calendar(
        self,
        dated: Dated,
        layout: Layout,
        arrays: dict[str, Any],
        regressors: dict[str, tuple[str, Array]],
        group: Places,
        groups: int,
        counted: Mask,
    ) -> Calendar:
        """Complete the `arrays` with all that depends on the slots, and describe the periods between them."""
        lines, grid, table, used, size = (
            self.lines,
            dated.grid,
            layout.timetable,
            layout.used,
            len(layout.owner),
        )
        assert table
        bucket = np.arange(len(grid)) if grid.bucket is None else grid.bucket
        starts, period = (
            grid.starts[np.searchsorted(bucket, np.arange(bucket[-1] + 1))],
            table.calendar[table.at],
        )
        arrays.update(starts=starts[period], zeros=table.zeros)
        slot, cells, is_empty = grid.slot[used], len(table.row), arrays["lines"] == 0

        def by_slot(values: Array) -> Array | None:
            """Each slot's value, if all of its lines have the same."""
            known = ~np.isnan(values)
            is_shared = is_fixed(values[known], slot[known])
            return weighted_mean(values, known, slot, len(grid)) if is_shared else None

        shared = {}
        for key, (_, values) in regressors.items():
            if (common := by_slot(values)) is not None:
                shared[key] = weighted_mean(common, np.ones(len(grid)), bucket, len(starts))
                arrays["others"][key] = np.where(
                    np.isnan(own := shared[key][period]), arrays["others"][key], own
                )
        if (
            "promo" in arrays and table.parts
        ):  # The share of a week's days, and not of its units, on promotion.
            weights = sale_weights(lines.values["units"][used], layout.cell, cells)
            promo = np.r_[
                np.nan_to_num(weighted_mean(lines.values["promo"][used], weights, layout.cell, cells)), 0
            ]
            row, cell, days = table.parts
            own = weighted_mean(promo[cell], days.astype(float), row, size)
            arrays["promo"] = np.where(np.isnan(own), arrays["promo"], own)
        idle_ads = np.full(len(starts), np.nan)
        if "ads" in arrays:
            ads, sizes = lines.values["ads"][used], np.bincount(layout.cell, minlength=cells)[layout.cell]
            known = ~np.isnan(ads)
            has_several = bool(((sizes > 1) & (ads > 0)).any())
            # Each line of a day may repeat that day's whole advertising.
            repeats = has_several and not grid.is_hourly and is_fixed(ads[known], layout.cell[known])
            arrays["ads"] = sums(layout.row, ads / sizes if repeats else ads, size)
            if (repeats or not has_several) and (common := by_slot(ads)) is not None:
                has_some = sums(bucket, ~np.isnan(common)) > 0
                idle_ads = np.where(has_some, sums(bucket, np.nan_to_num(common)), np.nan)
                is_empty = ~np.isnan(arrays["ads"])
            elif dated.is_till and not repeats:
                idle_ads[:] = 0
            arrays["ads"] = np.where(is_empty, idle_ads[period], arrays["ads"])
        return Calendar(
            at=table.at,
            open=table.calendar,
            starts=starts,
            shared=shared,
            ads=idle_ads,
            unit=grid.unit,
            is_added_up=grid.bucket is not None,
            noun="cell" if lines.is_cells else "line" if dated.is_till else "row",
            tally=table.tally,
            idle=table.idle,
            returns=np.bincount(group[lines.values["units"][counted] < 0], minlength=groups),
            lines=np.bincount(group, minlength=groups),
        )

    def _regular(
        self,
        arrays: dict[str, Any],
        layout: Layout,
        calendar: Calendar | None,
        bounds: Places,
        is_dated: bool,
    ) -> Array:
        """Add the regular prices to the `arrays`, and give each group's latest."""
        today, has_rows = np.full(len(bounds) - 1, np.nan), np.diff(bounds) > 0
        if "price" not in arrays:
            return today
        last, scale = (
            bounds[1:][has_rows] - 1,
            1 / DAY if is_dated else PERIOD_DAYS.get(layout.period or "", 7),
        )
        days = arrays.get("starts", np.arange(len(layout.owner))) * scale
        ends = today.copy()
        ends[has_rows] = (
            calendar.starts[calendar.open[(calendar.at + arrays["zeros"])[last]]] * scale
            if calendar
            else days[last]
        )
        arrays["regular_price"] = regular_prices(
            arrays["shelf_price"], layout.owner, days, ends, layout.period
        )
        today[has_rows] = arrays["regular_price"][last]
        return today

    def _latest_cost(self, group: Places, groups: int) -> Array:
        latest = np.full(groups, np.nan)
        if (costs := self.lines.values.get("cost")) is not None:
            at = periods.in_time_order(self.lines, group)
            at = at[costs[at] > 0]
            latest[group[at]] = costs[at]
        return np.array([float(f"{cost:.12g}") for cost in latest.tolist()])
