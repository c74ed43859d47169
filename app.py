"""The dashboard's entry point: `streamlit run app.py`."""

import streamlit as st

from components.charts import ROUTES
from components.navigation import navigation


def main() -> None:
    navigation().run()


# Handing Streamlit a function stops it from running a file in pages/ alone on a cold link.
app = st.App(main, routes=ROUTES)

if __name__ == "__main__":  # only AppTest gets here
    main()
