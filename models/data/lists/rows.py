"""A product list as facts: an array for each name, and the first fault of each bad row."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...core.checks import check_value
from ...core.declarations import DAYS_IN, Array, Bounded, Input, Mask
from ...core.errors import InputError, listed
from ...core.model import Model
from ...core.wording import Wording
from ...product.facts import CURRENT, PERIOD_DAYS, form_fields, rivals, usual_answers
from ...product.scenario import Scenario
from ..tables.cells import MAX_PRODUCTS, check_shape, name_key, quoted
from ..tables.table import Table
from . import units
from .columns import (
    COST,
    CURRENT_PRICE,
    EARLIER_COST,
    ON_HAND,
    PRICE_RANGE,
    STATUS,
    TAX,
    computed_columns,
    fact_keys,
    for_other_models,
    is_named_for,
    list_field,
    list_fields,
    match_columns,
    missing_names,
    name_for,
    near_misses,
    split_unit,
    term_names,
)
from .fields import first_faults, read_figures
from .messages import message


class ProductRows:
    """`values` has an array for each name that is given, with NaN or "" where a row does not give it.

    A row takes its own cell, or else the value in `shared`. A name in `shared` or `chosen` may have a unit
    after it in brackets, as a heading may. `limits` has the decisions, and the price, that a budget has fixed.
    """

    def __init__(
        self,
        model: Model,
        table: Table,
        shared: Mapping[str, Any],
        chosen: Mapping[str, str | None],
        wording: Wording,
    ) -> None:
        check_shape(len(table), len(table.columns), MAX_PRODUCTS, spare_rows=0)
        computed, self.notes = computed_columns(table, model), list(table.notes)
        if STATUS in table.columns:
            # Its commas are ours, and say nothing about how the user's cells write decimals.
            table = replace(table, is_comma_separated=False)
        elif computed:
            self.notes.append(message("computed_left_out", columns=computed))
        self.model, self.table = model, table.without(computed)
        self.faults = first_faults(table)
        self.shared = {
            name: check_value(list_field(model, name), x) for name, x in shared.items() if x is not None
        }
        self.columns = match_columns(model, self.table, chosen)
        self._check_names(chosen)
        headings = headings_of(self.columns, chosen)
        time_unit, remarks = units.time_unit_of(model, self.table, headings, wording.time_unit)
        self.notes[:0] = remarks
        self.wording = replace(wording, time_unit=time_unit)
        self.values = self._values(headings, exact={split_unit(name)[0] for name in chosen})
        days = np.unique(self.column(PERIOD_DAYS.name))
        if len(days := days[days > 0]) == 1:
            self.wording = replace(self.wording, period_days=float(days[0]))
        self.limits: dict[str, Array] = {}

    def __len__(self) -> int:
        return len(self.table)

    def column(self, name: str) -> Array:
        """A number for every row, with NaN where it is not given."""
        return self.values.get(name, np.full(len(self), np.nan))

    def at(self, rows: Any) -> dict[str, Any]:
        """What some rows of one kind give. One row's place gives scalars."""
        return _given(self.values, rows)

    def scenario(self, rows: Any) -> Scenario:
        """The products in some rows of one kind. Raises `InputError` if they lack something."""
        model, given, limits = self.model, self.at(rows), _given(self.limits, rows)
        if lacking := missing_names(model, given):
            raise InputError(f"{listed(lacking)} {'are' if lacking[1:] else 'is'} empty.", lacking)
        facts = {key: given[name] for name, key in fact_keys(model).items() if name in given}
        changes, base = {}, {}
        if CURRENT_PRICE in given:
            changes = {"price": facts["price"]} if model.price_is_input and "price" in facts else {}
            facts["price"] = given[CURRENT_PRICE]
        if model.price_is_input and "price" not in facts:
            if "reference_price" not in facts and facts.keys() & {"price_elasticity", "cut_lift"}:
                raise InputError("Give `price`, the price at which the demand was seen.", ("price",))
            base = {"price": given[PRICE_RANGE[0]]}
        if "price" in limits:
            (base if base else changes)["price"] = limits.pop("price")
        current = {name: given[CURRENT + name] for name in model.decisions if CURRENT + name in given}
        if (
            model.promotion
            and model.promotion.decision in limits
            and (current or changes or (PRICE_RANGE[0] in given and not base))
        ):
            # A promotion that was not stated would be taken at its best, which the budget does not allow.
            current.setdefault(model.promotion.decision, limits[model.promotion.decision])
        return Scenario(
            model=model.id,
            name="A list",
            product="A list",
            base=base,
            facts=facts,
            changes=changes,
            current=current,
            held={name: given[name] for name in model.decisions if name in given} | limits,
            currency=self.wording.currency,
            time_unit=self.wording.time_unit,
        )

    def prices(self, rows: Any) -> tuple[Any, Any] | None:
        """The range in which these rows ask for the best price."""
        given = self.at(rows)
        ends = [given[name] for name in PRICE_RANGE if name in given]
        if len(ends) == 1:
            raise InputError("Give both `min_price` and `max_price`, or neither.", PRICE_RANGE)
        return (ends[0], ends[1]) if ends and "price" not in _given(self.limits, rows) else None

    def limit(self, name: str, rows: Any, values: Array | float) -> None:
        self.limits.setdefault(name, np.full(len(self), np.nan))[rows] = values
        vars(self).pop("kinds", None)

    @cached_property
    def kinds(self) -> Any:
        """A number for each row, shared by those that give the same names and make the same choices."""
        every = (*self.values.values(), *self.limits.values())
        traits = pd.DataFrame(dict(enumerate(x if x.dtype == object else np.isnan(x) for x in every)))
        return traits.groupby(list(traits)).ngroup().to_numpy()

    def _check_names(self, chosen: Mapping[str, str | None]) -> None:
        """Say how the columns were matched, and stop if no row could be planned."""
        model, fields = self.model, list_fields(self.model)
        named = {*self.columns, *(split_unit(name)[0] for name in self.shared)}
        misses = near_misses(model, self.table, self.columns)
        if lacking := missing_names(model, named):
            advice = [f"There is no column for {listed(lacking)}.", *misses.values()]
            raise InputError(" ".join([*advice, "Add one, or give one value for all rows."]), lacking)
        if len(ends := [name for name in PRICE_RANGE if name not in named]) == 1:
            raise InputError(
                f"A range of prices needs `{ends[0]}` too. {misses.get(ends[0], '')}".strip(), ends
            )
        for name, column in self.columns.items():
            if name not in chosen and not any(is_named_for(each, column) for each in fields.values()):
                self.notes.append(message("taken_as", column=column, name=name))
        keys = [key for name, key in fact_keys(model).items() if name in named]
        for key, x in usual_answers(model, keys).items():
            self.notes.append(message("usual_answer", name=form_fields(model)[key].field.name, value=x))
        self.notes += [*for_other_models(model, self.table, self.columns), *misses.values()]

    def _values(self, headings: dict[str, str], exact: set[str]) -> dict[str, Any]:
        model, keys, unit = self.model, fact_keys(self.model), self.wording.time_unit
        own = {
            name: self._read(list_fields(model)[name], x, headings[name]) for name, x in self.columns.items()
        }
        # A value for all rows takes the name under which a column has the same fact.
        in_columns = {keys[name]: name for name in own if name in keys}
        given = {in_columns.get(keys.get(name := split_unit(x)[0], ""), name): x for x in self.shared}
        shared = {name: self.shared[heading] for name, heading in given.items()}

        def either(name: str) -> Array:
            x = own.get(name, np.full(len(self), np.nan))
            return np.where(np.isnan(x), shared.get(name, np.nan), x)

        pack, tax, days = map(either, (units.PACK, TAX, PERIOD_DAYS.name))
        days = np.where(np.isnan(days), DAYS_IN.get(unit, np.nan), days)
        price, cost = np.fmax(either("price"), either(CURRENT_PRICE)), name_for(model, COST, own)
        if (
            cost in own
            and not units.is_by_the_case(headings[cost])
            and units.is_cost_of_a_case(headings[cost], own[cost], pack, price)
        ):
            self.notes.append(message("cost_of_case", column=headings[cost]))
            headings[cost] += " (per case)"
        units.convert_rates(model, shared, given, unit, days)
        for figures, named, known in ((own, headings, exact), (shared, given, set(given))):
            self.notes += units.convert_cases(model, figures, named, pack, self.faults)
            self.notes += units.convert_tax(model, figures, named, tax)
            remarks = units.convert_lengths(model, figures, named, unit, days, known)
            self.notes += remarks if figures is own else []
        values = own | {name: self._filled(name, given[name], x, own) for name, x in shared.items()}
        # With these gaps filled, fewer kinds of row are solved apart.
        for name in term_names(model):
            if name in values:
                values[name] = np.where(np.isnan(values[name]), _off(model, name), values[name])
        if EARLIER_COST in values:
            now = values.get(name_for(model, COST, values), np.nan)
            values[EARLIER_COST] = np.where(np.isnan(values[EARLIER_COST]), now, values[EARLIER_COST])
        return values

    def _filled(self, name: str, heading: str, value: Any, own: Mapping[str, Any]) -> Any:
        """The value for all rows, in those that do not say the same thing themselves."""
        keys = fact_keys(self.model)
        others = [each for each in own if name in keys and keys.get(each) in rivals(keys[name])]
        is_text, columns = isinstance(value, str), [each for each in (name, *others) if each in own]
        is_said = np.any([np.zeros(len(self), bool), *(~is_empty(own[each]) for each in columns)], axis=0)
        if is_said.all():
            self.notes.append(message("column_wins", name=columns[0]))
            del self.shared[heading]
        elif is_said.any():
            self.notes.append(message("fills_empty", name=name, columns=[self.columns[x] for x in columns]))
        filled = np.where(is_said, own.get(name, "" if is_text else np.nan), value)
        return filled.astype(object if is_text else float)

    def _read(self, field: Bounded, column: str, heading: str) -> Any:
        model, name = self.model, field.name
        if isinstance(field, Input) and field.choices:
            texts = self.table.text(column)
            options = {name_key(text): key for key, label in field.choices.items() for text in (label, key)}
            values = np.array([options.get(name_key(text), "") for text in texts], dtype=object)
            wanted = f"one of {', '.join(field.choices)}"
            for row in np.flatnonzero((values == "") & (texts != "") & (self.faults == "")):
                self.faults[row] = f"`{name}` is {quoted(texts.iloc[row])}, which is not {wanted}."
            return values
        dash: float | None = 0 if name in model.inputs or field is ON_HAND else np.nan
        # In a list of costs a dash is one that nobody knows, and not goods for free.
        dash = (
            _off(model, name)
            if name in term_names(model)
            else None
            if fact_keys(model).get(name) == COST
            else dash
        )
        is_share = name == TAX or name not in model.inputs
        return read_figures(
            self.table, field, column, self.faults, heading=heading, dash=dash, is_share=is_share
        )


def headings_of(columns: Mapping[str, str], chosen: Mapping[str, str | None]) -> dict[str, str]:
    """Each column's heading, with any unit that was chosen for it."""
    said = {name: unit for name, unit in map(split_unit, chosen) if unit}
    return {name: f"{column} ({said[name]})" if name in said else column for name, column in columns.items()}


def is_empty(values: Any) -> Mask:
    return np.asarray(values == "" if values.dtype == object else np.isnan(values))


def _off(model: Model, term: str) -> Any:
    return model.inputs[term].neutral


def _given(values: Mapping[str, Any], rows: Any) -> dict[str, Any]:
    first = rows[0] if np.ndim(rows) else rows
    return {
        name: x[first] if x.dtype == object else x[rows] if np.ndim(rows) else float(x[rows])
        for name, x in values.items()
        if not is_empty(x[first : first + 1])[0]
    }
