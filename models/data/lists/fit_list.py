"""Fits by group as a product list, which any model that they feed can plan, and the evidence that its columns hold."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.break_evens import Evidence
from ...catalog import MODELS
from ...core.declarations import Array
from ...core.errors import InputError
from ...core.estimate import NORMAL_CRITICAL_VALUE, Estimate
from ...core.input_mapping import usual_promotion
from ...core.model import Model
from ...core.ranges import REQUIRED
from ...product.facts import CURRENT, PERIOD_DAYS
from ..fits.fit import Fit
from ..tables.cells import name_key
from ..tables.table import Table
from .columns import DOUBT, ELASTICITY_ENDS, FIT_PERIOD, FIT_STORE, PRICE_RANGE, model_spellings
from .headings import spelling

_SHOWN = (
    "elasticity", "elasticity_se", "plain_elasticity", "own_elasticity", "promo_multiplier", "stockpiling",
    "ad_elasticity", "price_elasticity", "ads",
)  # fmt: skip
SUBSTITUTION_ENDS = ("fit_substitution_low", "fit_substitution_high")
PRICES_SEEN = ("fit_min_price", "fit_max_price")
_EVIDENCE = {
    "fit_backtest_error": "error",
    "fit_naive_error": "naive_error",
    "fit_backtest_periods": "periods",
}


def models_fed_by(kind: str) -> list[Model]:
    return [model for model in MODELS.values() if kind in model.mapping.fits]


def likeliest_model(estimate: Estimate) -> Model:
    """Of the models for steady trade, the one that takes the most from the fit."""
    return max(
        models_fed_by(estimate.kind),
        key=lambda model: (
            "cycle_length" in model.outcomes,
            len(model.mapping.fits[estimate.kind](estimate.values)),
        ),
    )


def as_product_list(fits: Sequence[Fit]) -> pd.DataFrame:
    r"""One row for each fit, with its name, any code, and the inputs that it gives every model that it feeds.

    Where models use one name for different things, the column is `model:name`. Prices are kept to
    those observed, and `fit_doubt` has any reason to check a row's plan. The other `fit_` columns are its
    evidence, and `unit_cost` and `tax_rate` come from the sales file.

    Demand is in units per period of the fit, which `fit_period` names if the file had dates.

    Args:
        fits: What `fit_price`, `fit_demand` or `fit_ads` returned.

    >>> from shelflab.models.data import as_product_list, fit_demand, read_table
    >>> fits = fit_demand(read_table(b"Item,Sold\nTea,8\nTea,12\nTea,10\nJam,3\nJam,5\nJam,4"), "Sold", by="Item")
    >>> sorted(as_product_list(fits)["Item"])
    ['Jam', 'Tea']
    """
    if not fits:
        raise InputError("There is no fit to make a product list from.")
    models = models_fed_by(fits[0].kind)
    given = {model.id: _inputs(model, fits) for model in models}
    reserved = frozenset().union(*map(model_spellings, models))
    labels = pd.DataFrame(
        [fit.labels | fit.codes or {"product": "Your product"} for fit in fits], dtype=object
    )
    frame = labels.rename(columns=lambda name: f"by {name}" if spelling(name) in reserved else name)
    for model in models:
        for name, values in given[model.id].items():
            others = [given[other.id].get(name) for other in models if name in other.inputs]
            is_agreed = all(values.equals(theirs) for theirs in others)
            frame[name if is_agreed else f"{model.id}:{name}"] = values
    if is_joint := "substitution" in fits[0].figures:
        frame = _with_categories(frame, fits)
    for model in models:
        frame = frame.assign(**_usual_promotion(model, fits))
    for name in ("unit_cost", "tax_rate"):
        if any(getattr(fit, name) is not None for fit in fits):
            frame[name] = [getattr(fit, name) for fit in fits]
    if fits[0].kind == "price":
        for name in ("price", "min_price", "max_price"):
            # With no usable elasticity the price stays where it is.
            frame[name] = [fit.figures[name if fit.estimate else "price"] for fit in fits]
        frame[list(PRICES_SEEN)] = frame[list(PRICE_RANGE)]
    for name in (name for name in ("price", PERIOD_DAYS.name) if name not in frame):
        if any(found := [fit.estimate and fit.estimate.values.get(name) for fit in fits]):
            frame[name] = found
    if any(fit.store for fit in fits):
        frame[FIT_STORE] = [fit.store for fit in fits]
    for name in _SHOWN:
        if any(fit.figures.get(name) is not None for fit in fits):
            frame[f"fit_{name}"] = [fit.figures[name] for fit in fits]
    if fits[0].kind == "price":
        ends = [
            fit.intervals.get("lasting_elasticity" if is_joint else "elasticity", (None, None))
            for fit in fits
        ]
        frame[list(ELASTICITY_ENDS)] = pd.DataFrame(ends, dtype=float)
    if any(fit.backtest for fit in fits):
        for column, name in _EVIDENCE.items():
            frame[column] = [fit.backtest and getattr(fit.backtest, name) for fit in fits]
    if any(fit.allowed_for for fit in fits):
        frame["fit_allowed_for"] = [", ".join(fit.allowed_for) for fit in fits]
    if any(fit.period for fit in fits):
        frame[FIT_PERIOD] = [fit.period for fit in fits]
    frame["fit_rows_used"] = [fit.rows_used for fit in fits]
    frame[DOUBT] = [" ".join(fit.doubts) for fit in fits]
    return frame


def _with_categories(frame: pd.DataFrame, fits: Sequence[Fit]) -> pd.DataFrame:
    """The plain `price_elasticity` is the lasting one, and only a model that needs another keeps its own column."""
    lasting = pd.Series([_values(fit).get("elasticity") for fit in fits], dtype=float)
    same = [x for x in frame if x.endswith(":price_elasticity") and frame[x].astype(float).equals(lasting)]
    frame = frame.drop(columns=same).rename(columns=lambda x: f"by {x}" if name_key(x) == "category" else x)
    frame["price_elasticity"] = lasting
    for name in ("category", "substitution"):
        frame[name] = [fit.figures[name] for fit in fits]
    ends = [fit.intervals.get("substitution", (None, None)) for fit in fits]
    frame[list(SUBSTITUTION_ENDS)] = pd.DataFrame(ends, dtype=float)
    return frame.fillna({"category": ""})


def _inputs(model: Model, fits: Sequence[Fit]) -> pd.DataFrame:
    rows = [model.mapping.fits[fit.kind](values) if (values := _values(fit)) else {} for fit in fits]
    names = dict.fromkeys(name for row in rows for name in row)
    # One product's promotion may have no estimate while the others' have.
    neutral = {name: x for name in names if (x := model.inputs[name].neutral) is not REQUIRED}
    return pd.DataFrame([{**neutral, **row} if row else {} for row in rows], columns=list(names))


def _usual_promotion(model: Model, fits: Sequence[Fit]) -> dict[str, list[Any]]:
    """A column of today's ads or lift, where the fits saw any."""
    usual = [usual_promotion(model, fit.estimate) if fit.estimate else {} for fit in fits]
    names = {name for found in usual for name in found}
    return {CURRENT + name: [found.get(name) for found in usual] for name in names}


