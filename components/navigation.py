"""The menu, and the run of any page with the scripts and browser storage that all pages share."""

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from models import MODELS

from .runtime import address, binding, browser_storage
from .runtime.assets import add_style, asset
from .widgets import downloads


def navigation() -> StreamlitPage:
    st.set_page_config(page_icon=asset("icon.svg"), layout="wide", initial_sidebar_state="collapsed")
    st.logo(asset("logo.svg"), size="large")
    add_style("style")
    sections = {
        # Streamlit puts single pages before all lists, so any other here would come before the models.
        "": [st.Page("pages/home.py", title="Home", default=True)],
        "Models": [
            *(st.Page(model_page(name), title=model.full_title) for name, model in MODELS.items()),
            st.Page("pages/papers.py", title="The papers"),
        ],
        "My shop": [
            st.Page("pages/fit.py", title="Sales"),
            st.Page("pages/prices.py", title="Prices"),
            st.Page("pages/promotions.py", title="Promotions"),
            st.Page("pages/orders.py", title="Orders"),
            st.Page("pages/products.py", title="Plan a list with a model"),
            st.Page("pages/scenarios.py", title="Scenarios"),
        ],
    }
    page = st.navigation(sections, position="top")
    st.set_page_config(page_title=f"{page.title} · Shelflab")
    st.session_state["arrived"] = st.session_state.get("page") != page.url_path
    st.session_state["page"] = page.url_path
    return page


def model_page(model_id: str) -> str:
    return f"pages/{model_id}.py"


def just_arrived() -> bool:
    """Whether this run is the first on this page since the visitor was elsewhere."""
    return st.session_state.get("arrived", True)


def run_page(page: StreamlitPage) -> None:
    binding.begin_run()
    unseen = st.container(key="unseen")
    with unseen:
        browser_storage.receive()
        address.mind_history()
    page.run()
    binding.end_run()
    with unseen:
        browser_storage.send()
    downloads.send()
