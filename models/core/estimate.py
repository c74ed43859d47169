"""What a fit of sales history hands to a model: its estimate, and the backtest that is its evidence."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

from .errors import InputError
from .wording import percent


@dataclass(frozen=True, kw_only=True)
class Backtest:
    """The last `periods` were held out, and predicted from their real prices and promotions.

    `predicted` and `actual` are units in each, oldest first; an `Estimate` keeps only the latest of a long
    test. `naive` is the guess for them all: the mean of as many periods just before. An error is
    Σ|predicted − actual|/Σ actual. Unless `dated`, the order of the rows stood in for time.

    >>> test = Backtest(
    ...     periods=2, predicted=(9, 22), actual=(10, 20), naive=14, error=0.1, naive_error=1 / 3
    ... )
    >>> test.lost
    False
    """

    periods: int
    predicted: tuple[float, ...]
    actual: tuple[float, ...]
    naive: float
    error: float
    naive_error: float
    dated: bool = True

    @property
    def lost(self) -> bool:
        """Whether the fit predicted worse than the naive guess."""
        return self.error > self.naive_error + 1e-9

    def sentence(self, period: str | None = None) -> str:
        """The result in words. `period` is the length of one, such as "week"."""
        noun = (period or "period") if self.dated else "row"
        last = noun if self.periods == 1 else f"{self.periods:,} {noun}s"
        order = "" if self.dated else " With no dates, the rows' order was taken for time."
        return (
            f"Tested on the last {last}, which it had not seen, the fit missed sales by {percent(self.error)}. "
            f"The average of the {last} before missed by {percent(self.naive_error)}.{order}"
        )


CONFIDENCE = 0.95
NORMAL_CRITICAL_VALUE = NormalDist().inv_cdf((1 + CONFIDENCE) / 2)
"""How many standard deviations of an estimate's `covariance` its intervals reach to each side."""

_NEEDED = {
    "price": {"price", "demand", "elasticity", "spread"},
    "demand": {"mean", "sd", "distribution"},
    "ads": {"elasticity"},
}


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """Fitted figures and their joint uncertainty. A model's mapping turns `values` into its inputs.

    | kind | values |
    | --- | --- |
    | price | `price` (today's), `demand` (at it, unpromoted), `elasticity`, `spread` (standard deviation over mean); with a promotion column also `promo_multiplier` (the highest lift seen) and `promotion` (today's lift); with ads also `ad_elasticity`, `ads` (a period's, at which `demand` holds) and `most_ads`; for low counts also `distribution`; from a joint fit, whose `elasticity` is the lasting one, also `stockpiling`, `switch_share`, `stockpile_share` and any `other_margin` |
    | demand | `mean`, `sd`, `distribution` |
    | ads | `elasticity`, `demand`, `ads` and `most_ads`; with prices also `price` and any `price_elasticity` |

    `covariance` is that of the values named in `uncertain`, in that order: of their logarithms for
    those also in `logged`. `price_range` holds the lowest and highest prices observed. `doubts`
    are the reasons not to trust the fit, which qualify every verdict that rests on it. `backtest`
    is the evidence that it predicts, if it was tested.

    `kind` is a row of the table. Prices are money per unit, and demand is units per period.

    >>> from shelflab.models import Estimate
    >>> known = Estimate(kind="price", values={"price": 5, "demand": 400, "elasticity": 2.5, "spread": 0.2})
    >>> costs = {"unit_cost": 3, "order_cost": 30, "holding_cost": 0.05}
    >>> product = analysis.describe_product(MODELS["promotion"], costs, estimate=known)
    >>> round(MODELS["promotion"].solve(**product.inputs).value("units_sold"))
    400
    """

    kind: str
    values: Mapping[str, Any]
    uncertain: tuple[str, ...] = ()
    logged: tuple[str, ...] = ()
    covariance: tuple[tuple[float, ...], ...] = ()
    price_range: tuple[float, float] | None = None
    doubts: tuple[str, ...] = ()
    backtest: Backtest | None = None


