"""What a user chooses for a product list: its columns, the values for all rows, and its budget."""

from dataclasses import replace
from functools import partial
from operator import setitem
from typing import Any

import streamlit as st

from models import MODELS, Model
from models.core.declarations import Bounded, Input
from models.core.input_mapping import answered
from models.core.ranges import NO_LIMIT, REQUIRED
from models.core.units import DAYS_IN, TIME
from models.core.wording import Wording, exact
from models.data import Table
from models.data.lists.columns import PRICE_RANGE, TAX, can_spend, list_kind
from models.data.lists.headings import time_unit_in
from models.data.lists.rows import rate_units
from models.data.lists.settings import BUDGET, SLOTS, read_endings, saved_settings
from models.data.lists.summary import total_unit
from models.product.facts import PERIOD_DAYS, rivals

from ..widgets.controls import value_box
from ..widgets.text import plain
from .list_columns import column_slot, matched_columns, one_field_each
from .shop_state import ShopState

_KNOWN = "Promotion and what else you know"


def is_required(field: Bounded) -> bool:
    return isinstance(field, Input) and field.neutral is REQUIRED


def without(model: Model, field: Bounded) -> str:
    if not isinstance(field, Input):
        return "Solved for" if field.name in model.decisions else "Not used"
    if field.neutral is REQUIRED:
        return "Must be given"
    if field.neutral is None:
        return "Not set"
    if isinstance(field.neutral, str):
        return field.choices[field.neutral]
    return "No limit" if field.neutral >= NO_LIMIT else Wording().bare(field.neutral, field.unit)


def slot_of(model: Model, name: str) -> str:
    """What a value is kept under. Only one that means the same in every model is carried to the next."""
    same = {each.name: each.fact.name for each in model.mapping.conversions if not each.to_input}
    is_shared = getattr(list_kind(model).fields[name], "fact", False)
    return same.get(name) or (name if is_shared else f"{model.id}-{name}")


def recall(state: ShopState, model: Model, table: Table) -> None:
    """Take up, once, the settings of a workbook that holds plans, or else the time unit that a list names."""
    if state.choices.get("recalled"):
        return
    saved = saved_settings(table)
    state.choices["recalled"] = True
    if saved is None:
        named = list(rate_units(model, table, matched_columns(state, list_kind(model), table)[0]))
        if len(named) == 1 and named[0] != state.units["time_unit"]:
            state.units["time_unit"] = named[0]
            st.rerun()
        return
    kind, unit = list_kind(model := MODELS[saved.model]), saved.wording.time_unit
    state.settings["model"] = model.id
    state.units.update(currency=saved.wording.currency, time_unit=unit)
    for heading, x in saved.shared.items():
        slot = f"shared-{slot_of(model, (field := kind.named(heading)).name)}"
        state.choices[slot], state.choices[f"unit-{slot}"] = x, time_unit_in(field, heading) or unit
    for heading, column in saved.columns.items():
        state.choices[column_slot(kind, (field := kind.named(heading)).name)] = column
        state.choices[f"unit-column-{column}"] = time_unit_in(field, heading) or unit
    state.choices.update({f"budget-{model.id}": saved.budget, f"slots-{model.id}": saved.slots})
    state.choices["endings"] = " ".join(map(exact, saved.endings))
    st.rerun()


