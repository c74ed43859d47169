"""A lesson that moves the page's real inputs.

Its whole state is in the address, so it survives a reload: `_step`, the `_guess` at that step, and
in `_kept…` what the visitor had entered before it began.
"""

from dataclasses import replace
from functools import lru_cache
from urllib.parse import parse_qsl, urlencode

import streamlit as st

from models import Model, Result
from models.analysis import Finding
from models.analysis.lessons import finding_picture, work_out
from models.core.picture import Picture
from models.sharing.links import Link, read_link, write_link
from models.sharing.scenario import example_scenario

from ...bench import Bench
from ...plan_picture import show_picture
from ...text import plain

_GUESSES = {"down": "It falls", "same": "It stays the same", "up": "It rises"}
_HEIGHT = 290
# A link's view options are cut off a little above this length.
_KEPT_AT_A_TIME = 250


def show(bench: Bench) -> None:
    steps = {str(at + 1): at for at in range(len(bench.model.lesson))}
    at = steps.get(bench.view.get("step", ""))
    if at is None:
        _invite(bench)
        return
    finding, curve = _worked(bench.model, at)
    guess = bench.view.get("guess") if bench.view.get("guess") in _GUESSES else None
    words, picture = st.columns(2, gap="medium")
    with words.container(gap="xsmall"):
        st.markdown(f"##### Step {at + 1} of {len(steps)}: {plain(finding.question)}", anchors=False)
        _ask(bench, finding, guess)
        if guess:
            _explain(bench, finding, guess)
        _controls(bench, at, finding.after if guess else finding.before, guess)
    with picture.container(gap="xsmall"):
        for shown in [curve] if guess else bench.model.pictures(bench.best)[:1]:
            show_picture(bench, shown, name="lesson", height=_HEIGHT)


@lru_cache(maxsize=64)
def _worked(model: Model, at: int) -> tuple[Finding, Picture]:
    finding = work_out(model, model.lesson[at])
    return finding, finding_picture(model, finding)


def _invite(bench: Bench) -> None:
    example = bench.model.examples[0]
    st.markdown(
        plain(
            f"{len(bench.model.lesson)} predictions about one product. {example.story} Each time you guess, "
            "the inputs move, and the plan above shows what happens. One result surprises most people."
        )
    )
    st.button("Start the lesson", type="primary", on_click=_go, args=(bench, 0))
    st.caption("What you have entered is kept, and comes back when you leave the lesson.")


def _ask(bench: Bench, finding: Finding, guess: str | None) -> None:
    model, wording = bench.model, bench.wording
    moved, watched = model.inputs[finding.step.moves], model.quantities[finding.step.watched]
    old, new = (result.value(moved.name) for result in (finding.before, finding.after))
    move = f"“{moved.label}” goes from {wording.bare(old, moved.unit)} to {wording.amount(new, moved.unit)}."
    now = wording.amount(finding.before.value(watched.name), watched.unit)
    st.markdown(plain(move if guess else f"{move} “{watched.label}” is now {now}. Your prediction:"))
    if guess:
        return
    with st.container(horizontal=True, gap="xsmall"):
        for direction, label in _GUESSES.items():
            st.button(
                label, key=bench.key("guess", direction), on_click=_guess, args=(bench, finding, direction)
            )


def _explain(bench: Bench, finding: Finding, guess: str) -> None:
    watched, wording = bench.model.quantities[finding.step.watched], bench.wording
    old = wording.bare(finding.before.value(watched.name), watched.unit)
    new = wording.amount(finding.after.value(watched.name), watched.unit)
    direction = finding.direction()
    went = {"down": f"falls from {old} to", "same": "stays at", "up": f"rises from {old} to"}[direction]
    verdict = "Right." if guess == direction else "Not so."
    surprise = " This one goes against intuition." if finding.step.surprising else ""
    text = f"**{verdict}** " + plain(f"“{watched.label}” {went} {new}.{surprise}")
    (st.success if guess == direction else st.warning)(text)
    st.markdown(plain(finding.why))


def _controls(bench: Bench, at: int, expected: Result, guess: str | None) -> None:
    last = at + 1 == len(bench.model.lesson)
    if bench.scenario.given != expected.inputs:
        st.caption("The inputs above now differ from this step's.")
        st.button("Restart this step", on_click=_go, args=(bench, at))
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        if guess and not last:
            st.button("Next step", type="primary", on_click=_go, args=(bench, at + 1))
        st.button(
            "Finish, and go back to my inputs" if guess and last else "Leave, and go back to my inputs",
            type="primary" if guess and last else "tertiary",
            on_click=_leave,
            args=(bench,),
        )
        if at:
            st.button("Previous step", type="tertiary", on_click=_go, args=(bench, at - 1))


def _go(bench: Bench, at: int) -> None:
    if "kept0" not in bench.view:
        kept = urlencode(write_link(Link(bench.scenario, bench.baseline)))
        for part, start in enumerate(range(0, len(kept), _KEPT_AT_A_TIME)):
            bench.view[f"kept{part}"] = kept[start : start + _KEPT_AT_A_TIME]
    bench.view["step"] = str(at + 1)
    bench.view.pop("guess", None)
    example = example_scenario(bench.model, bench.model.examples[0])
    bench.start_from(replace(example, inputs=dict(_worked(bench.model, at)[0].before.inputs)))


def _guess(bench: Bench, finding: Finding, direction: str) -> None:
    """The step starts afresh, so that the cards show its move and nothing else."""
    _go(bench, bench.model.lesson.index(finding.step))
    bench.view["guess"] = direction
    bench.set_inputs({finding.step.moves: finding.after.inputs[finding.step.moves]})


def _leave(bench: Bench) -> None:
    parts: list[str] = []
    while part := bench.view.pop(f"kept{len(parts)}", ""):
        parts.append(part)
    for name in ("step", "guess"):
        bench.view.pop(name, None)
    if parts:
        kept = read_link(bench.model, dict(parse_qsl("".join(parts), keep_blank_values=True)))
        bench.start_from(kept.scenario)
        bench.baseline, bench.problems = kept.baseline, kept.problems
