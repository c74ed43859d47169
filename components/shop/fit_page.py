"""The Sales page: a file, the sales table that was made of it, and the fit."""

from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import InputError
from models.core.wording import TIME_UNITS
from models.data import (
    Fit,
    SalesTable,
    Table,
    as_product_list,
    fit_ads,
    fit_demand,
    fit_price,
    sample_history,
)
from models.data.fits.messages import FEW_ROWS
from models.data.tables.cells import MAX_UPLOAD_ROWS

from ..widgets.text import plain
from . import fit_account, fit_next, fit_result
from .common import refusals, sales_of, sales_state, show_columns
from .files import follow_currency, open_table, show_reading, upload
from .fit_choices import KINDS, Options, ask_category, ask_method, ask_periods, price_method
from .shop_state import ShopState

_SAMPLES = {
    "till": ("Straight from a till", "A line for each sale, with returns and closed days."),
    "price": (KINDS["price"], "Needs units sold and the price, and any promotion."),
    "demand": (KINDS["demand"], "Needs units sold."),
    "ads": (KINDS["ads"], "Needs units sold and the number or cost of ads."),
}
_FITS: dict[str, Callable[..., list[Fit]]] = {"price": fit_price, "demand": fit_demand, "ads": fit_ads}


def show() -> None:
    state = sales_state()
    st.title("Sales", anchor=False)
    if state.data is None:
        _start(state)
        return
    controls, results = st.columns([1, 2.7], gap="medium")
    with refusals(state, results), controls:
        table = open_table(state, MAX_UPLOAD_ROWS)
        follow_currency(state, state, table)
        for note in table.notes:
            st.caption(plain(note))
        try:
            _show_file(state, table, results)
        finally:
            show_reading(state, table)


def _show_file(state: ShopState, table: Table, results: DeltaGenerator) -> None:
    with st.container():  # Its jobs must not move the open list of columns, which would then shut.
        guessed, built = sales_of(state, table)
    sales = built if isinstance(built, SalesTable) else None
    questions = fit_account.open_questions(state, guessed, sales) if sales else []
    shown = sales or guessed
    kind = state.pick("kind", "What to find out", KINDS, shown.likely_fit if shown else "demand")
    lacks_cause = sales is not None and kind != "demand" and kind not in sales.columns
    if sales:
        fit_account.show_columns(sales)
    lacks = lacks_cause or any(x.code in ("product", "units") for x in questions)
    show_columns(state, table, guessed, built, lacks=lacks)
    if sales:
        fit_account.show_kinds(state, sales, questions)
    category = ask_category(state, sales) if sales and kind == "price" else None
    with st.expander("More options"):
        method = ask_method(state, table, shown, kind) | {"backtest": "auto"}
    if sales and kind == "price":
        method = price_method(state, sales) | {"category": category or ""}
    with results:
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.container(key="periods"):
                st.markdown(f"**{plain(sales.sentence)}**" if sales else "")
            with st.popover("Change the periods", help="How the rows become periods"):
                ask_periods(state, table, shown)
        if isinstance(built, InputError):
            raise built
        for question in questions:
            fit_account.ask(state, built, question)
        _results(state, built, None if questions or lacks_cause else kind, method)
        if lacks_cause and not questions:
            st.info(f"Choose the column for {'price' if kind == 'price' else 'advertising'}.")


def _start(state: ShopState) -> None:
    st.markdown(
        "Bring your sales as they were exported: a till's lines, or a table of days or weeks. "
        "See how each product sells, then go on to its order and price."
    )
    upload(state, "Your sales history", several=True)
    st.header("No file at hand? Try made-up sales", anchor=False)
    with st.grid(4, min_column_width=230):
        for kind, (title, text) in _SAMPLES.items():
            with st.container(border=True, height="stretch"):
                st.markdown(f"**{title}**  \n{text}")
                st.button(f"Try the {kind} sample", on_click=_load_sample, args=(state, kind))


def _load_sample(state: ShopState, kind: str) -> None:
    state.load(f"Made-up {kind} sample", sample_history(kind), is_sample=True)


def _results(state: ShopState, sales: SalesTable, kind: str | None, method: Options) -> None:
    """The table, and then the fit of this `kind`, if there is one to make."""
    _follow_period(state, sales.period)
    fit_account.show_balance(state, sales)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        places = {name: place for place, name in enumerate(sales.names)}
        label = plain(" / ".join(name[:1].upper() + name[1:] for name in sales.labels[0]))
        groups = {name: name or "(empty)" for name in places}
        place = places[state.pick("group", label, groups, _first_shown(sales))] if label else 0
        beside = st.container(width="content")
    fit_account.show_group(state, sales, place)
    if kind is None:
        return

    st.header(KINDS[kind], anchor=False)
    if not (
        fits := state.job("Fitting", "fits", (sales, kind, method), lambda: _FITS[kind](sales, **method))
    ):
        return
    state.keep_results((sales, kind, method), partial(as_product_list, fits))
    if kind == "price":
        with st.container(width=260):
            fit_result.ask_todays_price(state, fits[place])
    with beside:
        fit_next.plan_all(state, fits)
    fit_result.show(
        state, fits[place], lambda: fit_next.show(state, fits[place], fits), [*sales.account.remarks]
    )


def _first_shown(sales: SalesTable) -> str | None:
    """The group to open on: the first, unless it has too few periods with sales to fit."""
    periods = np.diff(sales.stored.bounds)
    return sales.names[int((periods >= min(FEW_ROWS, periods.max())).argmax())]


def _follow_period(state: ShopState, period: str | None) -> None:
    """Figures are for one period, so a new length of period is the new unit of time."""
    if period and state.choices.get("period-shown") != period:
        state.choices["period-shown"] = period
        state.units["time_unit"] = period if period in TIME_UNITS else "period"
    if period in TIME_UNITS and (unit := state.units["time_unit"]) not in (period, "period", "season"):
        st.warning(
            f"The figures are for one {period}, but the time unit calls it one {unit}, and converts nothing. "
            "Set it back, or press **Change the periods** to add the rows up into another period."
        )
