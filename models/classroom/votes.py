"""A lesson's step as a question to vote on."""

from functools import lru_cache

from ..analysis.lessons import Finding, finding_picture, work_out
from ..core.errors import InputError
from ..core.model import Model
from ..core.picture import Picture
from ..core.wording import Wording
from .records import Activity

GUESSES = {"down": "It falls", "same": "It stays the same", "up": "It rises"}


@lru_cache(maxsize=64)
def worked_step(model: Model, at: int) -> tuple[Finding, Picture]:
    if not 0 <= at < len(model.presentation.lesson):
        raise InputError(f"The lesson of “{model.title}” has no step {at + 1}.")
    finding = work_out(model, model.presentation.lesson[at])
    return finding, finding_picture(model, finding)


def move_words(model: Model, finding: Finding, wording: Wording) -> str:
    """What changes, and what is to be predicted."""
    moved, watched = model.inputs[finding.step.moves], model.quantities[finding.step.watched]
    old, new = (result.value(moved.name) for result in (finding.before, finding.after))
    move = f"“{moved.label}” goes from {wording.bare(old, moved.unit)} to {wording.amount(new, moved.unit)}."
    now = wording.amount(finding.before.value(watched.name), watched.unit)
    return f"{move} Predict “{watched.label}”, which starts at {now}:"


def outcome_words(model: Model, finding: Finding, wording: Wording) -> str:
    watched = model.quantities[finding.step.watched]
    old = wording.bare(finding.before.value(watched.name), watched.unit)
    new = wording.amount(finding.after.value(watched.name), watched.unit)
    went = {"down": f"falls from {old} to", "same": "stays at", "up": f"rises from {old} to"}
    surprise = " This one goes against intuition." if finding.step.surprising else ""
    return f"“{watched.label}” {went[finding.direction()]} {new}.{surprise}"


def finding_of(vote: Activity) -> Finding:
    return worked_step(vote.task.model, vote.step)[0]


def tally(vote: Activity) -> dict[str, int]:
    return {guess: sum(entry.answer["vote"] == guess for entry in vote.entries) for guess in GUESSES}
