"""Lines added up into periods: net units, the price paid, the shelf price, the regular price and the rest."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ...core.declarations import Array
from ...core.errors import InputError
from ..tables.cells import AmbiguousError, name_key, quoted
from .account import LARGEST, Tally, real
from .choices import PERIOD_DAYS
from .columns import MOST_COLUMNS, head, holds_dates, holds_numbers, is_named_like, scales_with, unit_named
from .grouping import Places, carried, is_fixed, one_of, over_ranges, ranges, sums, weighted_mean
from .lines import Lines
from .periods import Dated, Layout
from .table import Calendar
from .timeline import DAY

# A dip of up to seven weeks is an offer. One that is still open at the end is an offer for its first four.
_OFFER_DAYS, _OPEN_OFFER_DAYS, _LEAST_CUT = 49, 28, 0.05
_MOST_LEVELS, _MOST_CONTROL_LEVELS = 6, 20
_OWN_COLUMNS = r"^weekday|^day ?(of|name)|^(shelf|regular) price$|\b(id|no|nr|index)$"
_NO_CAUSES = ("group", "ticket", "person", "clock", "cost", "sum", "takings", "line total", "not takings")


def sale_weights(units: Array, places: Places, size: int) -> Array:
    """A return says nothing of that day's price. A row of no sales gives it only if no other does."""
    weights, is_zero = np.maximum(units, 0), units == 0
    return weights + is_zero * (sums(places, weights, size) == 0)[places] if is_zero.any() else weights


def add_up(lines: Lines, layout: Layout, bounds: Places) -> dict[str, Any]:
    """The arrays of `Periods`. The account gets their totals."""
    used, row, owner, size = layout.used, layout.row, layout.owner, len(layout.owner)
    values, account, units = lines.values, lines.account, lines.values["units"][used]
    totals: dict[str, Any] = {"units": sums(row, units, size), "lines": np.bincount(row, minlength=size)}
    excess = _net_returns(totals["units"], owner, bounds)
    account.correct("returns of sales from before the file's first period", -excess)
    totals["row_numbers"] = one_of(row[::-1], lines.own(lines.table.cells.index.to_numpy())[used[::-1]], size)
    totals["zeros"], weights = 0 * owner, sale_weights(units, row, size)
    takings = 0.0
    if "ads" in values:
        totals["ads"] = sums(row, values["ads"][used], size)
    if "price" in values:
        known = real(paid := values["takings"][used])
        takings, is_unknown = float(known.sum()), sums(row, (known != paid) & (units != 0), size) > 0
        totals["takings"] = np.where(is_unknown, np.nan, sums(row, known, size))
        price = weighted_mean(prices := values["price"][used], weights, row, size)
        totals["is_priced"], totals["price"] = ~np.isnan(price), carried(price, owner)
        totals["shelf_price"] = carried(_commonest(prices, weights, row, price), owner)
    if "cost" in values:
        costs = values["cost"][used]
        totals["cost"] = carried(weighted_mean(np.where(costs > 0, costs, np.nan), weights, row, size), owner)
    if "promo" in values:
        promo = weighted_mean(values["promo"][used], weights, row, size)
        totals["promo"] = np.nan_to_num(pd.Series(promo).groupby(owner).ffill().to_numpy())
    if "sold_out" in values:
        totals["sold_out"] = sums(row, values["sold_out"][used] > 0, size) > 0
    account.table = Tally(int(totals["lines"].sum()), float(totals["units"].sum()), takings)
    return totals


def _net_returns(units: Array, owner: Places, bounds: Places) -> float:
    """Take what a period returned beyond its own sales off earlier sales. Gives what none of them could bear."""
    units[np.abs(units) < 1e-9] = 0
    negative, excess = np.flatnonzero(units < 0), 0.0
    for first, at in zip(bounds[owner[negative]].tolist(), negative.tolist(), strict=True):
        owed, units[at], earlier = -units[at], 0, units[first:at]
        if len(large := (earlier >= owed).nonzero()[0]):
            earlier[large[-1]] -= owed
        else:
            excess += max(owed - earlier.sum(), 0)
            earlier[:] = (earlier[::-1].cumsum()[::-1] - owed).clip(0, earlier)
    return excess


def _commonest(prices: Array, weights: Array, row: Places, mean: Array) -> Array:
    """The price that most lines of each period paid, to the cent, and the higher of two that tie."""
    known = (weights > 0) & ~np.isnan(prices)
    known &= (np.bincount(row[known & (prices != mean[row])], minlength=len(mean)) > 0)[row]
    distinct, price = np.unique(
        np.where(prices[known] < 0.1, prices[known], prices[known].round(2)), return_inverse=True
    )
    pairs, many = np.unique(row[known] * len(distinct) + price, return_counts=True)
    rows, price = np.divmod(pairs[np.argsort(many, kind="stable")], max(len(distinct), 1))
    shelf = mean.copy()
    shelf[rows] = distinct[price]
    return shelf


