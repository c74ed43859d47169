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
class Picture:
    """One chart. With `group`, a small copy also stands beside that group of inputs."""

    title: str
    x: Quantity
    y: Quantity
    lines: tuple[Line, ...]
    bands: tuple[Band, ...] = ()
    marks: tuple[Mark, ...] = ()
    group: str | None = None
