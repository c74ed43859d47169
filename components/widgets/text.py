"""Text and tables of words on a page. Streamlit reads almost every string as Markdown, so all pass through here."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import streamlit as st

from models import InputError, Model, Note
from models.core.presentation import Table
from models.core.wording import Wording

_QUIET_NOTES = ("switched_off",)
# A screen reader gets a widget's label with its escapes, so signs that mean nothing to Markdown have none.
_MARKUP = re.compile(r"[!#$&*+\-.<=>@\[-`{-~]|(?<=\d)\)|:(?! )")


def plain(text: str) -> str:
    """Markdown that shows `text` as typed: no emphasis, link, LaTeX, emoji code or HTML."""
    escaped = _MARKUP.sub(lambda sign: f"\\{sign[0]}", " ".join(text.split()))
    # A line may break between a minus and a currency sign, which would turn a loss into a gain.
    escaped = re.sub(r"−(?=[^\d\s])", "−\u2060", escaped)
    # Streamlit finds addresses, :emoji: and arrows after it has undone escapes. A word joiner parts them.
    return re.sub(r"(\\[:@](?=\S)|www(?=\\\.)|\\[-<>~](?=\\[-=>]))", "\\1\u2060", escaped)


def plain_label(text: str) -> str:
    """`plain`, for a label that nothing is added to. One dollar sign alone cannot start LaTeX."""
    return plain(text).replace("\\$", "$") if text.count("$") == 1 else plain(text)


def show_error(error: InputError, model: Model | None = None) -> None:
    st.error(plain(model.in_words(str(error)) if model else str(error).replace("`", "")))


def note_texts(notes: Iterable[Note], wording: Wording | None = None) -> tuple[str, ...]:
    """What a user should know about a plan. A lever that they switched off needs no warning."""
    return tuple(note.worded(wording) for note in notes if note.code not in _QUIET_NOTES)


def show_notes(notes: Iterable[Note], wording: Wording | None = None) -> None:
    if texts := note_texts(notes, wording):
        st.warning("  \n".join(map(plain, texts)))


def show_sentence(sentence: str) -> None:
    with st.container(key="sentence"):
        st.markdown(plain(sentence))


def static_table(rows: Sequence[Mapping[str, str]], *, description: str, **layout: Any) -> None:
    """Each row maps headings to Markdown, so pass any text in it through `plain`."""
    columns = {plain(heading): [row[heading] for row in rows] for heading in rows[0]}
    st.table(columns, border="horizontal", hide_index=True, hide_header=False, alt=description, **layout)


def show_table(table: Table, description: str) -> None:
    rows = [
        {heading: f"**{plain(x)}**" if cells[0] in table.totals else plain(x) for heading, x in row.items()}
        for cells, row in zip(table.rows, table.records, strict=True)
    ]
    static_table(rows, description=description)
