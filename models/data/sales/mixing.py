"""Things that must not be added up: boxes and pieces, sizes, currencies, stores and other products."""

import re
from contextlib import suppress
from functools import cache

import numpy as np
import pandas as pd
from babel.numbers import list_currencies

from ...core.declarations import Array, Mask
from ...core.wording import count
from ..tables.cells import AmbiguousError, name_key, quoted, some
from .columns import (
    MOST_COLUMNS,
    Places,
    combined,
    distinct,
    head,
    holds_dates,
    holds_numbers,
    is_fixed,
    is_named_like,
    one_of,
    share_explained,
    sums,
)
from .lines import Lines

_SAMPLE = 200_000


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
        within = (
            self.is_pair & (sums(self.group[1:], changes, self.group.max(initial=0) + 1) > 0)[self.group[1:]]
        )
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
        return bool(
            matters
            and len(usual) >= 6
            and moved[changes].mean() > 0.4
            and steps[changes].mean() > 3 * usual.mean()
        )


def _candidates(lines: Lines, kept: set[str]) -> list[str]:
    return [column for column in lines.account.unused[:MOST_COLUMNS] if column not in kept]


def join_renamed(lines: Lines, name: str, kept: set[str], may_join: bool) -> None:
    """A product whose code stays while one name follows another is one product, under its last name."""
    table, account, ticks = lines.table, lines.account, lines.timeline.ticks
    for column in _candidates(lines, kept) if lines.timeline.is_binding else ():
        is_code = is_named_like("group", column) or re.search(r"(id|code|no|number|ref)$", name_key(column))
        if not is_code or any(is_named_like(role, column) for role in ("place", "ticket", "person")):
            continue
        names, labels = lines.labels(name)
        codes, texts = lines.labels(column)
        if not len(labels) / 2 <= len(texts) < len(labels) or "" in texts or not is_fixed(codes, names):
            continue
        spans = pd.Series(ticks).groupby(names).agg(["min", "max"]).assign(code=one_of(names, codes))
        spans = spans.sort_values(["code", "min"])
        follows = spans["code"].duplicated()
        if holds_numbers(table, name) or (spans["min"] < spans["max"].shift())[follows].any():
            continue
        last = one_of(spans["code"].to_numpy(), spans.index.to_numpy())[one_of(names, codes)]
        pairs = some(
            [
                f"{quoted(labels[old])} is now {quoted(labels[new])}"
                for old, new in enumerate(last)
                if old != new
            ],
            3,
        )
        if may_join:
            lines.labelled[name] = last[names], labels
            account.use(column, "code")
            account.remarks.append(
                f"Names with the same {quoted(column)} were taken as one product: {pairs}."
            )
        else:
            account.remarks.append(
                f"By {quoted(column)}, {pairs}. Split by that column to fit them as one product."
            )
        return


def count_pieces(lines: Lines, group: Places, kept: set[str]) -> None:
    """Turn boxes into pieces, by a column of their sizes. The price of a piece must bear it out, if there is one."""
    table, values = lines.table, lines.values
    for column in _candidates(lines, kept):
        if not holds_numbers(table, column) or len(set(head(table, column))) > 30:
            continue
        with suppress(AmbiguousError):
            sizes = np.nan_to_num(lines.numbers(column), nan=1)
            if sizes.min() != 1 or not 2 <= sizes.max() <= 10_000 or is_fixed(sizes, group):
                continue
            pairs = Neighbours(lines, group)
            changes = pairs.is_pair & (np.diff(sizes[pairs.at]) != 0)
            is_named = is_named_like("pack", column)
            before, after = (
                pairs.steps(values["price"] / x)[changes].sum() if "price" in values else 0.0
                for x in (1, sizes)
            )
            is_per_box = changes.sum() >= (1 if is_named else 6) and after < 0.25 * before
            if not is_per_box and not (is_named and "price" not in values):
                continue
            lines.account.use(column, "pieces in a pack")
            if is_per_box:
                values["price"] = values["price"] / sizes
            if (
                "cost" in values
                and pairs.steps(values["cost"] / sizes).sum() < pairs.steps(values["cost"]).sum()
            ):
                values["cost"] = values["cost"] / sizes
            if (sizes > 1).sum() < 5 or np.nansum(values["units"] % sizes):  # Or they are pieces already.
                lines.change(
                    f"packs were counted as the pieces in {quoted(column)}", units=values["units"] * sizes
                )
                lines.account.remarks.append(
                    f"Units are pieces: each pack counts as the number in {quoted(column)}."
                )
            elif "takings" not in lines.names and is_per_box:
                lines.change(
                    f"prices are for the packs in {quoted(column)}", takings=values["takings"] / sizes
                )
            return


