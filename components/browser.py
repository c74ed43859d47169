"""Our own scripts, styles and images, from components/assets."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st


@cache
def asset(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text(encoding="utf-8")


def add_style(name: str) -> None:
    """Apply assets/<name>.css for as long as each run asks for it."""
    st.html(f"<style>{asset(f'{name}.css')}</style>")


def mount(name: str, **options: Any) -> Any:
    """Run assets/<name>.js as a Streamlit component.

    It is registered on every use, since the registry belongs to a runtime that can be newer than
    this module. Registering the same script again changes nothing.
    """
    component = st.components.v2.component(f"shelflab_{name}", js=asset(f"{name}.js"), isolate_styles=False)
    return component(**options)
