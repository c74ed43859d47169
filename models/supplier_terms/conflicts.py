"""Terms that cannot all be met, each with the way out."""

from collections.abc import Iterator

import numpy as np

from ..core.checks import Batch
from ..core.declarations import Array, Mask, Rule
from ..core.model import Model
from .declaration import EXPIRED, ORDER, Terms
from .scoring import (
    TOLERANCE,
    Scorer,
    below_minimum,
    in_steps,
    least_order,
    longest_wait,
    rounded_down,
    rounded_up,
    safety_stock,
    term,
)
from .search import largest_that_keeps

_LONGER = "a `shelf_life` {overrun} times as long"
_FITS = "At most {fits} units can be sold in time"
_OUTLASTS = f"outlasts the `shelf_life`. {_FITS}. Ask for {_LONGER}, or for a"


def check_inputs(terms: Terms, model: Model, batch: Batch, *, solving: bool) -> None:
    """Refuse what shows without a search."""
    v = batch.values
    if terms.whole(v):
        message = (
            "Demand is counted in whole units here, so the `pack_size` of {pack_size} must be whole too."
        )
        batch.refuse(v.pack_size % 1 > 0, message, ("pack_size",))
    for quantity, discount in terms.tiers if "salvage_value" in model.inputs else ():
        if not np.count_nonzero(getattr(v, discount)):
            continue
        cost = getattr(v, model.mapping.cost_input) * (1 - getattr(v, discount))
        batch.refuse(
            (getattr(v, quantity) > 0) & (v.salvage_value >= cost),
            f"The `salvage_value` of {{salvage_value}} must be below what a unit costs after the `{discount}` "
            f"of {{{discount}}}, or no order could be too large. Lower one of them.",
            ("salvage_value", discount),
        )
    if not solving or ORDER not in model.decisions:
        return
    batch.values = v = v.replace(least=least_order(v))
    batch.enforce(_least_within_limits(terms, model))
    if hasattr(v, ORDER):
        _check_held_order(terms, batch)


def _least_within_limits(terms: Terms, model: Model) -> Iterator[Rule]:
    for limit in (limit.name for limit in model.limits if limit.measure == ORDER):
        for name in ("pack_size", "min_order"):
            size = "pack_size" if name == "pack_size" else "least"
            yield Rule(
                (name, limit),
                lambda v, size=size, limit=limit: getattr(v, size) > getattr(v, limit) * (1 + TOLERANCE),  # type: ignore[misc]
                f"With this `{name}` the least order is {{least}} units, above the limit `{limit}` of "
                f"{{{limit}}}. Raise the limit to {{least}}, or ask for a smaller `{name}`.",
            )


def _check_held_order(terms: Terms, batch: Batch) -> None:
    v = batch.values
    order = v.order_quantity
    if "min_order" in terms.names:
        batch.refuse(
            below_minimum(v, order),
            "`order_quantity` is {order_quantity}, below the `min_order` of {min_order} units. "
            "Order at least {least}, or lower the minimum.",
            (ORDER, "min_order"),
        )
    batch.values = v.replace(filled=rounded_up(order, v.pack_size))
    batch.refuse(
        ~in_steps(order, v.pack_size),
        "`order_quantity` is {order_quantity}, which is no multiple of the `pack_size` of {pack_size}. "
        "The next is {filled}.",
        (ORDER, "pack_size"),
    )


def explain_no_plan(terms: Terms, model: Model, batch: Batch, failed: Mask, held: tuple[str, ...]) -> None:
    """Where the search found nothing and a term is the cause, say so."""
    if ORDER not in model.decisions:
        batch.refuse(
            failed & (batch.values.pack_size > 0),
            "No order in whole cases of the `pack_size` of {pack_size} fits the limits and what is held. "
            "Ask for smaller cases, or allow more stock.",
            ("pack_size", *held, *(limit.name for limit in model.limits)),
        )
        return
    failed = failed & batch.ok & (term(batch.values, "shelf_life") > 0)
    if failed.any():
        _explain_shelf_life(terms, model, batch, failed, held)


def _explain_shelf_life(
    terms: Terms, model: Model, batch: Batch, failed: Mask, held: tuple[str, ...]
) -> None:
    v = batch.values.take(failed)
    quickest = {name: x for name, x in terms.fastest(v).items() if name not in held}
    least = v.order_quantity if ORDER in held else v.least
    v = v.replace(**quickest, order_quantity=np.where(least > 0, least, 1e-12))
    scored = v.replace(**model.score(v.replace(shelf_life=0 * least)).outcomes)
    largest = np.nan_to_num(largest_that_keeps(Scorer(model, terms), v))
    cases = rounded_down(largest, v.pack_size)
    figures = {
        "overrun": _three_digits(longest_wait(model, scored) / v.shelf_life, np.ceil),
        "fits": np.where((cases > 0) & (v.pack_size > 0), cases, _whole_if_many(largest)),
        "fit_cases": cases / v.pack_size,
        "safety": _whole_if_many(safety_stock(v)),
    }
    table = np.full((len(figures), batch.size), np.nan)
    table[:, failed] = list(figures.values())
    batch.values = v = batch.values.replace(**dict(zip(figures, table, strict=True)))
    stale = v.overrun > 1
    if "lead_time" in terms.names:
        batch.refuse(
            stale & ~(v.fits > 0) & (v.safety > 0),
            "The safety stock of {safety} units alone outlasts the `shelf_life`. Lower the `service_level`, "
            "or ask for a shorter `lead_time` or a longer `shelf_life`.",
            ("shelf_life", "lead_time", "demand_sd", "service_level", *held),
        )
    if ORDER in held:
        message = f"An `order_quantity` of {{order_quantity}} outlasts the `shelf_life`. {_FITS}."
        batch.refuse(stale, f"{message} Order no more, or ask for {_LONGER}.", (*held, "shelf_life"))
    one_case = stale & (v.pack_size > v.fits)
    message = f"One case of {{pack_size}} units {_OUTLASTS}"
    if "min_order" in terms.names:
        names = ("pack_size", "min_order", "shelf_life", *held)
        both = f"{message} `pack_size` and a `min_order` of {{fits}} or less."
        batch.refuse(one_case & (v.min_order > v.fits), both, names)
    batch.refuse(one_case, f"{message} `pack_size` of {{fits}} or less.", ("pack_size", "shelf_life", *held))
    for where, in_cases in ((v.pack_size > 1, " ({fit_cases} × {pack_size})"), (True, "")):
        message = (
            f"The least order, {{least}} units, {_OUTLASTS} `min_order` of {{fits}} units{in_cases} or less."
        )
        batch.refuse(stale & where, message, ("min_order", "shelf_life", *held))


def check_held_plan(terms: Terms, model: Model, batch: Batch, held: tuple[str, ...]) -> None:
    """With every decision held there is no search, so the scored plan is checked."""
    v = batch.values
    if ORDER in model.decisions:
        explain_no_plan(terms, model, batch, term(v, EXPIRED.name) > 0, held)
        return
    message = (
        "This plan orders {order_quantity} units, which is no multiple of the `pack_size` of {pack_size}."
    )
    batch.refuse(
        ~in_steps(v.order_quantity, v.pack_size), f"{message} Let a decision go.", ("pack_size", *held)
    )


def _three_digits(x: Array, rounding: np.ufunc) -> Array:
    unit = 10 ** (np.floor(np.log10(x)) - 2)
    return np.where(x > 0, rounding(x / unit) * unit, x)


def _whole_if_many(units: Array) -> Array:
    return np.where(units >= 2, np.floor(units + TOLERANCE), _three_digits(units, np.floor))
