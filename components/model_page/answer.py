"""The answer in one sentence and a row of cards."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import streamlit as st

from models import Model, Note, Result
from models.analysis.papers import disagreement, printed_row
from models.core.declarations import Quantity
from models.core.wording import percent
from models.product import sentences
from models.product.presets import preset_of

from ..page_state import PageState
from ..widgets.text import note_texts, plain, show_sentence
from .sliders import go_live

_UNCHANGED = 5e-6


@dataclass(frozen=True)
class Card:
    """`change` and `before` compare `value` with the start, and are empty if it is the same."""

    name: str
    label: str
    value: str
    change: str = ""
    before: str = ""
    tone: Literal["better", "worse", "neutral"] = "neutral"


@dataclass(frozen=True)
class Headline:
    """Every word of the answer, for both the page and its live frames. `remarks` warn of nothing."""

    sentence: str
    cards: tuple[Card, ...]
    notes: tuple[str, ...]
    remarks: tuple[str, ...]


def headline(state: PageState, before: Mapping[str, float]) -> Headline:
    """`before` has the figures that the cards compare with, by name."""
    sentence, notes = sentences.headline(state.advice)
    notes = tuple(note for note in notes if note.code != "demand_at_price")  # It stands beside the inputs.
    cards = tuple(_card(state, state.plan, each, before) for each in _on_cards(state))
    model, given, preset = state.model, state.scenario.given, preset_of(state.scenario)
    if preset:  # Its reference price is a constant of the formula, and no price that was observed.
        notes = tuple(note for note in notes if note.names != ("reference_price",))
    # What is odd about a printed case is a remark on the paper, not a warning to the visitor.
    printed = preset is not None and preset.kind == "paper" and printed_row(model, given) is not None
    if printed and (text := disagreement(model, given)):
        notes = (Note("printed", (), text), *notes)
    calm = [note for note in notes if note.code in sentences.CALM_CODES or printed]
    warnings = [note for note in notes if note not in calm]
    return Headline(sentence, cards, note_texts(warnings, state.wording), note_texts(calm, state.wording))


def _on_cards(state: PageState) -> list[Quantity]:
    """The answer first. A source's example has no card for a decision that the source does not have."""
    model, preset = state.model, preset_of(state.scenario)
    names = dict.fromkeys((*_measures(model), *model.presentation.cards))
    for limit in model.limits if preset else ():
        if state.scenario.inputs[limit.name] == limit.off == state.plan.value(limit.measure):
            names.pop(limit.measure, None)
    return [model.quantities[name] for name in names]


def _measures(model: Model) -> tuple[str, str]:
    """The figures of which more is better."""
    return model.gain or "profit", "profit"


def _at_the_start(state: PageState) -> dict[str, float]:
    start = state.plan_at_start
    if start is None or start.basis != state.best.basis:
        return {}
    return {each.name: start.value(each.name) for each in _on_cards(state)}


def show(state: PageState) -> None:
    before = _at_the_start(state)
    words = headline(state, before)
    show_sentence(words.sentence)
    with st.container(horizontal=True, gap="xsmall", key="cards"):
        for card in words.cards:
            st.metric(
                plain(card.label),
                plain(card.value),
                # Streamlit takes the arrow's direction from a leading hyphen.
                card.change[:1].replace("−", "-") + plain(card.change[1:]) or None,
                delta_color="off" if card.tone == "neutral" else "normal",
                delta_description=plain(card.before) or None,
                border=True,
            )
    if words.notes:
        with st.container(key="notes"):
            st.warning("  \n".join(map(plain, words.notes)))
    if words.remarks:
        with st.container(key="remarks"):
            st.caption(plain(" ".join(words.remarks)))
    go_live(state, before)


def _card(state: PageState, plan: Result, quantity: Quantity, before: Mapping[str, float]) -> Card:
    wording, name, value = state.wording, quantity.name, plan.value(quantity.name)
    # A season, an offer or a clearance happens once, so its figures need no span.
    once = quantity.unit.words == "{basis}" and "cycle_length" not in plan.outcomes and plan.basis != "time"
    words = "" if once else wording.fill(quantity.unit.words)
    label = f"{quantity.label} ({words})" if words else quantity.label
    label += ", held" if name in state.scenario.held and plan is not state.advice.today else ""
    shown, was = wording.bare(value, quantity.unit), before.get(name, value)
    gain = value - was
    if abs(gain) <= _UNCHANGED * abs(was):
        return Card(name, label, shown)
    if quantity.unit.style == "percent":
        size = percent(abs(gain)).replace("%", " points")
    elif was > 0 and value >= 0 and not quantity.whole:
        size = percent(abs(gain) / was)
    else:
        size = wording.bare(abs(gain), quantity.unit)
    return Card(
        name,
        label,
        shown,
        ("−" if gain < 0 else "+") + size,
        f"from {wording.bare(was, quantity.unit)}",
        "neutral" if name not in _measures(state.model) else "better" if gain > 0 else "worse",
    )
