"""The sales table on the page: what became of the file's lines and columns, and what must still be asked."""

import streamlit as st

from models.core.errors import joined
from models.core.wording import percent
from models.data import SalesTable, to_csv, to_xlsx
from models.data.sales.account import Kind, Question
from models.data.tables.cells import some
from models.figures.sales import sales_figure

from ..runtime.binding import bound
from ..widgets.charts import chart
from ..widgets.text import plain
from .files import offer_files
from .fit_choices import MARKS
from .shop_state import ShopState, inert

_LAST_ROWS = 200
_NOUNS = {"Lines": "lines", "Units": "units", "Takings": "in takings"}
_WHERE = {
    "kind": "Say what each counts as, and then go on.",
    "product": "Choose it under **Change the columns**, or go on with the first.",
    "units": "Choose it under **Change the columns**, or go on with the first.",
    "date": "Press **Change the periods** to name the column of dates, or go on with each row as one period.",
    "files": "",
}


def show_columns(sales: SalesTable) -> None:
    """The guesses stay in view, since a wrong one gives a wrong fit."""
    by_role = sales.account.columns_by_role()
    lines = (
        f"{role.capitalize()}: {some(x, 20 if role == 'not used' else 5)}" for role, x in by_role.items()
    )
    st.caption("  \n".join(map(plain, lines)))


def open_questions(state: ShopState, guessed: SalesTable | None, sales: SalesTable) -> list[Question]:
    """One about kinds of line stays until it is confirmed, since several values may need a click."""
    earlier = [x for x in guessed.account.questions if x.code == "kind"] if guessed else []
    shown, confirmed = sales.account.kinds_by_column(), state.choices.get("confirmed", {})
    every = {
        (x.code, x.column): x for x in [*sales.account.questions, *(x for x in earlier if x.column in shown)]
    }
    return [question for question in every.values() if question.column not in confirmed]


def ask(state: ShopState, sales: SalesTable, question: Question) -> None:
    column = question.column
    kinds = sales.account.kinds_by_column().get(column, []) if question.code == "kind" else []
    keep = next((f"{column}={x.value}" for x in kinds if x.counted == "sold"), column)
    with st.container(border=True):
        text = f"Are all the lines sales? “{column}” may tell sales from other kinds of line."
        st.warning(f"{plain(text if kinds else question.text)} {_WHERE[question.code]}")
        _ask_kinds(state, kinds)
        st.button(
            "Go on",
            type="primary",
            key=state.key(f"confirm-{question.code}-{column}"),
            on_click=state.choices.update,
            kwargs={"confirmed": {**state.choices.get("confirmed", {}), column: keep}},
        )


def show_kinds(state: ShopState, sales: SalesTable, asked: list[Question]) -> None:
    for column, kinds in sales.account.kinds_by_column().items():
        if not any(question.column == column and question.code == "kind" for question in asked):
            is_used = any(kind.counted != "sold" for kind in kinds)
            with st.expander(plain(f"Lines by {column}"), expanded=is_used or _is_marked(state, kinds)):
                _ask_kinds(state, kinds)


def _is_marked(state: ShopState, kinds: list[Kind]) -> bool:
    return any(f"marked-{kind.column}-{kind.value}" in state.choices for kind in kinds)


def _ask_kinds(state: ShopState, kinds: list[Kind]) -> None:
    for kind in kinds:
        name = f"marked-{kind.column}-{kind.value}"

        def mark(counted: str, name: str = name) -> None:
            state.choices[name] = MARKS[counted]

        st.segmented_control(
            plain(f"{kind.value or '(empty)'}: {percent(kind.share)} of the lines"),
            list(MARKS),
            format_func=str.capitalize,
            required=True,
            **bound(state.key(name), kind.counted, mark),
        )


def show_balance(state: ShopState, sales: SalesTable) -> None:
    balance = sales.account.balance(as_text=True)
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container():
            if sales.account.left_out:
                st.dataframe(balance.rename(index=inert), key=state.key("balance"), row_height=28)
            else:
                totals = joined(f"{x} {_NOUNS[str(name)]}" for name, x in balance.iloc[0].items())
                st.caption(plain(f"Nothing was left out. The file and the table both have {totals}."))
        with st.container(width="content"):
            offer_files(state, "sales", lambda: to_csv(sales.frame()), lambda: to_xlsx(sales.frame()))
    for remark in sales.account.remarks:
        st.caption(plain(remark))


def show_group(state: ShopState, sales: SalesTable, group: int) -> None:
    """A group's sales over time, and its rows of the table, newest first."""
    frame = state.keep("rows", (sales, group), lambda: sales.frame(group))
    if len(frame):
        left, right = st.columns([1.35, 1], gap="medium")
        with left:
            description = "Units sold in each period, with the price paid."
            chart(
                sales_figure(frame, state.wording),
                key="sales",
                description=description,
                table=lambda: frame,
                about=f"From the file {state.name}.",
                height=230,
            )
        rows = frame.drop(columns=["store", "product", "code", "category"], errors="ignore")
        rows = rows.tail(_LAST_ROWS)[::-1]
        right.dataframe(rows.round(4).rename(columns=inert), hide_index=True, height=230, row_height=28)
    name, summary = sales.names[group], sales.summaries[group]
    st.caption(plain(f"{name}: {summary}" if name else summary))
