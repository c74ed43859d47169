"""A planned product list: totals, where the gain lies, each row, and the way into a model's page."""

import streamlit as st

from models.core.declarations import Bounded
from models.data import ProductPlans
from models.data.lists.columns import CURRENT_PROFIT, MESSAGE, STATUS
from models.data.lists.product_list import warnings
from models.data.lists.summary import budget_sentences, cards, overview, statuses
from models.figures.product_list import MOST_BARS, budget_figure, gain_figure

from ..page_state import open_scenario
from ..widgets.charts import chart
from ..widgets.controls import number_box
from ..widgets.text import plain
from .decision_page import MOST_ROWS, offer_orders, show_rows
from .shop_state import ShopState

_ROWS_IN_VIEW = 12
_ROW = Bounded("row", "Look at the product in row", whole=True)


def show(state: ShopState, plans: ProductPlans) -> None:
    kind = plans.source.kind
    if plans.notes:
        st.warning("  \n".join(plain(kind.in_words(note)) for note in plans.notes))
    _, to_check, refused = (f"{rows:,}" for rows in statuses(plans))
    counts = ("To check", to_check, "not in the totals"), ("Refused", refused, "rows with an error")
    with st.container(horizontal=True, gap="xsmall", key="cards"):
        for label, value, detail in (*cards(plans), *counts):
            st.metric(label, plain(value), plain(detail), delta_color="off", delta_arrow="off", border=True)
    _rows(state, plans)
    _budget(state, plans)
    left, right = st.columns([1.8, 1], gap="medium")
    with left:
        for span, totals in plans.totals.items():
            if totals.compared and abs(totals.gain) < 0.005:
                continue
            what = "gain" if totals.compared else "profit"
            largest = f": the {MOST_BARS} largest" if totals.products > MOST_BARS else ""
            st.markdown(f"**Where the {what} lies{largest}**")
            chart(
                gain_figure(plans, plans.settings.wording.on(span)),
                key=f"gains_{span}",
                description=f"The products with the largest {what}.",
                about=f"From the list {state.name}.",
                height=min(110 + 30 * totals.products, 290),
            )
    with right:
        _open_one(state, plans)
        if CURRENT_PROFIT in plans.frame:
            st.caption(
                "The gain is over your current plan at today's price, with whatever the list leaves "
                "open already at its best. It takes every input as exact."
            )


def _budget(state: ShopState, plans: ProductPlans) -> None:
    sentences = list(budget_sentences(plans))
    if not sentences:
        return
    if plans.settings.budget is None or not plans.promotes:
        st.markdown(plain(" ".join(sentences)))
        return
    left, right = st.columns([1.8, 1], gap="medium")
    with left:
        st.markdown("**What a larger or smaller budget would earn**")
        chart(
            budget_figure(plans),
            key="budget",
            description="The best profit at each budget.",
            height=250,
            about=f"From the list {state.name}.",
        )
    with right.container(key="budget"):
        st.markdown("\n".join(f"- {plain(sentence)}" for sentence in sentences))


def _rows(state: ShopState, plans: ProductPlans) -> None:
    rows = state.keep("overview", plans, lambda: overview(plans))
    state.keep_results(plans, lambda: rows)
    with st.container(horizontal=True, vertical_alignment="center"):
        offer_orders(state, plans, "plans")
        present = {advice: advice for advice in sorted(rows["What to do"].unique())}
        if len(rows) > _ROWS_IN_VIEW and len(present) > 1:
            options = {None: "All rows", **present}
            if advice := state.pick(
                "status", "Rows to show", options, width=200, label_visibility="collapsed"
            ):
                rows = rows[rows["What to do"] == advice]
    st.caption(plain(" ".join(warnings(plans))))
    # Only a list too long to choose from is entered by the number of a row.
    show_rows(rows.rename_axis("Row").reset_index() if len(plans.frame) > MOST_ROWS else rows)


def _open_one(state: ShopState, plans: ProductPlans) -> None:
    names = plans.names[plans.frame[STATUS] != "error"]
    if names.empty:
        st.error(plain(f"No row could be planned. {plans.frame[MESSAGE].iloc[0]}"))
        return
    if len(names) <= MOST_ROWS:
        row = state.pick(
            "open", "Look at one product", {row: f"{name} (row {row})" for row, name in names.items()}
        )
    else:
        row = state.choices.get("row", int(names.index[0]))
        number_box(
            _ROW, state.wording, row, lambda typed: state.choices.update(row=typed), key=state.key("row")
        )
    if len(names) > _ROWS_IN_VIEW and row in names.index and (message := plans.frame[MESSAGE][row]):
        st.caption(plain(message))
    if st.button(plain(f"Open in {plans.model.title}"), disabled=row not in names.index):
        estimate = state.choices.get("estimates", {}).get(row)
        open_scenario(plans.scenario(row, source=state.name, estimate=estimate))
