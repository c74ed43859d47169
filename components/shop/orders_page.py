"""The Orders page: from a sales file and a stock list to today's order for each supplier."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models.core.errors import joined
from models.core.units import TIME
from models.core.wording import Wording
from models.data import Orders, SalesTable, Table, plan_orders
from models.data.lists.reading import demand_unit
from models.data.shop.history import period_of
from models.data.shop.order_samples import sample_shop
from models.data.shop.stock_list import FIELDS, STOCK_LIST
from models.figures.orders import stock_figure

from ..widgets.charts import chart
from ..widgets.text import plain, show_sentence
from .common import refusals, sales_state
from .decision_page import (
    MOST_ROWS,
    ask_value,
    offer_orders,
    open_page,
    shop_files,
    show_notes,
    show_rows,
    usual_settings,
)
from .list_columns import MATCHING, ask_columns, ask_unit, ask_units
from .shop_state import ShopState, shop_state_of

_TIMES, _TERMS = ("lead_time", "review_period"), ("pack_size", "min_order", "shelf_life")


def show() -> None:
    state, shop = shop_state_of("stock"), sales_state()
    questions, results, files = open_page("Orders")
    settings = files.container()
    with files:
        sales, table = shop_files(state, "Your stock list: each product and its stock on hand", results)
    if state.data is None:
        with results:
            _start(state, shop)
    if table is None or (sales is None and shop.data is not None):
        return
    with refusals(shop, results):
        period = period_of(sales) if sales else None
        with refusals(state, results, STOCK_LIST), settings:
            if orders := _plan(state, table, sales, period, questions, results):
                with results:
                    _show(state, orders, shop.wording)


def _start(state: ShopState, shop: ShopState) -> None:
    def load_sample() -> None:
        for each, name, data in zip((shop, state), ("sales", "stock"), sample_shop(), strict=True):
            each.load(f"Made-up {name}", data, is_sample=True)

    st.markdown(
        "Bring your sales and a list of your stock. See what to order today from each supplier, in whole cases, "
        "net of what is on hand and on order.\n\nThe list needs only each product's name or code and its stock on hand. "
        "It may also have open orders, lead times, case sizes, minimum orders, shelf lives, costs and suppliers. "
        "A list with its own column of demand needs no sales file."
    )
    # The sample would replace the visitor's own sales on every page.
    if shop.data is None or shop.is_sample:
        st.button("Try a made-up shop", type="primary", on_click=load_sample)


def _plan(
    state: ShopState,
    table: Table,
    sales: SalesTable | None,
    period: str | None,
    questions: DeltaGenerator,
    results: DeltaGenerator,
) -> Orders | None:
    """The orders, or None while something must still be given."""
    more, matched = st.container(), ask_columns(state, STOCK_LIST, table)
    stated, units = demand_unit(STOCK_LIST, table, matched), dict[str, str | None]()
    with questions:
        if stated is None and "demand_rate" in matched:
            stated = units["demand_rate"] = ask_unit(state, matched["demand_rate"], "is for one of these")
        own = period or stated or "day"
        columns = ask_units(state, STOCK_LIST, table, matched, own, **units)
        unit = "period" if own == "period" else "day"
        shared = _ask_values(table, matched, _TIMES, unit)
    lacking = [
        f"“{FIELDS[x].label}”" for x in _TIMES if x not in matched and not {x, f"{x} (days)"} & {*shared}
    ]
    with more:
        shared |= _ask_values(table, matched, ["service_level"], unit)
        if sales and sales.is_dated:
            state.pick_date(
                "plan_for", "Day of the order", "Left empty, it is the first open day after the sales."
            )
        # A value from an earlier visit must not apply unseen.
        with st.expander("More, for all rows", expanded=any(map(usual_settings().get, _TERMS))):
            shared |= _ask_values(table, matched, _TERMS, unit)
    if "on_hand" not in matched:
        results.info(f"No column was found for the stock on hand. Choose it under **{MATCHING}**.")
    elif not sales and "demand_rate" not in matched:
        results.info("Give your sales history too, since the list has no column of demand.")
    elif lacking:
        results.info(f"The list has no column for {joined(lacking)}. Enter one value for all rows.")
    elif columns is not None:
        options: dict[str, Any] = {
            "columns": columns,
            "sales": sales,
            "plan_for": state.choices.get("plan_for") if sales and sales.is_dated else None,
        }
        with results:
            work = partial(plan_orders, table, shared, **options)
            return state.job("Working out the orders", "orders", (table, shared, options), work)
    return None


def _ask_values(table: Table, matched: dict[str, str], names: Sequence[str], unit: str) -> dict[str, float]:
    """Values for the rows that have none. Next week's stock list needs them too."""
    shared = {}
    for name in (x for x in names if x not in matched or (table.text(matched[x]) == "").any()):
        field, hint = FIELDS[name], "For the empty cells" if name in matched else "For all rows"
        default = STOCK_LIST.defaults[name] if name == "service_level" else None
        value = ask_value(field, usual_settings(), Wording(time_unit=unit), "stock", hint, default)
        if value is not None:
            shared[f"{name} (days)" if field.unit == TIME and unit == "day" else name] = value
    return shared


def _show(state: ShopState, orders: Orders, money: Wording) -> None:
    rows, replay = orders.rows.drop(columns=orders.without_cases), orders.replay
    state.keep_results(orders, lambda: rows)
    show_sentence(orders.headline(money))
    if replay:
        (st.warning if replay.falls_short else st.markdown)(plain(replay.sentence))
    offer_orders(state, orders, "orders in full")
    show_rows(
        rows.rename(columns={"Value": f"Value ({money.currency})"}), {f"Value ({money.currency})": "%,.2f"}
    )
    names = rows["Product"].head(MOST_ROWS)
    _explain(
        state,
        orders,
        names.where(~names.duplicated(), names + " (row " + names.index.astype(str) + ")").to_dict(),
    )
    show_notes(STOCK_LIST, orders.notes)


def _explain(state: ShopState, orders: Orders, names: dict[int, str]) -> None:
    left, right = st.columns([1, 1.5], gap="medium")
    with left:
        row = state.pick("product", "Why this order?", names)
        st.markdown(plain(orders.why(row)))
    if orders.frame.loc[row, "plan_status"] == "error":
        return
    with right:
        path = orders.stock_ahead(row)
        chart(
            stock_figure(path, orders.wording),
            key="stock_ahead",
            description="The stock up to the next two deliveries, with any open order counted in it.",
            table=lambda: path,
            about=f"{names[row]} of the list {state.name}.",
            height=260,
        )
