"""Sales history with its fitted curve."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.declarations import Array, Quantity
from ..core.distributions import COUNT_DISTRIBUTIONS
from ..core.estimate import Backtest
from ..core.units import MONEY_PER_UNIT, UNITS_PER_TIME
from ..core.wording import Wording
from .style import BLUE, GREY, ORANGE, Figure, axis, figure, hover, hovers, rule

if TYPE_CHECKING:
    from ..data import Fit

_MOST_POINTS = 2000
_UNITS = Quantity("units", "Sales", UNITS_PER_TIME)
_REGRESSORS = {"price": Quantity("price", "Price", MONEY_PER_UNIT), "ads": Quantity("ads", "Advertising")}


def fit_figure(fit: "Fit", wording: Wording) -> Figure:
    """For a fit with at least one row. A long history is thinned evenly, for the drawing only.

    Where the fit allows for the calendar, each period's sales are brought to the level now, as the curve is.
    """
    if fit.kind == "demand":
        return _histogram(fit, wording)
    regressor = _REGRESSORS[fit.kind]
    shown = np.unique(np.linspace(0, fit.rows_used - 1, _MOST_POINTS).round().astype(int))
    x, units = fit.points[fit.kind][shown], fit.points.get("adjusted", fit.points["units"])[shown]
    promoted = fit.points["promo"][shown] > 0 if "promo" in fit.points else np.zeros(len(x), dtype=bool)
    plain = ("Other sales" if promoted.any() else "Sales") + ", adjusted" * ("adjusted" in fit.points)
    template = hovers(hover(regressor, wording, "x", x), hover(_UNITS, wording, "y", units))
    traces: list[dict[str, Any]] = [
        {
            "type": "scatter", "mode": "markers", "name": name, "x": x[rows], "y": units[rows],
            "marker": {"color": colour, "symbol": symbol, "size": 7, "opacity": 0.65}, "hovertemplate": template,
        }
        for name, rows, colour, symbol in ((plain, ~promoted, BLUE, "circle"), ("Promoted", promoted, ORANGE, "diamond"))
        if rows.any()
    ]  # fmt: skip
    traces += [
        {
            "type": "scatter", "mode": "lines", "name": name, "x": along, "y": fitted,
            "line": {"color": colour, "width": 2.5, "dash": dash}, "hovertemplate": template,
        }
        for (name, (along, fitted)), colour, dash in zip(_curves(fit).items(), (BLUE, ORANGE), ("solid", "dash"), strict=False)
    ]  # fmt: skip
    today = [fit.figures["price"]] if fit.kind == "price" else []
    low, high = min([x.min(), *today]), max([x.max(), *today])
    span = high - low or high / 10
    # The word "Today" stands to the right of its line, and needs the room.
    right = max([high + 0.04 * span, *(price + 0.2 * span for price in today)])
    return figure(
        traces,
        shapes=[rule(price, "Today") for price in today],
        xaxis=axis(regressor, wording, range=[low - 0.04 * span, right]),
        yaxis=axis(_UNITS, wording, range=[0, 1.1 * (units.max() or 1)]),
    )


def _curves(fit: "Fit") -> dict[str, tuple[Array, Array]]:
    """Demand along the prices or the ads that were seen."""
    figures, seen = fit.figures, fit.points[fit.kind]
    if figures["elasticity"] is None or figures["demand"] is None:
        return {}
    along = np.geomspace(seen.min(), seen.max(), 60)
    slope = figures["elasticity"] * (-1 if fit.kind == "price" else 1)
    means = figures["demand"] * np.exp(np.minimum(slope * np.log(along / figures[fit.kind]), 300))
    if (lift := figures.get("promo_multiplier")) is None:
        return {"Fitted": (along, means)}
    return {"No promotion": (along, means), "Most promotion seen": (along, means * lift)}


def _densities(fit: "Fit") -> dict[str, tuple[Array, Array]]:
    from ..data.fits.distributions import chance_below, distribution_name

    distribution = fit.figures["distribution"]
    mean = fit.figures["mean"]
    sd = fit.figures["sd"]
    seen = fit.points["units"]
    if distribution is None:
        return {}
    top = max(seen.max(), mean + 2 * sd)
    if distribution in COUNT_DISTRIBUTIONS:
        steps = np.arange(min(top, 200) + 3) - 0.5
    else:
        steps = np.linspace(max(seen.min() - sd, 1e-9 * mean), top + sd / 2, 121)
    density = np.diff(chance_below(distribution, steps, mean, sd)) / (steps[1] - steps[0])
    return {f"Fitted {distribution_name(distribution)}": ((steps[1:] + steps[:-1]) / 2, density)}


def backtest_figure(test: Backtest, wording: Wording) -> Figure:
    """What was sold in the periods held out, what the fit predicted, and the naive guess."""
    steps = np.arange(test.periods - len(test.actual), test.periods) + 1
    title = wording.fill("{times} after the last one fitted").capitalize()
    ahead = Quantity("ahead", title if test.dated else "Rows after the last one fitted", whole=True)
    template = hovers(hover(ahead, wording, "x", steps), hover(_UNITS, wording, "y", test.actual))
    lines = (
        ("Sold", test.actual, "lines+markers", BLUE, "solid"),
        ("Predicted", test.predicted, "lines+markers", ORANGE, "dash"),
        ("Recent average", [test.naive] * len(steps), "lines", GREY, "dot"),
    )
    traces = [
        {
            "type": "scatter", "mode": mode, "name": name, "x": steps, "y": np.array(units, dtype=float),
            "line": {"color": colour, "width": 2, "dash": dash}, "hovertemplate": template,
        }
        for name, units, mode, colour, dash in lines
    ]  # fmt: skip
    highest = max(*test.actual, *test.predicted, test.naive) or 1
    return figure(
        traces,
        xaxis=axis(ahead, wording, dtick=int(np.ceil(len(steps) / 7))),
        yaxis=axis(_UNITS, wording, range=[0, 1.1 * highest]),
    )


def _histogram(fit: "Fit", wording: Wording) -> Figure:
    units = fit.points["units"]
    width = np.ptp(units) / min(max(np.sqrt(len(units)), 5), 40) or 1.0
    start = units.min()
    if (units == units.round()).all():
        # Or some bars would hold one whole number more than their neighbours.
        width, start = np.ceil(width), start - 0.5
    counts = np.bincount(((units - start) / width).astype(int))
    middles = start + width * (np.arange(len(counts)) + 0.5)
    periods = Quantity("rows", wording.fill("Number of {times}"), whole=True)
    template = hovers(hover(_UNITS, wording, "x", middles), hover(periods, wording, "y", counts))
    bars = {
        "type": "bar", "name": "Sales", "x": middles, "y": counts, "width": 0.94 * width,
        "marker": {"color": GREY, "opacity": 0.6}, "hovertemplate": template,
    }  # fmt: skip
    curves = [
        {
            "type": "scatter", "mode": "lines", "name": name, "x": x, "y": density * width * len(units),
            "line": {"color": BLUE, "width": 2.5}, "hovertemplate": template,
        }
        for name, (x, density) in _densities(fit).items()
    ]  # fmt: skip
    return figure(
        [bars, *curves],
        shapes=[rule(fit.figures["mean"] or float(units.mean()), "Mean")],
        xaxis=axis(_UNITS, wording),
        yaxis=axis(periods, wording, range=[0, 1.25 * counts.max()]),
    )
