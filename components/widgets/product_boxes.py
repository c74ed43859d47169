"""The boxes for a product's currency, time unit and supplier terms, in the side panel and in its form."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import streamlit as st

from models import MODELS, InputError
from models.core.declarations import Inputs
from models.core.wording import TIME_UNITS
from models.product import Scenario
from models.product.buying import BuyersTerms
from models.product.facts import PERIOD_DAYS
from models.product.time_units import UnknownLengthError, in_time_unit

from ..runtime.binding import bound
from .controls import value_box
from .text import plain

CURRENCIES = ("$", "€", "£", "¥", "₹", "CHF", "kr", "zł", "R$", "A$", "C$", "R", "₩", "₺")


def show_units(currency: str, time_unit: str | None, update: Callable[..., object], *, key: str) -> None:
    """`update` gets `currency=` or `time_unit=`. With no `time_unit`, none is offered."""
    currencies = list(dict.fromkeys((*CURRENCIES, currency)))
    with st.container(horizontal=True):
        st.selectbox(
            "Currency", currencies, **bound(f"{key}-currency", currency, lambda x: update(currency=x))
        )
        if time_unit:
            st.selectbox(
                "Time unit", TIME_UNITS, **bound(f"{key}-time", time_unit, lambda x: update(time_unit=x))
            )


def show_product_units(
    latest: Callable[[], Scenario], take: Callable[[Scenario], object], *, key: str
) -> None:
    """A new time unit converts the product's figures, and asks for the length of a season or period to do so."""
    waiting = f"{key}-waiting"

    def convert(scenario: Scenario, unit: str, days: float | None = None) -> None:
        st.session_state.pop(waiting, None)
        try:
            take(in_time_unit(scenario, unit, days))
        except UnknownLengthError as unknown:
            st.session_state[waiting] = unit, days, unknown.unit, str(unknown)
        except InputError as error:
            st.toast(plain(str(error)), duration="long")

    def update(currency: str = "", time_unit: str = "") -> None:
        take(replace(latest(), currency=currency)) if currency else convert(latest(), time_unit)

    def answer(days: float | None) -> None:
        unit, known, asked, _ = st.session_state[waiting]
        if asked == unit:
            convert(latest(), unit, days)
        else:
            take(latest().stating({PERIOD_DAYS.name: days}))
            convert(latest(), unit, known)

    scenario = latest()
    show_units(scenario.currency, scenario.time_unit, update, key=key)
    if waiting in st.session_state:
        *_, asked, question = st.session_state[waiting]
        st.info(plain(question))
        field = replace(PERIOD_DAYS, label=f"Length of one {asked}")
        value_box(field, scenario.wording, None, answer, key=f"{key}-days")
    else:
        st.caption("A new time unit converts the figures that are given. The currency is only a label.")


def terms_of(scenario: Scenario) -> BuyersTerms:
    known = {**scenario.base, **scenario.facts, **scenario.changed}
    return BuyersTerms(MODELS[scenario.model], known, scenario.days_in_time_unit)


def term_boxes(
    latest: Callable[[], Scenario], names: Iterable[str], take: Callable[[Inputs], object], key: str
) -> None:
    """Two boxes can report in one run, so each starts from the `latest` scenario."""

    def enter(name: str, typed: float | None) -> None:
        take(terms_of(latest()).entered(name, typed))

    terms, wording = terms_of(latest()), latest().wording
    for name in names:
        field, shown = terms.field(name), terms.shown(name)
        value_box(field, wording, shown, partial(enter, name), key=f"{key}-{name}", placeholder="none")


def show_terms_in_units(scenario: Scenario) -> None:
    if text := terms_of(scenario).in_units:
        st.caption(plain(text))
