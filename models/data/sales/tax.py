"""Sales tax, where an export has each line's takings both with and without it."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from ...core.declarations import Array
from ..tables.cells import AmbiguousError
from ..tables.table import Table
from .columns import MOST_COLUMNS, holds_numbers, is_named_like
from .grouping import Places, sums
from .lines import Lines

_SAMPLE, _LATEST_LINES = 5000, 30


def _other_totals(table: Table, columns: list[str], takings: str) -> Iterator[tuple[str, str, int]]:
    """A column of tax, a column that differs from the takings by it, and 1 if that is the higher or else -1."""

    def sample(column: str) -> Array:
        return np.abs(table.numbers(column).to_numpy()[:: len(table) // _SAMPLE + 1])

    numeric = [column for column in columns[:MOST_COLUMNS] if holds_numbers(table, column)]
    totals = [c for c in numeric if is_named_like(c, "takings", "line total", "sales", "net or gross")]
    for tax, other in ((a, b) for a in numeric if is_named_like(a, "tax") for b in totals if a != b):
        with suppress(AmbiguousError):
            is_taxed = (amounts := sample(tax)) > 0.02
            for sign in (1, -1) if is_taxed.any() else ():
                if (np.abs(sample(takings) + sign * amounts - sample(other)) < 0.015)[is_taxed].mean() > 0.9:
                    yield tax, other, sign


@np.errstate(divide="ignore", invalid="ignore")
def shelf_takings(table: Table, columns: list[str], takings: str, units: str) -> str:
    """Of the takings with and without tax, those at shelf prices: only they are whole cents for each unit.

    If both are, a value-added tax is in the price, while a column that only says "tax" is added at the till.
    """

    def in_fractions(column: str) -> int:
        cents = 100 * table.numbers(column).to_numpy() / table.numbers(units).to_numpy()
        return int((np.abs(cents - cents.round()) > 1e-6).sum())

    usual = {takings: 0}
    for tax, other, sign in _other_totals(table, columns, takings):
        usual[other] = -sign if "tax" in tax.lower() else sign
    if len(usual) == 1:
        return takings
    return min(usual, key=lambda column: (in_fractions(column), -usual[column]))


@np.errstate(divide="ignore", invalid="ignore")
def tax_rates(lines: Lines, group: Places, groups: int) -> Array:
    """The tax that each group's latest prices include. It is 0 if they are net of tax, and NaN if that is unknown."""
    takings = lines.names.get("takings")
    if not takings or not (found := next(_other_totals(lines.table, lines.spare, takings), None)):
        return np.full(groups, np.nan)
    tax, other, sign = found
    lines.account.use(tax, "tax")
    lines.account.use(other, "with tax" if sign > 0 else "without tax")
    at, own, others = lines.in_time_order(group), np.abs(lines.numbers(takings)), np.abs(lines.numbers(other))
    at = at[np.isfinite(own + others)[at] & (lines.values["units"][at] > 0)]
    at = at[pd.Series(at).groupby(group[at]).cumcount(ascending=False).to_numpy() < _LATEST_LINES]
    at_price = lines.values["price"] * lines.values["units"]
    paid, net, gross = (
        sums(group[at], x[at], groups) for x in (at_price, np.fmin(own, others), np.fmax(own, others))
    )
    # A column of prices may include the tax although the takings do not.
    return np.where(np.abs(paid - gross) < np.abs(paid - net), (gross / net - 1).round(3), 0 * paid / net)
