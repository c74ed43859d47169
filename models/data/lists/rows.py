"""A product list as a model's facts, in one time unit."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...core.declarations import Array
from ...core.errors import InputError, listed
from ...core.model import Model
from ...core.units import DAYS_IN, MONEY_PER_UNIT, TIME
from ...core.wording import Wording
from ...product.facts import CURRENT, PERIOD_DAYS, form_fields, usual_answers
from ...product.scenario import Scenario
from ...product.time_units import in_time_unit
from ..tables.cells import quoted, some
from ..tables.table import Table
from .columns import (
    COST,
    CURRENT_PRICE,
    DOUBT,
    EARLIER_COST,
    FIT_PERIOD,
    PRICE_RANGE,
    Chosen,
    list_kind,
    model_spellings,
)
from .headings import spelling, split_unit
from .reading import Figures, Headings, ListRows, fitted_units, is_empty, unknown_length


class ProductRows(ListRows):
    """`wording` has the list's own time unit. `limits` has the decisions, and the price, that a budget has fixed."""

    def __init__(
        self, model: Model, table: Table, shared: Mapping[str, Any], chosen: Chosen, wording: Wording
    ) -> None:
        super().__init__(list_kind(model), table, chosen)
        self.model, self.limits = model, dict[str, Array]()
        self.wording = replace(wording, time_unit=self._time_unit(wording.time_unit))
        self.fill(shared)
        self.check_lengths(self.wording.time_unit)
        self._check_names({*self.values})
        days = np.unique(self.column(PERIOD_DAYS.name))
        if len(days := days[days > 0]) == 1:
            self.wording = replace(self.wording, period_days=float(days[0]))
        if (earlier := self.values.get(EARLIER_COST)) is not None:
            now = self.column(self.kind.name_for(COST, self.values))
            self.values[EARLIER_COST] = np.where(np.isnan(earlier), now, earlier)

    def at(self, rows: Any) -> dict[str, Any]:
        """What some rows of one kind give. One row's place gives scalars."""
        return _given(self.values, rows)

    def scenario(self, rows: Any) -> Scenario:
        """The products in some rows of one kind. Raises `InputError` if they lack something."""
        model, given, limits = self.model, self.at(rows), _given(self.limits, rows)
        if lacking := self.kind.missing(given):
            raise InputError(f"{listed(lacking)} {'are' if lacking[1:] else 'is'} empty.", lacking)
        facts = {key: given[name] for name, key in self.kind.keys.items() if name in given}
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

    def _check_names(self, named: set[str]) -> None:
        """Say what was assumed, and which columns look as if they were meant to be used."""
        model, columns = self.model, self.table.columns
        misses = self.kind.near_misses(self.table, self.columns)
        if len(ends := [name for name in PRICE_RANGE if name not in named]) == 1:
            raise InputError(
                f"A range of prices needs `{ends[0]}` too. {misses.get(ends[0], '')}".strip(), ends
            )
        for key, x in usual_answers(model, [*map(self.kind.key, named)]).items():
            self.note("usual_answer", name=form_fields(model)[key].field.name, value=x)
        foreign = model_spellings() - model_spellings(model)
        unused = [
            x for x in columns if spelling(split_unit(x)[0]) in foreign and x not in self.columns.values()
        ]
        if unused and DOUBT not in columns:  # A list made by a fit has other models' columns on purpose.
            self.note("other_model", columns=unused)
        self.notes += misses.values()
        self.note_repeats()

    def _time_unit(self, stated: str) -> str:
        """The list's columns outrank the `stated` unit, which may be a page's default."""
        kind, telling = self.kind, rate_units(self.model, self.table, self.headings)
        if not telling and stated == "period":
            named = kind.time_units(self.headings).items()
            telling = {
                x: self.headings[k] for k, x in named if kind.fields[k].unit == TIME and k not in kind.terms
            }
        if len(telling) > 1:
            columns = some([quoted(column) for column in telling.values()])
            raise InputError(
                f"These columns are in different time units: {columns}. Give them all in one unit."
            )
        own = next(iter(telling), stated)
        if stated not in (own, "period"):
            self.note("own_time_unit", column=telling[own], unit=own, stated=stated)
        return own

    def _convert_times(self, figures: Figures, headings: Headings, days: Array) -> None:
        """Goods age on closed days too. A rate for all rows, such as 0.07 a week, stays that in a list by the day."""
        kind, own, named = self.kind, self.wording.time_unit, self.kind.time_units(headings)
        days = np.where(np.isnan(days), DAYS_IN.get(own, np.nan), days)
        facts = {kind.keys[name]: x for name, x in figures.items() if name in kind.keys and not np.ndim(x)}
        for name, heading in headings.items():
            is_length, key = kind.fields[name].unit == TIME, kind.key(name)
            unit = named.get(name, own if is_length and name in kind.terms else "")
            if not (
                unit
                if is_length
                else unit not in ("", own) and key in facts and _is_rate(self.model, name, unit)
            ):
                continue
            if unit not in DAYS_IN or not np.isfinite(days).all():
                if unit != own:
                    raise unknown_length(heading, unit, own, PERIOD_DAYS.name)
            elif not is_length:
                figures[name] = restated(self.model, facts, unit, own, float(np.median(days)))[key]
            else:
                if np.ndim(figures[name]) and (unit != own or (days != DAYS_IN[unit]).any()):
                    self.note(
                        "counts_closed_days" if unit == own else "length_converted", column=heading, unit=own
                    )
                figures[name] = figures[name] * DAYS_IN[unit] / days


def rate_units(model: Model, table: Table, headings: Headings) -> dict[str, str]:
    """Each time unit that a list says its rates are in, with a column that says so."""
    named = list_kind(model).time_units(headings).items()
    fitted = dict.fromkeys(sorted(fitted_units(table)), FIT_PERIOD)
    return fitted | {unit: headings[name] for name, unit in named if _is_rate(model, name, unit)}


def restated(
    model: Model, facts: Figures, unit: str, own: str, days: float | None = None
) -> Mapping[str, Any]:
    """Facts that were given by the time unit `unit`, in the unit `own`."""
    return in_time_unit(Scenario(model=model.id, name="", facts=facts, time_unit=unit), own, days).facts


def _is_rate(model: Model, name: str, unit: str) -> bool:
    is_timeless = list_kind(model).fields[name].unit in (TIME, MONEY_PER_UNIT, PERIOD_DAYS.unit)
    return not is_timeless and unit not in (model.basis(model.defaults), "period")


def _given(values: Mapping[str, Any], rows: Any) -> dict[str, Any]:
    first = rows[0] if np.ndim(rows) else rows
    return {
        name: x[first] if x.dtype == object else x[rows] if np.ndim(rows) else float(x[rows])
        for name, x in values.items()
        if not is_empty(x[first : first + 1])[0]
    }
