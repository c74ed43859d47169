"""What a price list and a stock list share: matched columns, a reason for each bad row, and results beside the cells."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ...core.declarations import Bounded, Mask
from ...core.errors import InputError, joined, listed
from ..lists.columns import MESSAGE, STATUS, is_named_for
from ..lists.fields import field_named, first_faults, match_fields
from ..lists.fit_list import FIT_STORE
from ..tables.cells import MAX_PRODUCTS, check_shape, quoted, some
from ..tables.table import Table

USUAL_DEMAND = (
    r"((avg|average|mean) )?((dai|week|month)ly (demand|sales|usage)"
    r"|(demand|sales|usage|units|sold|units sold) ?(per|a|/) ?(day|week|month)|demand)"
)


class ShopList:
    """`columns` has the heading of each field that has one. `faults` has each bad row's reason, and is otherwise empty.

    A subclass declares its `fields`, those of them that are `texts`, a pattern for their `usual` headings, and the
    `computed` columns, which are dropped if a result is read again.
    """

    fields: ClassVar[Mapping[str, Bounded]]
    texts: ClassVar[tuple[str, ...]]
    usual: ClassVar[Mapping[str, str]]
    computed: ClassVar[tuple[str, ...]]

    def __init__(self, table: Table, chosen: Mapping[str, str | None]) -> None:
        if not isinstance(table, Table):
            raise InputError("Give a table from `read_table`, which also takes a data frame.")
        check_shape(len(table), len(table.columns), MAX_PRODUCTS, spare_rows=0)
        ours, self.notes = (
            [c for c in table.columns if c in (*self.computed, STATUS, MESSAGE)],
            [*table.notes],
        )
        if STATUS in ours:  # Its commas are ours, and say nothing about the user's decimals.
            table = replace(table, is_comma_separated=False)
        elif ours:
            self.notes.append(f"Left out, since results go under such names: {some([*map(quoted, ours)])}.")
        self.table, self.faults = table.without(ours), first_faults(table)
        self.columns = self.match(self.table, chosen)
        if taken := [
            f"{quoted(column)} is taken as `{name}`"
            for name, column in self.columns.items()
            if column not in (*chosen.values(), FIT_STORE) and not is_named_for(self.fields[name], column)
        ]:
            self.notes.append(f"The column {joined(taken)}.")

    @classmethod
    def match(cls, table: Table, chosen: Mapping[str, str | None]) -> dict[str, str]:
        fitted = {"store": FIT_STORE} if "store" in cls.fields and FIT_STORE in table.columns else {}
        return match_fields(cls.fields, table, {**fitted, **chosen}, cls.usual)

    def given(self, shared: Mapping[str, Any], needed: Collection[str]) -> dict[str, str]:
        """The key in `shared` of each field that has a value for all rows. It may have a unit after the name."""
        given = {field_named(self.fields, key).name: key for key, x in shared.items() if x is not None}
        for name in given.keys() & {"store", "supplier"}:
            raise InputError(f"The {name} must be a column of the list.", (name,))
        if lacking := [name for name in needed if name not in {*self.columns, *given}]:
            advice = "Add one, or give one value for all rows."
            raise InputError(f"There is no column for {listed(lacking)}. {advice}", lacking)
        self.notes += [
            f"The value of `{name}` for all rows is used only where its column is empty."
            for name in given
            if name in self.columns
        ]
        return given

    def refuse(self, where: Mask, reason: str) -> None:
        self.faults[where & (self.faults == "")] = reason

    def text(self, column: str | None) -> Any:
        """A column's cells as texts, which are empty if there is no such column."""
        if column not in self.table.columns:
            return np.full(len(self.table), "", object)
        return self.table.text(str(column)).to_numpy(object)

    def note_unused(self, columns: Collection[str]) -> None:
        if unused := [
            quoted(c) for c in columns if c not in self.columns.values() and not c.startswith("fit_")
        ]:
            self.notes.append(f"Not used: {some(unused, 10)}.")

    def results(self, figures: Mapping[str, Any], to_check: Mask, messages: Any) -> pd.DataFrame:
        """The computed columns, with each row's status and message. A bad row's message is its reason."""
        frame, messages = pd.DataFrame(figures, self.table.cells.index), [text.strip() for text in messages]
        for at in np.flatnonzero(self.faults != "").tolist():
            fault = re.sub(r"`(\w+)`", lambda m: quoted(self.columns.get(m[1], m[1])), self.faults[at])
            messages[at] = f"Row {frame.index[at]}: {fault}"
        frame[STATUS] = np.select([self.faults != "", to_check], ["error", "check"], "ok")
        frame[MESSAGE] = messages
        return frame

    def written(self, frame: pd.DataFrame) -> pd.DataFrame:
        """`frame`, which has the user's columns and then the results, with the user's figures as numbers."""
        own = self.table.cells_to_write([x for name, x in self.columns.items() if name not in self.texts])
        return pd.concat([own, frame.iloc[:, len(self.table.columns) :]], axis=1)
