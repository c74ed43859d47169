"""The Prices page: hold, pass on or do better, from a sales file or a list."""

from functools import partial
from operator import setitem
from pathlib import PurePath
from typing import Any

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import InputError
from models.analysis.prices import Endings
from models.core.checks import with_labels
from models.core.wording import MISSING, TIME_UNITS, Wording
from models.data import AmbiguousError, PricePlans, Table, as_product_list, join_costs, read_table
from models.data.lists.columns import PRICE_RANGE
from models.data.lists.fit_list import models_fed_by
from models.data.shop.assortment import DEFAULTS, FIELDS, NEEDED, SEEN, Assortment, price_columns
from models.figures.prices import cost_figure, margin_surface
from models.sharing.prices import PLAN_NAMES, plan_rows, price_report
from models.sharing.tables import table_html

from ..runtime.assets import mount
from ..runtime.binding import bound
from ..widgets.charts import chart
from ..widgets.controls import value_box
from ..widgets.downloads import download_button
from ..widgets.text import plain
from .common import sales_state, shop_fits, shop_list, shop_sales, try_sample
from .files import ask
from .shop_state import ShopState, column_options, inert, shop_state_of

_MOST_ROWS = 2000
_SLIDERS = {"cost_change": (-20, 30), "max_move": (0, 50), "substitution": (0, 95)}  # in per cent


def show() -> None:
    state, shop = shop_state_of("prices"), sales_state()
    st.title("Prices", anchor=False)
    controls, results = st.columns([1, 2.7], gap="medium")
    with controls:
        asking, competing = st.container(), st.container()
        sales = shop_sales(results)
        own = shop_list(state, results, "A list with prices, costs and units, or the costs for your sales")
    if state.data is None and shop.data is None:
        with results:
            st.markdown(
                "What if your costs rise, or you change a price? Compare holding your prices, passing the rise on, your own "
                "prices and the best ones. Shoppers who switch between your products are counted.\n\nBring your sales history, "
                "or a list with each product's price, unit cost and units sold."
            )
            try_sample()
    if state.data is not None and own is None:
        return
    try:
        with competing:
            table, source = _table(state, own, sales)
        if table is not None:
            _plan(state, table, source, asking, results)
    except AmbiguousError as doubt:
        with results:
            ask(state, doubt)
    except InputError as error:
        results.error(_in_words(str(error)))


def _in_words(text: str) -> str:
    return plain(with_labels(text, FIELDS.values()))


def _table(state: ShopState, own: Table | None, sales: Any) -> tuple[Table | None, ShopState]:
    """The list to plan, and the state of its file. A list with no units is one of costs, for the fitted sales."""
    shop = sales_state()
    if own is not None and (shop.data is None or "demand_rate" in price_columns(own)):
        return own, state
    if sales is None or not (fits := shop_fits(sales)):
        return None, shop
    # A regular price is often the highest ever seen. As a limit, that would forbid every rise.
    seen = dict(zip(PRICE_RANGE, SEEN, strict=True))
    fitted = state.keep(
        "fitted", id(fits), lambda: (read_table(as_product_list(fits).rename(columns=seen)), fits)
    )[0]
    if own is None:
        return fitted, shop
    return state.keep(
        "joined", (fitted, own), lambda: join_costs(models_fed_by("price")[0], fitted, own)
    ), shop


