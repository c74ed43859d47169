"""What the pages of My shop share: the visitor's one sales file."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import InputError
from models.data import AmbiguousError, SalesTable, Table, sales_table, sample_history
from models.data.lists.columns import ListKind
from models.data.tables.cells import MAX_UPLOAD_ROWS

from ..widgets.text import plain
from . import fit_account
from .files import ask, follow_currency, open_table, upload
from .fit_choices import ask_columns, ask_periods, changes, lacks_units
from .shop_state import ShopState, shop_state_of


def sales_state() -> ShopState:
    """The state of the sales file. Its currency is the whole shop's."""
    return shop_state_of("fit")


def shop_sales(results: DeltaGenerator) -> SalesTable | None:
    """The sales table, or None while there is no file or a question about it is open.

    The file's controls are drawn here. Questions and errors go to `results`.
    """
    state = sales_state()
    if state.data is None:
        upload(state, "Your sales history", several=True)
        return None
    with refusals(state, results):
        table = open_table(state, MAX_UPLOAD_ROWS)
        follow_currency(state, state, table)
        # What varies has one place. Otherwise the open list of columns beneath it would move, and so shut.
        with (account := st.container()):
            guessed, built = sales_of(state, table)
        sales = built if isinstance(built, SalesTable) else None
        questions = fit_account.open_questions(state, guessed, sales) if sales else []
        if sales:
            with account:
                st.caption(plain(" ".join([sales.sentence, *table.notes])))
                fit_account.show_columns(sales)
        show_columns(
            state, table, guessed, built, lacks=any(x.code in ("product", "units") for x in questions)
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.popover("Change the periods", help="How the rows become periods"):
                ask_periods(state, table, sales or guessed)
            st.page_link("pages/fit.py", label="See the sales table", icon=":material/arrow_forward:")
        if isinstance(built, InputError):
            raise built
        fit_account.show_kinds(state, built, questions)
        if built.account.left_out:
            with st.expander("Lines that were left out"):
                fit_account.show_balance(state, built)
        with results:
            for question in questions:
                fit_account.ask(state, built, question)
        return None if questions else built
    return None


def try_sample() -> None:
    st.button(
        "Try a made-up sample",
        help="Two years of six juices that compete, with their costs and offers.",
        on_click=lambda: sales_state().load(
            "Made-up category sample", sample_history("category"), is_sample=True
        ),
    )


@contextmanager
def refusals(state: ShopState, results: DeltaGenerator, kind: ListKind | None = None) -> Iterator[None]:
    """Show in `results` what stops the work on this state's file: a question on how to read it, or an error."""
    try:
        yield
    except AmbiguousError as doubt:
        with results:
            ask(state, doubt)
    except InputError as error:
        results.error(plain((kind or ListKind({})).in_words(str(error))))


def sales_of(state: ShopState, table: Table) -> tuple[SalesTable | None, SalesTable | InputError]:
    """The table as it is guessed, and the one with the user's choices or else why there is none.

    The error is not raised, since the controls that could mend it must still be drawn.
    """

    def built(slot: str, given: dict[str, Any]) -> SalesTable | InputError:
        def build() -> SalesTable | InputError:
            try:
                return sales_table(table, guess=True, **given)
            except InputError as error:
                return error

        if (result := state.job("Adding up the sales", slot, (table, given), build)) is None:
            st.stop()
        return result

    first = built("guessed", {})
    guessed = first if isinstance(first, SalesTable) else None
    if lacks_units(given := changes(state, table, guessed)):
        return guessed, InputError("Choose the column of units sold, under Change the columns.")
    return guessed, built("sales", given) if given else first


def show_columns(
    state: ShopState, table: Table, guessed: SalesTable | None, built: SalesTable | InputError, *, lacks: bool
) -> None:
    """The means to change each column's role. They are open if the page `lacks` a column."""
    sales = built if isinstance(built, SalesTable) else None
    # Once open it stays so, or it would shut under the hand that has just chosen a column.
    if lacks or not (sales or isinstance(built, AmbiguousError)):
        state.choices["lacked a column"] = True
    with st.expander("Change the columns", expanded=state.choices.get("lacked a column", False)):
        ask_columns(state, table, guessed, sales)
