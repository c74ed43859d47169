"""The best plan for every product in a list. A bad row never stops the others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.errors import InputError
from ...core.estimate import Estimate
from ...core.model import Model
from ...core.printing import Printable
from ...core.progress import progress_in_passes, report_progress, stretch_of_progress
from ...core.wording import Wording
from ...product.scenario import Scenario
from ..tables.table import Table
from ..tables.workbook import SETTINGS_SHEET
from ..tables.writing import to_csv, to_xlsx
from .budget import Budget
from .funding import fund
from .labels import product_names, repeated_over
from .planning import Planner
from .product_columns import GAIN, SPEND, STATUS
from .product_rows import ProductRows
from .settings import Settings, check_abilities, saved_settings
from .term_units import term_names
from .to_do import TO_DO_SHEET, to_do


class Totals(NamedTuple):
    r"""Sums over the rows that are `ok`. `gain` covers the `compared` ones, which have a current plan.

    Profit and gain are money, on the basis that is their key in `ProductPlans.totals`.

    >>> from shelflab.models.data import plan_products, read_table
    >>> products = read_table(b"Item,price,unit_cost,demand_rate\nCheese,3,2,500")
    >>> plans = plan_products(MODELS["promotion"], products, {"order_cost": 20, "holding_cost": 0.02})
    >>> plans.totals["time"].products, round(plans.totals["time"].profit)
    (1, 480)
    """

    products: int
    profit: float
    compared: int
    gain: float


@dataclass(frozen=True, eq=False, repr=False)
class ProductPlans(Printable):
    r"""`frame` has the user's columns and then the computed ones, indexed by row number.

    `columns` says which column gave each name, `shared` which were given once for all rows, and
    `neutral` which took their neutral value, apart from a supplier's terms. `basis` is the span that each row's profit covers.
    `budget` says how one was shared, if one was given.

    Money and time are in the list's own units.

    >>> from shelflab.models.data import plan_products, read_table
    >>> products = read_table(b"Item,price,unit_cost,demand_rate\nCheese,3,2,500")
    >>> plans = plan_products(MODELS["promotion"], products, {"order_cost": 20, "holding_cost": 0.02})
    >>> plans.frame["best_order_quantity"].round().tolist()
    [1000.0]
    """

    frame: pd.DataFrame
    basis: pd.Series
    columns: Mapping[str, str]
    shared: Mapping[str, Any]
    neutral: Mapping[str, Any]
    notes: tuple[str, ...]
    _rows: ProductRows = field(repr=False)
    _planner: Planner = field(default=None, repr=False)  # type: ignore[assignment]
    budget: Budget | None = None

    @property
    def model(self) -> Model:
        return self._rows.model

    @property
    def settings(self) -> Settings:
        return self._planner.settings

    @cached_property
    def spans(self) -> pd.Series:
        """The basis of the total that each row counts in. The days of a week add up to a week."""
        repeat = repeated_over(self._rows.table, self.columns.values())
        return self.basis.replace("time", repeat) if repeat else self.basis

    @cached_property
    def counted(self) -> pd.DataFrame:
        """The `profit`, `gain` and `spend` that each row adds to the totals. Only rows that are `ok` count."""
        figures = self.frame.reindex(columns=["best_profit", GAIN, SPEND]).set_axis(
            ["profit", "gain", "spend"], axis=1
        )
        if self.model.fixed_spend and self.model.gain:
            forgone = self._planner.best[self.model.gain] * ~self._planner.runs
            figures[["profit", "gain"]] = figures[["profit", "gain"]].sub(forgone, axis=0)
        return figures[self.frame[STATUS] == "ok"]

    @property
    def totals(self) -> dict[str, Totals]:
        """By basis, since a profit a cycle and a profit a week cannot be added."""
        return {
            span: Totals(
                len(part), float(part["profit"].sum()), int(part["gain"].count()), float(part["gain"].sum())
            )
            for span, part in self.counted.groupby(self.spans)
        }

    @property
    def spend(self) -> dict[str, float]:
        """What the rows that are `ok` spend on promotion, by basis. Empty for a model that has none."""
        spends = self.counted["spend"].dropna()
        return {span: float(part.sum()) for span, part in spends.groupby(self.spans)}

    @property
    def promotes(self) -> bool:
        """Whether the list says enough of promotion for any to be planned."""
        return self._planner.promotes

    @property
    def too_close(self) -> pd.Series:
        """The rows that are `ok`, but whose new price may not pay within the interval of their fit."""
        return (self.frame[STATUS] == "ok") & self._planner.too_close

    @cached_property
    def names(self) -> pd.Series:
        """What to call each product: its first code and name among the unused columns, or else its row."""
        return product_names(self._rows.table, self.columns.values())

    @cached_property
    def to_do(self) -> pd.DataFrame:
        """What to do with each product: the cases to order, when to reorder, the shelf price and the spend."""
        return to_do(self._planner, self.frame, self.names)

    def values_in(self, row: int) -> dict[str, Any]:
        r"""Everything that the product in this row was planned with, by name.

        Rows are numbered as in a spreadsheet.

        >>> from shelflab.models.data import plan_products, read_table
        >>> products = read_table(b"Item,price,unit_cost,demand_rate\nCheese,3,2,500")
        >>> plans = plan_products(MODELS["promotion"], products, {"order_cost": 20, "holding_cost": 0.02})
        >>> plans.values_in(2)["price"]
        3.0
        """
        return _scalars(self._rows.at([self.frame.index.get_loc(row)]))

    def scenario(
        self, row: int, *, source: str = "a product list", estimate: Estimate | None = None
    ) -> Scenario:
        r"""The product in this row, with the same plan and the same gain as it has here.

        `estimate` is the fit behind the row. Without it, the list's own columns say what they can of the fit.

        >>> from shelflab.models.data import plan_products, read_table
        >>> products = read_table(b"Item,price,unit_cost,demand_rate\nCheese,3,2,500")
        >>> plans = plan_products(MODELS["promotion"], products, {"order_cost": 20, "holding_cost": 0.02})
        >>> round(plans.scenario(2).solve().value("order_quantity"))
        1000
        """
        at, model = self.frame.index.get_loc(row), self.model
        if fault := self._rows.faults[at]:
            raise InputError(f"Row {row} has no plan. {fault}")
        ask = self._rows.ask([at])
        inputs, tried, today = _scalars(ask.inputs), _scalars(ask.tried), ask.today
        if ask.prices or (self.settings.endings and model.price_decision not in (None, *ask.holds)):
            # A model's page knows no range of prices and no endings.
            tried["price"] = float(self._planner.best["price"][at])
        moved = {"price": tried.pop("price")} if model.price_is_input and "price" in tried else {}
        inputs = {**moved, **inputs}
        estimate = estimate or self._rows.fitted.estimate(at)
        estimate = estimate if estimate and estimate.kind in model.fits else None
        doubt = self._rows.fitted.doubts[at]
        return Scenario(
            model=model.id,
            name=self.names[row],
            product=self.names[row],
            inputs={name: inputs[name] for name in model.inputs},
            held=_scalars(ask.held),
            tried=tried,
            current=_scalars(today.plan) if today else {},
            current_price=float(today.price[0]) if today and today.price is not None else None,
            # A doubt that was cleared in the list has been accepted.
            estimate=estimate and replace(estimate, doubts=(doubt,) if doubt else ()),
            origin=f"Row {row} of {source}{', from a doubtful fit' if doubt else ''}",
            currency=self.settings.wording.currency,
            time_unit=self.settings.wording.time_unit,
        ).trying(moved)

    def to_csv(self) -> bytes:
        r"""The user's columns and then the plans, as the bytes of a CSV file.

        >>> from shelflab.models.data import plan_products, read_table
        >>> products = read_table(b"Item,price,unit_cost,demand_rate\nCheese,3,2,500")
        >>> plans = plan_products(MODELS["promotion"], products, {"order_cost": 20, "holding_cost": 0.02})
        >>> read_table(plans.to_csv()).text("plan_status").tolist()
        ['ok']
        """
        return to_csv(self._written)

    def to_xlsx(self) -> bytes:
        r"""The plans with numbers as numbers, a sheet to act on, and the settings that give the plans again.

        >>> from shelflab.models.data import plan_products, read_table, sheet_names
        >>> products = read_table(b"Item,price,unit_cost,demand_rate\nCheese,3,2,500")
        >>> plans = plan_products(MODELS["promotion"], products, {"order_cost": 20, "holding_cost": 0.02})
        >>> sheet_names(plans.to_xlsx())[1:]
        ['Shelflab to do', 'Shelflab settings']
        """
        return to_xlsx(
            self._written, {TO_DO_SHEET: self.to_do, SETTINGS_SHEET: self.settings.as_sheet()}, TO_DO_SHEET
        )

    @property
    def _written(self) -> pd.DataFrame:
        table = self._rows.table
        own = table.cells_to_write(list(self.columns.values()))
        return pd.concat([own, self.frame.iloc[:, len(table.columns) :]], axis=1)

    def _title(self) -> str:
        return f"ProductPlans by the {self.model.id} model"

    def _printed(self) -> Mapping[str, Any]:
        return {
            "frame": f"{len(self.frame):,} rows, {len(self.frame.columns):,} columns",
            STATUS: self.frame[STATUS].value_counts().to_dict(),
            "totals": {span: totals._asdict() for span, totals in self.totals.items()},
            "spend": self.spend,
            "budget": self.budget,
            "notes": self.notes,
        }


def plan_products(
    model: Model,
    table: Table,
    shared: Mapping[str, Any] | None = None,
    *,
    columns: Mapping[str, str | None] | None = None,
    budget: float | None = None,
    slots: int | None = None,
    endings: Sequence[float] = (),
    currency: str | None = None,
    time_unit: str | None = None,
    ignore_saved: bool = False,
) -> ProductPlans:
    """Plan each row. `shared` gives values for all rows, and `columns` a column for any name.

    `budget` caps what all the rows spend on promotion, on the basis of the model's profit, and `slots` how
    many offers run. `endings`, such as (0.49, 0.99), are those that a new price may have. A workbook of plans
    supplies whatever of all this is not given, unless `ignore_saved` is true.

    It works in chunks, so `analysis.progress` can watch it and stop it.

    >>> from shelflab.models.data import plan_products, read_table, sample_products
    >>> model = MODELS["promotion"]
    >>> round(plan_products(model, read_table(sample_products(model)), budget=500).spend["time"])
    500
    """
    saved, notes = None if ignore_saved else saved_settings(table), []
    if saved and saved.model != model.id:
        notes.append(
            f"This workbook was planned with the model {saved.model}, so only its units are used here."
        )
        saved = Settings(model.id, wording=saved.wording)
    saved = saved or Settings(model.id)
    settings = Settings(
        model.id,
        {**saved.shared, **(shared or {})},
        {
            **{name: x for name, x in saved.columns.items() if name not in (shared or {}) or not x},
            **(columns or {}),
        },
        Wording(currency or saved.wording.currency, time_unit or saved.wording.time_unit),
        saved.budget if budget is None else budget,
        saved.slots if slots is None else slots,
        tuple(endings) or saved.endings,
    ).checked()
    check_abilities(model, settings)
    rows = ProductRows(model, table, settings.shared, settings.columns, settings.wording.time_unit)
    neutral = {name: model.inputs[name].neutral for name in rows.neutral if name not in term_names(model)}
    planner = Planner(rows, replace(settings, shared=rows.given, columns=rows.by_hand(settings.columns)))
    if settings.endings and not planner.is_pricing and not model.price_decision:
        notes.append("Endings apply to a new price. Give `min_price` and `max_price` to ask for one.")
    planned = 0.4 if settings.is_limited else 1
    with stretch_of_progress(0, planned):
        planner.plan(np.flatnonzero(rows.faults == ""))
    with stretch_of_progress(planned, 1), progress_in_passes():
        shared_out = fund(planner) if settings.is_limited else None
    report_progress(1)
    basis = pd.Series(planner.basis, rows.table.cells.index)
    return ProductPlans(
        planner.frame(),
        basis,
        rows.columns,
        rows.given,
        neutral,
        (*rows.notes, *notes),
        rows,
        planner,
        shared_out,
    )


def _scalars(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: x.item() if isinstance(x, np.ndarray) else x for name, x in values.items()}
