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

from ...bench import Bench
from ...plan_picture import show_picture
from ...text import plain

_HEIGHT = 290
# A link's view options are cut off a little above this length.
_KEPT_AT_A_TIME = 250


def show(bench: Bench) -> None:
    steps = {str(at + 1): at for at in range(len(bench.model.presentation.lesson))}
    at = steps.get(bench.view.get("step", ""))
    guess = bench.view["guess"] if at is not None and bench.view.get("guess") in GUESSES else None
    words, picture = st.columns(2, gap="medium")
    with words.container(gap="xsmall"):
        with st.container(gap="xsmall"):
            if at is None:
                _invite(bench)
            else:
                _step(bench, at, guess)
        _controls(bench, at)
    with picture.container(gap="xsmall"):
        for shown in (
            worked_step(bench.model, at)[1:] if guess else bench.model.presentation.pictures(bench.best)[:1]
        ):
            show_picture(bench, shown, name="lesson", height=_HEIGHT)


def _invite(bench: Bench) -> None:
    example = bench.model.examples[0]
    st.markdown(
        plain(
            f"{len(bench.model.presentation.lesson)} predictions about one product. {example.story} Each time you guess, "
            "the inputs move, and the plan above shows what happens. One result goes against intuition."
        )
    )
    st.caption("What you have entered is kept, and comes back when you leave the lesson.")


def _step(bench: Bench, at: int, guess: str | None) -> None:
    finding, _ = worked_step(bench.model, at)
    st.header(
        f"Step {at + 1} of {len(bench.model.presentation.lesson)}: {plain(finding.question)}", anchor=False
    )
    _ask(bench, at, finding, guess)
    if guess:
        _explain(bench, finding, guess)
    if bench.scenario.given != (finding.after if guess else finding.before).inputs:
        st.caption("The inputs now differ from this step's.")
        st.button("Restart this step", on_click=_go, args=(bench, at))


def _ask(bench: Bench, at: int, finding: Finding, guess: str | None) -> None:
    st.markdown(plain(move_words(bench.model, finding, bench.wording)))
    with st.container(horizontal=True, gap="xsmall"):
        for direction, label in GUESSES.items():
            st.button(
                label,
                key=bench.key("guess", direction),
                icon=":material/how_to_vote:" if direction == guess else None,
                on_click=_guess,
                args=(bench, at, direction),
            )


def _explain(bench: Bench, finding: Finding, guess: str) -> None:
    right = guess == finding.direction()
    text = f"**{'Right.' if right else 'Not so.'}** " + plain(
        outcome_words(bench.model, finding, bench.wording)
    )
    (st.success if right else st.warning)(text)
    st.markdown(plain(finding.why))


def _controls(bench: Bench, at: int | None) -> None:
    if at is None:
        label, onward = "Start the lesson", partial(_go, bench, 0)
    elif at + 1 < len(bench.model.presentation.lesson):
        label, onward = "Next step", partial(_go, bench, at + 1)
    else:
        label, onward = "Finish", partial(_leave, bench)
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        # One button of one type leads through the whole lesson, so that it keeps the keyboard's focus.
        st.button(label, key=bench.key("onward"), on_click=onward)
        if at is not None:
            st.button("Previous step", disabled=not at, on_click=_go, args=(bench, at - 1))
            st.button("Leave the lesson", type="tertiary", on_click=_leave, args=(bench,))


def _go(bench: Bench, at: int) -> None:
    if "kept0" not in bench.view or bench.is_work:
        _take_kept(bench)
        kept = urlencode(write_link(Link(bench.scenario)))
        for part, start in enumerate(range(0, len(kept), _KEPT_AT_A_TIME)):
            bench.view[f"kept{part}"] = kept[start : start + _KEPT_AT_A_TIME]
    bench.view["step"] = str(at + 1)
    bench.view.pop("guess", None)
    example = example_scenario(bench.model, bench.model.examples[0])
    bench.start_from(example.corrected(worked_step(bench.model, at)[0].before.inputs))


def _guess(bench: Bench, at: int, direction: str) -> None:
    """The step starts afresh, so that the cards show its move and nothing else."""
    _go(bench, at)
    finding, _ = worked_step(bench.model, at)
    bench.view["guess"] = direction
    bench.set_inputs({finding.step.moves: finding.after.inputs[finding.step.moves]})


def _take_kept(bench: Bench) -> str:
    parts: list[str] = []
    while part := bench.view.pop(f"kept{len(parts)}", ""):
        parts.append(part)
    return "".join(parts)


def _leave(bench: Bench) -> None:
    """A product that was entered since the lesson began stays on the page."""
    query = _take_kept(bench)
    for name in ("step", "guess"):
        bench.view.pop(name, None)
    if query and not bench.is_work:
        kept = read_link(bench.model, dict(parse_qsl(query, keep_blank_values=True)))
        bench.start_from(kept.scenario)
        bench.problems = kept.problems