def ask(
    state: ShopState, model: Model, table: Table, matched: dict[str, str]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Values for the rows that have none, and the options of `plan_products`. What is needed comes first."""
    kind = list_kind(model)
    fields, keys = one_field_each(kind, matched), kind.keys
    kept = [name for name in fields if state.choices.get(f"shared-{slot_of(model, name)}") is not None]
    filled = state.keep(
        "filled", (table, matched), lambda: [k for k, x in matched.items() if (table.text(x) != "").all()]
    )
    named = {*matched, *kept}
    from_answers = {name for question in answered(model, named) for name in question.gives}
    given = named | from_answers
    first = kind.missing(filled)
    first.insert(first.index("price") + 1 if "price" in first else 0, TAX)
    needs = (name for lever in model.mapping.levers if given & set(lever.needs) for name in lever.needs)
    first += [name for name in needs if name not in from_answers]
    first += [PERIOD_DAYS.name] * (state.units["time_unit"] not in DAYS_IN)
    # A question is not asked where a column answers it, as a fit's elasticity does.
    settled = {rival for name in filled if name in keys for rival in rivals(keys[name])}
    blanks = {
        blank.name: replace(fields[blank.name], label=blank.label)
        for question in model.mapping.questions
        for blank in question.answers
        if keys[blank.name] not in settled
    }
    groups = {
        "": first,
        _KNOWN: list(blanks),
        "Supplier's terms, for all rows": list(kind.terms),
        "More inputs, for all rows": [
            *(name for name in fields if name in model.inputs or (name in matched and name in keys)),
            *kept,
        ],
    }
    places = {title: st.container() for title in ("", "options", *list(groups)[1:])}
    shared: dict[str, Any] = {}
    asked = {*filled}
    for title, names in groups.items():
        if lacking := [name for name in dict.fromkeys(names) if name not in asked and name in fields]:
            asked.update(lacking)
            with places[title].expander(title, key=state.key(title[:4])) if title else places[title]:
                for name in lacking:
                    shared.update([_ask_value(state, model, blanks.get(name, fields[name]), name in matched)])
    with places["options"]:
        is_pricing = PRICE_RANGE[0] in named or bool(model.price_decision)
        promotes = bool(model.fixed_spend or (model.promotion and model.promotion.rate in given))
        options = _options(state, model, is_pricing=is_pricing, promotes=promotes)
    return {name: value for name, value in shared.items() if value is not None}, options


def _options(state: ShopState, model: Model, *, is_pricing: bool, promotes: bool) -> dict[str, Any]:
    options = {}
    wording = state.wording.on(model.basis({name: each.neutral for name, each in model.inputs.items()}))
    budget = replace(BUDGET, unit=total_unit(model, wording))
    has_budget = can_spend(model) and (promotes or state.choices.get(f"budget-{model.id}") is not None)
    for field, applies in ((budget, has_budget), (SLOTS, model.fixed_spend)):
        if applies:
            slot = f"{field.name}-{model.id}"
            unit = wording.time_unit
            before, now = DAYS_IN.get(_unit_of(state, slot, unit)), DAYS_IN.get(unit)
            if field is budget and wording.basis == "time" and before and now and before != now:
                state.choices.update({slot: state.choices[slot] * now / before, f"unit-{slot}": unit})
            options[field.name] = value = state.choices.get(slot)
            take = partial(setitem, state.choices, slot)
            value_box(field, wording, value, take, key=state.key(slot), placeholder="No limit")
    if is_pricing and model.advises_on_price:
        text = st.text_input(
            "New prices end in",
            placeholder="Any, or such as .49 .99",
            help="An ending of 1 or more, such as 9, is the last digits of a whole price.",
            **state.bind("endings", ""),
        )
        options["endings"] = read_endings(text or "")
    return options


def _ask_value(state: ShopState, model: Model, field: Bounded, has_column: bool) -> tuple[str, Any]:
    """The value for all rows, under its name and any time unit that it was given in."""
    slot, neutral = f"shared-{slot_of(model, field.name)}", without(model, field)
    if isinstance(field, Input) and field.choices:
        options = {None: f"{neutral} (assumed)"} | dict(field.choices)
        return field.name, state.pick(slot, plain(field.label), options)
    hint = "For the empty cells" if has_column else "For all rows"
    hint = f"{neutral} (assumed)" if field.name in model.inputs and not is_required(field) else hint
    own = state.units["time_unit"]
    unit = _unit_of(state, slot, usual_unit(state, model, field))
    wording = replace(state.wording, time_unit=unit)
    kind, value = list_kind(model), state.choices.get(slot)

    def take(typed: float | None) -> None:
        state.choices[slot] = typed
        for name in (name for name, each in kind.keys.items() if each in rivals(kind.key(field.name))):
            if typed is not None and state.choices.pop(f"shared-{slot_of(model, name)}", None) is not None:
                st.toast(plain(f"This figure replaces “{kind.fields[name].label}”."))

    shown = replace(field, label=wording.fill(field.label))
    value_box(shown, wording, value, take, key=state.key(slot), placeholder=hint)
    is_timed = wording.fill(wording.titled(field)) != state.wording.fill(state.wording.titled(field))
    heading = f"{field.name} ({unit}{'s' * (field.unit == TIME)})"
    return heading if unit != own and is_timed else field.name, value


def usual_unit(state: ShopState, model: Model, field: Bounded) -> str:
    """A shelf life or a lead time is asked for in days, where they can be converted."""
    own = state.units["time_unit"]
    return "day" if field.unit == TIME and field.name in list_kind(model).terms and own in DAYS_IN else own


def _unit_of(state: ShopState, slot: str, usual: str) -> str:
    """A figure stays in the time unit in which it was typed. A period has no length, so it only takes a new name."""
    if state.choices.get(slot) is None:
        state.choices[f"unit-{slot}"] = usual
    elif state.choices.get(f"unit-{slot}", "period") == "period":
        state.choices[f"unit-{slot}"] = state.units["time_unit"]
    return str(state.choices[f"unit-{slot}"])