def _plan(
    state: ShopState, table: Table, source: ShopState, asking: DeltaGenerator, results: DeltaGenerator
) -> None:
    """What is typed about products belongs to their file, and so is kept in the choices of its state, the `source`."""
    with asking:
        sliders, boxes, more = st.container(), st.container(), st.expander("Endings, tax and columns")
    with more:
        options = st.container()
        picked = {name: source.choices.get(f"prices-{name}", "") for name in FIELDS}
        chosen = {name: x for name, x in picked.items() if source is state and x in (None, *table.columns)}
        try:
            listed = state.keep("list", (table, chosen), lambda: Assortment(table, chosen))
            matched = listed.columns
        except InputError:
            matched = {}
            raise
        finally:
            for name in FIELDS if source is state else ():
                state.pick(
                    f"prices-{name}",
                    FIELDS[name].label,
                    column_options(table.columns, "(no column)"),
                    matched.get(name),
                )
    if lacking := [name for name in NEEDED if name not in matched]:
        advice = (
            "Choose it under **Endings, tax and columns**."
            if source is state
            else "Add a list with each product's name and its cost."
        )
        results.info(f"No column was found for “{FIELDS[lacking[0]].label}”. {advice}")
        return
    wording = Wording(
        sales_state().wording.currency, listed.period if listed.period in TIME_UNITS else "period"
    )
    with sliders:
        shared, held = _sliders(state, source, listed)
    if "substitution" in shared:
        listed = listed.with_substitution(shared.pop("substitution"))
    for name, place in (("price_elasticity", boxes), ("tax_rate", options)):
        if source is state or name == "tax_rate":
            with place:
                shared |= _for_empty_cells(state, listed, name, wording)
    with options:
        text = state.settings.get("endings", "")
        st.text_input(
            "Price endings",
            placeholder="Such as .49, .99",
            **bound(state.key("endings"), text, partial(setitem, state.settings, "endings")),
        )
        per_store = len(set(listed.store)) > 1 and st.checkbox(
            "Each store has its own prices", **state.bind("per_store", False)
        )
    typed = source.choices.get("prices-typed", {})
    plans = PricePlans(listed, shared, Endings.read(text) if text.strip() else None, per_store, typed)
    with results:
        if plans.is_sound.any():
            _show(state, source, plans, wording, shared.get("cost_change", 0.0))
        else:
            st.error("No row could be planned. The notes say why.")
        _show_rows(plans)
    st.session_state["prices-run"] = run = st.session_state.get("prices-run", 0) + 1
    report = lambda: st.session_state.update({"prices-dragged": st.session_state["prices-held"].get("held")})  # noqa: E731
    mount("held", key="prices-held", data={"values": held, "run": run}, on_held_change=report)


def _sliders(
    state: ShopState, source: ShopState, listed: Assortment
) -> tuple[dict[str, float], dict[str, int]]:
    """The values for all rows, at the position of a slider that is being dragged, and each slider's own value by its key."""
    dragged, shared, held = st.session_state.pop("prices-dragged", None), {}, {}
    for name, (low, high) in _SLIDERS.items():
        field, key, column = FIELDS[name], state.key(name), listed.values[name]
        if name != "substitution" and not np.isnan(column).any():
            continue
        store, stated = (
            source.choices if name == "substitution" else state.settings,
            column[~np.isnan(column)],
        )
        value = store.get(key, DEFAULTS.get(name))
        start = (float(stated.mean()) if len(stated) else 0.0) if value is None else value
        held[key] = at = min(max(round(100 * start), low), high)
        with st.container(gap="xsmall"):
            hint = f"As in the data: {100 * start:.0f}" if len(stated) else "Not counted"
            value_box(field, Wording(), value, partial(_set, store, key), key=key, placeholder=hint)
            binding = bound(key, at, lambda x, store=store, key=key: _set(store, key, x / 100))  # type: ignore[misc]
            st.slider(field.label, low, high, format="%d%%", label_visibility="collapsed", **binding)
        if (
            isinstance(dragged, dict)
            and (dragged.get("key"), dragged.get("from")) == (key, at)
            and dragged.get("to") in range(low, high + 1)
        ):
            value = dragged["to"] / 100
        if value is not None:
            shared[name] = value
    return shared, held


def _set(store: dict[str, Any], key: str, value: float | None) -> None:
    store.pop(key, None)
    store.update({} if value is None else {key: value})


def _for_empty_cells(state: ShopState, listed: Assortment, name: str, wording: Wording) -> dict[str, Any]:
    if not np.isnan(listed.values[name]).any():
        return {}
    value, hint = (
        state.settings.get(name),
        "For the empty cells" if name in listed.columns else "For all rows",
    )
    value_box(
        FIELDS[name],
        wording,
        value,
        partial(_set, state.settings, name),
        key=state.key(name),
        placeholder=hint,
    )
    return {name: value}


