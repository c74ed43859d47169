"""Which period each line belongs to, and which periods count: the shop's open days, with stock on the shelf."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

import numpy as np
import pandas as pd

from ...core.declarations import Mask
from ...core.errors import InputError
from ..tables.cells import name_key, quoted
from ..tables.messages import written
from .account import Kind, real
from .calendar import lay_grid, without_unfinished_ends
from .choices import as_list, rows_meeting
from .columns import MOST_COLUMNS, NO, YES, distinct, head, is_named_like
from .gaps import Cells, Opening, Scheduler, Status, Timetable, find_opening, implausible_zeros, narrowed
from .grouping import Places, combined, is_fixed, one_of, ranked, sums
from .lines import Lines
from .messages import UNREAD_DATES
from .table import SalesTable
from .timeline import lacks_numbers, unread_dates

Condition = tuple[str, str, str]
WEEKDAY = "weekday"
_REASONS = {
    Status.CLOSED: "the shop was closed",
    Status.IDLE_WEEKDAY: "nothing is ever sold on that weekday",
    Status.CUT: "the export seems to start or end within its period",
    Status.OUTSIDE: "its period is outside the filter",
    Status.NOT_YET: "it comes before the product's first sale",
    Status.PARTIAL: "its week or month is not whole",
}


class _Role(Enum):
    """A product sells nothing on a day without its rows. Saturdays, or promoted days, do not."""

    PRODUCT = auto()
    PLACE = auto()
    CALENDAR = auto()
    STATE = auto()


@dataclass
class Layout:
    """The lines `used`, each with its `cell` (a group's slot) and the `row` of its stored period."""

    used: Places
    cell: Places
    row: Places
    owner: Places
    period: str | None
    timetable: Timetable | None = None
    arrays: dict[str, Any] = field(default_factory=dict)


def _role_of(lines: Lines, column: str, sign: str = "=") -> _Role:
    """What a column that splits or filters the lines stands for. `sign` is the filter's."""
    if column in lines.timeline.columns or name_key(column) == WEEKDAY:
        return _Role.CALENDAR
    if lines.account.roles.get(column) == "store" or is_named_like(column, "place"):
        return _Role.PLACE
    if is_named_like(column, "group"):
        return _Role.PRODUCT
    codes, labels = lines.labels(column)
    if len(labels) > 1 and is_fixed(codes, lines.days):
        return _Role.CALENDAR
    is_flag = {label.casefold() for label in labels[:9]} <= {*YES, *NO, "0", "1", "0.0", "1.0", ""}
    is_measure = column in lines.names.values() or is_named_like(column, "promo", "price")
    return _Role.STATE if is_flag or is_measure or sign not in ("=", "!=") else _Role.PRODUCT


def series_of(lines: Lines, by: list[str]) -> Places:
    """A number for each line's product and store, whether or not the table is split by them."""
    named = [column for column in lines.table.columns[:MOST_COLUMNS] if is_named_like(column, "group")]
    others = [c for c in by if c not in named and _role_of(lines, c) is not _Role.CALENDAR]
    return lines.grouped(named + others)


class Dated:
    """Lines on one grid of slots. `is_till` says that they are single sales, and not totals for a period."""

    def __init__(self, lines: Lines, by: list[str], conditions: list[Condition]) -> None:
        self.lines, self.counted, chosen = lines, lines.counted, lines.chosen
        self.roles = {column: _role_of(lines, column) for column in by}
        self.tests = [(_role_of(lines, lines.table.find(test[0]), test[1]), test) for test in conditions]
        series = series_of(lines, by)
        self.grid = lay_grid(lines.timeline, series, lines.values["units"], chosen.get("period"))
        if self.grid.unit == "hour" and not chosen.get("period"):
            if lines.guess:
                chosen["period"] = "day"
                self.grid = lay_grid(lines.timeline, series, lines.values["units"], "day")
            else:
                lines.account.note("hourly")
        self.grid = without_unfinished_ends(self.grid, lines.values["units"], lines.values.get("price"))
        self.is_dated = self.grid.slot >= 0
        self.is_till = self._is_till(series)
        self.gaps = chosen.get("gaps") or ("skip" if _Role.STATE in self.roles.values() else None)

    def _is_till(self, series: Places) -> bool:
        lines, grid = self.lines, self.grid
        if grid.is_timed or lines.chosen.get("count"):
            return True
        if lines.is_cells or grid.is_hourly:
            return False
        cells, sizes = np.unique((series * len(grid) + grid.slot)[self.is_dated], return_counts=True)
        if (sizes > 1).mean() < 0.05:
            tickets = (c for c in lines.table.columns[:MOST_COLUMNS] if is_named_like(c, "ticket"))
            has_tickets = any(
                not is_named_like(c, "sum") and distinct(lines.table, c) > len(grid) for c in tickets
            )
            return has_tickets and grid.unit == "day" and len(cells) < 0.5 * len(grid) * (series.max() + 1)
        # Rows for a fixed set of stores come in the same number every period. Sales do not.
        same = (np.diff(sizes) == 0)[np.diff(cells // len(grid)) == 0]
        several = (sizes[1:] > 1)[np.diff(cells // len(grid)) == 0]
        return not several.any() or bool(same[several].mean() < 0.7)

    def _meeting(self, *wanted: _Role) -> Mask:
        tests = [test for role, test in self.tests if role in wanted]
        return self.lines.own(rows_meeting(self.lines.table, tests)) & self.is_dated

    def may_return(self, group: Places) -> Mask:
        """Where a negative line is a return. A negative total for a period cannot be used."""
        if self.is_till:
            return np.ones(len(group), dtype=bool)
        own, repeated = self._meeting(_Role.PRODUCT, _Role.PLACE), np.zeros(len(group), dtype=bool)
        cells = pd.Series((group * len(self.grid) + self.grid.slot)[own])
        repeated[own] = cells.duplicated(keep=False).to_numpy()
        return repeated

    def _cells(self, group: Places, used: Places) -> tuple[Cells, Places]:
        """The slots in which each group has lines, and the one of each line `used`."""
        values, size = self.lines.values, len(self.grid)
        keys, cell = ranked(group[used] * size + self.grid.slot[used])
        units = values["units"][used]
        sales, net = sums(cell, units > 0, len(keys)), sums(cell, units, len(keys))
        is_on_sale = (sales > 0) | (net == 0)
        if "price" in self.lines.named and (unknown := np.isnan(values["price"][used])).any():
            is_on_sale &= sums(cell, ~unknown, len(keys)) > 0
        amounts = sales if self.is_till else net.clip(0)
        return Cells(*np.divmod(keys, size), amounts, sales > 0, is_on_sale), cell

    def lay_out(self, group: Places, groups: int) -> Layout:
        lines, slot, openings = self.lines, self.grid.slot, self._openings(group, groups)
        used, self.counted = np.flatnonzero(lines.counted), lines.counted
        cells, cell = self._cells(group, used)
        # Where sales are single, a filter on their size or their kind leaves true zeros behind.
        kinds = {
            kind.column for kind in lines.account.kinds if not is_named_like(kind.column, "promo", "price")
        }
        own = {lines.names["units"], *kinds} if self.is_till else ()
        states = [x for role, x in self.tests if role is _Role.STATE and lines.table.find(x[0]) not in own]
        hidden = self._meeting(_Role.PRODUCT, _Role.PLACE) & ~lines.own(rows_meeting(lines.table, states))
        at = np.flatnonzero((hidden | lines.is_unread) & self.is_dated & (group >= 0))
        unknown = group[at], slot[at], np.where(hidden[at], Status.OUTSIDE, Status.UNREADABLE).astype(np.int8)
        table = Scheduler(self.grid, *openings, cells, self.gaps).timetable(unknown, self.is_till)
        for status in np.flatnonzero(np.bincount(table.fate)[1:]) + 1:
            lines.leave_out(
                _REASONS[Status(int(status))], one_of(used, (table.fate == status)[cell], len(lines))
            )
        stays = slice(None) if (row := table.row[cell]).min(initial=0) >= 0 else row >= 0
        return Layout(used[stays], cell[stays], row[stays], table.group, self.grid.period, table)

    def _openings(self, group: Places, groups: int) -> tuple[Opening, Places]:
        """The opening of each shop, on each part of the calendar that is split off, and each group's among them."""
        grid, units = self.grid, real(self.lines.values["units"]).clip(0)

        def opening_of(at: Places, within: Opening | None, role: _Role = _Role.PLACE) -> Opening:
            if within and role is _Role.CALENDAR:
                return narrowed(within, grid, grid.slot[at], whole.traffic > 0)
            return find_opening(grid, grid.slot[at], units[at], self.is_till, within, self.gaps != "zero")

        whole = opening_of(np.flatnonzero(self.is_dated), None)
        openings, scope = [whole], np.zeros(groups, dtype=np.intp)
        for role in (_Role.PLACE, _Role.CALENDAR):
            if role in [*self.roles.values(), *(each for each, _ in self.tests)]:
                splits = [self.lines.labels(column)[0] for column, x in self.roles.items() if x is role]
                codes = combined(splits, len(group))
                at, many = np.flatnonzero(self._meeting(role)), int(codes.max()) + 1
                order = np.argsort(codes[at].astype(np.min_scalar_type(many)), kind="stable")
                parts = np.split(at[order], np.bincount(codes[at], minlength=many).cumsum()[:-1])
                own = one_of(group[group >= 0], codes[group >= 0], groups)
                pairs, scope = np.unique(scope * many + own, return_inverse=True)
                nested = [(parts[pair % many], openings[pair // many]) for pair in pairs]
                openings = [opening_of(at, within, role) if len(at) else within for at, within in nested]
        return Opening(*map(np.array, zip(*openings, strict=True))), scope


def rows_as_they_are(lines: Lines, group: Places) -> Layout:
    """Each line as one period: those of a file with no dates, or of a plain fit."""
    line, used = lines.timeline, lines.in_time_order(group)
    if "price" in lines.named:
        unknown = np.zeros(len(lines), dtype=bool)
        unknown[used] = pd.Series(lines.values["price"][used]).groupby(group[used]).ffill().isna()
        lines.leave_out(_REASONS[Status.NOT_YET], unknown)
        used = used[~unknown[used]]
    if line.is_dated and not np.isnan(line.ticks).all():
        grid = lay_grid(line, group + 1, lines.values["units"], None)
        period = None if grid.is_timed else grid.unit
    else:
        is_one_each = not pd.DataFrame({"group": group, "tick": line.ticks})[group >= 0].duplicated().any()
        period = line.unit if is_one_each and line.unit != "period" else None
    layout = Layout(used, np.arange(len(used)), np.arange(len(used)), group[used], period)
    if line.is_dated and not np.isnan(line.ticks[used]).any():
        layout.arrays["starts"] = line.ticks[used].astype(np.int64)
    if column := next((c for c in lines.table.columns if name_key(c) == WEEKDAY), None):
        codes, names = lines.labels(column)
        layout.arrays["weekdays"] = np.array(names, dtype=object)[codes[used]]
    return layout


def question_undated(lines: Lines, group: Places) -> None:
    """Refuse, or ask about, lines without dates that plainly are no periods."""
    table, line, account, chosen = lines.table, lines.timeline, lines.account, lines.chosen
    free = [c for c in account.unused[:MOST_COLUMNS] if name_key(c) != WEEKDAY]
    unread = None if lines.is_plain or line.ambiguity else unread_dates(table, free)
    column = None if lines.is_plain else _repeating(lines, group, free, unread)
    asked = (
        chosen.get("count") or chosen.get("gaps") == "zero" or chosen.get("period") not in (None, line.unit)
    )
    if line.ambiguity and (asked or column):
        raise line.ambiguity
    cell = {"column": unread, "example": str(next(filter(None, head(table, unread)), ""))} if unread else {}
    if asked:
        text = "No column of dates was found, so the rows cannot be turned into periods."
        if line.columns:
            text += f" If {quoted(line.columns[0])} numbers the periods, name it as the date."
        raise InputError(written(UNREAD_DATES, cell) if unread else text)
    account.open_dates = str(line.ambiguity or "")
    if account.open_dates and "price" in lines.values:
        account.note("last_row_price", question=account.open_dates)
    is_settled = lines.is_plain or chosen.get("gaps") or chosen.get("where")
    if unread and (column or lines.guess):
        account.ask("date", "unread_dates", **cell)
    elif column:
        account.ask("date", "rows_repeat", column=column)
    elif not is_settled and lacks_numbers(table, line, group, lines.values["units"]):
        account.note("numbers_skipped", column=line.columns[0])


def _repeating(lines: Lines, group: Places, free: list[str], unread: str | None) -> str | None:
    """A column for the time, or for the receipt, that shows several rows to a period."""
    line, counted = lines.timeline, lines.counted
    if column := unread or (line.columns[0] if line.ambiguity else None):
        codes, cells = lines.labels(column)
        days = pd.factorize(pd.Series(cells).str.replace(r"\d\d?:\d\d.*", "", regex=True))[0][codes]
        return column if pd.Series((group * len(cells) + days)[counted]).duplicated().mean() > 0.05 else None
    # A year or a month beside rows of weeks repeats too, but a week's number does not.
    ticks = pd.DataFrame({"group": group, "tick": line.ticks})[counted]
    if line.columns and line.unit in ("day", "week", "period") and ticks.duplicated().mean() > 0.3:
        return line.columns[0]
    return next((c for c in free if is_named_like(c, "ticket") and is_named_like(c, "not a measure")), None)


def find_empty_shelves(lines: Lines, group: Places) -> None:
    """Mark as sold out the periods in which a column of stock ran out.

    It is known by falling by what was sold. Failing that, it needs the name, and lower sales when it is 0.
    """

    def may_be_stock(column: str) -> bool:
        is_other = is_named_like(column, "not takings", "line total", "ticket", "person", "price")
        return (is_named_like(column, "stock") or not is_other) and len(set(head(lines.table, column))) >= 5

    for column, stock in () if "sold_out" in lines.values else lines.spare_figures(may_be_stock):
        if not (stock == 0).any():
            continue
        units, at = lines.values["units"], lines.in_time_order(group)
        fall, same = -np.diff(stock[at]), np.diff(group[at]) == 0
        closing, opening = (
            ((fall == x) & same & (x > 0)).sum() / max((x > 0).sum(), 8)
            for x in (units[at][1:], units[at][:-1])
        )
        is_stocked = (sums(group + 1, stock > 0) > 0)[group + 1]
        is_out = is_stocked & ((units >= stock) if opening > max(closing, 0.5) else (stock <= 0))
        usual = (sums(group + 1, real(units)) / np.bincount(group + 1).clip(1))[group + 1]
        falls = max(closing, opening) > 0.5 and not (stock < 0).any()
        sells_less = real(units)[is_out].sum() < 0.8 * usual[is_out].sum()
        if falls or (sells_less and is_named_like(column, "stock")):
            lines.names["sold_out"] = lines.account.use(column, "stock")
            lines.values["sold_out"] = is_out.astype(float)
            lines.account.note("stock_ran_out", column=column)
            return


def closed_days(lines: Lines, group: Places, groups: int) -> dict[str, Places]:
    """Find each column of two values of which one marks only rows without sales. A guess leaves those rows out.

    Otherwise this gives the filters that would, with their rows in each group.
    """
    units, account, found = lines.values["units"], lines.account, {}
    kept = {x.casefold() for x in as_list(lines.chosen.get("keep"))}
    for column in account.unused[:MOST_COLUMNS] if (units == 0).any() and (units > 0).any() else ():
        if len(set(head(lines.table, column))) > 2 or is_named_like(column, "group"):
            continue
        codes, labels = lines.labels(column)
        sizes, is_closure = np.bincount(codes), sums(codes, real(units) != 0) == 0
        if len(labels) != 2 or sizes[code := int(is_closure.argmax())] < 2 or not is_closure.any():
            continue
        marked, value = codes == code, labels[code]
        # Among slow sellers, a few marked rows may all be zeros by chance.
        is_clear = (units == 0).mean() ** sizes[code] <= max(0.01, 1 / len(lines))
        if is_clear and lines.guess and not lines.is_plain:
            is_out = not {column.casefold(), f"{column}={value}".casefold()} & kept
            lines.leave_out(f"{quoted(column)} is {quoted(value)}, and nothing sold", marked & is_out, True)
            account.use(column, "closed days")
            account.kinds = [kind for kind in account.kinds if kind.column != column] + [
                Kind(column, x, size / len(lines), "left out" if is_out and x == value else "sold")
                for x, size in zip(labels, sizes.tolist(), strict=True)
            ]
        else:
            found[f"{column}!={value}"] = np.bincount(group[lines.counted & marked], minlength=groups)
    return found


def leave_out_unstocked(lines: Lines, group: Places, groups: int) -> Places:
    """Scanner tables write no sales and no price for a product off the shelf. That is judged like a gap."""
    units, missing = lines.values["units"], np.zeros(len(lines), dtype=bool)
    is_judged = (
        (lines.guess or "price" in lines.named) and not lines.is_plain and lines.chosen.get("gaps") != "zero"
    )
    if is_judged and (blank := (units == 0) & np.isnan(lines.values.get("price", 0))).any():
        at = lines.in_time_order(group)
        _, lengths, unlikely = implausible_zeros(blank[at], units[at], group[at], groups)
        missing[at[blank[at]]] = unlikely.repeat(lengths)
        lines.leave_out("it has no sales and no price", missing, is_unread=True)
    return np.bincount(group[missing], minlength=groups)


def warn_of_gaps(sales: SalesTable, is_judged: bool) -> None:
    """Point out the groups that are no longer sold, are running totals, lack many periods, or end unfinished."""
    note, stored, calendar, groups = sales.account.note_groups, sales.stored, sales.calendar, len(sales)
    if calendar is None or not len(stored.units):
        return
    tally, owner, least = calendar.table.tally, stored.owner, {"hour": 336, "day": 14}
    unit, period, since = calendar.unit or "period", sales.period or "period", calendar.table.since
    note(since >= least.get(unit, 4), "no_recent_rows", periods=since, unit=unit)
    is_zero = stored.units == 0 if stored.sold_out is None else (stored.units == 0) & ~stored.sold_out
    if not sales.is_till and is_zero[stored.bounds[1:] - 1].any():
        firsts, lengths, unlikely = implausible_zeros(is_zero, stored.units, owner, groups)
        is_last = firsts + lengths == stored.bounds[owner[firsts] + 1]
        idle = sums(owner[firsts], lengths * (unlikely & is_last), groups).astype(int)
        note(idle >= least.get(period, 4), "no_recent_sales", periods=idle, unit=period)
    if not sales.is_till:
        steps = np.diff(stored.units, prepend=0) * (np.diff(owner, prepend=-1) == 0)
        rises, falls, total, squares = (
            sums(owner, x, groups) for x in (steps > 0, steps < 0, steps.clip(0), steps.clip(0) ** 2)
        )
        # It may start again each month. Even steps are a trend.
        is_running = (rises >= 12) & (falls <= rises / 12) & (rises * squares > 1.05 * total**2)
        note(is_running, "running_total", column=sales.columns["units"])
    used = tally[:, Status.SOLD] + tally[:, Status.ZERO]
    gaps = tally[:, Status.MISSING] - since + (0 if sales.is_till else tally[:, Status.CLOSED])
    mean = sums(owner, stored.units, groups) / sales.sizes.clip(1)
    has_many = (sales.sizes > 0) & (gaps > used / 3) & (is_judged and unit != "hour")
    with_gaps = mean * used / (used + gaps).clip(1)
    note(has_many, "many_gaps", gaps=gaps, used=used, unit=unit, mean=mean, with_gaps=with_gaps)
    if unit not in least:  # A table of weeks does not say that its last was exported before it ended.
        at = stored.bounds[1:, None] - np.arange(13, 0, -1)
        recent = np.where(
            at >= stored.bounds[:-1, None], (stored.units * (stored.zeros == 0))[at.clip(0)], np.nan
        )
        last, before = recent[:, -1], pd.DataFrame(recent[:, :-1])
        is_short = (before.count(axis=1) >= 8) & (before.min(axis=1) >= 20) & (stored.zeros[at[:, -1]] == 0)
        is_short &= last <= np.minimum(0.6 * before.min(axis=1), 0.5 * before.median(axis=1))
        note(is_short.to_numpy(), "unfinished", unit=period, units=last)
