"""Things that must not be added up: boxes and pieces, sizes, currencies, stores and other products."""

import re
from functools import cache

import numpy as np
import pandas as pd
from babel.numbers import list_currencies

from ...core.declarations import Array, Mask
from ..tables.cells import name_key, quoted
from .columns import distinct, head, holds_dates, holds_numbers, is_named_like, usual_spellings
from .grouping import Places, combined, is_fixed, one_of, runs_of, share_explained, sums
from .lines import Lines
from .periods import Layout

_SAMPLE, _LEAST_COPIES = 200_000, 20
_NO_VARIANTS = ("promo", "discount", "ticket", "clock", "cost", "not takings")


@cache
def _currencies() -> set[str]:
    return list_currencies()


class Neighbours:
    """Pairs of sales that follow each other in one group. Between them, little but the line itself has changed."""

    def __init__(self, lines: Lines, group: Places) -> None:
        self.lines = lines
        chosen = lines.counted & (lines.values["units"] > 0) & (group % (len(lines) // _SAMPLE + 1) == 0)
        at = np.flatnonzero(chosen)[: 2 * _SAMPLE]
        self.at = at = at[np.lexsort((lines.timeline.ticks[at], group[at]))]
        self.group, self.is_pair = group[at], np.diff(group[at]) == 0
        self.is_same_day = self.is_pair & (np.diff(lines.days[at]) == 0)

    def steps(self, prices: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.nan_to_num(np.abs(np.diff(np.log(prices[self.at]))), posinf=0)

    def splits_price(self, codes: Places) -> bool:
        """Whether values that are on sale side by side have prices of their own."""
        codes = codes[self.at]
        changes = self.is_pair & (np.diff(codes) != 0)
        within = self.is_pair & np.isin(self.group[1:], self.group[1:][changes])
        if "price" not in self.lines.values or changes.sum() < 6 or (changes & self.is_same_day).sum() < 3:
            return False
        if changes[within & self.is_same_day].mean() < 0.3 * changes[within].mean():
            return False
        steps = self.steps(self.lines.values["price"])
        stays, moved = within & ~changes, steps > 0.03
        if stays.sum() < 0.2 * changes.sum():  # Each value has one row a period, so compare each with itself.
            order = np.argsort(combined([self.group, codes], len(codes)), kind="stable")
            logs = np.nan_to_num(np.log(self.lines.values["price"][self.at][order]))
            usual = np.abs(np.diff(logs))[(np.diff(codes[order]) == 0) & (np.diff(self.group[order]) == 0)]
        else:
            usual = steps[stays]
        matters = changes[within].mean() > 0.1 or np.median(steps[changes]) > 0.6
        is_larger = len(usual) >= 6 and steps[changes].mean() > 3 * usual.mean()
        return bool(matters and is_larger and moved[changes].mean() > 0.4)


def join_respelt(lines: Lines, column: str) -> None:
    """A name in other capitals on a few lines is a slip. On many, it may be another product."""
    codes, labels = lines.labels(column)
    usual, sizes = usual_spellings(codes, labels), np.bincount(codes, minlength=len(labels))
    is_slip = (4 * sizes < sizes[usual]) & np.array(
        [x.casefold() == labels[y].casefold() for x, y in zip(labels, usual, strict=True)]
    )
    if is_slip.any() and column not in lines.kept:
        codes, kept = pd.factorize(np.where(is_slip[codes], usual[codes], codes))
        lines.labelled[column] = codes, [labels[at] for at in kept]
        lines.account.note("respelt", names={labels[at]: labels[usual[at]] for at in np.flatnonzero(is_slip)})


def join_renamed(lines: Lines, name: str) -> None:
    """A product whose code stays while one name follows another is one product, under its last name."""
    for column in lines.spare:
        is_code = is_named_like(column, "group") or re.search(r"(id|code|no|number|ref)$", name_key(column))
        if not is_code or is_named_like(column, "place", "ticket", "person"):
            continue
        (names, labels), (codes, texts) = lines.labels(name), lines.labels(column)
        if not len(labels) / 2 <= len(texts) < len(labels) or "" in texts or not is_fixed(codes, names):
            continue
        spans = pd.Series(lines.timeline.ticks).groupby(names).agg(["min", "max"])
        spans = spans.assign(code=one_of(names, codes)).sort_values(["code", "min"])
        overlaps = (spans["min"] < spans["max"].shift())[spans["code"].duplicated()]
        if holds_numbers(lines.table, name) or overlaps.any():
            continue
        last = one_of(spans["code"].to_numpy(), spans.index.to_numpy())[one_of(names, codes)]
        pairs = {labels[old]: labels[new] for old, new in enumerate(last) if old != new}
        lines.account.note("renamed" if lines.guess else "maybe_renamed", column=column, names=pairs)
        if lines.guess:
            lines.labelled[name] = last[names], labels
            lines.account.use(column, "code")
        return


def count_pieces(lines: Lines, group: Places) -> None:
    """Turn boxes into pieces, by a column of their sizes. The price of a piece must bear it out, if there is one."""
    values = lines.values
    for column, figures in lines.spare_figures(lambda column: len(set(head(lines.table, column))) <= 30):
        sizes = np.nan_to_num(figures, nan=1)
        if sizes.min() != 1 or not 2 <= sizes.max() <= 10_000 or is_fixed(sizes, group):
            continue
        is_named = is_named_like(column, "pack")
        # A second price moves with the first, as a size would.
        if not is_named and is_named_like(column, "price", "cost"):
            continue
        pairs = Neighbours(lines, group)
        changes, price = pairs.is_pair & (np.diff(sizes[pairs.at]) != 0), values.get("price", 0 * sizes + 1)
        before, after = (pairs.steps(price / x)[changes].sum() for x in (1, sizes))
        is_per_box = changes.sum() >= (1 if is_named else 6) and after < 0.25 * before
        if not is_per_box and not (is_named and "price" not in values):
            continue
        lines.account.use(column, "pieces in a pack")
        if is_per_box:
            values["price"] = price / sizes
        if "cost" in values and pairs.steps(values["cost"] / sizes).sum() < pairs.steps(values["cost"]).sum():
            values["cost"] = values["cost"] / sizes
        if (sizes > 1).sum() < 5 or np.nansum(values["units"] % sizes):  # Or they are pieces already.
            lines.change(
                f"packs were counted as the pieces in {quoted(column)}", units=values["units"] * sizes
            )
            lines.account.note("pieces", column=column)
        elif "takings" not in lines.names and is_per_box:
            lines.change(f"prices are for the packs in {quoted(column)}", takings=values["takings"] / sizes)
        return


def dividing_column(lines: Lines, group: Places, asked: set[str]) -> str | None:
    """An unused column that holds a currency, a unit or a variant with its own price."""
    table, pairs, found, has_price = lines.table, None, [], "price" in lines.values
    has_pieces = "pieces in a pack" in lines.account.roles.values()
    for column in (column for column in lines.spare if column not in asked):
        values, is_figure = set(head(table, column)) - {""}, holds_numbers(table, column)
        is_currency = has_price and (is_named_like(column, "currency") or set() < values <= _currencies())
        is_certain = not is_figure and (is_currency or (is_named_like(column, "unit") and not has_pieces))
        roles = _NO_VARIANTS + ("price", "line total") * is_figure
        if not is_certain and (not has_price or is_named_like(column, *roles)):
            continue
        is_code = is_named_like(column, "group") or re.search(r"(id|code|size|no)$", name_key(column))
        if (is_figure and not is_code) or holds_dates(table, column):
            continue
        if not 1 < distinct(table, column) <= len(lines) / 4:
            continue
        codes, labels = lines.labels(column)
        if (is_certain and len(set(labels) - {""}) < 2) or is_fixed(codes, group):
            continue
        pairs = pairs or Neighbours(lines, group)
        cells = combined([group, codes], len(lines)).max() + 1
        if is_certain or (cells <= len(lines) / 5 and pairs.splits_price(codes)):
            found.append((not is_certain, is_figure, int(cells), column))
    return min(found)[-1] if found else None


def warn_of_mixed_groups(lines: Lines, layout: Layout, groups: int, is_till: bool) -> None:
    """Point out the groups whose lines are of several products or stores."""
    table, account, values = lines.table, lines.account, lines.values
    used, cell, group = layout.used, layout.cell, layout.owner[layout.row]
    # A product that was guessed has been held against the other columns already.
    is_guessed = lines.guess and "product" in account.roles.values()
    has_name = any(is_named_like(c, "group") and not is_named_like(c, "place") for c in account.roles)
    has_product = bool(lines.products) or is_guessed or has_name
    sizes, rows = np.bincount(cell), np.bincount(group, minlength=groups)
    is_added = np.ones(groups, dtype=bool) if is_till else sums(group, sizes[cell] > 1, groups) > 0
    found, is_warning = np.full(groups, -1), np.zeros(groups, dtype=bool)
    counts: list[tuple[str, Places]] = []
    spare = [column for column in lines.spare if column not in {x.column for x in account.questions}]
    for column in sorted(spare, key=lambda column: not is_named_like(column, "group")):
        is_named = is_named_like(column, "group") and not is_named_like(column, "ticket")
        if not is_named and (
            (is_till and has_product)
            or is_named_like(column, "circumstance", "clock", "ticket", "person")
            or (holds_numbers(table, column) and not is_named_like(column, "not a measure"))
            or distinct(table, column) > max(len(table) / 2, 2) + lines.is_cells * len(table)
        ):
            continue
        if is_fixed(codes := lines.labels(column)[0][used], group):
            continue
        part = combined([group, codes], len(used))
        shares, of_part = np.bincount(part), one_of(part, group)
        many, top = np.bincount(of_part, minlength=groups), np.zeros(groups, dtype=np.intp)
        np.maximum.at(top, of_part, shares)
        sold = values["units"][used] > 0
        measures = [np.log(values[x][used][sold]) for x in ("price", "units") if x in values]
        explained = [share_explained(codes[sold], np.nan_to_num(x), group[sold], groups) for x in measures]
        is_mixed = is_added & (many > 1) & ((top <= 0.9 * rows) | (is_named and not has_product))
        is_mixed &= is_named or ((many <= np.maximum(rows / 5, 2) + lines.is_cells * rows) & (not is_guessed))
        warned = is_mixed.copy()
        if is_named_like(column, "place") or (is_till and (has_product or not is_named)):
            # Stores may be added up, unless they differ in their prices or in the periods that they cover.
            span = pd.Series(sizes[cell]).groupby(group).agg(["min", "max"]).reindex(range(groups))
            is_uneven = (span["min"] < 0.9 * span["max"]).to_numpy() & (not is_till)
            warned &= is_uneven | ((explained[0] > 0.3) & ("price" in values))
        differs = (np.max(explained, axis=0) > 0.3) | is_named
        warned |= ~is_added & (many > 1) & (many <= rows / 2) & differs & (not lines.is_cells)
        is_new = (warned & ~is_warning) | (is_mixed & (found < 0) & (is_named or not has_product))
        found[is_new], is_warning = len(counts), is_warning | warned
        counts.append((column, many))
    for at, (column, many) in enumerate(counts):
        account.note_groups((found == at) & is_warning, "mixed_groups", column=column, values=many)
        account.note_groups((found == at) & ~is_warning, "added_up", column=column, values=many)
    if not is_till and is_added.any():
        _warn_of_copies(lines, used, group, is_added & (found < 0), has_product)
    if is_till:
        _warn_of_copied_periods(lines, layout, groups)
    if is_till and "price" in values:
        _warn_of_bulk_prices(lines, used, group, cell, groups)


def _warn_of_copies(lines: Lines, used: Places, group: Places, suspects: Mask, has_product: bool) -> None:
    times, units, groups = lines.timeline.stamps[used], lines.values["units"][used], len(suspects)
    order = np.lexsort((units, times, group))
    group, times, units = group[order], times[order], units[order]
    is_repeat = np.r_[False, (np.diff(times) == 0) & (np.diff(group) == 0)]
    copies = sums(group, is_repeat & (np.diff(units, prepend=0) == 0) & (units > 0), groups).astype(int)
    repeats, rows = sums(group, is_repeat, groups), np.bincount(group, minlength=groups)
    is_copied = (copies > 0) & (copies >= 0.8 * repeats) & (2 * sums(group, units > 3, groups) > rows)
    lines.account.note_groups(suspects & is_copied, "duplicates", rows=copies)
    lines.account.note_groups(
        suspects & ~is_copied & (repeats > 0.4 * rows) & (not has_product), "dates_repeat"
    )


def _warn_of_copied_periods(lines: Lines, layout: Layout, groups: int) -> None:
    """Two single sales may well be alike, but not each of many in a row to one far below it in the file."""
    assert layout.timetable
    period = layout.timetable.calendar[layout.timetable.at]
    is_even = sums(period, np.bincount(layout.row, minlength=len(period)) & 1) == 0
    if not len(at := np.flatnonzero(is_even[period][layout.row])):
        return
    used, group = layout.used[at], layout.owner[layout.row[at]]
    sales = np.column_stack([lines.timeline.stamps[used], group, lines.values["units"][used]])
    distinct, first, kind, times = np.unique(sales, True, True, True, axis=0)
    is_paired = (times % 2 == 0) & (one_of(kind.ravel(), used) - used[first] >= times + _LEAST_COPIES)
    lengths = runs_of(is_paired, 0 * times)[1]
    copied = np.flatnonzero(is_paired)[(lengths >= _LEAST_COPIES).repeat(lengths)]
    copies = sums(distinct[copied, 1].astype(np.intp), times[copied] // 2, groups).astype(int)
    lines.account.note_groups(copies > 0, "duplicates", rows=copies)


def _warn_of_bulk_prices(lines: Lines, used: Places, group: Places, cell: Places, groups: int) -> None:
    """A lower price for a larger order looks like a price cut that raised sales."""
    units, prices = lines.values["units"][used], lines.values["price"][used]
    sold = (units > 0) & ~np.isnan(prices)
    if is_fixed(prices[sold], cell[sold]):
        return
    cell, group, logs = cell[sold], group[sold], np.log([units[sold], prices[sold]])
    sizes = np.bincount(cell).clip(1)
    size, price = (x - (sums(cell, x) / sizes)[cell] for x in logs)
    rows = np.bincount(group, minlength=groups).clip(1)
    spare = (rows - sums(group, 1 / sizes[cell], groups)).clip(1)
    both, of_size, of_price = (sums(group, x, groups) for x in (size * price, size**2, price**2))
    overall = sums(group, logs[1] ** 2, groups) / rows - (sums(group, logs[1], groups) / rows) ** 2
    is_bulk = (spare >= 8) & (of_price / spare > np.maximum(0.1 * overall, 1e-6)) & (of_size > 1e-9)
    is_bulk &= both < -np.maximum(3 / np.sqrt(spare), 0.1) * np.sqrt(of_size * of_price)
    lines.account.note_groups(is_bulk, "bulk_prices")
