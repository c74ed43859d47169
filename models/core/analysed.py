"""`to_frame()` and `plot()` for every result.

Figures are built from results, so a result cannot import its figure. Instead, analysis/frames.py and
figures/plots.py register a function for each type here, and the package's top imports both.
"""

from collections.abc import Mapping
from functools import singledispatch
from typing import TYPE_CHECKING, Any

import numpy as np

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

        A surface and a two-way grid take `flat=True` for a map. `of=` names the profit, decision or outcome
        to show, for a two-way grid, a table of steps or a result of arrays.

        >>> analysis.surface(MODELS["promotion"], points=20).plot(flat=True).data[0].type
        'contour'
        """
        import plotly.graph_objects as go
        import plotly.io

        template = go.layout.Template(plotly.io.templates["plotly_white"])
        template.layout.scene.annotationdefaults = {"bgcolor": "white"}
        return go.Figure(figure_of(self, currency, time_unit, **options)).update_layout(template=template)
