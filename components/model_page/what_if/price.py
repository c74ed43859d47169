"""Price: profit, units and revenue at each selling price, and the best one in a range."""

from typing import Any

import streamlit as st

from models.analysis.prices import Endings
from models.core.checks import check_labelled
from models.core.declarations import MONEY_PER_UNIT, POSITIVE, Bounded
from models.figures.what_if import price_figure
from models.product.plans import applied
from models.product.repricing import observed_prices, reprice, usual_prices

from ...page_state import ASKED, PageState
from ...runtime.binding import bound
from ...runtime.jobs import long_job
from ...widgets.charts import chart
from ...widgets.controls import choose
from ...widgets.downloads import for_file
from ...widgets.text import plain
from . import questions

_LOW = Bounded("low", "Lowest", MONEY_PER_UNIT, valid=POSITIVE)
_HIGH = Bounded("high", "Highest", MONEY_PER_UNIT, valid=POSITIVE)
_ENDINGS = ASKED + "endings"
_CURVES = ("profit", "units_sold", "revenue")


def _ask_endings(state: PageState) -> str:
    def remember(text: str) -> None:
        state.view[_ENDINGS] = text.strip()

    text = state.view.get(_ENDINGS, "")
    st.text_input(
        "Price endings",
        placeholder="any",
        max_chars=100,
        width=110,
        help=plain(
            "How your prices end, such as .49, .99. Without a point it is the last digits: 9 gives 19 or 29."
        ),
        **bound(f"number-{state.key('ask', 'endings')}", text, remember),
    )
    return text


def show(state: PageState) -> None:
    answer = st.container(gap="xsmall")
    controls = st.container(horizontal=True, vertical_alignment="center", key="what_if_row_price")
    model, scenario = state.model, state.scenario
    usual, observed = usual_prices(scenario), observed_prices(scenario)
    with controls:
        low, high = questions.ask(state, _LOW, usual[0]), questions.ask(state, _HIGH, usual[1])
        endings = _ask_endings(state)
    low, high = check_labelled(_LOW, low), check_labelled(_HIGH, high)
    found = long_job(
        "Planning again at each price",
        lambda: reprice(scenario, low, high, Endings.read(endings) if endings else None),
        key=state.key("price"),
    )
    if found is None:
        return
    best, prices, curve = found.best, found.prices, found.curve
    with answer:
        questions.show_answer(found.answer)
        questions.offer_elasticity(state)
    with controls:
        labels = {name: model.quantities[name].label for name in _CURVES}
        name = choose(state, "curve", "Curve", labels, label_visibility="collapsed", width=130)
        if found.trusted:
            label = plain(f"Make {state.wording.price(best.value('price'))} my plan")
            st.button(label, on_click=lambda: state.move_to(applied(scenario, best)))

    def table() -> dict[str, Any]:
        names = ("price", *_CURVES, *model.decisions)
        return {
            state.wording.titled(model.quantities[x]): for_file(model.quantities[x], curve.value(x))
            for x in names
        }

    figure = price_figure(
        model, name, prices, curve, state.wording,
        marks=(found.unmoved, best), best_label="Best price" if found.trusted else "Highest profit", observed=observed,
    )  # fmt: skip
    chart(
        figure,
        key=state.key("price", name),
        description=f"{labels[name]} at each price",
        height=250,
        table=table,
    )
