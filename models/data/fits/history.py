"""The sales table as the fits take it: one group at a time."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from ...core.progress import report_progress, stretch_of_progress
from ..sales import SalesTable, sales_table
from ..tables.table import Table
from .group import Group


class History:
    def __init__(self, table: Table | SalesTable, units: str | Iterable[str] | None, **choices: Any) -> None:
        with stretch_of_progress(0, 0.15):
            self._roles = {role for role in ("price", "ads") if choices.get(role)} | {
                "price" for _ in [0] if choices.get("revenue")
            }
            self.sales = (
                table
                if isinstance(table, SalesTable)
                else sales_table(table, units=units, **{k: v for k, v in choices.items() if v is not None})
            )
        self.plain, self.units_name = self.sales.plain, self.sales.columns["units"]

    def groups(self) -> Iterator[Group]:
        sales = self.sales
        roles = ["units", "row_numbers", "promo", "sold_out", "weekdays", *self._roles]
        for periods in sales.batches():
            for at, first, end in zip(periods.groups, periods.bounds, periods.bounds[1:], strict=False):
                report_progress(0.5 + 0.5 * at / len(sales))
                arrays = {role: x[first:end] for role in roles if (x := getattr(periods, role)) is not None}
                if periods.starts is not None:
                    starts = periods.starts[first:end]
                    arrays |= (
                        {"dates": starts.view("datetime64[s]")} if sales.is_dated else {"numbers": starts}
                    )
                cost = None if np.isnan(sales.unit_cost[at]) else float(sales.unit_cost[at])
                about = {"labels": sales.labels[at], "period": sales.period, "counter": sales.counter}
                group = Group(**arrays, **about, unit_cost=cost, **sales.notes(at)._asdict())
                if group.price is not None:
                    group = group.only(~np.isnan(group.price))
                yield group if group.ads is None else group.only(~np.isnan(group.ads))

    def about_zeros(self, group: Group) -> list[str]:
        return self.sales.about_zeros(self._places[tuple(group.labels.values())])

    @cached_property
    def _places(self) -> dict[tuple[str, ...], int]:
        return {tuple(labels.values()): at for at, labels in enumerate(self.sales.labels)}
