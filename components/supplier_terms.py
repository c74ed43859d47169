"""The boxes for a supplier's terms, in cases and days: in the panel of inputs, and in the product's form."""

from collections.abc import Callable, Iterable
from functools import partial

import streamlit as st

from models import MODELS
from models.core.declarations import Inputs
from models.product import Scenario
from models.product.buying import BuyersTerms
from models.product.time_units import days_in

from .text import plain
from .value_box import value_box


def terms_of(scenario: Scenario) -> BuyersTerms:
    known = {**scenario.base, **scenario.facts, **scenario.changed}
    return BuyersTerms(MODELS[scenario.model], known, days_in(scenario))


def boxes(
    latest: Callable[[], Scenario], names: Iterable[str], take: Callable[[Inputs], object], key: str
) -> None:
    """Two boxes can report in one run, so each starts from the `latest` scenario."""

    def enter(name: str, typed: float | None) -> None:
        take(terms_of(latest()).entered(name, typed))

    terms, wording = terms_of(latest()), latest().wording
    for name in names:
        field, shown = terms.field(name), terms.shown(name)
        value_box(field, wording, shown, partial(enter, name), key=f"{key}-{name}", placeholder="none")


def show_in_units(scenario: Scenario) -> None:
    if text := terms_of(scenario).in_units:
        st.caption(plain(text))
