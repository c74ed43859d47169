"""Figures that a list gives by the case, with tax or in another time unit, put into the units of a model.

Each function takes figures by name, with the `headings` that say what they are in, and changes them in place.
"""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...core.declarations import (
    DAYS_IN,
    MONEY_PER_UNIT,
    MONEY_PER_UNIT_TIME,
    TIME,
    UNITS,
    UNITS_ON_BASIS,
    UNITS_PER_TIME,
    Array,
)
from ...core.errors import InputError
from ...core.model import Model
from ...core.wording import TIME_UNITS
from ...product.facts import PERIOD_DAYS
from ...product.scenario import Scenario
from ...product.time_units import in_time_unit
from ..tables.cells import name_key, quoted, some
from ..tables.table import Table
from .columns import (
    COST,
    EARLIER_COST,
    FIT_PERIOD,
    fact_keys,
    includes_tax,
    list_fields,
    split_unit,
    term_names,
)
from .messages import message

PACK = "pack_size"
_COUNTS, _AMOUNTS_EACH = (UNITS, UNITS_PER_TIME, UNITS_ON_BASIS), (MONEY_PER_UNIT, MONEY_PER_UNIT_TIME)
_UNKNOWN = "period"
_UNIT = re.compile(rf"\b({'|'.join(TIME_UNITS)})s?\b")

Figures = dict[str, Any]
Headings = Mapping[str, str]


def is_by_the_case(heading: str, *, is_term: bool = False) -> bool:
    """A pack or a box is a case only in a supplier's term. In a price it may be what a customer buys."""
    case = f"(case|carton{'|pack|box' * is_term})"
    in_name = rf"^{case} (cost|price)|\b(per|in|min|minimum) {case}|\b{case}s$"
    return bool(re.search(rf"\b{case}", split_unit(heading)[1]) or re.search(in_name, name_key(heading)))


def is_cost_of_a_case(heading: str, cost: Array, pack: Array, price: Array) -> bool:
    """As the heading says, or else as the selling prices show. Raises `InputError` where they disagree."""
    if is_by_the_case(heading) or re.search(r"unit|each|piece|item|stück|list.?cost", name_key(heading)):
        return is_by_the_case(heading)
    with np.errstate(all="ignore"):
        telling = (pack > 1) & (cost > 0) & (price > 0)
        # A shop pays about 0.6 of its price, and the case's reading must come nearer to that.
        votes = ((cost > price) & (cost / price > 0.6 * np.sqrt(pack)))[telling]
    if len(votes) and 1 / 3 < votes.mean() < 2 / 3:
        raise InputError(
            f"{quoted(heading)} looks like the cost of a case for {votes.sum():,} of {len(votes):,} products. "
            "Add “(per case)” or “(per unit)” to its heading."
        )
    return bool(len(votes) and votes.mean() > 0.5)


def convert_cases(model: Model, figures: Figures, headings: Headings, pack: Array, faults: Any) -> list[str]:
    """Returns remarks on the figures that are no term. A term in cases with no case size is its row's fault."""
    size, remarks = np.where(pack > 0, pack, 1), list[str]()
    for name, heading in headings.items():
        unit, is_term = list_fields(model)[name].unit, name in term_names(model)
        is_countable = name != PACK and unit in (*_COUNTS, *_AMOUNTS_EACH)
        if not is_countable or not is_by_the_case(heading, is_term=is_term):
            continue
        figures[name] = figures[name] * size if unit in _COUNTS else figures[name] / size
        if is_term:
            lacks_size = (figures[name] > 0) & ~(pack > 0) & (faults == "")
            faults[lacks_size] = f"`{name}` is in cases, so it needs a `{PACK}`."
        else:
            remarks.append(message("from_cases" if (pack > 0).all() else "no_case_size", column=heading))
    return remarks


def convert_tax(model: Model, figures: Figures, headings: Headings, rate: Array) -> list[str]:
    """A price includes sales tax, and a cost does not, unless its heading says otherwise."""
    remarks, factor = list[str](), 1 + np.nan_to_num(rate)
    for name, heading in headings.items():
        is_cost, has_tax = fact_keys(model).get(name) == COST or name == EARLIER_COST, includes_tax(heading)
        if has_tax is None or not (is_cost or name.endswith("price")):
            continue
        if has_tax and np.isnan(rate).all():
            remarks.append(message("no_tax_rate", column=heading))
        elif has_tax == is_cost and (factor > 1).any():
            figures[name] = figures[name] / factor if is_cost else figures[name] * factor
            remarks.append(message("tax_removed" if is_cost else "tax_added", column=heading))
    return remarks


def rate_units(model: Model, table: Table, headings: Headings) -> dict[str, str]:
    """Each time unit that the list says its rates are in, with a column that says so."""
    periods = set(table.text(FIT_PERIOD)) if FIT_PERIOD in table.columns else set()
    named = {x: headings[name] for name, x in _named(model, headings).items() if _is_rate(model, name, x)}
    return {unit: FIT_PERIOD for unit in DAYS_IN if unit in periods} | named


