"""A list's rows through the one route from facts to advice, in chunks, and the columns that result."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...core.declarations import Array, Mask
from ...core.errors import InputError
from ...core.progress import report_progress, stretch_of_progress
from ...core.result import Note, Result
from ...product import Appraisal, PriceVerdict, Verdict, appraise
from ...product.facts import CURRENT
from ...product.plans import best_plan, todays_plan
from ...supplier_terms.scoring import order_to_place
from ..tables.messages import Message
from .columns import (
    COST,
    CURRENT_PROFIT,
    EARLIER_COST,
    ENDING_COST,
    GAIN,
    MESSAGE,
    ON_HAND,
    ON_ORDER,
    ORDER_NOW,
    PLAN_SPEND,
    RUN,
    VERDICT,
    can_spend,
)
from .fit_list import FitColumns
from .messages import message
from .rows import ProductRows
from .samples import EXAMPLE_NAME
from .settings import Settings
from .spend_options import ON_BASIS, Plans

# The first is no news, and a list says the others in its own words.
_UNSAID = ("switched_off", "doubtful_fit")
# These say nothing of a price that cannot move.
_ON_A_RANGE = ("price_at_end", "ignores_price", "price_not_rounded", "inelastic_demand")
_HALF_A_CENT = 0.005


class Planner:
    """The computed columns, as arrays that `plan` fills in. `advised` has the figures to act on.

    `inputs` has what each row was planned with, `stated` the inputs that any row gave, and `about_facts` each
    note on what was given, with the rows that it is about.
    """

    def __init__(self, rows: ProductRows, settings: Settings) -> None:
        self.rows, self.model, self.settings = rows, rows.model, settings
        model, size = rows.model, len(rows)
        self.fitted = FitColumns(rows.table)
        self.is_example = (rows.table.text(rows.table.columns[0]) == EXAMPLE_NAME).to_numpy()
        self.names = [*model.decisions, "profit", *model.outcomes]
        self.is_pricing = "min_price" in rows.values
        priced = ["price"] if model.has_price else []
        self.best = {name: np.full(size, np.nan) for name in (*self.names, *priced, ON_BASIS)}
        self.advised = {name: np.full(size, np.nan) for name in self.best}
        self.inputs = {name: np.full(size, np.nan) for name, each in model.inputs.items() if not each.choices}
        self.current, self.current_price, self.earlier, self.gain, self.ending_cost = np.full(
            (5, size), np.nan
        )
        self.basis, self.verdict = np.full((2, size), "", dtype=object)
        self.needs_check, self.too_close, self.at_range_end, self.runs = np.zeros((4, size), dtype=bool)
        self.remarks: dict[int, list[str]] = defaultdict(list)
        self.about_facts: dict[str, Mask] = defaultdict(lambda: np.zeros(size, dtype=bool))
        self.stated: set[str] = set()

    @property
    def status(self) -> Any:
        return np.where(self.rows.faults != "", "error", np.where(self.needs_check, "check", "ok"))

    @property
    def promotes(self) -> bool:
        """Whether the list says enough of promotion for any to be planned."""
        model = self.model
        return can_spend(model) and bool(
            model.fixed_spend or (model.promotion and model.promotion.rate in self.stated)
        )

    @property
    def notes(self) -> list[str]:
        """Those about the facts of every row that has a plan. The others stand in their rows."""
        return [text for text, where in self.about_facts.items() if where[self.rows.faults == ""].all()]

    @property
    def position(self) -> Array:
        """The stock on hand and on order, or NaN where the list does not say."""
        return np.maximum(self.rows.column(ON_HAND.name), 0) + np.nan_to_num(self.rows.column(ON_ORDER.name))

    @property
    def order_now(self) -> Array:
        """A regular order waits for its reorder point, and any other is net of the stock."""
        usual = np.nan_to_num(self.advised["order_quantity"]) * self.runs
        if "reorder_point" in self.advised:
            below = np.ceil(np.nan_to_num(self.advised["reorder_point"]) - 1e-9) - self.position
            return np.where(below < 0, 0, usual * (below // np.maximum(usual, 1e-12) + 1))
        terms = (np.nan_to_num(self.rows.column(name)) for name in ("min_order", "pack_size"))
        return order_to_place(usual - self.position, *terms)

    def _about_stock(self) -> list[str]:
        if ON_HAND.name not in self.rows.values:
            return [""] * len(self.rows)
        return [
            message("stock_unknown") if np.isnan(held)
            else message("negative_stock", counted=counted) if counted < 0
            else message("enough_stock", units=held) if held and not order
            else ""
            for counted, held, order in zip(self.rows.column(ON_HAND.name), self.position, self.order_now, strict=True)
        ]  # fmt: skip

    def plan(self, rows: Any, *, may_keep: bool = True) -> None:
        """Without `may_keep`, today's plan is not one that could go on."""
        for at in self._chunks(rows):
            self._plan(rows[at], may_keep)

    def _plan(self, rows: Any, may_keep: bool) -> None:
        try:
            scenario, prices = self.rows.scenario(rows), self.rows.prices(rows)
        except InputError as error:
            self.rows.faults[rows] = str(error)
            return
        try:
            evidence, endings = self.fitted.evidence(rows), self.settings.endings
            self._record(
                rows, appraise(scenario, evidence=evidence, prices=prices, endings=endings, may_keep=may_keep)
            )
        except InputError as error:
            # One row's answers may conflict, which stops all that are solved with it.
            if len(rows) == 1:
                self.rows.faults[rows] = str(error)
            for half in np.array_split(rows, 2) if len(rows) > 1 else ():
                self._plan(half, may_keep)

    def solve(self, rows: Any, changes: Mapping[str, Array]) -> Plans:
        """The best plans for `rows`, which may repeat, with some inputs changed or decisions held."""
        found = {name: np.full(len(rows), np.nan) for name in self.best}
        for at in self._chunks(rows):
            scenario = self.rows.scenario(rows[at])
            inputs, held = (
                {k: x[at] for k, x in changes.items() if k in names}
                for names in (self.model.inputs, self.model.decisions)
            )
            scenario = replace(
                scenario, changes={**scenario.changes, **inputs}, held={**scenario.held, **held}
            )
            best = best_plan(scenario, prices=self.rows.prices(rows[at]), endings=self.settings.endings)
            for name, column in found.items():
                column[at] = np.where(best.ok, self._figure(best, name), np.nan)
        return found

    def _chunks(self, rows: Any) -> Iterator[Any]:
        """Places in `rows` that can be solved in one call."""
        step = self.model.chunk_size * 2
        kinds = self.rows.kinds[rows]
        order = np.argsort(kinds, kind="stable")
        for start in range(0, len(rows), step):
            part = order[start : start + step]
            with stretch_of_progress(start / len(rows), (start + len(part)) / len(rows)):
                report_progress(0)
                for kind in np.unique(kinds[part]):
                    yield part[kinds[part] == kind]

    def _figure(self, plan: Result, name: str) -> Any:
        if name != ON_BASIS:
            return plan.value(name)
        if self.model.fixed_spend:
            return plan.value(self.model.fixed_spend)
        line = self.model.promotion and self.model.promotion.line
        return 0 - plan.breakdown[line] if line else 0

    def _record(self, rows: Any, found: Appraisal) -> None:
        best, today, model = found.best, found.current, self.model
        self.rows.faults[rows] = best.errors
        self._record_facts(rows, found)
        self.basis[rows], self.verdict[rows] = best.basis, found.verdict
        self.gain[rows] = np.nan if found.gain is None else found.gain
        self.too_close[rows] = (found.price_verdict == PriceVerdict.TOO_CLOSE) & (
            found.verdict == Verdict.FOLLOW
        )
        self.needs_check[rows] = found.needs_check | self.is_example[rows]
        self.runs[rows] = best.outcomes[model.gain] > 0 if model.fixed_spend and model.gain else True
        kept = found.verdict == Verdict.KEEP
        for name in self.best:
            self.best[name][rows] = figure = self._figure(best, name)
            advised = np.where(kept, self._figure(today, name), figure) if today else figure
            self.advised[name][rows] = np.where(found.verdict == Verdict.DO_NOT_STOCK, np.nan, advised)
        for row in rows:
            self.remarks[row] = [message("example_row")] if self.is_example[row] else []
        # What the product layer says comes last in the notes, and matters most.
        own, is_stocked = len(best.notes), found.verdict != Verdict.DO_NOT_STOCK
        for note in found.notes[own:]:
            self._remark(rows, note, best.basis)
        has_choice = self.rows.column("min_price")[rows] != self.rows.column("max_price")[rows]
        self.at_range_end[rows] = False
        for note in best.notes:
            if note.code == "ignores_price" and found.scenario.current_price is not None:
                self._remark(
                    rows,
                    replace(note, text=message("price_stays"), where=note.where & has_choice),
                    best.basis,
                )
                has_choice = has_choice & ~np.asarray(note.where)
        for note in best.notes:
            if note.code == "price_at_end":
                self.at_range_end[rows] |= note.where
            if note.code == "price_ending":
                self.ending_cost[rows] = np.where(note.where, note.amount, 0)
            matters = np.True_ if note.amount is None else ~(np.abs(note.amount) < _HALF_A_CENT)
            if note.code in _ON_A_RANGE:
                matters = matters & has_choice
            self._remark(rows, replace(note, where=note.where & is_stocked & matters), best.basis)
        if today:
            failed = best.ok & ~today.ok
            self.rows.faults[rows[failed]] = "In the current plan: " + today.errors[failed]
            self.current[rows] = today.profit
            if model.has_price:
                self.current_price[rows] = today.value("price")
            for note in today.notes:
                if note.code in ("beyond_limit", "off_step"):
                    self._remark(rows, note, best.basis, "Current plan: ")

    def _record_facts(self, rows: Any, found: Appraisal) -> None:
        scenario, given = found.scenario, self.rows.at(rows)
        self.stated.update(scenario.stated)
        for name, column in self.inputs.items():
            column[rows] = np.nan if scenario.inputs[name] is None else scenario.inputs[name]
        for note in scenario.notes:
            if note.code != "assumed":
                self.about_facts[Message.of(note.code, note.text, names=note.names)][rows] = True
        for name, heading in self.rows.columns.items():
            if name in self.model.inputs.keys() - {*scenario.stated, *self.rows.kind.terms}:
                assumed = scenario.in_words(name, scenario.inputs[name])
                self.about_facts[message("empty_cells", column=heading, value=assumed)][rows] = True
        if EARLIER_COST in given and found.today:
            before = replace(scenario, facts={**scenario.facts, COST: given[EARLIER_COST]})
            self.earlier[rows] = todays_plan(before).profit

    def _remark(self, rows: Any, note: Note, basis: str, prefix: str = "") -> None:
        if note.code in _UNSAID:
            return
        wording = self.settings.wording.on(basis)
        for at in np.flatnonzero(np.broadcast_to(note.where, len(rows))):
            self.remarks[rows[at]].append(prefix + note.worded(wording, int(at)))

    def drop(self, rows: Any) -> None:
        """These products do not run their plan after all."""
        self.runs[rows], self.verdict[rows] = False, Verdict.KEEP.value

    def frame(self) -> pd.DataFrame:
        rows, model = self.rows, self.model
        failed: Mask = rows.faults != ""
        shown = ["price", *self.names] if self.is_pricing and "price" not in self.names else self.names
        numbers = {f"best_{name}": self.best[name] for name in shown}
        if not np.isnan(self.current).all() or any(name.startswith(CURRENT) for name in rows.values):
            numbers[CURRENT_PROFIT] = self.current
        if CURRENT_PROFIT in numbers or model.gain:
            numbers[GAIN] = self.gain
        if can_spend(model):
            numbers[PLAN_SPEND] = self.best[ON_BASIS] * self.runs
        if self.settings.endings:
            numbers[ENDING_COST] = self.ending_cost
        if ON_HAND.name in rows.values:
            numbers[ORDER_NOW] = self.order_now
        computed: dict[str, Any] = {name: np.where(failed, np.nan, x) for name, x in numbers.items()}
        for name in shown:
            if name in model.quantities and model.quantities[name].whole:
                computed[f"best_{name}"] = pd.array(computed[f"best_{name}"].round(), "Int64")
        if model.fixed_spend:
            computed[RUN] = np.where(failed, "", np.where(self.runs, "yes", "no"))
        computed[VERDICT] = np.where(failed, "", self.verdict)
        said, warnings = self.notes, self.fitted.warnings
        own = {text: where for text, where in self.about_facts.items() if text not in said}
        messages = [
            " ".join([warnings[i], *self.remarks.get(i, ()), *(text for text in own if own[text][i]), stock])
            for i, stock in enumerate(self._about_stock())
        ]
        frame = rows.results(computed, self.needs_check, messages)
        after = (" " + warnings[failed]) * (
            warnings[failed] != ""
        ) + f" {message('no_budget')}" * self.settings.is_limited
        frame.loc[failed, MESSAGE] += after
        return frame
