"""The home page: a live example, and then the way to a model by the visitor's question."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import MODELS, Model

from . import showcase
from .browser import add_style
from .choosing import plan_my_product
from .classroom.route import JOIN
from .classroom.site import site
from .navigation import model_page
from .text import plain
from .thumbnails import card_key, cards_style

_FURTHER = (
    ("I have past sales", "Learn from them how demand answers price and promotion.", "fit", "Open your sales"),
    ("I have many products", "Get a plan for every row of a spreadsheet.", "products", "Plan a product list"),
    ("Can I trust the models?", "See each printed result beside what Shelflab computes.", "papers", "The papers"),
)  # fmt: skip


def home_page() -> None:
    add_style("home")
    st.title("How much to stock, what to charge, how hard to promote", anchor=False)
    showcase.show()
    plan_my_product()
    st.header("Or explore an example", anchor=False)
    with st.grid(3, min_column_width=320):
        for model in MODELS.values():
            _model_card(model)
    st.header("Go further", anchor=False)
    with st.grid(3, min_column_width=260):
        for heading, words, page, label in _FURTHER:
            _card(heading, words, f"pages/{page}.py", label)
        _class_cards()
    st.html(cards_style())


def _model_card(model: Model) -> None:
    page = model_page(model.id)
    examples = " · ".join(each.name for each in model.examples if each.illustration)
    with _card(model.presentation.question, examples, page, model.full_title, card_key(model.id)):
        for at, example in enumerate(model.examples):
            if example.kind == "textbook":
                view = {"_example": str(at + 1), "_tab": "why"}
                st.page_link(page, label=plain(example.name), icon=":material/school:", query_params=view)


def _class_cards() -> None:
    page = model_page(next(model.id for model in MODELS.values() if model.presentation.games))
    words = "Order before you know the demand, and see what was skill and what was luck."
    _card("I want to try my hand", words, page, "Play the ordering game", view={"_game": "1"})
    words = "Students play on their phones, and the projector shows the room."
    _card("I teach a class", words, page, "Open a room", view={"_tab": "learn", "_learn": "teach"})
    if address := site():  # known only where there is a browser
        _card("I am in a class", "Enter the code that your teacher shows.", address + JOIN, "Join a room")


def _card(
    heading: str,
    words: str,
    page: str,
    label: str,
    key: str | None = None,
    view: dict[str, str] | None = None,
) -> DeltaGenerator:
    with (card := st.container(border=True, height="stretch", gap="xsmall", key=key)):
        st.markdown(f"**{plain(heading)}**")
        st.caption(plain(words))
        st.page_link(page, label=plain(label), icon=":material/arrow_forward:", query_params=view)
    return card
