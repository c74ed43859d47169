"""Number boxes, choices and uploads. Each shows a value that is kept elsewhere, and reports changes to it."""

import secrets
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from models import InputError, Model
from models.classroom.task import Task, hint
from models.core.checks import check_labelled, in_per_cents
from models.core.declarations import Bounded, Input, Quantity
from models.core.units import MONEY_PER_UNIT
from models.core.wording import Wording, from_screen, on_screen
from models.data.tables.numbers import DecimalMark

from ..page_state import PageState
from ..runtime.binding import bound
from ..runtime.streamlit_internals import expect_upload, take_upload
from .text import plain, plain_label, show_error
from .typed_numbers import box_text, decimal_mark, read_relative, read_typed


def number_box(
    quantity: Quantity,
    wording: Wording,
    value: float | None,
    on_change: Callable[[float | None], object],
    *,
    key: str,
    start: float | None = None,
    bases: Mapping[str, float] | None = None,
    **options: Any,
) -> None:
    """Exact entry of a number, with its label, unit and help. An empty box is None.

    It takes what a file's cell may hold, and always shows the value in use. So if the text is no number,
    or `on_change` raises `InputError` or does not take an empty box, the box goes back and says why.
    A box for money also takes a change from `start`, such as -10%, and a share of one of the named `bases`.
    """
    mark, key = visitors_mark(), f"number-{key}"
    shown = box_text(value, mark)

    def report(text: str) -> None:
        try:
            typed = read_relative(text, mark, start, bases or {}) if quantity.unit.style == "money" else None
            if typed is None:
                typed = read_box(text, quantity)
            elif quantity.name == "price" and typed >= 0.1:
                typed = round(typed, 2)  # A shelf price is in whole cents.
            on_change(typed)
        except InputError as error:
            _tell(f"{error} {quantity.label} stays {shown or 'empty'}.")
        else:
            st.session_state["emptied-box"] = key if typed is None else None

    if st.session_state.get("emptied-box") == key:
        del st.session_state["emptied-box"]
        if shown:
            _tell(f"{quantity.label} cannot be empty, so it is {shown}.")
    st.text_input(
        plain_label(wording.titled(quantity)),
        shown,  # what the box shows if the run that set its state never reached the browser
        **bound(key, shown, report),
        **{"help": help_text(quantity, wording), **_keypad(quantity), **options},
    )


def form_box(quantity: Quantity, wording: Wording, *, key: str, **options: Any) -> str:
    """A number box inside an `st.form`. Its `key` is the form's and its name, as `read_form` expects."""
    label = plain_label(wording.titled(quantity))
    return st.text_input(label, key=f"number-{key}", **_keypad(quantity), **options) or ""


def read_form(key: str, fields: Iterable[Quantity]) -> dict[str, Any]:
    """What the boxes of a form that was sent hold, as the model takes it."""
    texts = ((x, st.session_state.get(f"number-{key}-{x.name}") or "") for x in fields)
    return {x.name: from_screen(x, read_box(text, x)) for x, text in texts}


def read_box(text: str, quantity: Quantity) -> float | None:
    """The number in a box, with a word to the visitor if it could have meant another. Raises `InputError`."""
    mark = visitors_mark()
    value, other = read_typed(text, quantity, mark)
    if other is not None:
        read, unread = box_text(value, mark), box_text(other, mark)
        _tell(f"{quantity.label}: “{text.strip()}” was read as {read}. Type {unread} if you meant that.")
    return value


def visitors_mark() -> DecimalMark:
    return decimal_mark(st.context.locale)


def _keypad(quantity: Quantity) -> dict[str, Any]:
    """page.js gives a phone's keypad of digits to the boxes marked so. It may have no minus sign."""
    return {"autocomplete": "off"} if isinstance(quantity, Bounded) and quantity.valid.low >= 0 else {}


def _tell(text: str) -> None:
    # A caption would move the boxes below it, while the visitor is typing in the next one.
    st.toast(plain(text), duration="long")


def help_text(quantity: Quantity, wording: Wording) -> str | None:
    return plain(help_words(quantity, wording)) or None


def help_words(quantity: Quantity, wording: Wording) -> str:
    symbol = f" In the equations: {quantity.symbol}." if quantity.symbol else ""
    return wording.fill(quantity.help) + symbol


