"""What a model declares to explain one decision in a textbook's terms. The others need no declaration."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from .picture import Picture
from .result import Result
from .wording import Wording, number


class Formula(NamedTuple):
    """One line of a worked solution: LaTeX in `symbols`, the same with the page's `numbers`, and its value."""

    caption: str
    symbols: str
    numbers: str
    value: float

    @property
    def latex(self) -> str:
        return " = ".join((self.symbols, self.numbers, typeset(self.value)))


class Working(NamedTuple):
    """With `crossing`, the picture of marginal gain and cost is shown after `pictures`."""

    formulas: tuple[Formula, ...] = ()
    remark: str = ""
    pictures: tuple[Picture, ...] = ()
    crossing: bool = True


@dataclass(frozen=True)
class Worked:
    """The worked solution for `decision`.

    `lines(result)` gives the signed amounts that the decision trades off, by label, in place of the lines of
    the breakdown that it `regroups`.
    `working(plan, along, wording)` sees a plan, and the same plan along a range of the decision.
    """

    decision: str
    lines: Callable[[Result], Mapping[str, Any]]
    working: Callable[[Result, Result, Wording], Working]
    regroups: tuple[str, ...]


def typeset(value: float, *, bracket: bool = False) -> str:
    """A number in LaTeX. With `bracket`, a negative one can follow a sign."""
    text = number(value, 4).replace(",", "{,}").replace("−", "-")
    if 0 < abs(value) < 1e-4:
        digits, power = f"{value:.3e}".split("e")
        text = rf"{float(digits):g} \cdot 10^{{{int(power)}}}"
    return f"({text})" if bracket and text.startswith("-") else text
