"""The plan that a click on the surface tries. The address holds its decisions as `_ask_plan_<decision>`."""

from collections.abc import Mapping

import streamlit as st

from models import InputError
from models.analysis import Attempt
from models.analysis.surfaces import nearest_plan
from models.core.declarations import PROFIT
from models.core.wording import exact
from models.figures.surfaces import Marks
from models.product.grammar import read_value
from models.product.what_ifs import attempted

from .bench import ASKED, Bench
from .text import plain

TRIED = f"{ASKED}plan_"


def choose(bench: Bench, point: Mapping[str, float]) -> None:
    forget(bench)
    plan = nearest_plan(bench.model, bench.best, point)
    bench.view |= {TRIED + name: exact(x) for name, x in plan.items()}


def forget(bench: Bench) -> None:
    bench.view = {name: text for name, text in bench.view.items() if not name.startswith(TRIED)}


def _attempt(bench: Bench) -> Attempt | None:
    """Raises `InputError` for a plan that is not allowed."""
    model = bench.model
    texts = {name: bench.view[TRIED + name] for name in model.decisions if TRIED + name in bench.view}
    if not texts:
        return None
    plan = {name: read_value(model.decisions[name], text) for name, text in texts.items()}
    return attempted(bench.scenario, bench.best, plan)


def marks(bench: Bench) -> Marks:
    try:
        found = _attempt(bench)
    except InputError:
        return {}
    return {"Tried": [found.result]} if found else {}


def show(bench: Bench) -> None:
    try:
        found = _attempt(bench)
    except InputError as error:
        words = f"That plan cannot be tried. {bench.model.in_words(str(error))}"
    else:
        if found is None:
            return
        words = _in_words(bench, found)
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="tried"):
        st.markdown(plain(words))
        st.button("Clear", on_click=forget, args=(bench,), type="tertiary", key=bench.key("forget"))


def _in_words(bench: Bench, found: Attempt) -> str:
    wording, result = bench.wording, found.result
    plan = " and ".join(
        f"{each.label.lower()} {wording.amount(result.decisions[name], each.unit)}"
        for name, each in bench.model.decisions.items()
        if TRIED + name in bench.view
    )
    gap = wording.amount(found.shortfall, PROFIT.unit)
    verdict = f"{gap} short of the best" if found.shortfall else "as much as the best"
    if bench.scenario.holds:
        verdict += " with these decisions free"
    return f"Tried: {plan}. That makes {wording.earning(result.profit)}, {verdict}."
