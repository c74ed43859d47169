"""A planned product list: totals, where the gain lies, each row, and the way into a model's page."""

from pathlib import PurePath
from typing import Any

import pandas as pd
import streamlit as st

from models.core.declarations import Bounded
from models.core.wording import MISSING
from models.data import ProductPlans, to_xlsx
from models.data.lists.columns import CURRENT_PROFIT, MESSAGE, STATUS, in_words, list_field
from models.data.lists.summary import budget_sentences, cards, overview, warnings
from models.data.tables.cells import some
from models.figures.product_list import MOST_BARS, budget_figure, gain_figure

from ..page_state import open_scenario
from ..widgets.charts import chart
from ..widgets.controls import number_box
from ..widgets.downloads import download_button
from ..widgets.text import plain
from .files import offer_files
from .shop_state import ShopState, inert

_MOST_ROWS = 2000
_ROWS_IN_VIEW, _NOTES_IN_VIEW = 12, 5
_ROW = Bounded("row", "Look at the product in row", whole=True)


def show(state: ShopState, plans: ProductPlans) -> None:
    model = plans.model
    if plans.notes:
        st.warning("  \n".join(plain(in_words(model, note)) for note in plans.notes))
    with st.container(horizontal=True, gap="xsmall", key="cards"):
        for label, value, detail in cards(plans):
            st.metric(label, plain(value), plain(detail), delta_color="off", delta_arrow="off", border=True)
    _rows(state, plans)
    _budget(state, plans)
    left, right = st.columns([1.8, 1], gap="medium")
    with left:
        for span, totals in plans.totals.items():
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
        st.markdown("**Every plan, with your own columns**")
        offer_files(state, f"{PurePath(state.name).stem} plans", plans.to_csv, plans.to_xlsx)
        _open_one(state, plans)
        if CURRENT_PROFIT in plans.frame:
            st.caption(
                "The gain is over your current plan at today's price, with whatever the list leaves "
                "open already at its best. It takes every input as exact."
            )
    for heading, names in (
        ("Given once for all rows", plans.shared),
        ("Not given, so left out of the plans", plans.neutral),
    ):
        if names:
            st.caption(plain(f"{heading}: {', '.join(list_field(model, name).label for name in names)}."))


def _budget(state: ShopState, plans: ProductPlans) -> None:
    sentences = list(budget_sentences(plans, state.wording.money))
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
        name = f"{PurePath(state.name).stem} orders.xlsx"
        download_button(
            "Order sheet", lambda: to_xlsx(plans.to_do), name, key=state.key("orders"), type="primary"
        )
        present = {advice: advice for advice in sorted(rows["What to do"].unique())}
        if len(rows) > _ROWS_IN_VIEW and len(present) > 1:
            options = {None: "All rows", **present}
            if advice := state.pick(
                "status", "Rows to show", options, width=200, label_visibility="collapsed"
            ):
                rows = rows[rows["What to do"] == advice]
        st.caption(plain(" ".join(warnings(plans))), width="stretch")
    if len(rows) > _MOST_ROWS:
        st.caption(f"These are the first {_MOST_ROWS:,} of {len(rows):,} rows. The downloads have them all.")
    rows = rows.head(_MOST_ROWS)
    formats = {title: _number_format(column) for title, column in rows.items() if column.dtype == float}
    formats["Note"] = None
    formats["What to do"] = st.column_config.TextColumn(width=130)
    shown = rows.assign(Product=rows["Product"].map(inert), Note=rows["Note"].map(inert))
    height: Any = "content" if len(shown) <= _ROWS_IN_VIEW else "auto"
    st.dataframe(shown.rename_axis("Row"), column_config=formats, placeholder=MISSING, height=height)
    _notes(rows[rows["Note"] != ""])


def _notes(rows: pd.DataFrame) -> None:
    """A grid cuts a long text off, so each note stands beneath it, once, with the products that it is about."""
    names = rows.groupby("Note", sort=False)["Product"].agg(list)
    if lines := [f"- **{plain(some(products))}:** {plain(str(note))}" for note, products in names.items()]:
        st.container(height=260 if len(lines) > _NOTES_IN_VIEW else "content").markdown("\n".join(lines))


def _number_format(column: pd.Series) -> Any:
    known = column.dropna()
    is_round = known.abs().median() >= 1000 or (known == known.round()).all()
    return st.column_config.NumberColumn(format="%,.0f" if is_round else "%,.2f")


def _open_one(state: ShopState, plans: ProductPlans) -> None:
    names = plans.names[plans.frame[STATUS] != "error"]
    if names.empty:
        st.error(plain(f"No row could be planned. {plans.frame[MESSAGE].iloc[0]}"))
        return
    if len(names) <= _MOST_ROWS:
        row = state.pick(
            "open", "Look at one product", {row: f"{name} (row {row})" for row, name in names.items()}
        )
    else:
        row = state.choices.get("row", int(names.index[0]))
        number_box(
            _ROW, state.wording, row, lambda typed: state.choices.update(row=typed), key=state.key("row")
        )
    if row in names.index and (message := plans.frame[MESSAGE][row]):
        st.caption(plain(message))
    if st.button(plain(f"Open in {plans.model.title}"), disabled=row not in names.index):
        estimate = state.choices.get("estimates", {}).get(row)
        open_scenario(plans.scenario(row, source=state.name, estimate=estimate))
