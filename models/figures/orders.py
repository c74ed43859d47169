"""One product's stock, running down to its next two deliveries."""

from typing import TYPE_CHECKING

from ..core.declarations import Quantity
from ..core.units import TIME, UNITS
from ..core.wording import Wording
from .style import BLUE, ORANGE, Figure, axis, figure, hover, hovers, rule

if TYPE_CHECKING:
    import pandas as pd

_TIME, _STOCK = Quantity("time", "Time from the order", TIME), Quantity("stock", "Stock", UNITS)


def stock_figure(path: "pd.DataFrame", wording: Wording) -> Figure:
    """`path` is from `Orders.stock_ahead`, in which the time of the first delivery comes twice."""
    times = path["time"].to_numpy()
    lines = (("Expected", "stock", BLUE, "solid"), ("If demand is high", "high", ORANGE, "dash"))
    traces = [
        {
            "type": "scatter", "mode": "lines", "name": name, "x": times, "y": path[column].to_numpy(),
            "line": {"color": colour, "dash": dash},
            "hovertemplate": hovers(hover(_TIME, wording, "x", times), hover(_STOCK, wording, "y", path[column].to_numpy())),
        }
        for name, column, colour, dash in lines
    ]  # fmt: skip
    shapes = [rule(times[path["time"].duplicated()][0], "This delivery"), rule(times[-1], "Next delivery")]
    return figure(
        traces,
        xaxis=axis(_TIME, wording, range=[0, 1.35 * times[-1] or 1]),
        yaxis=axis(_STOCK, wording, range=[0, 1.2 * path["stock"].max() or 1]),
        shapes=shapes,
    )
