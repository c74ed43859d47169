"""The one step from an export, or several, to the sales table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Unpack

import numpy as np
import pandas as pd

from ...core.declarations import Array, Mask
from ...core.errors import InputError
from ...core.progress import report_progress
from ..tables.cells import MAX_GROUPS, name_key, quoted, some
from ..tables.dates import WEEKDAYS
from ..tables.table import Table
from . import joining, kinds, mixing, money, periods, totals
from .account import Account
from .calendar import trading_days
from .choices import Choices, as_list, check_choices, rows_meeting, split_condition
from .columns import MOST_COLUMNS, is_named_like, usual_spellings
from .grouping import Places, is_fixed, one_of, sums
from .lines import Lines
from .periods import WEEKDAY, Dated
from .roles import complete
from .table import Periods, SalesTable
from .tax import tax_rates
from .timeline import DAY, Timeline, date_column, find_timeline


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


def _with_columns(table: Table, added: Mapping[str, np.ndarray]) -> Table:
    columns = {name: pd.Series(cells, table.cells.index, dtype=object) for name, cells in added.items()}
    return replace(table, cells=table.cells.assign(**columns)) if added else table


def _with_dates(table: Table, given: Choices, account: Account) -> tuple[Table, Timeline]:
    """The table with its orders filled in, and with weekdays if they are asked for, and its timeline."""
    if given.get("across"):
        return table, Timeline(np.arange(len(table), dtype=float))
    named = [table.find(name) for name in as_list(given.get("date"))]
    column = None if named else date_column(table)
    if not given.get("plain") and (filled := joining.order_columns(table)):
        table = _with_columns(table, filled)
        account.note("orders_filled", columns=list(filled))
    line = find_timeline(table, named, column)
    if not given.get("plain") and given.get("period") != "hour":
        line, day_ends = trading_days(line, given.get("day_ends"))
        if day_ends:
            account.note("day_ends", time=day_ends)
    if line.date_order:
        account.note("date_order", order=line.date_order)
    asked = [*as_list(given.get("by")), *(split_condition(table, x)[0] for x in as_list(given.get("where")))]
    if WEEKDAY in map(name_key, asked) and WEEKDAY not in map(name_key, table.columns):
        if line.ambiguity:
            raise line.ambiguity
        if line.is_dated:
            days = np.nan_to_num((line.ticks // DAY + 3) % 7, nan=7).astype(int)
            table = _with_columns(table, {WEEKDAY: np.array([*WEEKDAYS, ""], dtype=object)[days]})
    return table, line


class _Building:
    """The steps, in order: the columns, the lines that are sales, the groups, the periods, and their totals."""

    def __init__(self, tables: list[Table], given: Choices, guess: bool) -> None:
        table = joining.joined_files(tables) if len(tables) > 1 else tables[0]
        self.file_sizes, self.given = table.file_sizes, given
        self.account = account = Account(table.columns)
        table, line = _with_dates(table, given, account)
        chosen = complete(table, given, line, guess, account)
        if chosen.get("date") != given.get("date"):
            line = find_timeline(table, as_list(chosen.get("date")))
        report_progress(0.3)
        derived = {} if given.get("plain") else kinds.document_prefixes(table)
        if paid := chosen.get("price") or chosen.get("revenue"):
            derived |= money.currency_signs(table, table.find(paid))
        if derived:
            table = _with_columns(table, derived)
            account.columns = table.columns
        self.by = [account.use(table.find(name), "store") for name in as_list(chosen.get("store"))]
        for column in map(table.find, as_list(chosen.get("by"))):
            if column not in self.by:
                self._split_by(column, "product")
        self.controls = [account.use(table.find(name), "control") for name in as_list(chosen.get("control"))]
        category = chosen.get("category") or ""
        is_all = category.casefold() == "all" and category not in table.columns
        self.category = table.find(category) if category and not is_all else None
        if self.category:
            account.roles.setdefault(self.category, "category")
        self.conditions = [split_condition(table, condition) for condition in as_list(chosen.get("where"))]
        roles = ("price", "revenue", "ads", "cost", "promo", "sold_out")
        named = {role.replace("revenue", "price") for role in roles if given.get(role)}
        self.lines = lines = Lines(table, account, line, chosen, named, guess)
        money.settle_prices(lines)
        account.file, account.has_takings = lines.tallies()[0], "takings" in lines.values
        for column in line.columns:
            account.roles.setdefault(column, "date")
            lines.names.setdefault("date", column)
        if line.clock_column:
            account.roles.setdefault(line.clock_column, "time of day")

    def _split_by(self, column: str, role: str) -> None:
        self.by.append(self.account.use(column, "store" if is_named_like(column, "place") else role))

    def table(self) -> SalesTable:
        lines, account = self.lines, self.account
        if len(self.file_sizes) > 1:
            file = np.arange(len(self.file_sizes)).repeat(self.file_sizes)
            joining.leave_out_overlaps(lines, lines.own(file), periods.series_of(lines, self.by))
        is_inside = lines.own(rows_meeting(lines.table, self.conditions))
        filters = some([quoted(x) for x in as_list(lines.chosen.get("where"))])
        lines.leave_out(f"outside the filter {filters}", ~is_inside)
        is_binding = lines.timeline.is_binding and not lines.is_plain
        for column in self.by if lines.guess and not lines.is_plain else ():
            mixing.join_respelt(lines, column)
        if is_binding and len(self.by) == 1:
            mixing.join_renamed(lines, self.by[0])
        group = lines.grouped(self.by)
        if is_binding:
            kinds.turn_movements(lines)
        money.turn_credits(lines)
        is_return, questions = kinds.judge_kinds(lines, group)
        if is_binding:
            kinds.take_off_returned(lines)
        for reason, faulty in lines.faults.items():
            lines.leave_out(reason, faulty, is_unread=True)
        report_progress(0.45)
        group, mixed = (group, None) if lines.is_plain else self._divided(group)
        dated = Dated(lines, self.by, self.conditions) if is_binding else None
        money.judge_signs(lines, is_return, dated.may_return(group) if dated else np.zeros(len(lines), bool))
        money.check_amounts(lines, group)
        # Only the groups with a line inside the filter are numbered. The others' lines get -1.
        is_wanted = sums(group, is_inside) > 0
        if (groups := int(is_wanted.sum())) > MAX_GROUPS:
            raise InputError(
                f"Splitting by {some([quoted(column) for column in self.by])} makes {groups:,} "
                f"groups, and the limit is {MAX_GROUPS:,}. Filter the rows, or use another column."
            )
        if mixed:
            codes, price = lines.labels(mixed)[0], lines.names.get("price", "")
            is_mixed = sums(group, one_of(group, codes)[group] != codes) > 0
            code = "mixed_currencies" if mixed == money.CURRENCY else "mixed_variants"
            account.note_groups(is_mixed[is_wanted], code, column=mixed, price=price)
            lines.kept.add(mixed)
        group = np.where(is_wanted, is_wanted.cumsum() - 1, -1)[group]
        if not lines.is_plain:
            periods.find_empty_shelves(lines, group)
        if dated and dated.is_till and not any(x.code == "product" for x in account.questions):
            if lines.guess and not self.given.get("units"):
                kinds.question_units(lines)
            asked = {x.column for x in account.questions}
            for question, listed in questions.items():
                is_free = account.roles.get(question.column) in (None, "kind of line")
                if is_free and question.column not in asked:
                    account.questions.append(question)
                    account.kinds += listed
        report_progress(0.6)
        return self._in_periods(dated, group, groups, is_inside)

    def _divided(self, group: Places) -> tuple[Places, str | None]:
        """The groups, once packs are pieces and what differs in price is apart, and any column that ought to divide them."""
        lines, account = self.lines, self.account
        mixing.count_pieces(lines, group)
        if lines.guess and "price" not in lines.named:
            money.take_off_discounts(lines)
        asked = {x.column for x in account.questions}
        asked |= {lines.table.find(name) for name, sign, _ in self.conditions if sign == "="}
        while (column := mixing.dividing_column(lines, group, asked)) and lines.guess and len(self.by) < 4:
            self._split_by(column, "variant")
            account.kinds = [kind for kind in account.kinds if kind.column != column]
            account.note("variants", column=column)
            if column == money.CURRENCY or is_named_like(column, "currency"):
                account.note("currencies")
            group = lines.grouped(self.by)
        return group, column

    def _in_periods(self, dated: Dated | None, group: Places, groups: int, is_inside: Mask) -> SalesTable:
        lines, chosen, account, line = self.lines, self.lines.chosen, self.account, self.lines.timeline
        is_till, closures, unstocked = bool(dated and dated.is_till), {}, np.zeros(groups, dtype=np.intp)
        if not line.is_binding:
            periods.question_undated(lines, group)
        if not is_till:
            closures = periods.closed_days(lines, group, groups)
            unstocked = periods.leave_out_unstocked(lines, group, groups)
        omitted, labels = self._omitted(group, groups), self._labels(group, groups, is_inside)
        layout = dated.lay_out(group, groups) if dated else periods.rows_as_they_are(lines, group)
        report_progress(0.8)
        bounds = np.searchsorted(layout.owner, np.arange(groups + 1))
        arrays = totals.add_up(lines, layout, bounds) | layout.arrays
        account.left_out = dict(zip(lines.reasons[1:], lines.tallies()[1:], strict=True)) | account.left_out
        attributes, tax = self._attributes(group, groups), tax_rates(lines, group, groups)
        account.questions = [x for x in account.questions if x.column not in lines.kept]
        mixing.warn_of_mixed_groups(lines, layout, groups, is_till)
        regressors = totals.other_regressors(lines, layout, self.controls)
        arrays["others"] = {
            key: totals.weighted_mean(x, np.ones(len(x)), layout.row, len(layout.owner))
            for key, (_, x) in regressors.items()
        }
        calendar = totals.lay_on_calendar(dated, layout, arrays, regressors, group) if dated else None
        is_dated = line.is_dated and "starts" in arrays
        regular = totals.add_regular_prices(arrays, layout, calendar, bounds, is_dated)
        for name, _, _ in self.conditions:
            account.roles.setdefault(lines.table.find(name), "filter")
        is_counter = not (dated or line.is_dated or line.ambiguity or lines.is_plain) and layout.period
        splits = {"store": chosen.get("store") and self.by[0], "category": self.category}
        sales = SalesTable(
            labels=labels,
            stored=Periods(groups=np.arange(groups), bounds=bounds, **arrays),
            calendar=calendar,
            account=account,
            choices=chosen,
            columns=lines.names | {role: column for role, column in splits.items() if column},
            named=lines.named,
            period=layout.period,
            is_dated=is_dated,
            is_till=is_till,
            is_guessed=lines.guess,
            counter=line.columns[0] if is_counter and line.columns else None,
            regular_price=regular,
            unit_cost=self._latest_cost(group, groups),
            tax_rate=tax,
            controls=[key for key, (column, _) in regressors.items() if column in self.controls],
            other_columns={key: column for key, (column, _) in regressors.items()},
            attributes=attributes,
            omitted=omitted,
            unstocked=unstocked,
            closures=closures,
        )
        if dated:
            periods.warn_of_gaps(sales, dated.gaps is None)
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
        lines, account, inside = self.lines, self.account, np.flatnonzero(is_inside)
        example, columns = one_of(group[inside], inside, groups), {}
        for column in self.by:
            codes, names = lines.labels(column)
            columns[column] = np.array(names, dtype=object)[codes[example]]
            if names == [""]:
                account.note("empty_column", column=column)
            elif is_named_like(column, "group"):
                account.note_groups(columns[column] == "", "nameless", column=column)
        if lines.product is not None:
            key = "column" if "product" in map(name_key, columns) else "product"
            columns[key] = np.array(lines.products, dtype=object)[lines.product[example]]
        rows, unread = (
            np.bincount(group[x], minlength=groups) for x in (inside, is_inside & lines.is_garbled)
        )
        account.unreadable = int(unread.sum())
        account.note_groups(5 * unread > rows, "unreadable_rows", unread=unread, rows=rows)
        return [dict(zip(columns, x, strict=True)) for x in zip(*columns.values(), strict=True)] or [{}]

    def _attributes(self, group: Places, groups: int) -> dict[str, list[str]]:
        """Each group's code and category, from the columns that are named so and belong to the product."""
        lines, account, inside, found = self.lines, self.account, group >= 0, {}
        spare = account.unused[:MOST_COLUMNS] if self.by else []
        known = [column for column, role in account.roles.items() if role == "code"]
        for column in known + [column for column in spare if is_named_like(column, "code")]:
            codes, labels = lines.labels(column)
            if any(labels) and is_fixed(codes[inside], group[inside]):
                account.roles[column] = "code"
                found["code"] = [labels[code] for code in one_of(group[inside], codes[inside], groups)]
                break
        likely = [c for c in spare if is_named_like(c, "category") and lines.chosen.get("category") != ""]
        for column in [self.category] if self.category else likely:
            if (categories := self._categories(column, group, groups)) and (self.category or any(categories)):
                self.category, found["category"] = column, categories
                account.roles.setdefault(column, "category")
                break
        if self.category and "category" not in found:
            raise InputError(
                f"{quoted(self.category)} cannot be the category, since it changes within most products. "
                "Check which column names the product."
            )
        return found

    def _categories(self, column: str, group: Places, groups: int) -> list[str] | None:
        """Each group's latest, in any spelling, since a product may be moved. None if most products have several."""
        codes, labels = self.lines.labels(column)
        codes = usual_spellings(codes, labels)[codes]
        at = np.flatnonzero(group >= 0) if is_fixed(codes, group + 1) else self.lines.in_time_order(group)
        at, latest = at[np.array([*map(bool, labels)])[codes[at]]], np.full(groups, -1)
        latest[group[at]] = codes[at]
        if 2 * len(np.unique(group[at][codes[at] != latest[group[at]]])) > groups:
            return None
        return [labels[code] if code >= 0 else "" for code in latest.tolist()]

    def _latest_cost(self, group: Places, groups: int) -> Array:
        latest = np.full(groups, np.nan)
        if (costs := self.lines.values.get("cost")) is not None:
            at = self.lines.in_time_order(group)
            at = at[costs[at] > 0]
            latest[group[at]] = costs[at]
        return np.array([float(f"{cost:.12g}") for cost in latest.tolist()])
