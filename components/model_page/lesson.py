"""A lesson that moves the page's real inputs.

Its whole state is in the address, so it survives a reload: `_step`, the `_guess` at that step, and
in `_kept…` what the visitor had entered before it began.
"""

from functools import partial
from urllib.parse import parse_qsl, urlencode

import streamlit as st

from models.analysis import Finding
from models.classroom.debrief import GUESSES, move_words, outcome_words, worked_step
from models.product.scenario import example_scenario
from models.sharing.links import Link, read_link, write_link

from ..page_state import PageState
from ..widgets.charts import show_picture
from ..widgets.text import plain

_HEIGHT = 290
# A link's view options are cut off a little above this length.
_KEPT_AT_A_TIME = 250


def show(state: PageState) -> None:
    steps = {str(at + 1): at for at in range(len(state.model.presentation.lesson))}
    at = steps.get(state.view.get("step", ""))
    guess = state.view["guess"] if at is not None and state.view.get("guess") in GUESSES else None
    words, picture = st.columns(2, gap="medium")
    with words.container(gap="xsmall"):
        with st.container(gap="xsmall"):
            if at is None:
                _invite(state)
            else:
                _step(state, at, guess)
        _controls(state, at)
    with picture.container(gap="xsmall"):
        for shown in (
            worked_step(state.model, at)[1:] if guess else state.model.presentation.pictures(state.best)[:1]
        ):
            show_picture(state, shown, name="lesson", height=_HEIGHT)


def _invite(state: PageState) -> None:
    example = state.model.examples[0]
    st.markdown(
        plain(
            f"{len(state.model.presentation.lesson)} predictions about one product. {example.story} Each time you guess, "
            "the inputs move, and the plan above shows what happens. One result goes against intuition."
        )
    )
    st.caption("What you have entered is kept, and comes back when you leave the lesson.")


def _step(state: PageState, at: int, guess: str | None) -> None:
    finding, _ = worked_step(state.model, at)
    st.header(
        f"Step {at + 1} of {len(state.model.presentation.lesson)}: {plain(finding.question)}", anchor=False
    )
    _ask(state, at, finding, guess)
    if guess:
        _explain(state, finding, guess)
    if state.scenario.given != (finding.after if guess else finding.before).inputs:
        st.caption("The inputs now differ from this step's.")
        st.button("Restart this step", on_click=_go, args=(state, at))


def _ask(state: PageState, at: int, finding: Finding, guess: str | None) -> None:
    st.markdown(plain(move_words(state.model, finding, state.wording)))
    with st.container(horizontal=True, gap="xsmall"):
        for direction, label in GUESSES.items():
            st.button(
                label,
                key=state.key("guess", direction),
                icon=":material/how_to_vote:" if direction == guess else None,
                on_click=_guess,
                args=(state, at, direction),
            )


def _explain(state: PageState, finding: Finding, guess: str) -> None:
    right = guess == finding.direction()
    text = f"**{'Right.' if right else 'Not so.'}** " + plain(
        outcome_words(state.model, finding, state.wording)
    )
    (st.success if right else st.warning)(text)
    st.markdown(plain(finding.why))


def _controls(state: PageState, at: int | None) -> None:
    if at is None:
        label, onward = "Start the lesson", partial(_go, state, 0)
    elif at + 1 < len(state.model.presentation.lesson):
        label, onward = "Next step", partial(_go, state, at + 1)
    else:
        label, onward = "Finish", partial(_leave, state)
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        # One button of one type leads through the whole lesson, so that it keeps the keyboard's focus.
        st.button(label, key=state.key("onward"), on_click=onward)
        if at is not None:
            st.button("Previous step", disabled=not at, on_click=_go, args=(state, at - 1))
            st.button("Leave the lesson", type="tertiary", on_click=_leave, args=(state,))


def _go(state: PageState, at: int) -> None:
    if "kept0" not in state.view or state.is_work:
        _take_kept(state)
        kept = urlencode(write_link(Link(state.scenario)))
        for part, start in enumerate(range(0, len(kept), _KEPT_AT_A_TIME)):
            state.view[f"kept{part}"] = kept[start : start + _KEPT_AT_A_TIME]
    state.view["step"] = str(at + 1)
    state.view.pop("guess", None)
    example = example_scenario(state.model, state.model.examples[0])
    state.start_from(example.corrected(worked_step(state.model, at)[0].before.inputs))


def _guess(state: PageState, at: int, direction: str) -> None:
    """The step starts afresh, so that the cards show its move and nothing else."""
    _go(state, at)
    finding, _ = worked_step(state.model, at)
    state.view["guess"] = direction
    state.set_inputs({finding.step.moves: finding.after.inputs[finding.step.moves]})


def _take_kept(state: PageState) -> str:
    parts: list[str] = []
    while part := state.view.pop(f"kept{len(parts)}", ""):
        parts.append(part)
    return "".join(parts)


def _leave(state: PageState) -> None:
    """A product that was entered since the lesson began stays on the page."""
    query = _take_kept(state)
    for name in ("step", "guess"):
        state.view.pop(name, None)
    if query and not state.is_work:
        kept = read_link(state.model, dict(parse_qsl(query, keep_blank_values=True)))
        state.start_from(kept.scenario)
        state.problems = kept.problems
