"""What a model declares about its lesson. A lesson starts from the model's first example."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from .declarations import Inputs

Direction = Literal["down", "same", "up"]


@dataclass(frozen=True, kw_only=True)
class Step:
    """One prediction: the input `moves` is multiplied by `times` and raised by `plus`.

    `start` holds any inputs that differ from the example beforehand. `claims` gives every direction
    that the step asserts, for the tests to check; the first is the one that `question` asks about.
    `question` and `why` hold no figures, but write {before[name]}, {after[name]} and {change[name]},
    and any words of the unit after them.
    """

    question: str
    moves: str
    times: float = 1
    plus: float = 0
    start: Inputs = field(default_factory=dict)
    claims: Mapping[str, Direction]
    why: str
    surprising: bool = False

    @property
    def watched(self) -> str:
        return next(iter(self.claims))
