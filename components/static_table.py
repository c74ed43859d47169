"""A table of words and numbers that wraps its text and that a screen reader can follow."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from .text import plain


def static_table(rows: Sequence[Mapping[str, str]], *, description: str, **layout: Any) -> None:
    """Each row maps headings to Markdown, so pass any text in it through `plain`."""
    columns = {plain(heading): cells for heading, cells in as_columns(rows).items()}
    st.table(columns, border="horizontal", hide_index=True, hide_header=False, alt=description, **layout)


def as_columns(rows: Sequence[Mapping[str, Any]]) -> dict[str, list[Any]]:
    """Rows in the form that `download_table` takes."""
    return {heading: [row[heading] for row in rows] for heading in rows[0]}
