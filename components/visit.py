"""One run of any page, with the scripts and the keeping of work that all pages share."""

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from . import address, binding, downloads, keeping


def run(page: StreamlitPage) -> None:
    binding.begin_run()
    unseen = st.container(key="unseen")
    with unseen:
        address.mind_history()
        keeping.receive()
    page.run()
    binding.end_run()
    with unseen:
        keeping.send()
    downloads.send()
