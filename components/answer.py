"""The best plan in one sentence and a row of cards."""

import streamlit as st

from models import Result
from models.core.declarations import Quantity
from models.core.wording import percent

from .bench import Bench
from .text import plain, show_notes
from .widgets import help_text

_UNCHANGED = 5e-6


def show(bench: Bench) -> None:
    model, best, wording = bench.model, bench.best, bench.wording
    with st.container(key="sentence"):
        st.markdown(plain(model.sentence(best, wording)))
    before = bench.baseline_best
    if before and before.basis != best.basis:
        before = None
    with st.container(horizontal=True, gap="xsmall", key="cards"):
        for name in ("profit", *model.cards):
            _card(bench, model.quantities[name], before)
    show_notes(best.notes)


def _card(bench: Bench, quantity: Quantity, before: Result | None) -> None:
    wording, value = bench.wording, bench.best.value(quantity.name)
    words = wording.fill(quantity.unit.words)
    label = f"{quantity.label} ({words})" if words else quantity.label
    change = _change(bench, quantity, value, before.value(quantity.name)) if before else None
    st.metric(
        plain(label + (", held" if quantity.name in bench.scenario.held else "")),
        plain(wording.bare(value, quantity.unit)),
        change or ("as at the start" if before else "no comparison"),
        delta_color="normal" if change and quantity.name == "profit" else "off",
        delta_arrow="auto" if change else "off",
        delta_description=plain(f"from {wording.bare(before.value(quantity.name), quantity.unit)}")
        if before and change
        else None,
        help=help_text(quantity, wording),
        border=True,
    )


def _change(bench: Bench, quantity: Quantity, value: float, before: float) -> str | None:
    """Streamlit takes the arrow's direction from a leading hyphen."""
    gain = value - before
    if abs(gain) <= _UNCHANGED * abs(before):
        return None
    if quantity.unit.style == "percent":
        size = percent(abs(gain)).replace("%", " points")
    elif before > 0 and value >= 0 and not quantity.whole:
        size = percent(abs(gain) / before)
    else:
        size = bench.wording.bare(abs(gain), quantity.unit)
    return ("-" if gain < 0 else "+") + plain(size)
