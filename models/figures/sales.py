"""One product's rows of the sales table, over time."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.declarations import Quantity
from ..core.units import MONEY_PER_UNIT, UNITS_PER_TIME
from ..core.wording import Wording
from .style import BLUE, GREY, ORANGE, Figure, axis, figure, hover, hovers

if TYPE_CHECKING:
    import pandas as pd

_MOST_PERIODS = 4000
_UNITS, _PRICE = Quantity("units", "Sales", UNITS_PER_TIME), Quantity("price", "Price", MONEY_PER_UNIT)


def sales_figure(rows: "pd.DataFrame", wording: Wording) -> Figure:
    """Units in each period, with the price paid and the regular price if there are any. `rows` are one group's."""
    rows = rows.tail(_MOST_PERIODS)
    periods, units = rows["period"].tolist(), rows["units"].to_numpy()
    traces: list[dict[str, Any]] = [
        {
            "type": "bar", "name": "Units sold", "x": periods, "y": units, "marker": {"color": BLUE, "opacity": 0.7},
            "hovertemplate": hovers("%{x}", hover(_UNITS, wording, "y", units)),
        }
    ]  # fmt: skip
    layout = {"yaxis": axis(_UNITS, wording, range=[0, 1.1 * (units.max() or 1)])}
    if "price" in rows and rows["price"].notna().any():
        lines = (("Regular price", "regular_price", GREY, "dot"), ("Price paid", "price", ORANGE, "solid"))
        traces += [
            {
                "type": "scatter", "mode": "lines", "name": name, "x": periods, "y": rows[column].to_numpy(),
                "yaxis": "y2", "line": {"color": colour, "width": 1.5, "dash": dash, "shape": "hvh"},
                "hovertemplate": hovers("%{x}", hover(_PRICE, wording, "y", rows[column].to_numpy())),
            }
            for name, column, colour, dash in lines
        ]  # fmt: skip
        top = 1.1 * float(np.nanmax(rows[["price", "regular_price"]]))
        layout["yaxis2"] = axis(
            _PRICE, wording, range=[0, top], overlaying="y", side="right", showgrid=False, tickmode="auto"
        )
    return figure(traces, xaxis={"automargin": True}, bargap=0, **layout)
