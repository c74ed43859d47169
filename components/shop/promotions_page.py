"""The Promotions page: from a sales file to each past offer, what it gained, and a plan to run it again."""

from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from models.core.wording import TIME_UNITS, Wording
from models.data import Promotions
from models.data.shop.promotions import SETTINGS, offer_history
from models.figures.promotions import timeline_figure

from ..page_state import open_draft, open_scenario
from ..widgets.charts import chart
from ..widgets.text import plain, show_sentence
from .common import refusals, sales_state, shop_sales, try_sample
from .decision_page import MOST_ROWS, ask_value, open_page, shop_files, show_notes, show_rows, usual_settings
from .files import offer_files
from .fit_choices import ask_category, price_method
from .shop_state import ShopState, shop_state_of

_LABELS = {
    "group": "Product", "start": "Start", "gain": "Gain", "verdict": "Verdict", "discount": "Cut",
    "periods": "Length", "gain_low": "95% from", "gain_high": "95% to", "own_gain": "Own gain",
    "cannibalisation": "Cannibalisation", "dip": "Dip", "funding": "Funding", "break_even_funding": "Funding needed",
    "units": "Units sold", "baseline_units": "Baseline",
}  # fmt: skip
_HELP = {
    "Gain": "The own gain, less the cannibalisation and the dip. "
    "It is an estimate from past sales, and not proof that the offer caused the change.",
    "Own gain": "The margin of the product on offer, less its baseline's at the regular price and cost.",
    "Cannibalisation": "The margin that competing products lost.",
    "Dip": "The margin that the product lost in the two weeks after, since shoppers had stocked up.",
    "Funding needed": "The supplier's funding per unit sold at which the offer breaks even.",
    "Baseline": "The units expected without this offer.",
}
_FORMATS = dict.fromkeys(_LABELS.values(), "%,.0f") | {
    "Cut": "%.0f%%",
    "Funding": "%,.2f",
    "Funding needed": "%,.2f",
}
_HINTS = {
    "margin": "Unknown",
    "tax_rate": "0",
    "supplier_funding": "Only what the costs show",
    "offer_cost": "0",
}


def show() -> None:
    state, listed = sales_state(), shop_state_of("prices")
    _, results, files = open_page("Promotions")
    settings = files.container()
    with files:
        if state.data is None:
            sales, costs = shop_sales(results), None
        else:
            sales, costs = shop_files(listed, "A cost list, if the sales have no costs", results)
    if state.data is None:
        with results:
            st.markdown(
                "Bring your sales, with their prices. See which past offers paid, after what they took from competing "
                "products and from the weeks that followed.\n\nAn offer is found where the price is 5% or more below "
                "the regular one, or where a column marks a promotion. If the file has no costs, add a cost list or give your usual margin."
            )
            try_sample()
    if sales is None or (listed.data is not None and costs is None):
        return
    with settings:
        method: dict[str, Any] = price_method(state, sales) | {"category": ask_category(state, sales) or ""}
        in_sales = {"margin": sales.unit_cost, "tax_rate": sales.tax_rate}
        values = {
            name: ask_value(
                SETTINGS.fields[name],
                usual_settings() if name == "tax_rate" else state.choices,
                state.wording,
                "promotions",
                hint,
            )
            for name, hint in _HINTS.items()
            if name not in in_sales or np.isnan(in_sales[name]).any()
        }
    shared = {name: x for name, x in values.items() if x is not None}
    with refusals(state, results, SETTINGS), results:
        history = state.job(
            "Finding the offers", "offers", (sales, method), lambda: offer_history(sales, **method)
        )
        with refusals(listed, results, SETTINGS):
            if history:
                given = history, shared, costs
                _show(state, state.keep("promotions", given, lambda: Promotions(*given)))


def _show(state: ShopState, found: Promotions) -> None:
    period = found.sales.period
    wording = Wording(state.wording.currency, period if period and period in TIME_UNITS else "period")
    show_sentence(found.headline(wording))
    if found.frame.empty:
        return
    state.keep_results(found, lambda: found.frame)
    show_notes(SETTINGS, found.notes)
    _show_offer(state, found, wording)
    ranking = found.frame[list(_LABELS)].assign(discount=100 * found.frame["discount"])
    ranking = ranking.drop(columns=["units", "baseline_units"])  # The chosen offer's sentence has them.
    tables: dict[str, pd.DataFrame] = {
        "Ranking": ranking.rename(columns={"periods": f"{wording.time_unit}s"}),
        "By product": found.by_product.reset_index(),
        "By depth of cut": found.by_depth.reset_index(),
    }
    for tab, table in zip(st.tabs(list(tables)), tables.values(), strict=True):
        with tab:
            show_rows(table.rename(columns=lambda x: _LABELS.get(x, x.capitalize())), _FORMATS, _HELP)
    offer_files(state, f"{PurePath(state.name).stem} promotions", found.to_csv, found.to_xlsx)


def _show_offer(state: ShopState, found: Promotions, wording: Wording) -> None:
    # An offer is known by its product and start, so that it stays chosen when the ranking changes.
    top = found.frame.head(MOST_ROWS)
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
