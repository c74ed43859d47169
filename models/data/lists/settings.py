"""What a list was planned with besides its rows, which its workbook keeps so as to give the same plans again."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from ...analysis.prices import Endings
from ...catalog import MODELS
from ...core.checks import check_value
from ...core.declarations import Bounded
from ...core.errors import InputError
from ...core.model import Model
from ...core.units import MONEY_ON_BASIS
from ...core.wording import Wording, exact
from ...product.grammar import parse
from ..tables.cells import as_text
from ..tables.table import Table
from ..tables.workbook import SETTINGS_SHEET
from .columns import can_spend, list_kind

BUDGET = Bounded(
    "budget", "Promotion budget", MONEY_ON_BASIS, "The most that all the products may spend together."
)
SLOTS = Bounded("slots", "Most to run", help="How many can run at once.", whole=True)
_VERSION = 1
_COLUMN = "column for "


@dataclass(frozen=True)
class Settings:
    """`shared` has the values for all rows, and `columns` those that were matched by hand, or None for no column."""

    model: str
    shared: Mapping[str, Any] = field(default_factory=dict)
    columns: Mapping[str, str | None] = field(default_factory=dict)
    wording: Wording = field(default_factory=lambda: Wording(time_unit="period"))
    budget: float | None = None
    slots: int | None = None
    endings: tuple[float, ...] = ()

    @property
    def is_limited(self) -> bool:
        return self.budget is not None or self.slots is not None

    def checked(self) -> "Settings":
        budget, slots = (
            None if x is None else check_value(f, x) for f, x in ((BUDGET, self.budget), (SLOTS, self.slots))
        )
        return replace(
            self, budget=budget, slots=slots, endings=Endings.of(self.endings).given if self.endings else ()
        )

    def as_sheet(self) -> pd.DataFrame:
        rows = {
            "version": _VERSION,
            "model": self.model,
            "currency": self.wording.currency,
            "time unit": self.wording.time_unit,
            "budget": self.budget,
            "slots": self.slots,
            "endings": " ".join(map(exact, self.endings)) or None,
        }
        rows = {name: x for name, x in rows.items() if x is not None} | dict(self.shared)
        rows |= {_COLUMN + name: column for name, column in self.columns.items()}
        return pd.DataFrame({"Setting": list(rows), "Value": list(rows.values())}, dtype=object)


def check_abilities(model: Model, settings: Settings) -> None:
    if settings.budget is not None and not can_spend(model):
        raise InputError(f"{model.title} spends nothing on promotion, so it takes no budget.", ("budget",))
    if settings.slots is not None and not model.fixed_spend:
        raise InputError(f"{model.title} has no offers to pick among, so it takes no slots.", ("slots",))
    if settings.endings and not model.advises_on_price:
        raise InputError(f"{model.title} does not advise on the price, so it takes no endings.", ("endings",))


def read_endings(text: str) -> tuple[float, ...]:
    """`Endings.read`, where no text is no endings.

    >>> read_endings(".49, .99"), read_endings("0,49 0,99"), read_endings("5,9")
    ((0.49, 0.99), (0.49, 0.99), (5.0, 9.0))
    """
    return Endings.read(text).given if text.strip() else ()


def saved_settings(table: Table) -> Settings | None:
    """Those in the workbook that `table` came from, if it is one of our plans."""
    rows = [(*row, "", "") for row in table.side_sheet(SETTINGS_SHEET)[1:]]
    saved = {
        as_text(row[0]): parse(as_text(row[1])) if isinstance(row[1], str) else row[1]
        for row in rows
        if row[0]
    }
    if not saved:
        return None
    try:
        if saved.pop("version", None) != _VERSION:
            raise InputError("It is not of a version that this Shelflab reads.")
        if (model := MODELS.get(str(saved.pop("model", "")))) is None:
            raise InputError("It names no model that Shelflab has.")
        wording = Wording(str(saved.pop("currency", "$")), str(saved.pop("time unit", "period")))
        budget, slots, endings = (saved.pop(name, None) for name in ("budget", "slots", "endings"))
        named = {as_text(row[0]): as_text(row[1]) for row in rows}
        columns = {
            key.removeprefix(_COLUMN): named[key] or None
            for key in saved
            if key.startswith(_COLUMN) and list_kind(model).named(key.removeprefix(_COLUMN))
        }
        shared = {
            name: check_value(list_kind(model).named(name), x)
            for name, x in saved.items()
            if not name.startswith(_COLUMN)
        }
        columns = {
            name: column for name, column in columns.items() if column is None or column in table.columns
        }
        ends = read_endings("" if endings is None else str(endings))
        return Settings(model.id, shared, columns, wording, budget, slots, ends).checked()  # type: ignore[arg-type]
    except InputError as error:
        raise InputError(
            f"The sheet “{SETTINGS_SHEET}” cannot be used. {error} Fix it, or delete the sheet."
        ) from None
