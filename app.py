"""The dashboard's entry point: `streamlit run app.py`."""

import os

import streamlit as st

# Our matrices are small, so more threads only spin and take the processor from other visitors.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from components import hosting


def main() -> None:
    hosting.dashboard().run()


# Handing Streamlit a function stops it from running a file in pages/ alone on a cold link.
app = st.App(main, routes=hosting.ROUTES, lifespan=hosting.lifespan)
hosting.quieten_logs()

if __name__ == "__main__":  # only AppTest gets here
    main()
