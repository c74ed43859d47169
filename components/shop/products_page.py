"""Plan a list with a model: a file, its columns, and the values that all its rows share."""

from functools import partial
from pathlib import PurePath
from typing import Any

import streamlit as st

from models import MODELS, Model
from models.core.errors import listed
from models.data import (
    Fit,
    Table,
    as_product_list,
    plan_products,
    product_template,
    sample_products,
    to_csv,
    to_xlsx,
)
from models.data.lists.columns import list_kind
from models.data.lists.headings import split_unit
from models.data.lists.labels import is_sales_history
from models.data.tables.cells import MAX_PRODUCTS

from ..runtime.binding import bound
from ..widgets.text import plain
from . import product_choices, product_costs, product_results
from .common import refusals
from .files import follow_currency, offer_files, open_table, show_reading, upload
from .list_columns import ask_columns, ask_units, matched_columns
from .product_choices import is_required, without
from .shop_state import ShopState, shop_state_of

_SAMPLE = "Made-up product list"
_OUTLAST_A_FIT = ("shared-", "unit-", "column-", "budget-", "slots-", "endings", "has own costs")


def hand_over(source: ShopState, fits: list[Fit], model: Model) -> None:
    """Open this page on the list that the fits make. What was given for the same products before stays."""
    state, rows = shop_state_of("products"), {fit.group: row for row, fit in enumerate(fits, start=2)}
    before = state.choices
    moved = {row: rows[group] for group, row in before.get("fitted rows", {}).items() if group in rows}
    state.load(
        f"{PurePath(source.name).stem} fits", to_csv(as_product_list(fits)), is_sample=source.is_sample
    )
    for slot, x in before.items() if moved else ():
        if slot.startswith("typed-"):
            state.choices[slot] = {moved[row]: cell for row, cell in x.items() if row in moved}
        elif slot.startswith(_OUTLAST_A_FIT):
            state.choices[slot] = x
    for fit in fits:
        # A cost that was typed on the Sales page since then is the newer one.
        if before.get("fitted costs", {}).get(fit.group, fit.unit_cost) != fit.unit_cost:
            state.choices.get("typed-unit_cost", {}).pop(rows[fit.group], None)
    state.choices["fitted rows"], state.choices["fitted costs"] = (
        rows,
        {fit.group: fit.unit_cost for fit in fits},
    )
    state.choices["estimates"] = {row: fit.estimate for row, fit in enumerate(fits, start=2)}
    state.units.update(source.units)
    state.settings["model"] = model.id
    st.switch_page("pages/products.py")


def show() -> None:
    state = shop_state_of("products")
    st.title("Plan a list with a model", anchor=False)
    controls, results = st.columns([1, 2.7], gap="medium")
    with controls:
        model = _choose_model(state)
    if state.data is None:
        with controls:
            _without_a_file(state, model)
        with results:
            upload(state, "Your product list: one row a product, one column an input")
            _explain_columns(state, model)
        return
    kind = list_kind(model)
    with refusals(state, results, kind):
        with controls:
            table = open_table(state, MAX_PRODUCTS)
            follow_currency(state, state, table)
            asking, matching = st.container(), st.container()
            show_reading(state, table)
        product_choices.recall(state, model, table)
        with results:
            _offer_a_fit(state, model, table)
            table = product_costs.completed(state, model, table)
        with matching:
            matched = ask_columns(state, kind, table)
        with asking:
            shared, options = product_choices.ask(state, model, table, matched)
        with results:
            columns = ask_units(state, kind, table, matched, state.units["time_unit"])
            if columns is None or _says_what_is_missing(state, model, table, matched, shared):
                return
            options |= {"columns": columns, "ignore_saved": True, **state.units}
            work = partial(plan_products, model, table, shared, **options)
            if plans := state.job(
                f"Planning {len(table):,} products", "plans", (table, model, shared, options), work
            ):
                product_results.show(state, plans)


def _choose_model(state: ShopState) -> Model:
    def change(model_id: str) -> None:
        state.settings["model"] = model_id
        if state.name == _SAMPLE:
            _load_sample(state, MODELS[model_id])

    model = MODELS.get(state.settings.get("model", ""), next(iter(MODELS.values())))
    binding = bound(state.key("model"), model.id, change)
    st.selectbox(
        "Model",
        list(MODELS),
        format_func=lambda x: MODELS[x].title,
        help=plain(model.presentation.question),
        **binding,
    )
    return model


def _load_sample(state: ShopState, model: Model) -> None:
    state.load(_SAMPLE, sample_products(model), is_sample=True)
    state.units.update(currency=model.examples[0].currency, time_unit=model.examples[0].time_unit)


def _without_a_file(state: ShopState, model: Model) -> None:
    st.caption(plain(model.presentation.question))
    st.markdown("**Start from a template**")
    template = product_template(model)
    offer_files(state, f"{model.title} template", lambda: to_csv(template), lambda: to_xlsx(template))
    st.markdown("**No list at hand?**")
    st.button("Try a made-up list", on_click=_load_sample, args=(state, model))
    st.page_link("pages/fit.py", label="Make one from sales history", icon=":material/arrow_forward:")


def _offer_a_fit(state: ShopState, model: Model, table: Table) -> None:
    if not list_kind(model).missing(matched_columns(state, list_kind(model), table)[0]):
        return
    if state.keep("is history", table, lambda: is_sales_history(table)):
        st.warning(
            "These rows look like past sales. A list needs one row a product, which a fit makes from them."
        )
        if st.button("Fit these sales", type="primary"):
            shop_state_of("fit").load(state.name, state.data)
            state.load("", None)
            st.switch_page("pages/fit.py")


def _explain_columns(state: ShopState, model: Model) -> None:
    st.markdown(
        "Name each column as below, or match them up after the upload. Your other columns, such as "
        "codes and names, come back untouched."
    )
    fields = sorted(list_kind(model).fields.values(), key=lambda field: not is_required(field))
    rows = [(state.wording.titled(f), without(model, f), state.wording.fill(f.help)) for f in fields]
    headings = ("Column", "Without it", "Meaning")
    st.table(
        [dict(zip(headings, map(plain, row), strict=True)) for row in rows],
        border="horizontal",
        hide_index=True,
    )


def _says_what_is_missing(
    state: ShopState, model: Model, table: Table, matched: dict[str, str], shared: dict[str, Any]
) -> bool:
    if missing := list_kind(model).missing([*matched, *(split_unit(name)[0] for name in shared)]):
        advice = [
            f"The list has no column for {listed(missing)}.",
            *list_kind(model).near_misses(table, matched).values(),
            "Enter one value for all rows, give each product its own above, or match a column.",
        ]
        fields = [list_kind(model).fields[name] for name in missing]
        meanings = [f"- **{plain(each.label)}:** {plain(state.wording.fill(each.help))}" for each in fields]
        st.info("\n".join([plain(list_kind(model).in_words(" ".join(advice))), *meanings]))
        for note in table.notes:
            st.caption(plain(note))
    return bool(missing)
