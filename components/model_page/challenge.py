"""The challenge with no room: a model's page with the best plan hidden, on which a student tries to find it.

Until the student asks, nothing drawn here depends on the best plan but each try's shortfall and points.
"""

import streamlit as st

from models import InputError
from models.analysis import Attempt
from models.classroom.figures import revealed_figure
from models.classroom.task import Task, every_fact, handed_out, is_solved, task_of
from models.classroom.tries import Tries, feedback
from models.core.declarations import PROFIT
from models.core.errors import listed
from models.sharing.links import address, short_address
from models.supplier_terms.notes import TERM_CODES

from ..classroom.common import leave
from ..classroom.site import only_here, site
from ..page_state import PageState
from ..runtime.binding import bound
from ..runtime.browser_storage import stored
from ..widgets.charts import chart
from ..widgets.controls import choose, plan_form
from ..widgets.downloads import download_table
from ..widgets.text import plain, show_error, show_notes, static_table
from . import answer, inputs


def show_setup(state: PageState) -> None:
    """The way into the challenge and the game, and the link to hand out."""
    if not (choices := task_of(state.scenario).choices):
        st.info("Every decision is held, so there is nothing to choose. Let one go to set a challenge.")
        return
    names = state.model.in_words(listed(each.name for each in choices))
    game = " In the game, demand is drawn by chance, round after round." if state.model.random.profit else ""
    st.markdown(
        plain(
            f"Can you find the best plan unaided? The challenge hides it, lets you choose {names}, and tells "
            f"you how far each try falls short. It uses the inputs as they are now.{game}"
        )
    )
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Start the challenge", type="primary", on_click=_start, args=(state,))
        if game:
            st.button("Play the game", on_click=state.view.update, kwargs={"game": "1"})
    _link(state)


def _link(state: PageState) -> None:
    scenario = handed_out(state.scenario)
    st.markdown("**To share it:** this link opens straight into the challenge, with these inputs locked.")
    with st.container(key="challenge-link"):
        st.code(site() + address(scenario, challenge="1"), language=None)
        if short := short_address(state.model, scenario, challenge="1"):
            st.caption("Or, short enough for the board:")
            st.code(site() + short, language=None)
    if only_here(site()):
        st.caption(
            "This address works only on this computer. For other laptops, start with "
            "`shelflab --host 0.0.0.0` and open this page by this computer's network address."
        )


def _start(state: PageState) -> None:
    state.view["challenge"] = "1"
    st.session_state.pop(state.key("as-set"), None)
    Tries(task := task_of(state.scenario), stored(_entry(state, task))).start_again()


def _entry(state: PageState, task: Task) -> str:
    return state.key("challenge", task.digest)


def show(state: PageState) -> None:
    """The whole page, in place of the answer, the inputs and the tabs."""
    tries, error = None, None
    try:
        task = task_of(state.scenario)
        tries = Tries(task, stored(_entry(state, task)))
    except InputError as failure:
        error = failure
    with st.container(key="workbench"):
        with st.container(key="answer"):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.title(plain(f"Challenge: {state.model.title}"), anchor=False, width="content")
                st.caption(
                    "This is the best plan." if tries and tries.revealed else "The best plan is hidden."
                )
                st.button("Leave the challenge", on_click=leave, args=(state, "challenge"))
            if state.problems:
                problem = state.model.in_words(state.problems[0])
                st.warning(plain(f"This link is damaged, so the inputs may not be your teacher's. {problem}"))
            if error:
                show_error(error, state.model)
            elif tries and tries.revealed:
                answer.show(state)
            elif tries:
                _play(state, tries)
        with st.container(key="inputs"):
            _facts(state, error)
        with st.container(key="tabs"):
            if tries:
                _progress(state, tries)
            with st.expander("For the teacher"):
                st.toggle(
                    "Unlock the inputs", key=state.key("unlocked"), help="Other inputs have other tries."
                )
                _link(state)
    state.write_address()


def _play(state: PageState, tries: Tries) -> None:
    st.markdown(plain(f"{state.model.presentation.question} Read the facts, and try a plan."))
    plan_form(tries.task, state.key("try"), "Try this plan", tries.add)
    if attempts := tries.attempts:
        (st.success if is_solved(attempts[-1]) else st.info)(plain(feedback(tries.task, attempts)))
        show_notes(note for note in attempts[-1].result.notes if note.code not in ("loss", *TERM_CODES))


def _progress(state: PageState, tries: Tries) -> None:
    if not tries.revealed:
        st.button("Reveal the best plan", disabled=not tries.attempts, on_click=tries.reveal)
        _tries(state, tries)
    elif tries.task.choices:
        left, right = st.columns(2)
        with left.container(gap="xsmall"):
            views = {"3d": "3-D", "map": "Contours"}
            flat = choose(state, "surface", "View", views, buttons=True) == "map"
            marks = [{**each.result.decisions, "profit": each.result.profit} for each in tries.attempts]
            drawn = revealed_figure(tries.task, marks, label="Your tries", flat=flat)
            chart(drawn, key=state.key("surface"), description="Profit, with your tries on it", height=400)
        with right.container(gap="xsmall"):
            _tries(state, tries)


def _tries(state: PageState, tries: Tries) -> None:
    if not tries.attempts:
        return
    wording, figures = state.wording, [*tries.task.choices, PROFIT]

    def row(at: str, each: Attempt) -> dict[str, str]:
        return {
            "Try": f"{at} ★" if is_solved(each) else at,
            **{wording.titled(x): plain(wording.bare(each.result.value(x.name), x.unit, 4)) for x in figures},
            f"Short by ({wording.unit(PROFIT.unit)})": plain(wording.money(each.shortfall)),
            "Points": str(each.points),
        }

    static_table([row(*each) for each in tries.numbered()], description="Your tries, the latest first")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = bound(state.key("student"), tries.name, tries.sign)
        st.text_input("Your name, to hand in", max_chars=40, width=260, **name)
        download_table(tries.hand_in, name=state.key("tries"), label="Download your tries")


def _facts(state: PageState, error: InputError | None) -> None:
    as_set = st.session_state.setdefault(state.key("as-set"), state.scenario)
    st.header(plain(f"The facts: {state.scenario.name}"), anchor=False)
    if state.scenario.given != as_set.given:
        st.warning("These are no longer the inputs that the challenge began with.")
        st.button("Put them back", on_click=state.start_from, args=(as_set,))
    if st.session_state.get(state.key("unlocked")):
        inputs.show(state, error)
        return
    facts = every_fact(state.scenario).values()
    rows = [{"Fact": plain(each.label), "Value": plain(each.value)} for each in facts]
    static_table(rows, description="The inputs of the challenge")