def lay_on_calendar(
    dated: Dated,
    layout: Layout,
    arrays: dict[str, Any],
    regressors: dict[str, tuple[str, Array]],
    group: Places,
) -> Calendar:
    """Complete the `arrays` with all that depends on the slots, and describe the periods between them."""
    lines, grid, table, used, size = dated.lines, dated.grid, layout.timetable, layout.used, len(layout.owner)
    assert table
    bucket = np.arange(len(grid)) if grid.bucket is None else grid.bucket
    starts, period = grid.starts[np.searchsorted(bucket, np.arange(bucket[-1] + 1))], table.calendar[table.at]
    arrays.update(starts=starts[period], zeros=table.zeros)
    slot, cells, is_empty = grid.slot[used], len(table.row), arrays["lines"] == 0

    def by_slot(values: Array) -> Array | None:
        """Each slot's value, if all of its lines have the same."""
        known = ~np.isnan(values)
        return weighted_mean(values, known, slot, len(grid)) if is_fixed(values[known], slot[known]) else None

    shared, others = {}, arrays["others"]
    for key, (_, values) in regressors.items():
        if (common := by_slot(values)) is not None:
            shared[key] = weighted_mean(common, np.ones(len(grid)), bucket, len(starts))
            others[key] = np.where(np.isnan(own := shared[key][period]), others[key], own)
    if "promo" in arrays and table.parts:  # The share of a week's days, and not of its units, on promotion.
        row, cell, days = table.parts
        weights = sale_weights(lines.values["units"][used], layout.cell, cells)
        promo = np.nan_to_num(weighted_mean(lines.values["promo"][used], weights, layout.cell, cells + 1))
        own = weighted_mean(promo[cell], days.astype(float), row, size)
        arrays["promo"] = np.where(np.isnan(own), arrays["promo"], own)
    idle_ads = np.full(len(starts), np.nan)
    if "ads" in arrays:
        ads, sizes = lines.values["ads"][used], np.bincount(layout.cell, minlength=cells)[layout.cell]
        known, has_several = ~np.isnan(ads), bool(((sizes > 1) & (ads > 0)).any())
        # Each line of a day may repeat that day's whole advertising.
        repeats = has_several and not grid.is_hourly and is_fixed(ads[known], layout.cell[known])
        arrays["ads"] = sums(layout.row, ads / sizes if repeats else ads, size)
        if (repeats or not has_several) and (common := by_slot(ads)) is not None:
            idle_ads = np.where(
                sums(bucket, ~np.isnan(common)) > 0, sums(bucket, np.nan_to_num(common)), np.nan
            )
            is_empty = ~np.isnan(arrays["ads"])
        elif dated.is_till and not repeats:
            idle_ads[:] = 0
        arrays["ads"] = np.where(is_empty, idle_ads[period], arrays["ads"])
    return Calendar(
        table=table,
        starts=starts,
        shared=shared,
        ads=idle_ads,
        unit=grid.unit,
        is_added_up=grid.bucket is not None,
        noun="cell" if lines.is_cells else "line" if dated.is_till else "row",
        returns=np.bincount(group[dated.counted & (lines.values["units"] < 0)], minlength=len(table.idle)),
        lines=np.bincount(group[dated.counted], minlength=len(table.idle)),
    )


def add_regular_prices(
    arrays: dict[str, Any], layout: Layout, calendar: Calendar | None, bounds: Places, is_dated: bool
) -> Array:
    """Add the regular prices to the `arrays`, and give each group's latest."""
    (today, ends), has_rows = np.full((2, len(bounds) - 1), np.nan), np.diff(bounds) > 0
    if "price" in arrays:
        last = bounds[1:][has_rows] - 1
        scale = 1 / DAY if is_dated else PERIOD_DAYS.get(layout.period or "", 7)
        days = arrays.get("starts", np.arange(len(layout.owner))) * scale
        ends[has_rows] = days[last]
        if calendar:
            ends[has_rows] = calendar.starts[calendar.table.period(last, arrays["zeros"][last])] * scale
        arrays["regular_price"] = regular_prices(
            arrays["shelf_price"], layout.owner, days, ends, layout.period
        )
        today[has_rows] = arrays["regular_price"][last]
    return today


