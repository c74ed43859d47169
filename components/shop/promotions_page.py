"""The Promotions page: from a sales file to each past offer, what it gained, and a plan to run it again."""

from functools import partial
from operator import setitem
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from models.core.checks import with_labels
from models.core.wording import MISSING, TIME_UNITS, Wording
from models.data import Promotions, SalesTable, to_csv
from models.data.fits.fit import CAVEATS
from models.data.shop.promotions import MONEY_COLUMNS, SETTINGS, offer_history
from models.figures.promotions import timeline_figure

from ..page_state import open_draft, open_scenario
from ..widgets.charts import chart
from ..widgets.controls import value_box
from ..widgets.text import plain
from .common import refusals, sales_state, shop_sales, try_sample
from .files import offer_files
from .fit_choices import ask_category, price_method
from .shop_state import ShopState, inert

_MOST_ROWS = 2000
_LABELS = {
    "group": "Product", "start": "Start", "verdict": "Verdict", "discount": "Cut", "periods": "Length",
    "gain": "Gain", "gain_low": "95% from", "gain_high": "95% to", "own_gain": "Own gain",
    "cannibalisation": "Cannibalisation", "dip": "Dip", "funding": "Funding", "break_even_funding": "Funding needed",
    "units": "Units sold", "baseline_units": "Baseline",
}  # fmt: skip
_HELP = {
    "gain": "The own gain, less the cannibalisation and the dip.",
    "own_gain": "The margin of the product on offer, less its baseline's at the regular price and cost.",
    "cannibalisation": "The margin that competing products lost.",
    "dip": "The margin that the product lost in the two weeks after, since shoppers had stocked up.",
    "break_even_funding": "The supplier's funding per unit sold at which the offer breaks even.",
    "baseline_units": "The units expected without this offer.",
}
_FORMATS = dict.fromkeys((*MONEY_COLUMNS, "gain_low", "gain_high", "units", "baseline_units"), "%,.0f")
_FORMATS |= {"discount": "%.0f%%", "funding": "%,.2f", "break_even_funding": "%,.2f"}


def show() -> None:
    state = sales_state()
    st.title("Promotions", anchor=False)
    controls, results = st.columns([1, 2.7], gap="medium")
    with controls:
        asking = st.container()
        sales = shop_sales(results)
    if state.data is None:
        with results:
            st.markdown(
                "Bring your sales, with their prices. See which past offers paid, after what they took from competing "
                "products and from the weeks that followed.\n\nAn offer is found where the price is 5% or more below "
                "the regular one, or where a column marks a promotion. If the file has no costs, give your usual margin."
            )
            try_sample()
    if sales is None:
        return
    with asking:
        method: dict[str, Any] = price_method(state, sales) | {"category": ask_category(state, sales)}
        shared = _ask_settings(state, sales)
    with refusals(state, results), results:
        if history := state.job(
            "Finding the offers", "offers", (sales, method), lambda: offer_history(sales, **method)
        ):
            _show(state, state.keep("promotions", (history, shared), lambda: Promotions(history, shared)))


def _ask_settings(state: ShopState, sales: SalesTable) -> dict[str, float]:
    names = ["margin"] * bool(np.isnan(sales.unit_cost).any()) + [
        "tax_rate",
        "supplier_funding",
        "offer_cost",
    ]
    for name in names:
        value_box(
            SETTINGS[name],
            state.wording,
            state.choices.get(name),
            partial(setitem, state.choices, name),
            key=state.key(f"promotions-{name}"),
            placeholder={"margin": "Unknown", "supplier_funding": "Only what the costs show"}.get(name, "0"),
        )
    return {name: state.choices[name] for name in names if state.choices.get(name) is not None}


def _show(state: ShopState, found: Promotions) -> None:
    period = found.sales.period
    wording = Wording(state.wording.currency, period if period and period in TIME_UNITS else "period")
    with st.container(key="promotions-answer"):
        st.markdown(f"**{plain(found.headline(wording))}**")
    if found.frame.empty:
        return
    state.keep_results(found, lambda: found.frame)
    if found.notes:
        st.info("  \n".join(plain(with_labels(note, SETTINGS.values())) for note in found.notes))
    if found.frame["gain"].notna().any():
        with st.container(horizontal=True, gap="xsmall", key="cards"):
            for name in MONEY_COLUMNS:
                amount = found.frame[name].sum() * (1 if "gain" in name else -1)
                st.metric(
                    _LABELS[name], plain(wording.money(amount, signed=True)), help=_HELP[name], border=True
                )
    _show_offer(state, found, wording)
    ranking = found.frame[list(_LABELS)].head(_MOST_ROWS)
    ranking = ranking.assign(discount=100 * ranking["discount"]).rename(
        columns={"periods": f"{wording.time_unit}s"}
    )
    tables = {
        "Ranking": ranking,
        "By product": found.by_product.reset_index(),
        "By depth of cut": found.by_depth.reset_index(),
    }
    for tab, table in zip(st.tabs(list(tables)), tables.values(), strict=True):
        with tab:
            _show_table(table.head(_MOST_ROWS))
    if len(found.frame) > _MOST_ROWS:
        st.caption(
            f"The page lists the first {_MOST_ROWS:,} of {len(found.frame):,} offers. The downloads have them all."
        )
    offer_files(state, f"{PurePath(state.name).stem} promotions", lambda: to_csv(found.frame), found.to_xlsx)
    st.caption(plain(CAVEATS["price"]))


def _show_table(table: pd.DataFrame) -> None:
    table = table.dropna(axis=1, how="all")
    columns = {}
    for name in table.columns:
        label = _LABELS.get(name, name.capitalize())
        if pd.api.types.is_numeric_dtype(table[name]):
            columns[name] = st.column_config.NumberColumn(
                label, help=_HELP.get(name), format=_FORMATS.get(name)
            )
        else:
            table[name], columns[name] = table[name].map(inert), st.column_config.TextColumn(label)
    height = min(38 + 28 * len(table), 380)
    st.dataframe(
        table, column_config=columns, placeholder=MISSING, hide_index=True, row_height=28, height=height
    )


def _show_offer(state: ShopState, found: Promotions, wording: Wording) -> None:
    # An offer is known by its product and start, so that it stays chosen when the ranking changes.
    top = found.frame.head(_MOST_ROWS)
    rows = {f"{x.group or 'The product'}, from {x.start}": at for at, x in enumerate(top.itertuples())}
    options = {name: f"{at + 1}. {name}: {top['verdict'][at]}" for name, at in rows.items()}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        offer = rows[state.pick("past-offer", "Offer", options, next(iter(options)))]
        if st.button(
            "Plan this again",
            type="primary",
            help="Choose its discount and order, with the fitted side effects.",
        ):
            product = found.plan_again(offer, wording.currency)
            open_draft(product) if product.missing else open_scenario(product)
    st.markdown(plain(found.explain(offer, wording)))
    if doubt := top["fit_doubt"][offer]:
        st.warning(plain(doubt))
    timeline = found.timeline(offer)
    chart(
        timeline_figure(timeline, offer, wording),
        key="timeline",
        description="The product's sales in each period, beside the baseline that was expected without each offer.",
        table=lambda: timeline,
        about=f"{top['group'][offer] or 'The product'}, from the file {state.name}.",
        height=280,
    )
