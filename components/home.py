"""The home page: a live example, and then the way to a model by the visitor's question."""

from functools import cache, partial
from html import escape

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import MODELS, Model
from models.catalog.showcase import SHOWCASE
from models.figures.style import Ranges, widened
from models.product.choosing import choose_model
from models.product.describing import new_product

from .classroom.route import JOIN
from .classroom.site import site
from .model_page import answer, surface
from .model_page.sliders import go_live, slider, stops_of
from .navigation import model_page
from .page_state import PageState, open_draft
from .runtime.assets import add_style
from .runtime.binding import bound
from .runtime.browser_storage import stored
from .thumbnails import card_key, cards_style
from .widgets.charts import chart
from .widgets.text import plain

_SHOP = (
    ("What should I order today?", "Get an order for each supplier, net of your stock.", "orders", "Plan today's order"),
    ("My costs have changed", "Reprice a category, allowing for shoppers who switch.", "prices", "Reprice a category"),
    ("Which offers paid?", "See what each past promotion earned or lost.", "promotions", "Review past offers"),
    ("I have past sales", "See how your demand responds to price and promotion.", "fit", "Open your sales"),
    ("I have many products", "Get a plan for every row of a spreadsheet.", "products", "Plan a product list"),
)  # fmt: skip


def home_page() -> None:
    add_style("home")
    st.title("How much to stock, what to charge, how hard to promote", anchor=False)
    _live_example()
    with _section("Five published models"):
        for model in MODELS.values():
            if model.presentation.paper:
                _model_card(model)
        words = "See each paper's printed tables beside what Shelflab computes."
        _card("Can I trust the models?", words, "pages/papers.py", "The papers")
    st.header("Plan my product", anchor=False)
    st.markdown("Enter one product's figures, and test a price cut, a supplier's offer or a new order.")
    _choose_model()
    with st.grid(3, min_column_width=320):
        for model in MODELS.values():
            if not model.presentation.paper:
                _model_card(model)
    with _section("Plan my shop"):
        for heading, words, page, label in _SHOP:
            _card(heading, words, f"pages/{page}.py", label)
    with _section("Teach or learn"):
        _class_cards()
    st.html(cards_style())


def _section(heading: str) -> DeltaGenerator:
    st.header(heading, anchor=False)
    return st.grid(3, min_column_width=320)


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
    _card("I want to try it myself", words, page, "Play the ordering game", view={"_game": "1"})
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
        # The browser draws this sooner than Markdown.
        st.html(f'<p class="card-heading">{escape(heading)}</p><p class="card-words">{escape(words)}</p>')
        st.page_link(page, label=plain(label), icon=":material/arrow_forward:", query_params=view)
    return card


def _live_example() -> None:
    # A page state of its own, so that playing here leaves the model's page as the visitor had it.
    if "showcase" not in st.session_state:
        st.session_state["showcase"] = PageState(MODELS[SHOWCASE.model])
    state, name = st.session_state["showcase"], SHOWCASE.input
    stops = {x: label for x, label in stops_of(state, name).items() if SHOWCASE.low <= x <= SHOWCASE.high}
    with st.container(key="showcase"):
        slider(state, name, stops, label=f"{SHOWCASE.prompt} ({state.wording.currency})")
        answer.show_sentence(answer.headline(state, {}).sentence)
        chart(
            surface.figure(state, ranges=showcase_ranges()),
            key="showcase",
            description="The profit of every plan as a hill, with the best plan at its top",
            height=None,
            part="surface",
            about=[state.scenario],
            sketch=True,
        )
        go_live(state, {}, {name: stops}, demo=name)


@cache
def showcase_ranges() -> Ranges:
    """Axes that hold the peak wherever the slider is."""
    state = PageState(MODELS[SHOWCASE.model])
    values = np.linspace(SHOWCASE.low, SHOWCASE.high, 9)
    plans = state.model.solve(**{**state.scenario.given, SHOWCASE.input: values})
    ranges = surface.figure(state)["layout"]["meta"]["ranges"]
    return widened(state.model, ranges, state.best, plans, depth=surface.PEAK_DEPTH)


def _choose_model() -> None:
    answers: dict[str, str | None] = stored("situation")
    choice = choose_model(answers)
    with st.container(border=True, key="choosing"):
        with st.container(horizontal=True, gap="large"):
            for question, options in choice.questions.items():
                chosen = answers.get(question) if answers.get(question) in options else None
                binding = bound(f"situation-{question}", chosen, partial(answers.__setitem__, question))
                st.radio(question, options, index=None, format_func=plain, width="content", **binding)
        if choice.model:
            st.markdown(f"**{plain(choice.model.title)}** suits you. {plain(choice.why)}")
            if st.button("Describe my product", type="primary"):
                open_draft(new_product(choice.model))
