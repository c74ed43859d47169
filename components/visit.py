"""One run of any page, with the scripts and the keeping of work that all pages share."""

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from . import binding, downloads, keeping
from .browser import mount


def run(page: StreamlitPage) -> None:
    binding.begin_run()
    unseen = st.container(key="unseen")
    with unseen:
        mount("page", key="page_script")
        keeping.receive()
    page.run()
    binding.end_run()
    with unseen:
        keeping.send()
    downloads.send()