def fitted_elasticity(estimate: Estimate) -> float | None:
    """The price elasticity, which a fit of ads has under another name."""
    return estimate.values.get("elasticity" if estimate.kind == "price" else "price_elasticity")


def elasticity_interval(estimate: Estimate) -> tuple[float, float] | None:
    """The 95% interval of a fitted price elasticity."""
    if estimate.kind != "price" or "elasticity" not in estimate.uncertain:
        return None
    at = estimate.uncertain.index("elasticity")
    margin = NORMAL_CRITICAL_VALUE * math.sqrt(estimate.covariance[at][at])
    return estimate.values["elasticity"] - margin, estimate.values["elasticity"] + margin


def read_estimate(stored: Any) -> Estimate:
    """An estimate from the JSON form of its fields, checked whole."""
    try:
        prices = stored["price_range"]
        estimate = Estimate(
            kind=stored["kind"],
            values={
                name: x if name == "distribution" else _finite(x) for name, x in stored["values"].items()
            },
            uncertain=tuple(stored["uncertain"]),
            logged=tuple(stored["logged"]),
            covariance=tuple(tuple(map(_finite, row)) for row in stored["covariance"]),
            price_range=None if prices is None else (_finite(prices[0]), _finite(prices[1])),
            doubts=_texts(stored.get("doubts", ())),
            backtest=_read_backtest(stored.get("backtest")),
        )
        if _is_sound(estimate):
            return estimate
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError):
        pass
    raise InputError("The fit behind these inputs is damaged.")


def _read_backtest(stored: Any) -> Backtest | None:
    if stored is None:
        return None
    series: dict[str, Any] = {name: tuple(map(_finite, stored[name])) for name in ("predicted", "actual")}
    figures: dict[str, Any] = {name: _finite(stored[name]) for name in ("naive", "error", "naive_error")}
    periods, dated = stored["periods"], stored["dated"]
    if not (
        type(periods) is int
        and isinstance(dated, bool)
        and 0 < len(series["predicted"]) == len(series["actual"]) <= periods
        and min(*figures.values(), *series["predicted"], *series["actual"]) >= 0
    ):
        raise ValueError(stored)
    return Backtest(periods=periods, dated=dated, **series, **figures)


def _finite(value: Any) -> float:
    if isinstance(value, bool | str) or not math.isfinite(value):
        raise ValueError(value)
    return float(value)


def _texts(stored: Any) -> tuple[str, ...]:
    if not isinstance(stored, list | tuple) or not all(isinstance(text, str) for text in stored):
        raise TypeError(stored)
    return tuple(stored)


def _is_sound(estimate: Estimate) -> bool:
    size, values = len(estimate.uncertain), estimate.values
    low, high = estimate.price_range or (1, 1)
    has_ads = "ad_elasticity" in values or (estimate.kind == "ads" and "demand" in values)
    return (
        _NEEDED[estimate.kind] <= set(values)
        and (not has_ads or ({"ads", "most_ads"} <= set(values) and _is_modest(values, estimate.kind)))
        and isinstance(values.get("distribution", ""), str)
        and set(estimate.uncertain) <= set(values) - {"distribution"}
        and all(values[name] > 0 for name in estimate.logged)
        and [len(row) for row in estimate.covariance] == [size] * size
        and all(row[at] >= 0 for at, row in enumerate(estimate.covariance))
        and all(values[name] > 0 for name in ("price", "demand", "mean", "ads") if name in values)
        and 0 < low <= high
    )


def _is_modest(values: Mapping[str, Any], kind: str) -> bool:
    """Whether the lift from the usual ads is a number that a model can divide by."""
    power = values.get("elasticity" if kind == "ads" else "ad_elasticity", 0)
    return bool(abs(power * math.log(values["ads"])) < 600)
