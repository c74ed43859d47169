"""A box that takes a visitor's file."""

import secrets
from collections.abc import Callable
from typing import Any

import streamlit as st

from .server import expect_upload, take_upload


def upload_box(label: str, on_file: Callable[[str, bytes], object], *, key: str, **options: Any) -> None:
    """Pass the name and contents of each file to `on_file`, once.

    The box is a new one after each file and in each session, so it never shows a file that the server lacks.
    """
    box = st.session_state.setdefault(key, f"{key}-{secrets.token_hex(4)}")

    def take() -> None:
        if file := take_upload(st.session_state[box]):
            st.session_state.pop(key, None)
            on_file(*file)

    expect_upload()
    st.file_uploader(label, key=box, on_change=take, **options)