def dividing_column(lines: Lines, group: Places, kept: set[str]) -> tuple[str, Mask] | None:
    """An unused column that holds a currency, a unit or a variant with its own price, and the groups that it divides."""
    table, pairs, found = lines.table, None, []
    has_pieces = "pieces in a pack" in lines.account.roles.values()
    for column in _candidates(lines, kept):
        values = set(head(table, column)) - {""}
        is_figure = holds_numbers(table, column)
        is_currency = "price" in lines.values and (
            is_named_like("currency", column) or (bool(values) and values <= _currencies())
        )
        is_certain = not is_figure and (is_currency or (is_named_like("unit", column) and not has_pieces))
        roles = ("promo", "discount", "ticket", "clock", "cost", "not takings") + (
            "price",
            "line total",
        ) * is_figure
        if not is_certain and ("price" not in lines.values or any(is_named_like(x, column) for x in roles)):
            continue
        if holds_dates(table, column) or not 1 < distinct(table, column) <= len(lines) / 4:
            continue
        codes, labels = lines.labels(column)
        is_code = is_named_like("group", column) or re.search(r"(id|code|size|no)$", name_key(column))
        if (
            (is_figure and not is_code)
            or (is_certain and len(set(labels) - {""}) < 2)
            or is_fixed(codes, group)
        ):
            continue
        pairs = pairs or Neighbours(lines, group)
        cells = combined([group, codes], len(lines)).max() + 1
        if is_certain or (cells <= len(lines) / 5 and pairs.splits_price(codes)):
            found.append((not is_certain, is_figure, int(cells), column))
    if not found:
        return None
    codes = lines.labels(column := min(found)[-1])[0]
    return column, sums(group, one_of(group, codes)[group] != codes) > 0


