"""The Orders page: from a sales file and a stock list to today's order for each supplier."""

from functools import partial
from operator import setitem
from pathlib import PurePath
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import InputError
from models.core.checks import with_labels
from models.core.declarations import TIME
from models.core.errors import joined
from models.core.wording import MISSING, Wording, count, percent
from models.data import AmbiguousError, Orders, SalesTable, Table, plan_orders, to_xlsx
from models.data.shop.history import period_of
from models.data.shop.order_samples import sample_shop
from models.data.shop.stock_list import DEFAULTS, FIELDS, NEEDED, demand_unit, lacks_unit, stock_columns
from models.figures.orders import stock_figure

from ..widgets.charts import chart
from ..widgets.controls import value_box
from ..widgets.downloads import download_button
from ..widgets.text import plain
from .common import sales_state, shop_list, shop_sales
from .files import ask, offer_files
from .shop_state import ShopState, column_options, inert, shop_state_of

_MOST_ROWS, _MOST_SUPPLIERS = 2000, 4
_UNITS = {None: "(choose a unit)", "day": "Days", "week": "Weeks", "month": "Months"}


def show() -> None:
    state, shop = shop_state_of("stock"), sales_state()
    st.title("Orders", anchor=False)
    controls, results = st.columns([1, 2.7], gap="medium")
    with controls:
        asking = st.container()
        sales = shop_sales(results)
        table = shop_list(state, results, "Your stock list: each product and its stock on hand")
    if state.data is None:
        with results:
            _start(state, shop)
    if table is None or (sales is None and shop.data is not None):
        return
    try:
        if orders := _plan(state, table, sales, asking, results):
            with results:
                _show(state, orders, shop.wording)
    except AmbiguousError as doubt:
        with results:
            ask(state, doubt)
    except InputError as error:
        results.error(_in_words(str(error)))


def _in_words(text: str) -> str:
    return plain(with_labels(text, FIELDS.values()))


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
    state: ShopState, table: Table, sales: SalesTable | None, asking: DeltaGenerator, results: DeltaGenerator
) -> Orders | None:
    """The orders, or None while something must still be given."""
    chosen = {
        name: state.choices[f"column-{name}"]
        for name in FIELDS
        if state.choices.get(f"column-{name}", "") in (None, *table.columns)
    }
    try:
        matched, conflict = stock_columns(table, chosen), None
    except InputError as error:
        matched, conflict = {}, error
    with asking:
        boxes, more = st.container(), st.expander("More, for all rows")
        with st.expander(f"Match the stock list's columns: {len(matched)} in use", key=state.key("matching")):
            for name, field in FIELDS.items():
                state.pick(
                    f"column-{name}",
                    field.label,
                    column_options(table.columns, "(no column)"),
                    matched.get(name),
                )
    if conflict:
        raise conflict
    stated, units = demand_unit(table, matched.get("demand_rate", "")), dict[str, str | None]()
    with boxes:
        if stated is None and "demand_rate" in matched:
            stated = units["demand_rate"] = state.pick(
                "unit", "The list's demand is for one of these", _UNITS
            )
        own = period_of(sales) if sales else stated
        for name, column in matched.items():
            if own and lacks_unit(name, column, own):
                units[name] = state.pick(f"unit-{column}", plain(f"“{column}” is in"), _UNITS)
        shared = _ask_values(state, table, matched, own, more)
    if sales and sales.is_dated:
        with more:
            state.pick_date(
                "plan_for", "Day of the order", "Left empty, it is the first day after the sales."
            )
    lacking = [
        f"“{FIELDS[x].label}”" for x in NEEDED[1:3] if x not in matched and state.settings.get(x) is None
    ]
    if "on_hand" not in matched:
        results.info(
            "No column was found for the stock on hand. Choose it under **Match the stock list's columns**."
        )
    elif not sales and "demand_rate" not in matched:
        results.info("Give your sales history too, since the list has no column of demand.")
    elif None in units.values():
        results.info("A column does not say its unit of time. Choose it.")
    elif lacking:
        results.info(f"The list has no column for {joined(lacking)}. Enter one value for all rows.")
    else:
        columns = {name: x for name, x in chosen.items() if name not in units}
        options: dict[str, Any] = {
            "columns": columns | {f"{name} ({unit}s)": matched[name] for name, unit in units.items()},
            "sales": sales,
            "plan_for": state.choices.get("plan_for") if sales and sales.is_dated else None,
        }
        with results:
            work = partial(plan_orders, table, shared, **options)
            return state.job("Working out the orders", "orders", (table, shared, options), work)
    return None