def view_option(state: PageState, name: str, options: Mapping[str, str], default: str | None = None) -> str:
    """The view option `name`, which the address holds as `_<name>`, if it is one of `options`."""
    chosen = state.view.get(name, "")
    return chosen if chosen in options else default or next(iter(options))


def choose(
    state: PageState,
    name: str,
    label: str,
    options: Mapping[str, str],
    *,
    default: str | None = None,
    buttons: bool = False,
    widget: str = "",
    **layout: Any,
) -> str:
    """A view option as a list or a row of buttons. `options` maps each value to its label.

    A second `widget` for the same option needs a name of its own.
    """
    chosen = view_option(state, name, options, default)
    binding = bound(state.key("view", widget or name), chosen, lambda value: state.view.update({name: value}))
    if buttons:
        labels = {value: plain(text) for value, text in options.items()}
        layout = {"required": True, "label_visibility": "collapsed", **layout}
        st.segmented_control(label, list(options), format_func=labels.__getitem__, **binding, **layout)
    else:
        st.selectbox(label, list(options), format_func=options.__getitem__, **binding, **layout)
    return chosen


def varying_inputs(state: PageState) -> dict[str, str]:
    """The numeric inputs that have an effect, with their labels."""
    fields = (state.model.inputs[name] for name in state.scenario.in_use)
    return {each.name: each.label for each in fields if not each.choices}


def value_box(
    quantity: Quantity,
    wording: Wording,
    value: float | None,
    on_change: Callable[[float | None], object],
    **options: Any,
) -> None:
    """`number_box`, where `value` and what `on_change` gets are as the model holds them: 0.3 for 30%.

    A value outside the valid range is refused, so that none is ever stored.
    """

    def take(typed: float | None) -> None:
        if typed is not None and isinstance(quantity, Bounded):
            check_labelled(in_per_cents(replace(quantity, label=wording.fill(quantity.label))), typed)
        on_change(from_screen(quantity, typed))

    number_box(quantity, wording, on_screen(quantity, value), take, **options)


def choice_box(
    field: Input, value: str, on_change: Callable[[str], object], *, key: str, help: str | None = None
) -> None:
    choices, binding = field.choices, bound(key, value, on_change)
    st.selectbox(plain(field.label), list(choices), format_func=choices.__getitem__, help=help, **binding)


def shares_of(model: Model, field: Input, price: float | None, cost: float | None) -> dict[str, float]:
    """What an amount of money for each unit, such as a supplier's funding, can be typed as a share of."""
    if field.unit != MONEY_PER_UNIT or field.name in (
        "price",
        "reference_price",
        "unit_cost",
        model.mapping.cost_input,
    ):
        return {}
    return {name: x for name, x in (("price", price), ("cost", cost)) if x is not None}


def plan_form(task: Task, key: str, button: str, take: Callable[[dict[str, Any]], object]) -> None:
    """`take` gets the plan before the page is drawn again, and may refuse it with `InputError`."""
    refused = f"{key}-refused"

    def sent() -> None:
        try:
            take(read_form(key, task.choices))
        except InputError as error:
            st.session_state[refused] = error

    with st.form(key, border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        # The boxes start empty and have no ends, since either could hint at the answer.
        for each in task.choices:
            form_box(each, task.wording, key=f"{key}-{each.name}", placeholder="Your choice")
        st.form_submit_button(button, type="primary", on_click=sent)
    st.caption(
        "  \n".join(plain(f"{each.label}: {text}") for each in task.choices if (text := hint(task, each)))
    )
    with st.container():
        if error := st.session_state.pop(refused, None):
            show_error(error, task.model)


Files = list[tuple[str, bytes]]


def upload_box(label: str, on_files: Callable[[Files], object], *, key: str, **options: Any) -> None:
    """Pass the names and contents of the files that are given to `on_files`, once.

    The box is a new one after each file and in each session, so it never shows a file that the server lacks.
    """
    box = st.session_state.setdefault(key, f"{key}-{secrets.token_hex(4)}")

    def take() -> None:
        given = st.session_state[box]
        if files := list(filter(None, map(take_upload, given if isinstance(given, list) else [given]))):
            st.session_state.pop(key, None)
            on_files(files)

    expect_upload()
    st.file_uploader(label, key=box, on_change=take, **options)
