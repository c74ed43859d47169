"""Numbers that belong to a question, such as a range of prices. The address keeps them as view options."""

import math

import streamlit as st

from models.core.declarations import Bounded
from models.core.wording import exact

from ...bench import ASKED, Bench
from ...value_box import value_box
from ...widgets import bound


def _remember(bench: Bench, name: str, value: float | None) -> None:
    if value is not None:
        bench.view[ASKED + name] = exact(value)


def _recall(bench: Bench, name: str, default: float) -> float:
    """As typed or linked, and not yet checked. Text that is no number comes back as NaN."""
    try:
        return float(bench.view.get(ASKED + name, default))
    except ValueError:
        return math.nan


def ask(bench: Bench, field: Bounded, default: float) -> float:
    """A box for an option, and its unchecked value."""
    value = _recall(bench, field.name, default)
    value_box(
        field,
        bench.wording,
        value if math.isfinite(value) else None,
        lambda typed: _remember(bench, field.name, typed),
        key=bench.key("ask", field.name),
    )
    return value


def keeps_price(bench: Bench) -> bool:
    """Where a decision sets the price, it stays on the shelf unless the user lets it follow the cost."""
    follows = bench.view.get("follow") == "1"
    if bench.model.price_decision:
        binding = bound(bench.key("follow"), follows, lambda on: bench.view.update(follow=str(int(on))))
        st.toggle("Let the price follow the cost", **binding)
    return not follows
