"""The Prices page: hold, pass on or do better, from a sales file or a list."""

from collections.abc import Callable, Iterator
from itertools import count
from pathlib import PurePath
from typing import Any

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models.analysis.prices import Endings
from models.core.wording import TIME_UNITS, Wording
from models.data import PricePlans, SalesTable, Table, as_product_list, fit_price, read_table
from models.data.lists.labels import is_sales_history
from models.data.shop.assortment import FIELDS, PRICE_LIST, Assortment, with_costs
from models.figures.prices import cost_figure, margin_surface
from models.sharing.prices import PLAN_NAMES, plan_rows, price_report
from models.sharing.tables import table_html

from ..runtime.assets import mount
from ..runtime.binding import bound
from ..widgets.charts import chart
from ..widgets.controls import value_box
from ..widgets.downloads import download_button
from ..widgets.text import plain, show_sentence
from .common import refusals, sales_state, try_sample
from .decision_page import (
    MOST_ROWS,
    ask_value,
    open_page,
    shop_files,
    show_notes,
    show_rows,
    usual_settings,
)
from .fit_choices import ask_category, price_method
from .list_columns import MATCHING, ask_columns, chosen_columns, matched_columns
from .shop_state import ShopState, shop_state_of

_SLIDERS = {"cost_change": (-20, 30), "max_move": (0, 50), "substitution": (0, 95)}  # in per cent
_FORMATS = dict.fromkeys(("Today's price", "Best price", "Gain", "Your price", "Your gain"), "%,.2f")
_FORMATS |= dict.fromkeys(("Change (%)", "Break-even change in units (%)"), "%,.1f")


def show() -> None:
    state, shop = shop_state_of("prices"), sales_state()
    questions, results, files = open_page("Prices")
    settings = files.container()
    with files:
        label = (
            "A list with prices, costs and units"
            if shop.data is None
            else "A cost list, if the sales have no costs"
        )
        sales, own = shop_files(state, label, results)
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
    if own is not None and shop.data is None and state.keep("is history", own, lambda: is_sales_history(own)):
        shop.load(state.name, state.data)  # It was given in the wrong box.
        state.load("", None)
        st.rerun()
    with refusals(state, results, PRICE_LIST), settings:
        more, chosen = st.container(), dict[str, str | None]()
        # A list with no units is one of costs, for the fitted sales.
        if own is not None and (
            shop.data is None or "demand_rate" in matched_columns(state, PRICE_LIST, own)[0]
        ):
            ask_columns(state, PRICE_LIST, own)
            table, source, chosen = own, state, chosen_columns(state, PRICE_LIST, own)
        elif sales is not None and (fitted := _fitted(state, sales, own)) is not None:
            table, source = fitted, shop
        else:
            return
        listed = state.keep("list", (table, chosen), lambda: Assortment(table, chosen))
        if lacking := [FIELDS[name].label for name in PRICE_LIST.missing(listed.columns)]:
            advice = "Upload a cost list with each product's name or code, and its cost."
            advice = f"Choose it under **{MATCHING}**." if source is state else advice
            results.info(f"No column was found for “{lacking[0]}”. {advice}")
            return
        _plan(state, source, listed, questions, more, results)


def _fitted(state: ShopState, sales: SalesTable, costs: Table | None) -> Table | None:
    """The list of the fits that the Sales page shows, or None if they were stopped."""
    shop = sales_state()
    method: dict[str, Any] = price_method(shop, sales) | {"category": ask_category(shop, sales)}
    if not (
        fits := shop.job("Fitting", "fits", (sales, "price", method), lambda: fit_price(sales, **method))
    ):
        return None
    fitted = state.keep("fitted", (sales, method), lambda: read_table(as_product_list(fits)))
    return (
        fitted if costs is None else state.keep("joined", (fitted, costs), lambda: with_costs(fitted, costs))
    )


def _plan(
    state: ShopState, source: ShopState, listed: Assortment,
    questions: DeltaGenerator, more: DeltaGenerator, results: DeltaGenerator,
) -> None:  # fmt: skip
    """What is typed about products belongs to their file, and so is kept in the choices of its state, the `source`."""
    usual, period = usual_settings(), listed.period if listed.period in TIME_UNITS else "period"
    wording, shared, sliders = Wording(sales_state().wording.currency, period), {}, {}
    stores = {
        "cost_change": state.settings,
        "max_move": usual,
        "substitution": source.choices,
        "tax_rate": usual,
    }
    stores |= {"price_elasticity": state.choices} if source is state else {}
    for name, store in stores.items():
        is_empty = np.isnan(column := listed.column(name))
        if name != "substitution" and not is_empty.any():
            continue
        hint, start = (
            "For all rows" if is_empty.all() else "For the empty cells",
            PRICE_LIST.defaults.get(name, 0.0),
        )
        if name == "substitution":
            start = 0.0 if is_empty.all() else float(np.nanmean(column))
            hint = "Not counted" if is_empty.all() else f"As in the data: {100 * start:.0f}"
        with (questions if name == "cost_change" else more).container(gap="xsmall"):
            shared[name] = value = ask_value(
                FIELDS[name], store, wording, "prices", hint, PRICE_LIST.defaults.get(name)
            )
            if name in _SLIDERS:
                sliders[f"prices-{name}"] = _slider(name, store, start if value is None else value)
    with more:
        text = str(usual.get("endings", ""))
        binding = bound("prices-endings", text, lambda x: usual.update(endings=x))
        st.text_input("Price endings", placeholder="Such as .49, .99", **binding)
        per_store = len(set(listed.column("store"))) > 1 and st.checkbox(
            "Each store has its own prices", **state.bind("per_store", False)
        )
    endings = Endings.read(text) if text.strip() else None

    def answer(dragged: dict[str, float]) -> None:
        given = shared | dragged
        basis = listed, given | {"cost_change": None}, text, per_store
        rows = listed if (x := given.pop("substitution")) is None else listed.with_substitution(x)
        plans = PricePlans(rows, given, endings, per_store, source.choices.get("prices-typed"))
        if plans.is_sound.any():
            _show_plans(plans, wording, source.name)
            _show_charts(state, source, plans, wording, given.get("cost_change") or 0.0, basis)
        else:
            st.error("No row could be planned. The notes say why.")
        show_rows(plans.sheet.iloc[np.argsort(plans.is_sound, kind="stable")], _FORMATS)
        show_notes(PRICE_LIST, plans.source.notes)

    with results:
        _follow_drag(answer, sliders, count())


