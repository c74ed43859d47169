"""One product's sales beside their baseline, with each past offer coloured by its verdict."""

from typing import TYPE_CHECKING, Any

from ..core.declarations import Quantity
from ..core.units import UNITS_PER_TIME
from ..core.wording import Wording
from .style import BLUE, GREY, ORANGE, PURPLE, RED, Figure, axis, figure, hover, hovers, rule

if TYPE_CHECKING:
    import pandas as pd

_UNITS = Quantity("units", "Sales", UNITS_PER_TIME)
_MOST_PERIODS = 160
_KINDS = {
    "": ("No offer", GREY),
    "paid": ("Paid", BLUE),
    "lost": ("Lost", RED),
    "unclear": ("Unclear", PURPLE),
}


def timeline_figure(rows: "pd.DataFrame", offer: int, wording: Wording) -> Figure:
    """`rows` are the `timeline` of the `offer` that is marked. Of a long one, the periods around it are drawn."""
    at = int((rows["offer_row"] == offer).argmax())
    rows = rows.iloc[max(min(at - _MOST_PERIODS // 2, len(rows) - _MOST_PERIODS), 0) :].head(_MOST_PERIODS)
    verdicts, text = rows["verdict"].fillna(""), hovers("%{x}", hover(_UNITS, wording, "y", rows["units"]))
    traces: list[dict[str, Any]] = [
        {
            "type": "bar", "name": name, "x": part["period"].tolist(), "y": part["units"].to_numpy(),
            "marker": {"color": colour, "opacity": 1 if verdict else 0.5}, "hovertemplate": text,
        }
        for verdict, (name, colour) in _KINDS.items()
        if len(part := rows[verdicts == verdict])
    ]  # fmt: skip
    baseline = {"x": rows["period"].tolist(), "y": rows["baseline_units"].to_numpy(), "hovertemplate": text}
    traces.append(
        {"type": "scatter", "mode": "lines", "name": "Baseline", "line": {"color": ORANGE}, **baseline}
    )
    start = rows["period"][rows["offer_row"] == offer].tolist()[0]
    return figure(
        traces, xaxis={"automargin": True}, yaxis=axis(_UNITS, wording, rangemode="tozero"),
        barmode="relative", bargap=0.1, shapes=[rule(start, "This offer")],
    )  # fmt: skip
