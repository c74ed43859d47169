"""On a paper's preset: what the paper printed, and its policies side by side."""

import streamlit as st

from models.analysis.papers import beside_the_paper
from models.core.wording import MISSING, number
from models.product.presets import preset_of

from ...bench import Bench
from ...static_table import static_table
from ...text import plain


def show(bench: Bench) -> None:
    preset = preset_of(bench.scenario)
    if not preset or preset.kind != "paper":
        return
    st.header("Beside the paper", anchor=False)
    model, columns = bench.model, beside_the_paper(bench.model, bench.scenario.given)
    rows = [
        {"Figure": plain(model.quantities[name].label)}
        | {heading: plain(number(x[name], 6)) if name in x else MISSING for heading, x in columns.items()}
        for name in next(iter(columns.values()))
    ]
    static_table(rows, description="Shelflab's results beside the printed ones")
    label = "See every printed result"
    st.page_link(
        "pages/papers.py", label=label, icon=":material/arrow_forward:", query_params={"_paper": model.id}
    )
