"""The sales table: a row for each store, product and period. A period with no sale is counted, not stored."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cache, cached_property, lru_cache
from itertools import repeat
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...core.declarations import Array, Mask
from ...core.errors import joined
from ...core.printing import Printable
from ...core.wording import count
from ..tables.cells import quoted
from ..tables.dates import WEEKDAYS
from ..tables.messages import Message
from .account import Account
from .choices import Choices
from .columns import is_named_like
from .gaps import Status, Timetable
from .grouping import Places, one_of, ranges, sums
from .messages import message
from .timeline import DAY

MOST_ROWS_FILLED = 1_000_000
"""A longer table is written without its periods that have no line."""
_MOST_WARNINGS = 10
_ZERO_WITHOUT_A_LINE = {"units", "lines", "takings", "row_numbers", "is_priced", "sold_out"}
_WRITTEN = ("units", "takings", "price", "shelf_price", "regular_price", "cost", "promo", "ads", "sold_out")
_GAPS = {
    Status.ZERO: "with no row {} counted as zero",
    Status.SKIPPED: "with no row {} skipped",
    Status.MISSING: "with no row {} left out as missing, since a zero is implausible",
}
_UNSTOCKED = "with no sales and no price {} left out as missing, since a zero is implausible"
_UNORDERED = ", in the file's order, as no dates were found"
_WEEKDAYS = np.array([*WEEKDAYS, ""], dtype=object)


@dataclass(frozen=True, kw_only=True)
class Periods:
    """Periods of several `groups`, oldest first: the k-th group has those from `bounds[k]` to `bounds[k + 1]`.

    `starts` are seconds since 1970, or numbers of periods, or None where rows are taken as they are. `zeros`
    counts the periods with no sale that follow each and are not stored. `row_numbers` has each one's first row
    in the file, or 0. `price` is the mean paid and `shelf_price` the commonest. Where a period is not
    `is_priced`, they are the last ones known. NaN is unknown. `others` has the unused columns that could be regressors.
    """

    groups: Places
    bounds: Places
    units: Array
    lines: Places
    zeros: Places
    row_numbers: NDArray[np.int64]
    starts: NDArray[np.int64] | None = None
    takings: Array | None = None
    price: Array | None = None
    is_priced: Mask | None = None
    shelf_price: Array | None = None
    regular_price: Array | None = None
    cost: Array | None = None
    promo: Array | None = None
    ads: Array | None = None
    sold_out: Mask | None = None
    weekdays: NDArray[Any] | None = None
    others: dict[str, Array] = field(default_factory=dict)

    @property
    def owner(self) -> Places:
        """For each period, the place of its group in `groups`."""
        return np.arange(len(self.groups)).repeat(np.diff(self.bounds))


@dataclass(frozen=True)
class Calendar:
    """Where the periods that are not stored lie, and what is known about them.

    The `table` numbers the periods, and its slots are one `unit` long. Those numbers are places in `starts`, in
    `ads` and in the arrays of `shared`: the columns that are the same for all products. `returns` and `lines` are
    counts by group.
    """

    table: Timetable
    starts: NDArray[np.int64]
    shared: dict[str, Array]
    ads: Array
    unit: str | None
    is_added_up: bool
    noun: str
    returns: Places
    lines: Places

    def described(self, period: str, sizes: list[int], unstocked: list[int]) -> list[tuple[str, bool]]:
        """For each group, how its lines became so many periods, and whether the two differ."""
        unit, table, described = self.unit or "period", self.table, []
        cut = Status.PARTIAL if self.is_added_up else Status.CUT
        tallies = table.tally[:, [Status.CLOSED, Status.IDLE_WEEKDAY, cut, *_GAPS]]
        counts = np.column_stack([self.lines, self.returns, table.idle, sizes, unstocked, tallies])
        for lines, returns, idle, size, unsold, closed, shut, partial, *gaps in counts.tolist():
            rest = _clause(returns, "return", "{} netted")
            if not self.is_added_up:
                rest += "".join(map(_clause, gaps, repeat(unit), _GAPS.values())) + _idle_weekdays(idle)
            rest += _clause(closed, unit, "with no sale of anything {} taken as closed")
            rest += _clause(partial, period, "{} left out as not whole") + _clause(unsold, unit, _UNSTOCKED)
            kind = "open " if period == "day" and (closed or shut) else "whole " if partial else ""
            if lines == size and not rest and self.noun == "row":
                described.append((f"Each of the {count(lines, 'row')} is one {period}.", False))
            else:
                described.append(
                    (f"{count(lines, self.noun)} became {count(size, kind + period)}{rest}.", True)
                )
        return described


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SalesTable(Printable):
    r"""Sales by group and period, with the `account` of the file that they come from.

    A group is a product, in one store if stores are told apart, and `labels` has its values by column.
    `choices` are the arguments as they were given or, if it `is_guessed`, guessed.
    `columns` has the file's column for each role, and
    `named` the roles that the user named. `counter` is a column of numbers that only put the rows in order.
    `regular_price`, `unit_cost` and `tax_rate`, the tax in its prices, are each group's latest. `controls` are the keys of `stored.others` that
    the user named, and `other_columns` has the column that each key comes from.

    `stored` has the figures of each group and period, which `frame()` shows.
    `calendar` has the file's periods, whose length is `period`. `is_dated` says that it has dates, and `is_till` that
    its lines are single sales. `attributes` has each group's value in other columns, such as its category. `omitted`
    has the lines that were left out, `unstocked` counts the periods with no sales and no price, and `closures` counts
    those on which the shop was closed.

    >>> from shelflab.models.data import read_table, sales_table
    >>> sales = sales_table(read_table(b"Date,Item,Qty\n2025-03-03,Tea,2\n2025-03-03,Tea,1\n2025-03-04,Tea,4"))
    >>> sales.frame()[["product", "units"]].to_numpy().tolist(), sales.account.table.lines
    ([['Tea', 3.0], ['Tea', 4.0]], 3)
    """

    labels: list[dict[str, str]]
    stored: Periods
    calendar: Calendar | None
    account: Account
    choices: Choices
    columns: dict[str, str]
    named: set[str]
    period: str | None
    is_dated: bool
    is_till: bool
    is_guessed: bool
    counter: str | None
    regular_price: Array
    unit_cost: Array
    tax_rate: Array
    controls: list[str]
    other_columns: dict[str, str]
    attributes: dict[str, list[str]]
    omitted: dict[str, tuple[Places, NDArray[np.int64]]]
    unstocked: Places
    closures: dict[str, Places]

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def plain(self) -> bool:
        return bool(self.choices.get("plain"))

    @cached_property
    def names(self) -> list[str | None]:
        return [" / ".join(labels.values()) if labels else None for labels in self.labels]

    @cached_property
    def codes(self) -> list[dict[str, str]]:
        """Each group's product code by its column, as in `labels`, if the file has one beside the name."""
        column = self.account.columns_by_role().get("code", ["code"])[0]
        return [{column: code} for code in self.attributes.get("code", ())] or [{}] * len(self)

    @cached_property
    def store(self) -> str | None:
        """The column that tells stores apart, if any does."""
        places = (column for column in self.labels[0] if is_named_like(column, "place"))
        return self.columns.get("store") or next(places, None)

    @cached_property
    def products(self) -> list[str]:
        """Each group's name without its store."""
        return [" / ".join(x for c, x in labels.items() if c != self.store) for labels in self.labels]

    @cached_property
    def sizes(self) -> Places:
        """How many periods each group has."""
        return sums(self.stored.owner, self.stored.zeros + 1, len(self)).astype(np.intp)

    @cached_property
    def likely_fit(self) -> str:
        """The price fit, if prices move for enough of the sales. Otherwise that of ads, or of demand."""
        stored = self.stored
        if stored.shelf_price is not None and len(stored.units):
            prices = pd.Series(stored.shelf_price).groupby(stored.owner)
            if np.average(prices.max() > 1.01 * prices.min(), weights=prices.size()) >= 0.2:
                return "price"
        return "demand" if stored.ads is None else "ads"

    @property
    def likely_category(self) -> str | None:
        """The column of categories, if there is one and the periods allow a joint fit."""
        return None if self.plain or self.stored.starts is None else self.columns.get("category")

    def filled(self, groups: Places, without: Collection[str] = ()) -> Periods:
        """The periods of these groups, in this order, with those that sold nothing. `without` saves making arrays."""
        stored, calendar, groups = self.stored, self.calendar, np.asarray(groups, dtype=np.intp)
        rows = ranges(stored.bounds[groups], stored.bounds[groups + 1])[1]
        spans = stored.zeros[rows] + 1
        source = rows.repeat(spans)
        taken = {x.name: getattr(stored, x.name) for x in fields(stored)[2:] if x.name != "others"}
        arrays: dict[str, Any] = {
            name: None if name in without else x[source] for name, x in taken.items() if x is not None
        }
        others = {key: x[source].astype(float) for key, x in stored.others.items()}
        if calendar and len(source) > len(rows):
            step = np.arange(len(source)) - (firsts := spans.cumsum() - spans).repeat(spans)
            period, is_zero = calendar.table.period(source, step), step > 0
            for name in arrays.keys() & _ZERO_WITHOUT_A_LINE - {*without}:
                arrays[name] = one_of(firsts, taken[name][rows], len(source))
            arrays["starts"], arrays["zeros"] = calendar.starts[period], 0 * source
            if "ads" in arrays:
                arrays["ads"][is_zero] = calendar.ads[period[is_zero]]
            for key, values in others.items():
                values[is_zero] = calendar.shared[key][period[is_zero]] if key in calendar.shared else np.nan
        if self.is_dated and "weekdays" not in {*arrays, *without} and (not calendar or self.period == "day"):
            arrays["weekdays"] = _WEEKDAYS[(arrays["starts"] // DAY + 3) % 7]
        return replace(
            stored, groups=groups, bounds=np.r_[0, self.sizes[groups].cumsum()], others=others, **arrays
        )

    def frame(self, group: int | None = None) -> pd.DataFrame:
        r"""The table as it is written, or the rows of the `group` at this place in `labels`.

        A table of more than a million rows lacks the periods that have no line.

        >>> from shelflab.models.data import read_table, sales_table
        >>> list(sales_table(read_table(b"Date,Qty\n2025-03-03,2\n2025-03-04,4")).frame())
        ['period', 'units']
        """
        if group is None and self.sizes.sum() > MOST_ROWS_FILLED:
            periods = self.stored
        else:
            periods = self.filled(np.arange(len(self)) if group is None else np.array([group]))
        owner, store = periods.groups[periods.owner], self.store
        texts = {"store": [labels[store] for labels in self.labels]} if store else {}
        if self.labels[0].keys() - {store}:
            texts["product"] = self.products
        columns: dict[str, Any] = {name: np.array(x, dtype=object)[owner] for name, x in texts.items()}
        if periods.starts is None:
            columns["period"] = np.arange(len(owner)) - periods.bounds[periods.owner] + 1
        elif self.is_dated:
            unit: Literal["m", "D"] = "m" if self.period == "hour" or (periods.starts % DAY).any() else "D"
            starts, places = np.unique(periods.starts, return_inverse=True)
            written = np.datetime_as_string(starts.astype("datetime64[s]"), unit)
            columns["period"] = np.array([x.replace("T", " ") for x in written], dtype=object)[places]
        else:
            columns["period"] = periods.starts
        columns |= {name: np.array(x, dtype=object)[owner] for name, x in self.attributes.items()}
        for name in _WRITTEN:
            if (values := getattr(periods, name)) is not None:
                columns["promotion" if name == "promo" else name] = values.astype(float).round(8)
        # Read again, the last price known would pass for the one that was paid.
        if periods.is_priced is not None:
            for name in ("price", "shelf_price"):
                columns[name][~periods.is_priced & (periods.units > 0)] = np.nan
        columns |= {
            f"{key} (control)" if key in columns else key: periods.others[key] for key in self.controls
        }
        return pd.DataFrame(columns)

    def left_out(self, group: int) -> dict[str, list[int]]:
        r"""The numbers of the rows of the `group` at this place in `labels` that were left out, by reason.

        >>> from shelflab.models.data import read_table, sales_table
        >>> sales_table(read_table(b"Qty\n2\nn/a\n4")).left_out(0)
        {'“Qty” is not a number': [3]}
        """
        own = {reason: rows[ends[group] : ends[group + 1]] for reason, (ends, rows) in self.omitted.items()}
        return {reason: rows.tolist() for reason, rows in own.items() if len(rows)}

    def warnings(self) -> list[str]:
        """The warnings about the whole table, and the first few about single groups."""
        own = [(self.names[at], x) for at, notes in sorted(self.account.own_warnings.items()) for x in notes]
        shown = [text if name is None else f"{quoted(name)}: {text}" for name, text in own[:_MOST_WARNINGS]]
        more = [f"There are {len(own) - len(shown):,} more about single groups."] * (len(own) > len(shown))
        return [*self.account.warnings, *shown, *more]

    def about_zeros(self, group: int) -> list[Message]:
        """A remark on a group's rows without sales, for a fit that counts them as demand."""
        zeros = int(self._written_zeros[group])
        if self.is_till or not 0 < zeros < self.sizes[group]:
            return []
        noun = self.period or "period" if self.is_reshaped[group] else "row"
        for condition, closed in self.closures.items():
            if rows := int(closed[group]):
                return [
                    message("zeros_when_closed", periods=zeros, noun=noun, rows=rows, condition=condition)
                ]
        return [message("zeros_counted", periods=zeros, noun=noun)]

    @cached_property
    def _written_zeros(self) -> Array:
        return sums(self.stored.owner, (self.stored.units == 0) & (self.stored.lines > 0), len(self))

    @cached_property
    def summaries(self) -> list[str]:
        """For each group, a sentence on how its rows became periods."""
        return [text for text, _ in self._described]

    @cached_property
    def is_reshaped(self) -> Mask:
        """For each group, whether its periods differ from its rows."""
        return np.array([differs for _, differs in self._described])

    @cached_property
    def _described(self) -> list[tuple[str, bool]]:
        period, sizes = self.period or "period", self.sizes.tolist()
        if self.calendar:
            return self.calendar.described(period, sizes, self.unstocked.tolist())
        order = "" if self.plain or "date" in self.columns else _UNORDERED
        clauses = [_clause(x, period, _UNSTOCKED) for x in self.unstocked.tolist()]
        return [
            (f"Each of the {count(size, 'row')} is taken as one {period}{order}{clause}.", bool(clause))
            for size, clause in zip(sizes, clauses, strict=True)
        ]

    @property
    def sentence(self) -> str:
        """The whole table's size, in words."""
        noun, labels = self.calendar.noun if self.calendar else "row", next(iter(self.labels), {})
        periods = count(int(self.sizes.max(initial=0)), self.period or "period")
        text = f"{count(self.account.file.lines, noun)} became {'up to ' * bool(np.ptp(self.sizes))}{periods} of sales"
        if len(self) == 1:
            return f"{text}."
        only = next(iter(labels)) if len(labels) == 1 else ""
        is_product = only and only != "weekday" and not is_named_like(only, "place")
        return f"{text} for each of {count(len(self), 'product' if is_product else 'group')}."

    def _title(self) -> str:
        return f"Sales table: {self.sentence}"

    def _printed(self) -> Mapping[str, Any]:
        return {
            "columns": {role: ", ".join(names) for role, names in self.account.columns_by_role().items()},
            "questions": [question.text for question in self.account.questions],
            "notes": self.account.warnings + self.account.remarks,
        }


@lru_cache(maxsize=1024)
def _clause(many: int, noun: str, text: str) -> str:
    return f"; {count(many, noun)} {text.format('was' if many == 1 else 'were')}" if many else ""


@cache
def _idle_weekdays(bits: int) -> str:
    names = [f"{name}s" for day, name in enumerate(WEEKDAYS) if bits >> day & 1]
    return f"; {joined(names)} never sell and were taken as closed" if names else ""
