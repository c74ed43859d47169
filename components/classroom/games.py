"""What the game shows both in a room and alone."""

from collections.abc import Iterable
from html import escape

import streamlit as st

from models.classroom.debrief import Debrief
from models.classroom.figures import for_the_back_row, rounds_figure
from models.classroom.task import Fact
from models.product import Scenario
from models.product.scenario import example_scenario

from ..bench import Bench
from ..charts import chart
from ..widgets import choose


def chosen_product(bench: Bench) -> Scenario:
    """The page's own, or one that the model keeps for the game."""
    products = {"0": bench.scenario}
    products |= {
        str(at): example_scenario(bench.model, each)
        for at, each in enumerate(bench.model.presentation.games, 1)
    }
    if len(products) == 1:
        return bench.scenario
    names = {at: each.name for at, each in products.items()}
    return products[choose(bench, "stock", "Product for the game", names, width=260)]


def show_facts(facts: Iterable[Fact]) -> None:
    lines = "".join(f"<li><b>{escape(fact.label)}:</b> {escape(fact.value)}</li>" for fact in facts)
    st.html(f'<ul class="room-facts">{lines}</ul>')


def show_rounds(found: Debrief, who: str, *, projected: bool = False) -> None:
    description = f"{who} by round, beside the best {found.game.noun}"
    drawn = rounds_figure(found, who)
    chart(
        for_the_back_row(drawn) if projected else drawn,
        key="room-rounds",
        description=description,
        height=400,
        about=[found.game.task.scenario],
    )
