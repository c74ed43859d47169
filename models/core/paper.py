"""What a model declares about its paper: the printed numbers, as data to compare with."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from .declarations import Inputs


@dataclass(frozen=True)
class Column:
    """A printed figure: the profit, a decision or an outcome. It agrees within the share `tolerance`.

    With `change` it is printed as a per cent change from the table's own inputs, and `tolerance`
    is in percentage points.
    """

    name: str
    tolerance: float
    change: bool = False


@dataclass(frozen=True)
class Row:
    """`printed` has a number for each column, or None. `remark` adds to the computed reason."""

    label: str
    inputs: Inputs
    printed: tuple[float | None, ...]
    remark: str = ""


@dataclass(frozen=True, kw_only=True)
class PrintedTable:
    """`inputs` are those of every row, over the defaults. A decision among them is held.

    `workings` and `remark` see one row's inputs and printed plan. They give further figures to show,
    by heading, and a sentence on the row.
    """

    title: str
    about: str
    inputs: Inputs = field(default_factory=dict)
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    workings: Callable[[Inputs], Mapping[str, float]] = lambda values: {}
    remark: Callable[[Inputs], str] = lambda values: ""


@dataclass(frozen=True)
class PrintedFigure:
    """It `shows` the "surface", the model's own "picture", or the best plan against the input of that name.

    `held` are decisions to hold, beside those of the paper's example.
    """

    title: str
    shows: str
    held: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Paper:
    """`findings` say how far the paper can be trusted.

    `policies` has the inputs of each policy that it compares, and `compared_on` the outcomes to compare.
    """

    findings: tuple[str, ...]
    tables: tuple[PrintedTable, ...]
    figures: tuple[PrintedFigure, ...] = ()
    policies: Mapping[str, Inputs] = field(default_factory=dict)
    compared_on: tuple[str, ...] = ()