def regular_prices(shelf: Array, owner: Places, days: Array, last_days: Array, period: str | None) -> Array:
    """The shelf price with short dips filled in and lasting steps kept: a morphological closing over time.

    It is the lowest of the highest prices of the seven-week windows that hold the period. `days` dates each
    period, and `last_days` is the start of each group's last.

    A cut of 5% or more that still runs at the end of the file is an offer for its first four weeks. If the price
    changes in every period, that cut is measured from the median of the seven weeks before.
    """
    if not len(shelf):
        return shelf
    # A price counts once for as long as it holds. Each step also ends where the next one starts.
    is_step = np.r_[True, (shelf[1:] != shelf[:-1]) | (owner[1:] != owner[:-1])]
    step, prices, group = is_step.cumsum() - 1, np.nan_to_num(shelf[is_step]), owner[is_step]
    keys = group * (np.ptp(days) + 2 * _OFFER_DAYS) + days[is_step] - days.min()
    places = np.arange(len(keys))
    highest = over_ranges(np.maximum, prices, places, np.searchsorted(keys, keys + _OFFER_DAYS - 1e-6))
    length = PERIOD_DAYS.get(period or "", 7)
    is_open = last_days[group] + length - days[is_step] <= max(_OPEN_OFFER_DAYS, min(length, 31)) + 0.5
    is_open &= np.r_[False, group[1:] == group[:-1]]
    firsts = np.searchsorted(keys, keys - _OFFER_DAYS + 1e-6)
    regular = over_ranges(np.minimum, np.where(is_open, np.inf, highest), firsts, places + 1)
    # The earliest window starts within the step before those.
    earlier = (firsts - 1).clip(0)
    whole = over_ranges(np.maximum, prices, earlier, places + 1)
    regular = np.where((firsts > 0) & (group[earlier] == group), np.minimum(regular, whole), regular)
    # An open dip is filled from the prices before it. A rise, or a small cut, is taken to last.
    at = np.flatnonzero(is_open)
    before = pd.Series(np.where(is_open, np.nan, regular)).ffill().to_numpy()[at]
    first = np.where(group[earlier] == group, earlier, firsts).clip(max=places - 1)[at]
    own, past = ranges(first, at)
    lasted = keys[past + 1] - np.maximum(keys[past], keys[at][own] - _OFFER_DAYS)
    has_held = sums(own, lasted * (np.abs(prices[past] - before[own]) < 0.02 * before[own]), len(at)) > 14
    # A price that moves every period has no level that held, and its highest is not its usual one.
    usual = np.where(has_held, before, pd.Series(prices[past]).groupby(own).median())
    filled = np.where(has_held, np.maximum(before, prices[at - 1]), usual)
    regular[at] = np.where(prices[at] <= (1 - _LEAST_CUT) * usual + 1e-9, filled, prices[at])
    return np.where(np.isnan(shelf), np.nan, regular[step])


def other_regressors(lines: Lines, layout: Layout, controls: list[str]) -> dict[str, tuple[str, Array]]:
    """The `controls`, and each unused column that could explain sales: by key, the column and each line's value.

    A cause changes within a group, is the same on all lines of a period, and is not made from the line's units.
    """
    table, used, cell, group, found = lines.table, layout.used, layout.cell, layout.owner[layout.row], {}
    unused = [] if lines.chosen.get("control") == "" else lines.account.unused[:MOST_COLUMNS]
    for column in [*controls, *filter(_may_be_cause, unused)]:
        is_named, is_figure = column in controls, holds_numbers(table, column)
        most = _MOST_CONTROL_LEVELS if is_named else _MOST_LEVELS
        has_many = not is_figure and len(set(head(table, column))) > most
        if not is_named and (has_many or holds_dates(table, column)):
            continue
        codes, labels = lines.labels(column) if not is_figure else (lines.own(table.codes(column)[0]), [])
        codes = codes[used]
        if is_named and labels == [""]:
            raise InputError(f"The control {quoted(column)} is empty. Choose another column.")
        if not is_named and (is_fixed(codes, group) or _varies_within(codes, cell)):
            continue
        if is_figure:
            try:
                values = lines.numbers(column)[used]
            except AmbiguousError:
                if is_named:
                    raise
                continue
            values = np.where(np.abs(values) < LARGEST, values, np.nan)
            if not (values == 0).any() and np.isnan(values).sum() > 0.3 * len(values):
                values = np.nan_to_num(values)  # It is filled only when it applies.
            if is_named or not scales_with(values, lines.values["units"][used], group):
                found[column] = column, values
        elif len(seen := np.flatnonzero(sizes := np.bincount(codes))) <= most:
            for code in seen[seen != sizes.argmax()].tolist():
                found[f"{column}={labels[code]}"] = column, (codes == code).astype(float)
        elif is_named:
            raise InputError(
                f"The control {quoted(column)} has {len(seen):,} different words, and at most "
                f"{_MOST_CONTROL_LEVELS} can be used. Give it as numbers, or as yes and no."
            )
    return found


def _may_be_cause(column: str) -> bool:
    if unit_named(column) or re.search(_OWN_COLUMNS, name_key(column)):
        return False
    is_cause = is_named_like(column, "ads", "promo", "discount") or "compet" in name_key(column)
    return is_cause or not is_named_like(column, *_NO_CAUSES)


def _varies_within(codes: Places, cell: Places) -> bool:
    further = len(cell) - np.count_nonzero(np.bincount(cell))
    return bool(np.count_nonzero(one_of(cell, codes)[cell] != codes) > 0.02 * further)