def _show(
    state: ShopState, source: ShopState, plans: PricePlans, wording: Wording, cost_change: float
) -> None:
    with st.container(key="sentence"):
        st.markdown(plain(plans.sentence(wording)))
    st.html(table_html(PLAN_NAMES, plan_rows(plans, wording), "The plans side by side"))
    st.caption(plain(" ".join([plans.limits, *plans.notes])))
    stem, about = f"{PurePath(source.name).stem} prices", f"The products of {source.name}. {plans.limits}"
    with st.container(horizontal=True, vertical_alignment="center"):
        download_button("Price list", plans.to_xlsx, f"{stem}.xlsx", key=state.key("xlsx"), type="primary")
        download_button("CSV", plans.to_csv, f"{stem}.csv", key=state.key("csv"))
        download_button(
            "Report",
            lambda: price_report(plans, wording, source.name).encode(),
            f"{stem}.html",
            key=state.key("report"),
        )
    names = plans.items.head(_MOST_ROWS).to_dict()
    first, second, third = st.columns(3)
    with first:
        item = state.pick("product", "Try a price for", names)
    with second:
        _type_price(state, source, plans, item, wording)
    with third:
        others = {each: name for each, name in names.items() if each != item}
        other = state.pick("other", "Draw it against", others) if others else None
    _say_effect(source, plans, item, wording)
    left, right = st.columns([1.4, 1])
    if other is not None:
        with left:
            figure = margin_surface(plans, item, other, wording)
            text = "The margin of these two products' categories over their prices, with the other prices at their best."
            chart(figure, key="margin_surface", description=text, about=about, height=420)
            st.caption(text)
    with left if other is None else right:
        ends = min(-0.2, cost_change), max(0.3, cost_change)
        given = (plans.source.table, plans.assumed, ends)
        margins = state.keep("by cost", given, lambda: plans.by_cost(np.linspace(*ends, 11)))
        text = "The margin if every cost changes by the same per cent."
        chart(
            cost_figure(margins, cost_change, wording),
            key="margin_by_cost",
            description=text,
            about=about,
            height=420,
        )
        st.caption(text)


def _type_price(state: ShopState, source: ShopState, plans: PricePlans, item: int, wording: Wording) -> None:
    keys, today = plans.keys_of(item), plans.price_of(item, "today")

    def take(price: float | None) -> None:
        typed = {key: x for key, x in source.choices.get("prices-typed", {}).items() if key not in keys}
        source.choices["prices-typed"] = typed | (
            dict.fromkeys(keys, round(price, 2) or price) if price else {}
        )

    value = source.choices.get("prices-typed", {}).get(keys[0])
    hint = f"Today {wording.price(today)}, best {wording.price(plans.price_of(item, 'best'))}"
    value_box(
        FIELDS["new_price"], wording, value, take, key=state.key("price"), start=today, placeholder=hint
    )


def _say_effect(source: ShopState, plans: PricePlans, item: int, wording: Wording) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if text := plans.effect_in_words(item, wording):
            st.markdown(plain(text))
        if source.choices.get("prices-typed"):
            st.button(
                "Clear my prices", type="tertiary", on_click=lambda: source.choices.pop("prices-typed", None)
            )


def _show_rows(plans: PricePlans) -> None:
    rows = plans.sheet.iloc[np.argsort(plans.is_sound, kind="stable")[:_MOST_ROWS]]
    if len(plans.sheet) > len(rows):
        st.caption(f"These are {len(rows):,} of {len(plans.sheet):,} rows. The downloads have them all.")
    texts = [name for name in ("Product", "Store", "Category", "Note") if name in rows]
    formats = {
        name: st.column_config.NumberColumn(format="%,.2f")
        for name in rows
        if name.lower().endswith(("price", "gain"))
    }
    shown = rows.assign(**{name: rows[name].map(inert) for name in texts})
    st.dataframe(
        shown,
        column_config=formats,
        placeholder=MISSING,
        hide_index=True,
        row_height=28,
        height=min(38 + 28 * len(rows), 400),
    )
    st.caption(_in_words(" ".join(plans.reading)))
