"""The questions about any list's columns: which gives each figure, and in what unit of time."""

import streamlit as st

from models import InputError
from models.core.declarations import Bounded
from models.data import Table
from models.data.lists.columns import ListKind

from ..widgets.text import plain
from .shop_state import ShopState, column_options

MATCHING = "Match the columns"


def column_slot(kind: ListKind, name: str) -> str:
    """The choice that holds the column for a name."""
    return f"column-{kind.model.id}-{name}" if kind.model else f"column-{name}"


def chosen_columns(state: ShopState, kind: ListKind, table: Table) -> dict[str, str | None]:
    known = {None, *table.columns} - {*kind.computed(table)}
    picked = {name: state.choices.get(column_slot(kind, name), "") for name in kind.fields}
    return {name: column for name, column in picked.items() if column in known}


def matched_columns(
    state: ShopState, kind: ListKind, table: Table
) -> tuple[dict[str, str], InputError | None]:
    """The columns in use, and the conflict, if two could give one name."""
    chosen, conflict = chosen_columns(state, kind, table), None
    while True:
        try:
            return kind.match(table, chosen), conflict
        except InputError as error:
            conflict = error
            chosen |= dict.fromkeys(error.names)


def one_field_each(kind: ListKind, matched: dict[str, str]) -> dict[str, Bounded]:
    """One name for each fact: that of its column, or else the model's own."""
    names = {kind.key(name): name for name in (*reversed([*kind.fields]), *matched)}.values()
    return {name: field for name, field in kind.fields.items() if name in names}


def ask_columns(state: ShopState, kind: ListKind, table: Table) -> dict[str, str]:
    """The column of each name that has one, with the means to choose another."""
    matched, conflict = matched_columns(state, kind, table)
    options = column_options(table.without(kind.computed(table)).columns, "(no column)")
    with st.expander(f"{MATCHING}: {len(matched)} in use", key=state.key("matching")):
        for name, field in one_field_each(kind, matched).items():
            state.pick(column_slot(kind, name), plain(field.label), options, matched.get(name))
    if conflict:
        raise InputError(f"{conflict} See “{MATCHING}”.", conflict.names)
    return matched


def ask_unit(state: ShopState, column: str, verb: str, own: str = "day") -> str | None:
    units = {x: f"{x.capitalize()}s" if x else "(choose a unit)" for x in (None, "day", "week", "month", own)}
    unit: str | None = state.pick(
        f"unit-column-{column}", plain(f"The column “{column}” {verb}"), units, width=320
    )
    return unit


def ask_units(
    state: ShopState, kind: ListKind, table: Table, matched: dict[str, str], own: str, **units: str | None
) -> dict[str, str | None] | None:
    """The `columns` to plan with, given the list's `own` unit and any `units` by name. None while one is not known."""
    units |= {
        name: ask_unit(state, matched[name], "is in", own) for name in kind.lengths_without_unit(matched, own)
    }
    if None in units.values():
        st.info("A column does not say its unit of time. Choose it above.")
        return None
    chosen = {name: x for name, x in chosen_columns(state, kind, table).items() if name not in units}
    return chosen | {f"{name} ({unit}s)": matched[name] for name, unit in units.items()}
