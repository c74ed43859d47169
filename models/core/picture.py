"""A model's own picture of a plan, as plain lines, bands and marks that any chart library can draw."""

from dataclasses import dataclass
from typing import Literal

from .declarations import Quantity
from .values import Array


@dataclass(frozen=True)
class Line:
    label: str
    x: Array
    y: Array
    dashed: bool = False
    filled: bool = False


@dataclass(frozen=True)
class Band:
    """A shaded stretch of one axis."""

    label: str
    axis: Literal["x", "y"]
    low: float
    high: float


@dataclass(frozen=True)
class Mark:
    """A labelled point, or a vertical line where `y` is None."""

    label: str
    x: float
    y: float | None = None


@dataclass(frozen=True)
class Ribbon:
    """The doubt around a line: the area from `low` to `high`."""

    label: str
    x: Array
    low: Array
    high: Array


@dataclass(frozen=True)
class Bar:
    """One step of a waterfall. A `total` stands on zero, and any other on the end of the bar before it."""

    label: str
    amount: float
    total: bool = False


@dataclass(frozen=True)
class Picture:
    """One chart. With `group`, a small copy also stands beside that group of inputs.

    `labels` are words at a point. With `bars` it is a waterfall of amounts of `y`, and has no lines.
    """

    title: str
    x: Quantity
    y: Quantity
    lines: tuple[Line, ...]
    bands: tuple[Band, ...] = ()
    marks: tuple[Mark, ...] = ()
    group: str | None = None
    ribbons: tuple[Ribbon, ...] = ()
    bars: tuple[Bar, ...] = ()
    labels: tuple[Mark, ...] = ()
