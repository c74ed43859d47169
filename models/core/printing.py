"""Results and models at a prompt and in a notebook: printing, `help`, `to_frame()` and `plot()`.

Figures are built from results, so a result cannot import its figure. Instead, analysis/frames.py and
figures/plots.py register a function for each type here, and the package's top imports both.
"""

from collections.abc import ItemsView, Iterator, KeysView, Mapping, ValuesView
from dataclasses import fields
from functools import singledispatch
from html import escape
from numbers import Real
from textwrap import fill
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from .declarations import Input, Quantity
from .ranges import NO_LIMIT
from .wording import Wording

_MOST_LISTED = 5
_MOST_LINES = 12


class Printable:
    """For a dataclass with `repr=False`. It prints its fields, unless `_printed` chooses otherwise."""

    def _title(self) -> str:
        return type(self).__name__

    def _printed(self) -> Mapping[str, Any]:
        """Values by the name of the attribute that holds them. What is None or empty is left out."""
        return {each.name: getattr(self, each.name) for each in fields(self) if each.repr}  # type: ignore[arg-type]

    def _named(self, *names: str) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names}

    def _in_brief(self) -> str:
        """One line, for when it is a part of another result."""
        return self._title()

    def _named_lines(self) -> list[tuple[str, str]]:
        rows = []
        for name, value in self._printed().items():
            if isinstance(value, Mapping) and value:
                rows += [(name, ""), *((f"  {key}", brief(x)) for key, x in value.items())]
            else:
                rows += [("" if at else name, line) for at, line in enumerate(_lines(value))]
        return rows

    def __repr__(self) -> str:
        rows = self._named_lines()
        width = max((len(name) for name, _ in rows), default=0)
        return "\n".join([self._title(), *(f"  {name:<{width}}  {text}".rstrip() for name, text in rows)])

    def _repr_html_(self) -> str:
        rows = "".join(
            f'<tr><th style="text-align:left;white-space:pre">{escape(name)}</th>'
            f'<td style="text-align:left">{escape(text)}</td></tr>'
            for name, text in self._named_lines()
        )
        # The classes keep a notebook from reading the text between two dollar signs as maths.
        caption = f"<caption>{escape(self._title())}</caption>"
        return f'<table class="tex2jax_ignore mathjax_ignore">{caption}{rows}</table>'


def _lines(value: Any) -> list[str]:
    if value is None or (isinstance(value, str | list | tuple | Mapping) and not value):
        return []
    if type(value) not in (list, tuple) or all(isinstance(x, Real) for x in value):
        return [brief(value)]
    more = len(value) - _MOST_LINES
    return [*map(brief, value[:_MOST_LINES]), *[f"and {more:,} more"] * (more > 0)]


def brief(value: Any) -> str:
    """Any value on one line, with numbers to five digits."""
    if isinstance(value, Printable):
        return value._in_brief()
    if isinstance(value, np.ndarray):
        return _array(value) if value.ndim else brief(value.item())
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value) + 0.0
        return f"{number:,.0f}" if 1e4 <= abs(number) < 1e15 else f"{number:,.5g}"
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {brief(x)}" for name, x in value.items())
    if isinstance(value, list | tuple):
        return f"[{'; '.join(map(brief, value))}]"
    return " ".join(str(value).split())


def _array(values: np.ndarray) -> str:
    if values.ndim == 1 and values.size <= _MOST_LISTED:
        return brief(values.tolist())
    size = f"{' x '.join(f'{side:,}' for side in values.shape)} values"
    if values.dtype.kind not in "fiu":
        kinds = list(dict.fromkeys(values.ravel().tolist()))
        return f"{size} among {brief(kinds)}" if len(kinds) <= _MOST_LISTED else size
    known = values[~np.isnan(values)]
    if not known.size:
        return f"{size}, all nan"
    low, high, missing = brief(known.min()), brief(known.max()), values.size - known.size
    return f"{low if low == high else f'{low} to {high}'} ({size}{f', {missing:,} nan' if missing else ''})"


Q = TypeVar("Q", bound=Quantity)
_WORDING = Wording(time_unit="period")


