"""Text on a page. Streamlit reads almost every string as Markdown, so everything passes through here."""

import re
from collections.abc import Iterable

import streamlit as st

from models import InputError, Model, Note

_QUIET_NOTES = ("switched_off",)


def plain(text: str) -> str:
    """Markdown that shows `text` as typed: no emphasis, link, LaTeX, emoji code or HTML."""
    escaped = re.sub(r"[!-/:-@\[-`{-~]", lambda sign: f"\\{sign[0]}", " ".join(text.split()))
    # Streamlit finds addresses, :emoji: and arrows after it has undone escapes. A word joiner parts them.
    return re.sub(r"(\\[:@](?=\S)|www(?=\\\.)|\\[-<>~](?=\\[-=>]))", "\\1\u2060", escaped)


def show_error(error: InputError, model: Model | None = None) -> None:
    st.error(plain(model.in_words(str(error)) if model else str(error).replace("`", "")))


def show_notes(notes: Iterable[Note]) -> None:
    """What a user should know about a plan. A lever that they switched off needs no warning."""
    texts = [plain(note.text) for note in notes if note.code not in _QUIET_NOTES]
    if texts:
        st.warning("  \n".join(texts))
