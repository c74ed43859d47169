"""Fit from sales history: a file, what was made of it, and the fit."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from models import InputError
from models.core.wording import TIME_UNITS
from models.data import (
    AmbiguousError,
    Fit,
    Table,
    as_product_list,
    fit_ads,
    fit_demand,
    fit_price,
    sample_history,
)
from models.data.fits.exports.proposal import propose
from models.data.tables.limits import MAX_UPLOAD_ROWS

from ..text import plain, show_error
from . import fit_next, fit_result
from .desk import Desk, desk_of
from .desk_files import ask, follow_currency, open_table, show_reading, upload
from .fit_choices import KINDS, Options, ask_columns, ask_shape, missing_columns

_SAMPLES = {
    "till": ("Straight from a till", "A line for each sale, with returns and closed days."),
    "price": (KINDS["price"], "Needs units sold and the price, and any promotion."),
    "demand": (KINDS["demand"], "Needs units sold."),
    "ads": (KINDS["ads"], "Needs units sold and the number or cost of ads."),
}
_FITS: dict[str, Callable[..., list[Fit]]] = {"price": fit_price, "demand": fit_demand, "ads": fit_ads}


def show() -> None:
    desk = desk_of("fit")
    st.title("Fit from sales history", anchor=False)
    if desk.data is None:
        _start(desk)
        return
    controls, results = st.columns([1, 2.7], gap="medium")
    try:
        with controls:
            table = open_table(desk, MAX_UPLOAD_ROWS)
            follow_currency(desk, desk, table)
            for note in table.notes:
                st.caption(plain(note))
            try:
                plan = desk.keep("proposal", table, lambda: propose(table))
                with results, st.container(horizontal=True, vertical_alignment="center"):
                    sentence = st.container(key="periods").empty()
                    with st.popover("Change", help="How the rows become periods"):
                        layout, shape = ask_shape(desk, table, plan)
                kind, options = ask_columns(desk, table, plan, layout)
                with results:
                    _results(desk, table, kind, {**options, **shape}, sentence.markdown)
            finally:
                show_reading(desk, table)
    except AmbiguousError as doubt:
        with results:
            ask(desk, doubt)
    except InputError as error:
        with results:
            show_error(error)


def _start(desk: Desk) -> None:
    st.markdown(
        "Bring your sales as they were exported: a till's lines, or a table of days or weeks. "
        "See how each product sells, then go on to its order and price."
    )
    upload(desk, "Your sales history")
    st.header("No file at hand? Try made-up sales", anchor=False)
    with st.grid(4, min_column_width=230):
        for kind, (title, text) in _SAMPLES.items():
            with st.container(border=True, height="stretch"):
                st.markdown(f"**{title}**  \n{text}")
                st.button(f"Try the {kind} sample", on_click=_load_sample, args=(desk, kind))


def _load_sample(desk: Desk, kind: str) -> None:
    desk.load(f"Made-up {kind} sample", sample_history(kind), is_sample=True)


def _results(desk: Desk, table: Table, kind: str, options: Options, say: Callable[[str], object]) -> None:
    if missing := missing_columns(kind, options):
        st.info(f"Choose the column for {' and '.join(missing)}.")
        return

    def run(slot: str, **more: Any) -> list[Fit] | None:
        given = {**options, "backtest": "auto", **more}
        return desk.job("Fitting", slot, (table, kind, given), lambda: _FITS[kind](table, **given))

    basis = {"today": fit_result.price_basis(desk)} if kind == "price" else {}
    if not (fits := run("fits", **basis)):
        return
    _follow_period(desk, fits[0].period)
    desk.keep_results((table, kind, options, basis), partial(as_product_list, fits))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        places = {fit.group: place for place, fit in enumerate(fits)}
        groups = {group: group or "(empty)" for group in places}
        label = plain(" / ".join(name[:1].upper() + name[1:] for name in fits[0].labels))
        place = places[desk.pick("group", label, groups, _first_fitted(fits))] if label else 0
        typed = fit_result.ask_todays_price(desk, fits[place]) if kind == "price" else None
        beside = st.container(width="content")
    group, summary = fits[place].group, fits[place].summary
    say(plain(f"{group}: {summary}" if group and summary else summary))
    if typed is not None:
        if not (repriced := run("repriced", today=typed)):
            return
        fits = [*fits[:place], repriced[place], *fits[place + 1 :]]
    with beside:
        fit_next.plan_all(desk, fits)
    fit_result.show(desk, fits[place], lambda: fit_next.show(desk, fits[place], fits))


def _first_fitted(fits: list[Fit]) -> str | None:
    """The group to open on: the first, unless it has too little to fit."""
    return next((fit for fit in fits if fit.estimate), fits[0]).group


def _follow_period(desk: Desk, period: str | None) -> None:
    """Figures are for one period, so a new length of period is the new unit of time."""
    if period and desk.choices.get("period-shown") != period:
        desk.choices["period-shown"] = period
        desk.units["time_unit"] = period if period in TIME_UNITS else "period"
    if period in TIME_UNITS and (unit := desk.units["time_unit"]) not in (period, "period", "season"):
        st.warning(
            f"The figures are for one {period}, but the time unit calls it one {unit}, and converts nothing. "
            "Set it back, or press **Change** to add the rows up into another period."
        )
