"""What the questions share: their numbers, which the address keeps, rows of boxes, and the answer at the top."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from models.analysis.prices import IGNORES_PRICE, ignores_price
from models.core.checks import check_labelled
from models.core.declarations import Bounded, Quantity
from models.core.presentation import Answer
from models.core.ranges import POSITIVE
from models.core.wording import MISSING, exact
from models.product.grammar import parse
from models.product.plans import with_elasticity
from models.product.sentences import paragraph

from ...page_state import ASKED, PageState
from ...runtime.binding import bound
from ...widgets.controls import value_box
from ...widgets.text import plain


def ask(state: PageState, *usual: tuple[Bounded, float]) -> list[float]:
    """A box for each field, which starts at its usual value. A bad value in a link is refused after all are drawn."""

    def remember(name: str, typed: float | None) -> None:
        if typed is not None:
            state.view[ASKED + name] = exact(typed)

    values = [(field, parse(state.view.get(ASKED + field.name, exact(x)))) for field, x in usual]
    for field, x in values:
        shown = x if isinstance(x, float) and math.isfinite(x) else None
        value_box(
            field, state.wording, shown, partial(remember, field.name), key=state.key("ask", field.name)
        )
    return [check_labelled(field, x) for field, x in values]


def keeps_price(state: PageState) -> bool:
    """Where a decision sets the price, it stays on the shelf unless the user lets it follow the cost."""
    follows = state.view.get("follow") == "1"
    if state.model.price_decision:
        binding = bound(state.key("follow"), follows, lambda on: state.view.update(follow=str(int(on))))
        st.toggle("Let the price follow the cost", **binding)
    return not follows


_ELASTICITY = Bounded(
    "elasticity", "Elasticity", help="The per cent of demand lost for each 1% rise in price.", valid=POSITIVE
)


def offer_elasticity(state: PageState) -> None:
    model, inputs = state.model, state.scenario.inputs
    if not ignores_price(model, inputs):
        return
    with st.container(horizontal=True, vertical_alignment="center", key="what_if_row_elasticity"):
        st.warning(IGNORES_PRICE)
        if not model.pricing:
            return
        price, (elasticity,) = state.scenario.todays_price, ask(state, (_ELASTICITY, 2))
        if st.button(plain(f"Set it at today's {state.wording.price(price)}")):
            state.move_to(with_elasticity(state.scenario, elasticity))
            st.rerun()


@dataclass(frozen=True)
class Cell:
    value: float | None
    on_change: Callable[[float | None], object]
    placeholder: str = ""
    start: float | None = None
    """What a change such as -10% is measured from."""


def box_rows(
    state: PageState,
    name: str,
    headings: Sequence[str],
    rows: Iterable[tuple[Quantity, Iterable[Cell | None]]],
) -> None:
    def box(quantity: Quantity, heading: str, cell: Cell) -> None:
        key = state.key(name, heading.lower().replace(" ", "-"), quantity.name)
        field = replace(quantity, label=f"{heading}: {quantity.label}")
        options = {"placeholder": cell.placeholder, "start": cell.start, "label_visibility": "collapsed"}
        value_box(field, state.wording, cell.value, cell.on_change, key=key, **options)

    with st.container(key=f"what_if_boxes_{name}", gap="xxsmall"):
        with st.container(horizontal=True, gap="xxsmall"):
            for heading in ("\u00a0", *headings):
                st.caption(heading)
        for quantity, cells in rows:
            with st.container(horizontal=True, gap="xxsmall", vertical_alignment="center"):
                st.markdown(plain(state.wording.titled(quantity)))
                for heading, cell in zip(headings, cells, strict=True):
                    box(quantity, heading, cell) if cell else st.caption(MISSING)


def say(headline: str, *rest: str) -> None:
    st.markdown(f"**{plain(headline)}** {plain(paragraph(*rest))}")


def show_answer(answer: Answer, *more: str) -> None:
    if answer.headline:
        say(answer.headline, answer.detail, *more)
    if answer.notes:
        st.warning(plain(answer.warning))
