"""Each product's own costs: a cost list to join, or a grid that takes a paste."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from models import InputError, Model
from models.core.units import TIME
from models.core.wording import from_screen, on_screen
from models.data import Table
from models.data.lists.columns import COST, list_kind
from models.data.lists.costs import join_costs, likely_pairs, with_typed
from models.data.lists.headings import is_by_the_case, time_unit_in
from models.data.lists.labels import product_names
from models.data.lists.messages import message
from models.data.lists.rows import restated
from models.data.tables.cells import MAX_PRODUCTS

from ..widgets.controls import visitors_mark
from ..widgets.text import plain
from ..widgets.typed_numbers import box_text, read_typed
from .common import refusals
from .decision_page import show_notes
from .files import follow_currency, open_table, upload
from .list_columns import matched_columns
from .product_choices import slot_of, usual_unit
from .shop_state import ShopState, inert, shop_state_of

_MOST_ROWS = 5000
_MOST_PAIRS = 30
_OWN_TERMS = ("shelf_life", "pack_size")


def completed(state: ShopState, model: Model, table: Table) -> Table:
    """The list with the costs that were brought or typed for it."""
    slot = f"shared-{slot_of(model, model.mapping.cost_input)}"
    was_shared = state.keep("cost shared", model, lambda: state.choices.get(slot) is not None)
    was_lacking = state.choices.setdefault("lacks costs", bool(_lacking(state, model, table).any()))
    with st.expander("Each product's own costs", expanded=was_lacking and not was_shared):
        left, right = st.columns([1, 1.6], gap="medium")
        with left:
            joined = _joined(state, model, table)
        with right:
            whole = _typed(state, model, joined, lacking_first=joined is not table)
        if notes := (*whole.notes[len(table.notes) :], *state.choices.get("replaced", ())):
            show_notes(list_kind(model), notes)
    if (is_lacking := bool(_lacking(state, model, whole).any())) != was_lacking:
        # Once every product has a cost, the plans take this place.
        state.choices["lacks costs"] = is_lacking
        st.rerun()
    return state.keep("completed", whole, lambda: replace(whole, notes=table.notes))


def _cost_column(state: ShopState, model: Model, table: Table) -> str | None:
    matched = matched_columns(state, list_kind(model), table)[0]
    return matched.get(list_kind(model).name_for(COST, matched))


def _lacking(state: ShopState, model: Model, table: Table) -> pd.Series:
    column = _cost_column(state, model, table)
    return table.cells[column] == "" if column else pd.Series(True, table.cells.index)


def _joined(state: ShopState, model: Model, table: Table) -> Table:
    costs = shop_state_of("costs")
    if not state.choices.get("has own costs"):
        # Those of another list must not be taken for this one's.
        state.choices["has own costs"] = True
        costs.load("", None)
    if costs.data is None:
        state.choices.pop("replaced", None)
        upload(costs, "A cost list: a column of the same products, and one of costs", is_first=False)
        return table
    with refusals(costs, st.container(), list_kind(model)):
        brought = open_table(costs, MAX_PRODUCTS)
        follow_currency(state, costs, brought)
        pairs = state.keep("pairs", (table, brought, model), lambda: likely_pairs(model, table, brought))
        same = _confirmed(costs, pairs)
        if not costs.choices.get("is joined"):
            _give_way(state, model, table, brought, same)
            costs.choices["is joined"] = True
        join = partial(join_costs, model, table, brought, same=same)
        return state.keep("joined", (table, brought, model, same), join)
    return table


def _give_way(state: ShopState, model: Model, table: Table, brought: Table, same: dict[str, str]) -> None:
    """A new cost list replaces what was typed before it for the same products."""
    own = _cost_column(state, model, table)
    joined = join_costs(model, table.without([own] if own else []), brought, same=same)
    notes = state.choices["replaced"] = []
    for name, column in matched_columns(state, list_kind(model), joined)[0].items():
        cells = _cells(state, model, name) if column == own or column not in table.columns else {}
        kept = {row: x for row, x in cells.items() if joined.cells[column].get(row, "") == ""}
        if replaced := len(cells) - len(kept):
            state.choices[f"typed-{slot_of(model, name)}"] = kept
            notes.append(message("typed_replaced", name=name, products=replaced))


def _confirmed(costs: ShopState, pairs: dict[str, str]) -> dict[str, str]:
    if pairs:
        st.markdown("Tick those that are the same product.")
    with st.container(gap="xxsmall"):
        return {
            theirs: ours
            for theirs, ours in list(pairs.items())[:_MOST_PAIRS]
            if st.checkbox(plain(f"{ours} = {theirs}"), **costs.bind(f"same-{theirs}={ours}", False))
        }


def _typed(state: ShopState, model: Model, table: Table, *, lacking_first: bool) -> Table:
    matched = matched_columns(state, kind := list_kind(model), table)[0]
    own_terms = [name for name in _OWN_TERMS if name in kind.terms and name not in matched]
    cost, fields = kind.name_for(COST, matched), kind.fields
    typed_in = [kind.name_for(key, matched) for name, key in kind.keys.items() if _cells(state, model, name)]
    names = list(dict.fromkeys([cost, *own_terms, *kind.missing(matched), *typed_in]))
    units = {name: _restate(state, model, name, matched.get(name)) for name in names}
    columns = {
        name: matched.get(name, name + f" ({units[name]}s)" * (fields[name].unit == TIME)) for name in names
    }
    typed = {column: _cells(state, model, name) for name, column in columns.items()}
    whole = state.keep("typed", (table, typed), lambda: with_typed(table, typed, columns[cost]))
    if len(table) > _MOST_ROWS:
        return whole
    mark, rows = visitors_mark(), table.cells.index
    titles = {}
    for name, column in columns.items():
        title = replace(state.wording, time_unit=units[name]).titled(fields[name])
        titles[column if is_by_the_case(column) else title] = name
    grid = pd.DataFrame({"Product": product_names(table, matched.values()).map(inert)})
    for title, name in titles.items():
        cells = whole.cells.get(columns[name], [""] * len(rows))
        grid[title] = [
            box_text(on_screen(fields[name], x), mark) if isinstance(x, float) else inert(x) for x in cells
        ]
    if lacking_first:
        rows = _lacking(state, model, table).sort_values(ascending=False, kind="stable").index
        grid = grid.loc[rows]
    # The grid remembers its edits by their place, so another order of rows needs another grid.
    versions = f"{state.version}-{shop_state_of('costs').version}"
    key = state.key(f"grid-{versions}-{model.id}-{hash((*rows, *titles))}")

    def take() -> None:
        for place, edits in st.session_state[key]["edited_rows"].items():
            for title, text in edits.items():
                name, cell = titles[title], (text or "").strip()
                with suppress(InputError):  # Kept as typed, it becomes that row's error.
                    cell = cell and from_screen(fields[name], read_typed(cell, fields[name], mark).value)
                slot = f"typed-{slot_of(model, name)}"
                state.choices[slot] = {**state.choices.get(slot, {}), int(rows[int(place)]): cell}

    st.caption("Or type them here, or paste a column from a spreadsheet.")
    height = min(38 + 35 * len(grid), 213)
    st.data_editor(grid, key=key, on_change=take, disabled=["Product"], hide_index=True, height=height)
    return whole


def _restate(state: ShopState, model: Model, name: str, column: str | None) -> str:
    """The time unit of a column of the grid. What was typed in another is converted to it."""
    slot, own = f"typed-{slot_of(model, name)}", state.units["time_unit"]
    field, key, cells = list_kind(model).fields[name], list_kind(model).keys[name], _cells(state, model, name)
    unit = (time_unit_in(field, column) or own) if column else usual_unit(state, model, field)
    before = state.choices.get(f"unit-{slot}", own)
    if cells and before != unit:
        try:
            state.choices[slot] = {
                row: x if isinstance(x, str) else restated(model, {key: x}, before, unit)[key]
                for row, x in cells.items()
            }
        except InputError:
            # A length of time keeps its unit in its heading, and the list asks for what it lacks.
            unit = before if field.unit == TIME and not column else unit
    state.choices[f"unit-{slot}"] = unit
    return str(unit)


def _cells(state: ShopState, model: Model, name: str) -> dict[int, Any]:
    """An emptied cell goes back to what the file has."""
    return {row: x for row, x in state.choices.get(f"typed-{slot_of(model, name)}", {}).items() if x != ""}
