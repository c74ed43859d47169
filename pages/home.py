import streamlit as st

from components.navigation import model_page
from components.text import plain
from models import MODELS

st.title("How much to stock, what to charge, how hard to promote", anchor=False)
st.markdown(
    "Shelflab finds the most profitable plan for a product, and shows how that plan changes as you "
    "move its price, costs and demand."
)
st.header("Which question is yours?", anchor=False)
with st.grid(3, min_column_width=260):
    for model in MODELS.values():
        with st.container(border=True, height="stretch", gap="xsmall"):
            st.markdown(f"**{plain(model.question)}**")
            examples = " or ".join(each.name.lower() for each in model.examples if each.illustration)
            st.caption(plain(f"Try it on {examples}."))
            st.page_link(model_page(model.id), label=plain(model.title), icon=":material/arrow_forward:")
