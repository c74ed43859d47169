"""Price: profit, units and revenue at each selling price, and the best one in a range."""

from functools import partial

import streamlit as st

from models.analysis.prices import Endings
from models.core.declarations import Bounded
from models.core.ranges import POSITIVE
from models.core.units import MONEY_PER_UNIT
from models.product.plans import applied
from models.product.repricing import reprice, usual_prices

from ...page_state import ASKED, PageState
from ...runtime.binding import bound
from ...runtime.jobs import long_job
from ...widgets.charts import picture_chart
from ...widgets.controls import choose
from ...widgets.downloads import for_file
from ...widgets.text import plain
from . import questions

_LOW = Bounded("low", "Lowest", MONEY_PER_UNIT, valid=POSITIVE)
_HIGH = Bounded("high", "Highest", MONEY_PER_UNIT, valid=POSITIVE)
_ENDINGS = ASKED + "endings"
_CURVES = ("profit", "units_sold", "revenue")


def _ask_endings(state: PageState) -> Endings | None:
    text, key = state.view.get(_ENDINGS, "").strip(), f"number-{state.key('ask', 'endings')}"
    help = "How your prices end, such as .49, .99. Without a point it is the last digits: 9 gives 19 or 29."
    binding = bound(key, text, lambda typed: state.view.update({_ENDINGS: typed}))
    st.text_input("Price endings", placeholder="any", max_chars=100, width=110, help=plain(help), **binding)
    return Endings.read(text) if text else None


def show(state: PageState) -> None:
    model, scenario, answer = state.model, state.scenario, st.container(gap="xsmall")
    controls = st.container(horizontal=True, vertical_alignment="center", key="what_if_row_price")
    with controls:
        low, high = questions.ask(state, *zip((_LOW, _HIGH), usual_prices(scenario), strict=True))
        work = partial(reprice, scenario, low, high, _ask_endings(state))
    if not (found := long_job("Planning again at each price", work, key=state.key("price"))):
        return
    with answer:
        questions.show_answer(found.answer)
        questions.offer_elasticity(state)
    with controls:
        labels = {name: model.quantities[name].label for name in _CURVES}
        name = choose(state, "curve", "Curve", labels, label_visibility="collapsed", width=130)
        if found.trusted:
            label = plain(f"Make {state.wording.price(found.best.value('price'))} my plan")
            st.button(label, on_click=lambda: state.move_to(applied(scenario, found.best)))
    figures = [model.quantities[x] for x in ("price", *_CURVES, *model.decisions)]
    table = {state.wording.titled(x): for_file(x, found.curve.value(x.name)) for x in figures}
    picture_chart(
        state, found.picture(model.quantities[name]), f"price-{name}", height=250, table=lambda: table
    )