def warn_of_mixed_groups(
    lines: Lines,
    used: Places,
    group: Places,
    cell: Places,
    groups: int,
    is_till: bool,
    kept: set[str],
    is_guessed: bool,
) -> None:
    """Point out the groups whose lines are of several products or stores. `cell` numbers each line's period.

    A product that `is_guessed` has been held against the other columns already.
    """
    table, account, values = lines.table, lines.account, lines.values
    has_product = (
        bool(lines.products)
        or is_guessed
        or any(
            is_named_like("group", column) and not is_named_like("place", column) for column in account.roles
        )
    )
    sizes, rows = np.bincount(cell), np.bincount(group, minlength=groups)
    is_added = (sums(group, sizes[cell] > 1, groups) > 0) | is_till
    sold = values["units"][used] > 0
    found = np.full(groups, -1)
    texts: list[tuple[str, Places]] = []
    is_warning = np.zeros(groups, dtype=bool)
    for column in sorted(_candidates(lines, kept), key=lambda column: not is_named_like("group", column)):
        is_named, is_place = is_named_like("group", column), is_named_like("place", column)
        is_named &= not is_named_like("ticket", column)
        if not is_named and (
            (is_till and has_product)
            or any(is_named_like(role, column) for role in ("circumstance", "clock", "ticket", "person"))
            or (holds_numbers(table, column) and not is_named_like("not a measure", column))
            or distinct(table, column) > max(len(table) / 2, 2) + lines.is_cells * len(table)
        ):
            continue
        if is_fixed(codes := lines.labels(column)[0][used], group):
            continue
        part = combined([group, codes], len(used))
        shares, of_part = np.bincount(part), one_of(part, group)
        many, top = np.bincount(of_part, minlength=groups), np.zeros(groups, dtype=np.intp)
        np.maximum.at(top, of_part, shares)
        measures = [np.log(values[x][used][sold]) for x in ("price", "units") if x in values]
        explained = [
            share_explained(codes[sold], np.nan_to_num(x), group[sold], groups) > 0.3 for x in measures
        ]
        is_mixed = is_added & (many > 1) & ((top <= 0.9 * rows) | (is_named and not has_product))
        is_mixed &= is_named or ((many <= np.maximum(rows / 5, 2) + lines.is_cells * rows) & (not is_guessed))
        warned = is_mixed.copy()
        if is_place or (is_till and (has_product or not is_named)):
            # Stores may be added up, unless they differ in their prices or in the periods that they cover.
            span = pd.Series(sizes[cell]).groupby(group).agg(["min", "max"]).reindex(range(groups))
            is_uneven = (span["min"] < 0.9 * span["max"]).to_numpy() & (not is_till)
            warned &= is_uneven | (explained[0] & ("price" in values))
        warned |= (
            ~is_added
            & (many > 1)
            & (many <= rows / 2)
            & (np.any(explained, axis=0) | is_named)
            & (not lines.is_cells)
        )
        is_new = (warned & ~is_warning) | (is_mixed & (found < 0) & (is_named or not has_product))
        found[is_new], is_warning = len(texts), is_warning | warned
        texts.append((quoted(column), many))

    def text(at: int) -> str:
        column, many = texts[found[at]]
        if not is_warning[at]:
            return f"Sales are added up over the {many[at]:,} values of {column}."
        return (
            f"Several products or stores seem to be pooled: {column} has {many[at]:,} values in these rows, "
            "and differences between them distort a fit. Fit each one by itself."
        )

    account.warn(found >= 0, text, is_warning)
    if not is_till and is_added.any():
        _warn_of_copies(lines, used, group, is_added & (found < 0), has_product)
    if is_till and "price" in values:
        _warn_of_bulk_prices(lines, used, group, cell, groups)


def _warn_of_copies(lines: Lines, used: Places, group: Places, suspects: Mask, has_product: bool) -> None:
    line, groups = lines.timeline, len(suspects)
    times, units = (
        (line.ticks + (0 if line.clock is None else np.nan_to_num(line.clock)))[used],
        lines.values["units"][used],
    )
    order = np.lexsort((units, times, group))
    group, times, units = group[order], times[order], units[order]
    is_repeat = np.r_[False, (np.diff(times) == 0) & (np.diff(group) == 0)]
    copies = sums(group, is_repeat & (np.diff(units, prepend=0) == 0) & (units > 0), groups).astype(int)
    repeats, rows = sums(group, is_repeat, groups), np.bincount(group, minlength=groups)
    is_copied = (
        suspects & (copies > 0) & (copies >= 0.8 * repeats) & (2 * sums(group, units > 3, groups) > rows)
    )
    lines.account.warn(
        is_copied,
        lambda at: (
            f"The date and units of {count(int(copies[at]), 'row')} are those of another, and both were "
            "counted. Remove any that were exported twice."
        ),
    )
    text = "Dates repeat, so several products or stores may be pooled. They were added up."
    lines.account.warn(
        suspects & ~is_copied & (repeats > 0.4 * rows) & (not has_product), lambda _: text, is_warning=False
    )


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
    lines.account.warn(
        is_bulk,
        lambda _: (
            "On the same day, larger orders pay a lower price. That is a bulk discount, or trade customers, "
            "and it makes the elasticity too high. Filter the lines to one kind of customer."
        ),
    )
