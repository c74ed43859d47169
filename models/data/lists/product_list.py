"""The best plan for every product in a list. A bad row never stops the others."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.errors import InputError
from ...core.estimate import Estimate
from ...core.model import Model
from ...core.progress import progress_in_passes, report_progress, stretch_of_progress
from ...core.wording import Wording
from ...product import Scenario, Verdict
from ...product.facts import input_for, rivals
from ...product.plans import applied, best_plan
from ..tables.table import Table
from ..tables.workbook import SETTINGS_SHEET
from .budget import Budget, fund
from .columns import GAIN, PLAN_SPEND, STATUS, list_kind
from .labels import repeated_over
from .messages import message
from .planning import Planner
from .reading import ListResult, notes_sheet
from .rows import ProductRows
from .settings import Settings, check_abilities, saved_settings
from .to_do import TO_DO_SHEET, to_do


class Totals(NamedTuple):
    r"""Sums over the rows that are `ok`. `gain` covers the `compared` ones, which have a current plan.

    Profit and gain are money, on the basis that is their key in `ProductPlans.totals`.

    `products` counts those rows, and `profit` is that of their best plans.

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


class ProductPlans(ListResult):
    r"""The best plan for each row of a product list, with `notes` on the whole list.

    `frame` has the user's columns and then the computed ones, indexed by row number.

    `columns` says which column gave each name, `shared` which were given once for all rows, and
    `neutral` which took their neutral value, apart from a supplier's terms. `basis` is the span that each row's profit covers.
    `budget` says how one was shared, if one was given, and `promotes` whether the list says enough of promotion
    for any to be planned. `names` has what to call each product. `settings` has all else that the `model` planned it with.

    Money and time are in the list's own units.

    >>> from shelflab.models.data import plan_products, read_table
    >>> products = read_table(b"Item,price,unit_cost,demand_rate\nCheese,3,2,500")
    >>> plans = plan_products(MODELS["promotion"], products, {"order_cost": 20, "holding_cost": 0.02})
    >>> plans.frame["best_order_quantity"].round().tolist()
    [1000.0]
    """

    source: ProductRows
    budget: Budget | None = None

    def __init__(self, planner: Planner, notes: tuple[str, ...], budget: Budget | None) -> None:
        self._planner, self.frame, self.notes, self.budget = planner, planner.frame(), notes, budget
        self.source = rows = planner.rows
        self.model, self.settings, self.names = rows.model, planner.settings, rows.names
        self.columns, self.shared, self.promotes = rows.columns, rows.shared, planner.promotes
        self.basis = pd.Series(planner.basis, self.frame.index)
        known = {*planner.stated, *rows.values, *rows.kind.terms}
        self.neutral: dict[str, Any] = {
            k: x.neutral for k, x in self.model.inputs.items() if k not in known and planner.stated
        }

    @cached_property
    def spans(self) -> pd.Series:
        """The basis of the total that each row counts in. The days of a week add up to a week."""
        repeat = repeated_over(self.source.table, self.columns.values())
        return self.basis.replace("time", repeat) if repeat else self.basis

    @cached_property
    def counted(self) -> pd.DataFrame:
        """The `profit`, `gain` and `spend` that each row adds to the totals. Only rows that are `ok` count."""
        figures = self.frame.reindex(columns=["best_profit", GAIN, PLAN_SPEND]).set_axis(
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
    def earlier(self) -> dict[str, float]:
        """By basis, what today's plans earned before their costs changed. Empty unless every row that counts says."""
        before = pd.Series(self._planner.earlier, self.frame.index)[self.counted.index]
        return {span: float(part.sum()) for span, part in before.groupby(self.spans) if part.notna().all()}

    @property
    def too_close(self) -> pd.Series:
        """The rows that are `ok`, but whose new price may not pay within the interval of their fit."""
        return (self.frame[STATUS] == "ok") & self._planner.too_close

    @cached_property
    def to_do(self) -> pd.DataFrame:
        """What to do with each product: the cases to order, when to reorder, the shelf price and the spend."""
        return to_do(self._planner, self.frame)

    def scenario(
        self, row: int, *, source: str = "a product list", estimate: Estimate | None = None
    ) -> Scenario:
        r"""The product in this row, with the same plan and the same gain as it has here.

        Rows are numbered as in a spreadsheet. `source` names the list in the scenario's origin, and `estimate` is the
        fit behind the `row`. Without it, the list's own columns say what they can of the fit.

        >>> from shelflab.models.data import plan_products, read_table
        >>> products = read_table(b"Item,price,unit_cost,demand_rate\nCheese,3,2,500")
        >>> plans = plan_products(MODELS["promotion"], products, {"order_cost": 20, "holding_cost": 0.02})
        >>> round(plans.scenario(2).solve().value("order_quantity"))
        1000
        """
        at, model, planner = self.frame.index.get_loc(row), self.model, self._planner
        if fault := self.source.faults[at]:
            raise InputError(f"Row {row} has no plan. {fault}")
        warning = planner.fitted.warnings[at]
        origin = f"Row {row} of {source}{', from a doubtful fit' if warning else ''}"
        scenario = replace(
            self.source.scenario(at), name=self.names[row], product=self.names[row], origin=origin
        )
        prices, endings = self.source.prices(at), self.settings.endings
        # A model's page knows no range of prices and no endings, so the plan goes with the product.
        is_priced = (prices or (endings and model.price_decision)) and planner.verdict[at] == Verdict.FOLLOW
        plan = best_plan(scenario, prices=prices, endings=endings) if is_priced else None
        if (estimate := estimate or planner.fitted.estimate(at)) and estimate.kind in model.mapping.fits:
            # A warning that was cleared in the list has been accepted.
            fitted = replace(scenario, estimate=replace(estimate, doubts=(warning,) if warning else ()))
            own = {
                k: x
                for k, x in fitted.facts.items()
                if k == "price" or fitted.fitted.get(input_for(model, k) or "") != x
            }
            # Figures that only repeat the fit are the fit's, and not the user's.
            bare = replace(fitted, facts=own)
            scenario = bare if bare.todays_inputs == fitted.todays_inputs else fitted
        return applied(scenario, plan) if plan else scenario

    def _sheets(self) -> dict[str, pd.DataFrame]:
        notes = notes_sheet(*self.notes, *warnings(self))
        return {TO_DO_SHEET: self.to_do, SETTINGS_SHEET: self.settings.as_sheet(), **notes}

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


def warnings(plans: ProductPlans) -> Iterator[str]:
    """What to bear in mind before ordering."""
    model, rows = plans.model, plans.source
    if (
        "decay_rate" in plans.neutral
        and "shelf_life" in model.inputs
        and not (rows.column("shelf_life") > 0).all()
    ):
        yield message("nothing_spoils")
    if "cycle_length" in model.outcomes and "on_hand" not in rows.values:
        yield message("no_stock_column")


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
    """The best plan for each row of a product list. A budget is shared as a multiple-choice knapsack.

    It works in chunks, so `analysis.progress` can watch it and stop it.

    Args:
        model: One of `MODELS`.
        table: The product list.
        shared: Values for all rows, by name.
        columns: The column that gives a name, where the heading does not say.
        budget: The most that all rows spend on promotion, in money on the basis of the model's profit.
        slots: The most offers that may run.
        endings: The endings that a price may have, such as (0.49, 0.99).
        currency: The symbol of the list's money.
        time_unit: The unit of the list's times and rates, such as "week".
        ignore_saved: Whether to ignore the settings in a workbook of plans, which otherwise supply what is not given.

    >>> from shelflab.models.data import plan_products, read_table, sample_products
    >>> model = MODELS["promotion"]
    >>> round(plan_products(model, read_table(sample_products(model)), budget=500).spend["time"])
    500
    """
    saved, notes = None if ignore_saved else saved_settings(table), list[str]()
    if saved and saved.model != model.id:
        notes.append(message("saved_for_other_model", model=saved.model))
        saved = Settings(model.id, wording=saved.wording)
    saved = saved or Settings(model.id)
    shared, columns = shared or {}, columns or {}
    kind = list_kind(model)

    def key(name: str) -> str:
        return kind.key(kind.named(name).name)

    # What is given now replaces what the workbook says of the same thing.
    given = {each for name in shared for each in (key(name), *rivals(key(name)))}
    matched = {*map(key, columns)}
    kept = {k: x for k, x in saved.columns.items() if key(k) not in matched and not (x and key(k) in given)}
    settings = Settings(
        model.id,
        {**{name: x for name, x in saved.shared.items() if key(name) not in given}, **shared},
        kept | {name: column and table.find(column) for name, column in columns.items()},
        Wording(currency or saved.wording.currency, time_unit or saved.wording.time_unit),
        saved.budget if budget is None else budget,
        saved.slots if slots is None else slots,
        tuple(endings) or saved.endings,
    ).checked()
    check_abilities(model, settings)
    rows = ProductRows(model, table, settings.shared, settings.columns, settings.wording)
    planner = Planner(rows, replace(settings, shared=rows.shared, wording=rows.wording))
    if settings.endings and not planner.is_pricing and not model.price_decision:
        notes.append(message("endings_need_range"))
    planned = 0.4 if settings.is_limited else 1
    with stretch_of_progress(0, planned):
        planner.plan(np.flatnonzero(rows.faults == ""))
    with stretch_of_progress(planned, 1), progress_in_passes():
        shared_out = fund(planner) if settings.is_limited else None
    report_progress(1)
    return ProductPlans(planner, (*rows.notes, *planner.notes, *notes), shared_out)
