"""A category's margin, over two of its prices and against a change in cost."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.declarations import Quantity
from ..core.units import MONEY_PER_TIME, MONEY_PER_UNIT, PERCENT
from ..core.wording import Wording
from .style import BLUE, GREY, ORANGE, PURPLE, RED, Figure, axis, figure, hover, hovers, literal, rule
from .surfaces import pin, scene_of, sheet_of

if TYPE_CHECKING:
    from ..data import PricePlans

_MARGIN, _CHANGE = Quantity("margin", "Margin", MONEY_PER_TIME), Quantity("change", "Change in cost", PERCENT)
_LONGEST_NAME = 22


def margin_surface(plans: "PricePlans", across: int, along: int, wording: Wording) -> Figure:
    """The other prices are at their best. The two items' best prices, today's and the user's own are marked."""
    pair = across, along
    marks: dict[tuple[float, ...], tuple[str, str]] = {}
    for name, plan, colour in (
        ("Best", "best", RED),
        ("Today's prices", "today", GREY),
        ("Yours", "yours", PURPLE),
    ):
        marks.setdefault(tuple(plans.price_of(item, plan) for item in pair), (name, colour))
    x, y = (np.linspace(0.85 * min(each), 1.15 * max(each), 41) for each in zip(*marks, strict=True))
    z = plans.surface({across: x, along: y})
    axes = [
        Quantity(f"price{at}", plans.items[item][:_LONGEST_NAME], MONEY_PER_UNIT)
        for at, item in enumerate(pair)
    ]
    low, depth = float(z.min()), float(np.ptp(z)) or 1.0
    ranges = {"price0": (x[0], x[-1]), "price1": (y[0], y[-1]), "margin": (low, low + 1.12 * depth)}
    text = hovers(
        hover(axes[0], wording, "x", x), hover(axes[1], wording, "y", y), hover(_MARGIN, wording, "z", z)
    )
    points: list[dict[str, Any]] = []
    for (a, b), (name, colour) in marks.items():
        height = plans.surface({across: np.array([a]), along: np.array([b])}).item()
        points.append(
            {
                "type": "scatter3d", "mode": "markers", "name": name, "x": [a], "y": [b], "z": [height], "showlegend": False,
                "text": [literal(f"{wording.price(a)} and {wording.price(b)}")], "marker": {"color": colour, "size": 4}, "hovertemplate": text,
            }
        )  # fmt: skip
    sheet = {"x": x, "y": y, "z": z, "hovertemplate": text} | sheet_of(ranges["price0"], ranges["price1"])
    scene: dict[str, Any] = scene_of((*axes, _MARGIN), ranges, wording) | {
        "annotations": [pin(each, at) for at, each in enumerate(points)]
    }
    for letter, each in zip("xy", axes, strict=True):
        scene[f"{letter}axis"]["title"]["text"] = literal(f"{each.label} ({wording.currency})")
    return figure([sheet, *points], scene=scene, margin={"l": 0, "r": 0, "t": 0, "b": 0})


def cost_figure(margins: Any, now: float, wording: Wording) -> Figure:
    """`margins` is from `PricePlans.by_cost`, and `now` is the change in cost to mark."""
    x, lines = (
        margins.index.to_numpy(),
        (
            ("Best", "best", BLUE, "solid"),
            ("Pass on", "pass_on", ORANGE, "dash"),
            ("Hold", "hold", GREY, "dot"),
        ),
    )
    text = hovers(hover(_CHANGE, wording, "x", x), hover(_MARGIN, wording, "y", margins.to_numpy()))
    traces = [
        {
            "type": "scatter", "mode": "lines", "name": name, "x": x, "y": margins[plan].to_numpy(),
            "line": {"color": colour, "dash": dash}, "hovertemplate": text,
        }
        for name, plan, colour, dash in lines
    ]  # fmt: skip
    return figure(traces, xaxis=axis(_CHANGE, wording), yaxis=axis(_MARGIN, wording), shapes=[rule(now)])
