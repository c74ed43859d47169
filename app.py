"""The dashboard's entry point: `streamlit run app.py`."""

import os

import streamlit as st

# Our matrices are small, so more threads only spin and take the processor from other visitors.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from components import hosting, thumbnails
from components.classroom import route as rooms
from components.live import route
from components.navigation import navigation, run_page
from components.runtime.memory import leaving_queue
from components.widgets import charts, downloads


def main() -> None:
    with leaving_queue():
        run_page(navigation())


# Handing Streamlit a function stops it from running a file in pages/ alone on a cold link.
app = st.App(
    main,
    routes=[
        *charts.ROUTES,
        *downloads.ROUTES,
        *thumbnails.ROUTES,
        *route.ROUTES,
        *rooms.ROUTES,
        *hosting.ROUTES,
    ],
    lifespan=hosting.lifespan,
)
hosting.quieten_logs()

if __name__ == "__main__":  # only AppTest gets here
    main()
