"""Where a visitor has come to the wrong model, the way to the right one."""

import streamlit as st

from models import MODELS
from models.product.describing import in_model

from .bench import Bench, open_draft
from .navigation import model_page
from .text import plain


def show(bench: Bench) -> None:
    """A user's own product goes with them."""
    for pointer in bench.model.presentation.pointers:
        other = MODELS[pointer.model]
        label, arrow = plain(f"{pointer.situation} Use {other.title}"), ":material/arrow_forward:"
        if not bench.scenario.product:
            st.page_link(model_page(other.id), label=label, icon=arrow)
        elif st.button(label, icon=arrow, type="tertiary"):
            open_draft(in_model(bench.scenario, other))