def _slider(name: str, store: dict[str, Any], value: float) -> int:
    low, high = _SLIDERS[name]
    at = min(max(round(100 * value), low), high)
    binding = bound(f"prices-{name}", at, lambda x: store.update({name: x / 100}))
    st.slider(FIELDS[name].label, low, high, format="%d%%", label_visibility="collapsed", **binding)
    return at


@st.fragment
def _follow_drag(
    answer: Callable[[dict[str, float]], None], sliders: dict[str, int], runs: Iterator[int]
) -> None:
    """Draw only the answer again while a slider is held. `sliders` has the position of each by its key."""
    session = st.session_state
    held = session.pop("prices-dragged", None)
    if next(runs) and held is None:
        st.rerun()  # A choice in the answer has changed, and only a whole run passes it to the browser's storage.
    dragged = {
        name: held["to"] / 100
        for name, (low, high) in _SLIDERS.items()
        if isinstance(held, dict)
        and (held.get("key"), held.get("from")) == (f"prices-{name}", sliders.get(f"prices-{name}"))
        and held.get("to") in range(low, high + 1)
    }
    with refusals(sales_state(), st.container(), PRICE_LIST):
        answer(dragged)
    session["prices-run"] = run = session.get("prices-run", 0) + 1
    mount(
        "held",
        key="prices-held",
        data={"values": sliders, "run": run},
        on_held_change=lambda: session.update({"prices-dragged": session["prices-held"].get("held")}),
    )


def _show_plans(plans: PricePlans, wording: Wording, name: str) -> None:
    show_sentence(plans.sentence(wording))
    st.html(table_html(PLAN_NAMES, plan_rows(plans, wording), "The plans side by side"))
    show_notes(PRICE_LIST, [plans.limits, *plans.notes])
    stem = f"{PurePath(name).stem} prices"
    with st.container(horizontal=True, vertical_alignment="center"):
        download_button("Price list", plans.to_xlsx, f"{stem}.xlsx", key="prices-xlsx", type="primary")
        download_button("CSV", plans.to_csv, f"{stem}.csv", key="prices-csv")
        download_button(
            "Report", lambda: price_report(plans, wording, name).encode(), f"{stem}.html", key="prices-report"
        )


def _show_charts(
    state: ShopState,
    source: ShopState,
    plans: PricePlans,
    wording: Wording,
    cost_change: float,
    basis: object,
) -> None:
    """`basis` is all that the plans rest on, apart from the change in cost and the typed prices."""
    names, about = plans.items.head(MOST_ROWS).to_dict(), f"The products of {source.name}. {plans.limits}"
    first, second, third = st.columns(3)
    with first:
        item = state.pick("product", "Try a price for", names)
    with second:
        _type_price(source, plans, item, wording)
    with third:
        others = {each: name for each, name in names.items() if each != item}
        other = state.pick("other", "Draw it against", others) if others else None
    with st.container(horizontal=True, vertical_alignment="center"):
        if text := plans.effect_in_words(item, wording):
            st.markdown(plain(text))
        if source.choices.get("prices-typed"):
            st.button(
                "Clear my prices", type="tertiary", on_click=source.choices.pop, args=("prices-typed", None)
            )
    left, right = st.columns([1.4, 1])
    if other is not None:
        with left:
            text = "The margin of these two products' categories over their prices, with the other prices at their best."
            figure = margin_surface(plans, item, other, wording)
            chart(figure, key="margin_surface", description=text, about=about, height=420)
    with left if other is None else right:
        ends = min(-0.2, cost_change), max(0.3, cost_change)
        margins = state.keep("by cost", (basis, ends), lambda: plans.by_cost(np.linspace(*ends, 11)))
        text = "The margin if every cost changes by the same per cent."
        figure = cost_figure(margins, cost_change, wording)
        chart(figure, key="margin_by_cost", description=text, about=about, height=420)


def _type_price(source: ShopState, plans: PricePlans, item: int, wording: Wording) -> None:
    keys, today = plans.keys_of(item), plans.price_of(item, "today")

    def take(price: float | None) -> None:
        typed = {key: x for key, x in source.choices.get("prices-typed", {}).items() if key not in keys}
        source.choices["prices-typed"] = typed | dict.fromkeys(
            keys if price else (), round(price or 0, 2) or price
        )

    value = source.choices.get("prices-typed", {}).get(keys[0])
    hint = f"Today {wording.price(today)}, best {wording.price(plans.price_of(item, 'best'))}"
    value_box(FIELDS["new_price"], wording, value, take, key="prices-price", start=today, placeholder=hint)
