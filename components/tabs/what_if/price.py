"""Price: profit, units and revenue at each selling price, and the best one in a range."""

from typing import Any

import streamlit as st

from models.analysis.prices import Endings
from models.core.checks import check_labelled
from models.core.declarations import MONEY_PER_UNIT, POSITIVE, Bounded
from models.figures.what_if import price_figure
from models.product.plans import applied
from models.product.repricing import observed_prices, reprice, usual_prices
from models.product.sentences import reason

from ...bench import ASKED, Bench
from ...charts import chart
from ...downloads import for_file
from ...jobs import long_job
from ...text import plain
from ...widgets import bound, choose
from . import elasticity, options, words

_LOW = Bounded("low", "Lowest", MONEY_PER_UNIT, valid=POSITIVE)
_HIGH = Bounded("high", "Highest", MONEY_PER_UNIT, valid=POSITIVE)
_ENDINGS = ASKED + "endings"
_CURVES = ("profit", "units_sold", "revenue")


def _ask_endings(bench: Bench) -> str:
    def remember(text: str) -> None:
        bench.view[_ENDINGS] = text.strip()

    text = bench.view.get(_ENDINGS, "")
    st.text_input(
        "Price endings",
        placeholder="any",
        max_chars=100,
        width=110,
        help=plain(
            "How your prices end, such as .49, .99. Without a point it is the last digits: 9 gives 19 or 29."
        ),
        **bound(f"number-{bench.key('ask', 'endings')}", text, remember),
    )
    return text


def show(bench: Bench) -> None:
    answer = st.container(gap="xsmall")
    controls = st.container(horizontal=True, vertical_alignment="center", key="what_if_row_price")
    model, scenario = bench.model, bench.scenario
    usual, observed = usual_prices(scenario), observed_prices(scenario)
    with controls:
        low, high = options.ask(bench, _LOW, usual[0]), options.ask(bench, _HIGH, usual[1])
        endings = _ask_endings(bench)
    low, high = check_labelled(_LOW, low), check_labelled(_HIGH, high)
    found = long_job(
        "Planning again at each price",
        lambda: reprice(scenario, low, high, Endings.read(endings) if endings else None),
        key=bench.key("price"),
    )
    if found is None:
        return
    best, prices, curve = found.best, found.prices, found.curve
    with answer:
        words.show(found.answer)
        elasticity.offer(bench)
    with controls:
        labels = {name: model.quantities[name].label for name in _CURVES}
        name = choose(bench, "curve", "Curve", labels, label_visibility="collapsed", width=130)
        if found.trusted:
            label = plain(f"Make {bench.wording.price(best.value('price'))} my plan")
            st.button(label, on_click=lambda: bench.move_to(applied(scenario, best)))

    def table() -> dict[str, Any]:
        names = ("price", *_CURVES, *model.decisions)
        return {
            bench.wording.titled(model.quantities[x]): for_file(model.quantities[x], curve.value(x))
            for x in names
        }

    figure = price_figure(
        model, name, prices, curve, bench.wording,
        marks=(found.unmoved, best), best_label="Best price" if found.trusted else "Highest profit", observed=observed,
    )  # fmt: skip
    chart(
        figure,
        key=bench.key("price", name),
        description=f"{labels[name]} at each price",
        height=250,
        table=table,
    )
    if not curve.ok.all():
        st.caption(
            plain(f"The curves stop where no plan exists: {reason(scenario, curve.errors[~curve.ok][0])}")
        )
