"""The profit surface or the model's own picture, beside the best plan's sensitivity to the inputs."""

import streamlit as st

from .. import surface
from ..bench import Bench
from ..browser import add_style
from ..widgets import view_option
from . import sensitivity

# The share of the width that each kind of sensitivity takes. A table or a second surface needs all of it.
_SHARES = {"curves": 0.32, "tornado": 0.55}


def show(bench: Bench) -> None:
    add_style("explore")
    share = _SHARES.get(view_option(bench, "sensitivity", sensitivity.VIEWS))
    # The first column stays when it is empty, so that the list of views keeps the keyboard's focus.
    left, right = st.columns([1 - share, share] if share else [1, 999])
    if share:
        with left.container(gap="xsmall"):
            surface.explore(bench)
    with right.container(gap="xsmall"):
        sensitivity.show(bench)
