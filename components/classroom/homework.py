"""Homework from a list of names."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from models import InputError
from models.classroom.task import Task

from ..bench import Bench
from ..downloads import download_button
from ..jobs import long_job
from ..text import plain, show_error
from .site import site


def show(bench: Bench, task: Task) -> None:
    # These load pandas, which no other part of a model's page needs at first.
    from models.classroom import handouts
    from models.classroom.handouts import Homework, homework, read_names

    st.header("Homework", anchor=False)
    st.markdown(f"Each student gets a variant with round figures and another answer. {handouts.HONESTLY}")
    names = st.text_area("Names, one on each line", key=bench.key("homework", "names"), height=100)
    seed = st.text_input(
        "Seed", "1", max_chars=40, key=bench.key("homework", "seed"),
        help="Any word or number. The same inputs, names and seed give the same homework again.",
    ).strip()  # fmt: skip
    key, address = bench.key("homework", "made"), site()

    def made() -> Homework:
        made_for, work = st.session_state.get(key, (None, None))
        if made_for != (task.link, names, seed):
            work = homework(task, read_names(names), seed)
            st.session_state[key] = (task.link, names, seed), work
        return work

    def contents(handout: Callable[[Homework, str], bytes]) -> bytes:
        return handout(made(), address)

    with st.container(horizontal=True, gap="xsmall"):
        for label, handout, file in (
            ("Sheets to print", handouts.sheets, "homework.html"),
            ("Links", handouts.links, "homework-links.csv"),
            ("Answer key", handouts.answer_key, "homework-key.xlsx"),
        ):
            download_button(label, partial(contents, handout), bench.key(file))
    try:
        if names.strip() and (work := long_job("Making the variants", made, key=key)):
            st.caption(plain(f"Variants: {len(work.variants)}. {work.promise}"))
    except InputError as error:
        show_error(error, bench.model)
