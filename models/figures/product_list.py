"""Where the gain in a product list lies."""

from typing import TYPE_CHECKING

from ..core.declarations import PROFIT, breakdown_line
from ..core.wording import Wording
from .style import BLUE, Figure, axis, figure, hover, hovers, literal

if TYPE_CHECKING:
    from ..data import ProductPlans

MOST_BARS = 12
_LONGEST_NAME = 30


def gain_figure(plans: "ProductPlans", wording: Wording) -> Figure:
    """The largest gains among the rows that are ok, on the wording's basis: or profits, with no current plans."""
    good = plans.frame[(plans.frame["plan_status"] == "ok") & (plans.basis == wording.basis)]
    has_gain = plans.totals[wording.basis].compared > 0
    quantity = breakdown_line("plan_gain", "Gain over today") if has_gain else PROFIT
    largest = good["plan_gain" if has_gain else "best_profit"].dropna().nlargest(MOST_BARS)
    names = list(plans.names[largest.index])
    short = [name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name in names]
    # By position, since two products may share a name.
    places = list(range(len(names)))
    bars = {
        "type": "bar", "orientation": "h", "x": largest.to_numpy(), "y": places, "marker": {"color": BLUE},
        "customdata": [literal(name) for name in names],
        "hovertemplate": hovers("%{customdata}", hover(quantity, wording, "x", largest)),
    }  # fmt: skip
    products = {"tickvals": places, "ticktext": [literal(name) for name in short], "autorange": "reversed"}
    return figure(
        [bars],
        xaxis=axis(quantity, wording),
        yaxis={**products, "showgrid": False, "zeroline": False, "ticklabelstandoff": 6},
    )
