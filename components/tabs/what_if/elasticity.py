"""Wherever price is varied while demand ignores it: say so, and offer an elasticity."""

import streamlit as st

from models.analysis.prices import IGNORES_PRICE, ignores_price
from models.core.checks import check_labelled
from models.core.declarations import POSITIVE, Bounded
from models.product.plans import with_elasticity

from ...bench import Bench
from ...text import plain
from . import options

_ELASTICITY = Bounded(
    "elasticity", "Elasticity", help="The per cent of demand lost for each 1% rise in price.", valid=POSITIVE
)


def offer(bench: Bench) -> None:
    model, inputs = bench.model, bench.scenario.inputs
    if not ignores_price(model, inputs):
        return
    with st.container(horizontal=True, vertical_alignment="center", key="what_if_row_elasticity"):
        st.warning(IGNORES_PRICE)
        if not model.pricing:
            return
        price, elasticity = bench.scenario.todays_price, options.ask(bench, _ELASTICITY, 2)
        if st.button(plain(f"Set it at today's {bench.wording.price(price)}")):
            bench.move_to(with_elasticity(bench.scenario, check_labelled(_ELASTICITY, elasticity)))
            st.rerun()
