"""One student's tries at a challenge with no room."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

from ..analysis.teaching import Attempt
from ..core.declarations import PROFIT, Inputs
from ..sharing.links import address
from .task import Task, every_fact, is_solved

MOST_KEPT = 50


@lru_cache(maxsize=2048)
def _attempt(task: Task, plan: tuple[tuple[str, float], ...]) -> Attempt:
    return task.attempt(dict(plan))


class Tries:
    """They live in `saved`, a dictionary of JSON values that someone else keeps. What cannot be read is left out."""

    def __init__(self, task: Task, saved: dict[str, Any]) -> None:
        self.task, self._saved = task, saved

    @property
    def attempts(self) -> list[Attempt]:
        found = []
        with suppress(AttributeError, TypeError, ValueError):
            for plan in self._saved.get("plans", ())[-MOST_KEPT:]:
                found.append(_attempt(self.task, tuple(plan.items())))
        return found

    @property
    def count(self) -> int:
        count = self._saved.get("count")
        return max(count if isinstance(count, int) else 0, len(self.attempts))

    @property
    def revealed(self) -> bool:
        return bool(self._saved.get("revealed")) or not self.task.choices

    @property
    def name(self) -> str:
        return str(self._saved.get("name", ""))

    def add(self, plan: Inputs) -> None:
        """Raises `InputError` for a plan that is not allowed. The last plan again, as from a double click, is no try."""
        _attempt(self.task, tuple(plan.items()))
        plans = self._saved["plans"][: len(kept)] if (kept := self.attempts) else []
        if plans[-1:] != [plan]:
            self._saved.update(count=self.count + 1, plans=[*plans, dict(plan)][-MOST_KEPT:])

    def reveal(self) -> None:
        self._saved["revealed"] = True

    def sign(self, name: str) -> None:
        self._saved["name"] = name

    def start_again(self) -> None:
        """Only once the answer has been seen: a student who left by mistake finds the tries still there."""
        if self.revealed:
            self._saved.clear()

    def numbered(self) -> list[tuple[str, Attempt]]:
        """The latest first, after the best plan once that is revealed."""
        best = (
            [("Best", Attempt(self.task.best, 0.0, None, solved=True, points=100))] if self.revealed else []
        )
        return best + [(str(self.count - back), each) for back, each in enumerate(reversed(self.attempts))]

    def hand_in(self) -> dict[str, list[Any]]:
        """Columns of the tries, with the student's name and the inputs on every row."""
        task, wording = self.task, self.task.wording
        same = {
            "Name": self.name,
            **{fact.label: fact.value for fact in every_fact(task.scenario).values()},
            "Link": address(task.scenario, challenge="1"),
        }
        rows = [
            {
                "Try": at,
                **task.figures_row(
                    [*task.choices, PROFIT], {**each.result.decisions, "profit": each.result.profit}
                ),
                f"Short by ({wording.unit(PROFIT.unit)})": each.shortfall,
                "Points": each.points,
                **same,
            }
            for at, each in self.numbered()
        ]
        return {heading: [row[heading] for row in rows] for heading in rows[0]}


def feedback(task: Task, attempts: Sequence[Attempt]) -> str:
    """How the last try did."""
    *earlier, latest = attempts
    text = f"Your plan makes {task.wording.earning(latest.result.profit)}"
    if latest.shortfall:
        text += f", which is {task.wording.amount(latest.shortfall, PROFIT.unit)} short of the best"
    text += f". It scores {latest.points} of 100 points."
    if is_solved(latest):
        text += " Solved: that is as good as the best plan, or very nearly."
    elif earlier:
        closer = latest.shortfall < min(each.shortfall for each in earlier)
        text += " That is your closest yet." if closer else " That is no closer than before."
    if task.best.profit <= 0:
        text += " No plan makes money here, so the aim is to lose the least."
    return text