def _ask_values(
    state: ShopState, table: Table, matched: dict[str, str], own: str | None, more: DeltaGenerator
) -> dict[str, float]:
    """Values for the rows that have none. They outlast the file, since tomorrow's stock list needs them too."""
    shared, unit = {}, "period" if own == "period" else "day"
    for name in (*NEEDED[1:3], "service_level", "pack_size", "min_order", "shelf_life"):
        if name in matched and (table.text(matched[name]) != "").all():
            continue
        field, value = FIELDS[name], state.settings.get(name)
        hint = (
            f"{Wording().bare(DEFAULTS[name], field.unit)} (assumed)"
            if DEFAULTS.get(name)
            else "For all rows"
        )
        with st.container() if name in (*NEEDED, "service_level") else more:
            value_box(
                field,
                Wording(time_unit=unit),
                value,
                partial(setitem, state.settings, name),
                key=state.key(name),
                placeholder="For the empty cells" if name in matched else hint,
            )
        if value is not None:
            shared[f"{name} (days)" if field.unit == TIME and unit == "day" else name] = value
    return shared


def _show(state: ShopState, orders: Orders, money: Wording) -> None:
    rows, statuses, replay = orders.rows, orders.frame["plan_status"].value_counts(), orders.replay
    state.keep_results(orders, lambda: rows)
    cards = [
        (
            name or "Order today",
            count(int(total["Cases"]), "case"),
            count(int(total["Products"]), "product")
            + f", {money.money(total['Value'])}" * bool(total["Value"] > 0),
        )
        for name, total in orders.suppliers.head(_MOST_SUPPLIERS).iterrows()
    ] or [("Order today", "Nothing", "")]
    if replay:
        cards.append(
            ("Service in a replay", percent(replay.service), f"{percent(replay.asked)} was asked for")
        )
    cards.append(("To check or fix", f"{len(rows) - statuses.get('ok', 0):,}", "see the notes"))
    with st.container(horizontal=True, gap="xsmall", key="cards"):
        for label, value, detail in cards:
            st.metric(plain(label), value, plain(detail), delta_color="off", delta_arrow="off", border=True)
    stem = f"{PurePath(state.name).stem} orders"
    with st.container(horizontal=True, vertical_alignment="center"):
        sheet = partial(to_xlsx, side_sheets=orders.notes_sheet)
        download_button(
            "Order sheet",
            lambda: sheet(orders.sheet),
            f"{stem}.xlsx",
            key=state.key("sheet-file"),
            type="primary",
        )
        offer_files(state, f"{stem} in full", orders.to_csv, orders.to_xlsx)
    if len(orders.suppliers) > _MOST_SUPPLIERS:
        with st.expander(f"The totals of all {len(orders.suppliers):,} suppliers"):
            st.dataframe(orders.suppliers.rename(index=inert), placeholder=MISSING)
    if len(rows) > _MOST_ROWS:
        st.caption(f"These are the first {_MOST_ROWS:,} of {len(rows):,} rows. The downloads have them all.")
    rows = rows.head(_MOST_ROWS)
    shown = rows.assign(**{name: rows[name].map(inert) for name in ("Supplier", "Product", "Note")})
    shown = shown.loc[:, (shown.notna() & (shown != "")).any()]
    note = st.column_config.TextColumn(width=min(6 * max(map(len, rows["Note"])) + 90, 1400))
    formats = {
        "Note": note,
        "Value": st.column_config.NumberColumn(f"Value ({money.currency})", format="%,.2f"),
    }
    st.dataframe(
        shown,
        column_config=formats,
        placeholder=MISSING,
        hide_index=True,
        row_height=28,
        height=min(38 + 28 * len(rows), 320),
    )
    _explain(state, orders, {row: f"{name} (row {row})" for row, name in rows["Product"].items()})
    if replay:
        (st.warning if replay.falls_short else st.markdown)(plain(replay.sentence))
    st.caption(_in_words(" ".join(orders.notes)))


def _explain(state: ShopState, orders: Orders, names: dict[int, str]) -> None:
    left, right = st.columns([1, 1.5], gap="medium")
    with left:
        row = state.pick("product", "Why this order?", names)
        status, message = orders.frame.loc[row, ["plan_status", "plan_message"]]
        if status == "error":
            st.error(plain(message))
            return
        st.markdown(plain(orders.why(row)))
        if message:
            (st.warning if status == "check" else st.caption)(plain(message))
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
