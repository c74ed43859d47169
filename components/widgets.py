"""Widgets that show a value kept elsewhere, and report changes to it."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from models.core.declarations import Quantity
from models.core.wording import Wording, exact

from .bench import Bench
from .text import plain, plain_label


def bound(key: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """The arguments that make a widget show `value`, and pass what the user sets to `on_change`."""
    # Setting the state on every run would undo a move that is still on its way from the browser.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


def number_box(
    quantity: Quantity,
    wording: Wording,
    value: float | None,
    on_change: Callable[[float | None], object],
    *,
    key: str,
    **options: Any,
) -> None:
    """Exact entry of a number, with its label, unit and help. An empty box is None."""
    shown = None if value is None else float(value)

    def report(typed: float | None) -> None:
        on_change(int(typed) if typed is not None and quantity.whole and typed.is_integer() else typed)

    st.number_input(
        plain_label(wording.titled(quantity)),
        value=None,
        step=1.0,
        format=f"%.{_decimals(shown)}f",
        help=help_text(quantity, wording),
        **bound(key, shown, report),
        **options,
    )


def _decimals(value: float | None) -> int:
    """Those that were typed. A computed value is kept whole, but shown to five digits."""
    if not value:
        return 0
    typed = len(exact(value).partition(".")[2])
    needed = max(4 - math.floor(math.log10(abs(value))), 2)
    return typed if 0 <= typed <= 7 and "e" not in exact(value) else min(needed, typed or needed, 20)


def help_text(quantity: Quantity, wording: Wording) -> str | None:
    symbol = f" In the equations: {quantity.symbol}." if quantity.symbol else ""
    return plain(wording.fill(quantity.help) + symbol) or None


def view_option(bench: Bench, name: str, options: Mapping[str, str], default: str | None = None) -> str:
    """The view option `name`, which the address holds as `_<name>`, if it is one of `options`."""
    chosen = bench.view.get(name, "")
    return chosen if chosen in options else default or next(iter(options))


def choose(
    bench: Bench,
    name: str,
    label: str,
    options: Mapping[str, str],
    *,
    default: str | None = None,
    buttons: bool = False,
    **layout: Any,
) -> str:
    """A view option as a list or a row of buttons. `options` maps each value to its label."""
    chosen = view_option(bench, name, options, default)
    binding = bound(bench.key("view", name), chosen, lambda value: bench.view.update({name: value}))
    if buttons:
        labels = {value: plain(text) for value, text in options.items()}
        st.segmented_control(
            label, list(options), format_func=labels.__getitem__, required=True, **binding, **layout
        )
    else:
        st.selectbox(label, list(options), format_func=options.__getitem__, **binding, **layout)
    return chosen


def varying_inputs(bench: Bench) -> dict[str, str]:
    """The numeric inputs that have an effect, with their labels."""
    inputs = bench.scenario.inputs
    return {
        name: each.label
        for name, each in bench.model.inputs.items()
        if not each.choices and inputs[name] is not None and each.used(inputs)
    }
