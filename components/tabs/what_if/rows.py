"""A small table of number boxes, with a label for each row and a heading for each column."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import streamlit as st

from models.core.declarations import Quantity

from ...bench import Bench
from ...text import plain
from ...value_box import value_box


@dataclass(frozen=True)
class Cell:
    value: float | None
    on_change: Callable[[float | None], object]
    placeholder: str = ""
    start: float | None = None
    """What a change such as -10% is measured from."""


def box_rows(
    bench: Bench, name: str, headings: tuple[str, ...], rows: Iterable[tuple[Quantity, Iterable[Cell | None]]]
) -> None:
    with st.container(key=f"what_if_boxes_{name}", gap="xxsmall"):
        with st.container(horizontal=True, gap="xxsmall"):
            for heading in ("\u00a0", *headings):
                st.caption(heading)
        for quantity, cells in rows:
            with st.container(horizontal=True, gap="xxsmall", vertical_alignment="center"):
                st.markdown(plain(bench.wording.titled(quantity)))
                for heading, cell in zip(headings, cells, strict=True):
                    if cell is None:
                        st.caption("–")
                        continue
                    value_box(
                        replace(quantity, label=f"{heading}: {quantity.label}"),
                        bench.wording,
                        cell.value,
                        cell.on_change,
                        key=bench.key(name, heading.lower().replace(" ", "-"), quantity.name),
                        placeholder=cell.placeholder,
                        start=cell.start,
                        label_visibility="collapsed",
                    )
