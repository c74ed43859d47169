"""What a report says about one scenario beyond its best plan."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..analysis.surfaces import surface_around
from ..core.declarations import PROFIT
from ..core.model import Model
from ..figures.comparison import Panel
from ..figures.surfaces import surface_figure
from .comparison import Solved


@dataclass(frozen=True)
class Part:
    heading: str
    texts: tuple[str, ...] = ()
    panels: tuple[Panel, ...] = ()


def details(model: Model, solved: Solved) -> Iterator[Part]:
    if solved.own:
        gain = solved.wording.amount(solved.own.gain, PROFIT.unit)
        yield Part("Your own plan", (gain,))
    yield Part("", panels=(_surface(model, solved),))


def _surface(model: Model, solved: Solved) -> Panel:
    """Flat, since a three-dimensional chart does not print."""
    mine = [solved.own.mine] if solved.own else []
    surface = surface_around(model, solved.best, include=[plan.decisions for plan in mine])
    plans = {"Your plan": mine} if mine else None
    figure = surface_figure(model, surface, solved.wording, flat=True, plans=plans)
    return Panel("Profit around the best plan", figure, 300)