class Listing(Mapping[str, Q]):
    """A mapping that cannot be changed."""

    def __init__(self, *quantities: Q) -> None:
        self._by_name = {each.name: each for each in quantities}

    def __getitem__(self, name: str) -> Q:
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    # Every solve calls these, and the dictionary's own are far quicker than those that `Mapping` derives.
    def __contains__(self, name: object) -> bool:
        return name in self._by_name

    def keys(self) -> KeysView[str]:
        return self._by_name.keys()

    def values(self) -> ValuesView[Q]:
        return self._by_name.values()

    def items(self) -> ItemsView[str, Q]:
        return self._by_name.items()

    def __repr__(self) -> str:
        rows = [_row(each) for each in self.values()]
        if not rows:
            return "None."
        lines = [list(rows[0]), *(list(row.values()) for row in rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def manual(
    question: str, credit: str, inputs: Mapping[str, Quantity], decisions: Mapping[str, Quantity]
) -> str:
    """The text of `help(model)`."""
    calls = (
        "`solve(**inputs)` gives the best plan, and holds any decision that you name. `evaluate` scores a plan. "
        "An input that you leave out takes the default below. `own_product` starts from neutral values instead. "
        "Print `outcomes` for the other figures of a result, and see `help(type(model))` for every method."
    )
    words = (fill(text, 100) for text in (question, credit, calls) if text)
    return "\n\n".join([*words, f"Inputs:\n{inputs}", f"Decisions:\n{decisions}"])


def _row(quantity: Quantity) -> dict[str, str]:
    # Python takes a share as a fraction, where the page shows a per cent.
    unit = "fraction" if quantity.unit.style == "percent" else _WORDING.unit(quantity.unit)
    row = {"name": quantity.name, "symbol": quantity.symbol, "unit": unit}
    if not isinstance(quantity, Input):
        return row | {"meaning": quantity.label}
    default = "no limit" if quantity.default == NO_LIMIT else brief(quantity.default)
    choices = f": {', '.join(quantity.choices)}" if quantity.choices else ""
    return row | {"default": default, "meaning": quantity.label + choices}


if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

Columns = Mapping[str, Any]
"""A table's columns by name, as arrays that broadcast to one shape."""


@singledispatch
def columns_of(result: object) -> Columns:
    raise TypeError(f"No table is registered for {type(result).__name__}.")


@singledispatch
def figure_of(result: object, currency: str, time_unit: str, **options: Any) -> dict[str, Any]:
    raise TypeError(f"No figure is registered for {type(result).__name__}.")


class Analysed:
    """What can be turned into a table and a figure. pandas and Plotly are imported on first use."""

    __slots__ = ()

    def to_frame(self) -> "pd.DataFrame":
        """A data frame with a row for each plan, point or step, and columns named as in `solve`.

        >>> MODELS["promotion"].solve(decay_rate=[0, 0.05]).to_frame()["profit"].round().tolist()
        [159062.0, 88103.0]
        """
        import pandas as pd

        columns = columns_of(self)
        cells = np.broadcast_arrays(*map(np.asarray, columns.values()))
        return pd.DataFrame({name: x.ravel() for name, x in zip(columns, cells, strict=True)})

    def plot(self, *, currency: str = "$", time_unit: str = "period", **options: Any) -> "go.Figure":
        """The figure that the dashboard shows, as a Plotly `Figure`. `currency` and `time_unit` are its labels.

        The `options` depend on the result. A surface, a two-way grid and a comparison take `flat=True` for a map.
        `of=` names the profit, decision or outcome to show, for a two-way grid, a table of steps, a paper's
        table or a result of arrays.

        >>> analysis.surface(MODELS["promotion"], points=20).plot(flat=True).data[0].type
        'contour'
        """
        import plotly.graph_objects as go
        import plotly.io

        template = go.layout.Template(plotly.io.templates["plotly_white"])
        template.layout.scene.annotationdefaults = {"bgcolor": "white"}
        return go.Figure(figure_of(self, currency, time_unit, **options)).update_layout(template=template)