def _values(fit: Fit) -> Mapping[str, Any]:
    """The fit's estimate, or else the most that can be said: that nothing moves demand."""
    if fit.estimate:
        return fit.estimate.values
    if fit.kind == "demand" or not fit.sales_mean:
        return {}
    mean, price = fit.sales_mean, fit.figures["price"]
    steady = {"demand": mean, "elasticity": 0.0, **({} if price is None else {"price": price})}
    return {**steady, "spread": fit.sales_sd / mean, "ads": 1, "most_ads": 1}


class FitColumns:
    """What a list says of the fits that made it. `warnings` has a text for each row, which is empty if it has none."""

    def __init__(self, table: Table) -> None:
        self._table = table
        found = [table.text(column) for column in table.columns if name_key(column) == name_key(DOUBT)]
        self.warnings = found[0].to_numpy() if found else np.full(len(table), "", dtype=object)
        self._low, self._high = map(self.numbers, ELASTICITY_ENDS)
        # A fit's list keeps prices to those that it saw.
        self._seen = [self.numbers(name if found else "") for name in PRICE_RANGE]

    def evidence(self, rows: Any) -> Evidence:
        seen = self._seen[0][rows], self._seen[1][rows]
        return Evidence((self._low[rows], self._high[rows]), seen, self.warnings[rows] != "")

    def estimate(self, row: int) -> Estimate | None:
        """As much of a price or demand fit as the row holds, so that its interval and its warnings go with it."""
        low, high = float(self._low[row]), float(self._high[row])
        if not (low <= high or self.warnings[row]):
            return None
        price, demand, mean, sd = (
            float(self.numbers(column)[row])
            for column in ("price", "demand_rate", "market_mean", "market_sd")
        )
        if low <= high and price > 0 and demand > 0:
            values = {"price": price, "demand": demand, "elasticity": (low + high) / 2}
            values["spread"] = sd / mean if mean > 0 and sd >= 0 else 0.0
            variance = ((high - low) / 2 / NORMAL_CRITICAL_VALUE) ** 2
            return Estimate(kind="price", values=values, uncertain=("elasticity",), covariance=((variance,),))
        if mean > 0 and sd >= 0 and "distribution" in self._table.columns:
            shape = self._table.text("distribution").iloc[row]
            return Estimate(kind="demand", values={"mean": mean, "sd": sd, "distribution": shape})
        return None

    def numbers(self, column: str) -> Array:
        table = self._table
        return table.numbers(column).to_numpy() if column in table.columns else np.full(len(table), np.nan)
