"""Rows that belong together: several files of one shop, and the lines of one order."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.declarations import Mask
from ...core.errors import InputError
from ..tables.cells import name_key, quoted, some
from ..tables.table import Table
from . import columns
from .account import real
from .columns import MOST_COLUMNS, holds_dates, is_empty, is_named_like
from .grouping import Places, combined, one_of, sums
from .lines import Lines
from .timeline import date_column


def joined_files(tables: Sequence[Table]) -> Table:
    """One table whose rows are numbered on from file to file."""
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
    sizes = tuple(map(len, tables))
    return replace(first, cells=pd.concat(parts), overflowing=tuple(overflowing), file_sizes=sizes)


def leave_out_overlaps(lines: Lines, file: Places, series: Places) -> None:
    """Where files cover the same time, each product's day comes from the file that has most lines of it."""
    line, account = lines.timeline, lines.account
    if not line.is_binding:
        account.note("files_undated")
        return
    stamps, shared = pd.Series(line.stamps), np.zeros(len(lines), dtype=bool)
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
    if len(np.unique(lines.days[at])) > 2 and 2 * differ.sum() > len(differ):
        account.ask("files", "files_disagree", next(iter(line.columns), ""))


def order_columns(table: Table) -> dict[str, np.ndarray]:
    """The columns that only an order's first line has, with that cell copied to its other lines."""
    heads = {column: columns.head(table, column) for column in table.columns[:MOST_COLUMNS]}
    gappy = [
        column
        for column, cells in heads.items()
        if 0 < (cells == "").sum() < len(cells)
        if holds_dates(table, column)
        or not columns.holds_numbers(table, column)
        or is_named_like(column, "ticket")
    ]
    if not gappy or (follows := _further_lines(table, heads, gappy)) is None:
        return {}
    firsts, filled = np.maximum.accumulate(np.where(follows, 0, np.arange(len(table)))), {}
    for column in gappy:
        has = ~is_empty(table, column)
        if (has[:-1] & ~follows[:-1] & follows[1:]).sum() >= max(3, 50 * (has & follows).sum()):
            cells = np.asarray(table.cells[column], dtype=object)
            filled[column] = np.where(has, cells, cells[firsts])
    return filled


def _further_lines(table: Table, heads: dict[str, np.ndarray], gappy: list[str]) -> Mask | None:
    """Which rows continue an order: they repeat its number, or lack the date that its first line has."""
    for column, cells in heads.items():
        same = cells[1:] == cells[:-1]
        sizes = np.diff(np.flatnonzero(np.r_[True, ~same, True]))
        # Orders differ in length, and each number has one run of rows. The weeks of a panel do not differ.
        is_order = len(set(cells)) >= max(0.95 * len(sizes), 5) and np.ptp(sizes) and np.median(sizes) <= 10
        is_named = is_named_like(column, "ticket") or name_key(column) == "name"
        is_other = column in gappy or is_named_like(column, "group") or holds_dates(table, column)
        if not is_other and len(set(cells)) >= 5 and same.any() and (is_named or (is_order and 1 in sizes)):
            codes = table.codes(column)[0]
            follows: Mask = np.r_[False, codes[1:] == codes[:-1]]
            if any((heads[c][1:][same] == "").mean() > 0.98 for c in gappy):
                return follows
    dates = date_column(table)
    if dates in gappy and heads[dates][0] != "" and (heads[dates] == "").mean() > 0.1:
        return is_empty(table, dates)
    return None
