"""What the pages that decide for a whole list share: the layout, the usual settings, the rows and the downloads."""

from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models.core.declarations import Bounded
from models.core.wording import MISSING, Wording
from models.data import SalesTable, Table
from models.data.lists.columns import ListKind
from models.data.lists.reading import ListResult
from models.data.tables.cells import MAX_PRODUCTS, some

from ..runtime import browser_storage
from ..runtime.assets import add_style
from ..widgets.controls import value_box
from ..widgets.downloads import download_button
from ..widgets.text import plain
from .common import refusals, sales_state, shop_sales
from .files import follow_currency, offer_files, open_table, show_reading, upload
from .shop_state import ShopState, inert

MOST_ROWS, _MOST_NOTES = 2000, 200
# A page's headline, its inputs or the notes on its rows already say these.
_SAID_ELSEWHERE = {"day_chosen", "first_open_day", "rows_capped", "rows_unseen", "rows_poisson", "cost_given"}


def usual_settings() -> dict[str, Any]:
    """What holds for a shop from week to week, such as its tax and lead time. The browser keeps it between visits."""
    return browser_storage.stored("shop", lasting=True)


def open_page(title: str) -> list[DeltaGenerator]:
    """The places of the questions, the results and the files."""
    usual_settings()
    add_style("shop")
    st.title(title, anchor=False)
    with st.container(key="shop"):
        return [st.container(key=f"shop-{name}") for name in ("questions", "results", "files")]


def shop_files(
    state: ShopState, label: str, results: DeltaGenerator
) -> tuple[SalesTable | None, Table | None]:
    """The sales and the list of `state`, each None until it can be read. A list that is still wanted comes first."""
    shop, table, (wanted, first, second) = sales_state(), None, (st.container() for _ in range(3))
    with first:
        sales = shop_sales(results)
    if state.data is None:
        with second if shop.data is None else wanted:
            upload(state, label, is_first=False)
        return sales, None
    with second, refusals(state, results):
        table = open_table(state, MAX_PRODUCTS)
        follow_currency(shop, state, table)
        recall_columns(state, table)
        show_reading(state, table, units=shop)
    return sales, table


def recall_columns(state: ShopState, table: Table) -> None:
    """What the user chose for a list's columns also holds for a later list with the same headings."""
    usual, key = usual_settings(), state.key("columns")
    if isinstance(last := usual.get(key), dict) and last.get("headings") == [*table.columns]:
        state.choices |= {name: x for name, x in last.items() if isinstance(x, str | None)} | state.choices
    if picked := {name: x for name, x in state.choices.items() if name.startswith(("column-", "unit-"))}:
        usual[key] = {"headings": [*table.columns], **picked}


def ask_value(
    field: Bounded,
    store: dict[str, Any],
    wording: Wording,
    page: str,
    hint: str,
    default: float | None = None,
) -> float | None:
    """A number box for the value that `store` holds under the field's name. None is an empty box."""
    value = store[field.name] if isinstance(store.get(field.name), int | float) else default
    value_box(
        field,
        wording,
        value,
        lambda x: store.update({field.name: x}),
        key=f"{page}-{field.name}",
        placeholder=hint,
    )
    return value


def show_notes(kind: ListKind, notes: Iterable[str]) -> None:
    if text := " ".join(note for note in notes if getattr(note, "code", "") not in _SAID_ELSEWHERE):
        st.caption(plain(kind.in_words(text)))


def offer_orders(state: ShopState, result: ListResult, whole: str) -> None:
    """The order sheet alone, and the `whole` result with the user's own columns."""
    stem = PurePath(state.name).stem
    with st.container(horizontal=True, vertical_alignment="center", width="content"):
        download_button(
            "Order sheet",
            result.sheet_to_xlsx,
            f"{stem} orders.xlsx",
            key=state.key("orders"),
            type="primary",
        )
        offer_files(state, f"{stem} {whole}", result.to_csv, result.to_xlsx)


def _number_format(column: pd.Series) -> str:
    known = column.dropna()
    return "%,.0f" if known.abs().median() >= 1000 or (known == known.round()).all() else "%,.2f"


def show_rows(
    rows: pd.DataFrame, formats: Mapping[str, str] | None = None, helps: Mapping[str, str] | None = None
) -> None:
    """A table without its empty columns. Its notes are listed beneath it, where a long one has room."""
    if len(rows) > MOST_ROWS:
        st.caption(f"These are the first {MOST_ROWS:,} of {len(rows):,} rows. The downloads have them all.")
    rows = rows.head(MOST_ROWS)
    shown = rows.loc[:, (rows.notna() & (rows != "")).any()].drop(columns="Note", errors="ignore")
    figures = shown.select_dtypes("number").columns
    st.dataframe(
        shown.assign(**{name: shown[name].map(inert) for name in shown if name not in figures}),
        column_config={
            name: st.column_config.NumberColumn(
                format=(formats or {}).get(name) or _number_format(shown[name]), help=(helps or {}).get(name)
            )
            for name in figures
        },
        placeholder=MISSING,
        hide_index=True,
        row_height=28,
        height=min(38 + 28 * len(rows), 380),
    )
    if "Note" in rows and len(
        noted := rows[rows["Note"] != ""].groupby("Note", sort=False)["Product"].unique()
    ):
        lines = [f"- **{plain(some([*names], 6))}:** {plain(str(note))}" for note, names in noted.items()]
        with st.container(key="shop-notes", height=260 if len(lines) > 6 else "content"):
            st.markdown("\n".join(lines[:_MOST_NOTES]))