def time_unit_of(model: Model, table: Table, headings: Headings, stated: str) -> tuple[str, list[str]]:
    """The list's time unit, and remarks on it. Its columns outrank the `stated` unit, which may be a page's default."""
    telling = rate_units(model, table, headings)
    if not telling and stated == _UNKNOWN:
        named = _named(model, headings).items()
        telling = {x: headings[k] for k, x in named if _is_length(model, k) and k not in term_names(model)}
    own = next(iter(telling)) if len(telling) == 1 else stated
    if len(telling) > 1:
        columns = some([quoted(column) for column in telling.values()])
        raise InputError(f"These columns are in different time units: {columns}. Give them all in one unit.")
    if stated not in (own, _UNKNOWN):
        return own, [message("own_time_unit", column=telling[own], unit=own, stated=stated)]
    return own, []


def lengths_without_unit(model: Model, headings: Headings, own: str) -> list[str]:
    """The lengths of time whose heading, such as "Shelf life", could be in days or in the list's time unit."""
    return [
        name
        for name, heading in headings.items()
        if _is_length(model, name) and name not in _named(model, headings) and name not in heading.lower()
        if own != "day" and (own != _UNKNOWN or name in term_names(model))
    ]


def convert_lengths(
    model: Model, figures: Figures, headings: Headings, own: str, days: Array, exact: set[str]
) -> list[str]:
    """Into the time unit `own`, which has `days` calendar days in each row. Goods age on closed days too.

    The `exact` names were given by the user, so with no unit they are in the list's.
    """
    for name in (name for name in lengths_without_unit(model, headings, own) if name not in exact):
        raise InputError(
            f"{quoted(headings[name])} does not say its unit. Add one to the heading, such as "
            f"{quoted(headings[name] + ' (days)')}, or name the column {name} if it is in {own}s.",
            (name,),
        )
    remarks, named = list[str](), _named(model, headings)
    for name in (name for name in headings if _is_length(model, name)):
        unit = named.get(name, own if name in term_names(model) else None)
        if unit in DAYS_IN and np.isfinite(days).all():
            figures[name] = figures[name] * DAYS_IN[unit] / days
            if unit != own or (days != DAYS_IN[unit]).any():
                code = "counts_closed_days" if unit == own else "length_converted"
                remarks.append(message(code, column=headings[name], unit=own))
        elif unit not in (own, None):
            raise _unknown_length(headings[name], unit, own)
    return remarks


def convert_rates(model: Model, figures: Figures, headings: Headings, own: str, days: Array) -> None:
    """For values that were given once for all rows: "0.07 a week" stays that in a list by the day."""
    keys = fact_keys(model)
    facts = {keys[name]: x for name, x in figures.items() if name in keys and not np.ndim(x)}
    for name, unit in _named(model, headings).items():
        if unit != own and keys.get(name) in facts and _is_rate(model, name, unit):
            if unit not in DAYS_IN or not np.isfinite(days).all():
                raise _unknown_length(headings[name], unit, own)
            figures[name] = restated(model, facts, unit, own, float(np.median(days)))[keys[name]]


def restated(
    model: Model, facts: Figures, unit: str, own: str, days: float | None = None
) -> Mapping[str, Any]:
    """Facts that were given by the time unit `unit`, in the unit `own`."""
    return in_time_unit(Scenario(model=model.id, name="", facts=facts, time_unit=unit), own, days).facts


def unit_named(model: Model, name: str, heading: str) -> str | None:
    return _named(model, {name: heading}).get(name)


def _unknown_length(heading: str, unit: str, own: str) -> InputError:
    if unit not in DAYS_IN:
        return InputError(
            f"{quoted(heading)} is by the {unit}, whose length is not known. Give it by the {own}."
        )
    return InputError(
        f"{quoted(heading)} is in {unit}s, and nothing says how long a {own} is. "
        f"Name the time unit that demand is given in, such as week, or give `{PERIOD_DAYS.name}`.",
        ("time_unit", PERIOD_DAYS.name),
    )


def _is_length(model: Model, name: str) -> bool:
    return list_fields(model)[name].unit == TIME


def _is_rate(model: Model, name: str, unit: str) -> bool:
    is_timeless = list_fields(model)[name].unit in (TIME, MONEY_PER_UNIT, PERIOD_DAYS.unit)
    return not is_timeless and unit not in (model.basis(model.defaults), _UNKNOWN)


def _named(model: Model, headings: Headings) -> dict[str, str]:
    """The time unit in each heading. That in "Length of the season" is only part of a label."""
    units = {}
    for name, heading in headings.items():
        rest = name_key(heading)
        for spelling in (list_fields(model)[name].label, name):
            rest = rest.replace(name_key(spelling), "")
        if found := _UNIT.search(split_unit(heading)[1]) or _UNIT.search(rest):
            units[name] = found[1]
    return units
