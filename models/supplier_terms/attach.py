"""Giving a model the terms that it declares."""

from collections.abc import Mapping
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np

from ..core.declarations import Array, Values
from ..core.engine import general_search
from ..core.model import Model
from ..core.problem import Plan, by_name
from ..core.units import MONEY_ON_BASIS
from . import conflicts, notes
from .declaration import ADDS, EXPIRED, ORDER, SURPLUS, Terms
from .scoring import Scorer, discount_earned
from .search import FINDINGS, SearchWithin, largest_term


class AttachedTerms(Terms):
    """The terms of a model, with the checks and notes that the engine asks for."""

    findings = FINDINGS
    check_inputs = conflicts.check_inputs
    check_held_plan = conflicts.check_held_plan
    explain_no_plan = conflicts.explain_no_plan
    pending_notes = notes.pending_notes
    cost_notes = notes.cost_notes


def with_terms(model: Model, terms: Terms) -> Model:
    """`model` with the terms' inputs and outcomes, whose every search and score respects them."""
    if "pack_size" not in terms.names or (ORDER not in model.decisions and len(terms.takes) > 1):
        raise TypeError("Terms start with the case size, and the others need the order to be a decision.")
    scorer = Scorer(model, terms)
    added = [x for name, each in ADDS.items() if name in terms.names for x in each]
    added = [x for x in added if x is not SURPLUS or terms.surplus]
    lines = [x for x in added if x.unit == MONEY_ON_BASIS]
    flows = (*model.presentation.flows, *(x.name for x in added if x in (SURPLUS, EXPIRED)))
    return replace(
        model,
        terms=AttachedTerms(**{each.name: getattr(terms, each.name) for each in fields(terms)}),
        inputs=by_name(*model.inputs.values(), *terms.takes),
        outcomes=by_name(*model.outcomes.values(), *(x for x in added if x not in lines)),
        breakdown=by_name(*model.breakdown.values(), *lines),
        presentation=replace(model.presentation, flows=flows),
        score=scorer,
        search=SearchWithin(scorer, model.search or partial(general_search, model), terms.peaks),
        bounds=lambda v: _bounds(model, terms, v),
        **_abilities(scorer),
    )


def _abilities(scorer: Scorer) -> dict[str, Any]:
    """The optional parts of a model that search or score."""
    terms, changed = scorer.terms, dict[str, Any]()
    pricing, regions, random = scorer.bare.pricing, scorer.bare.regions, scorer.bare.random
    if pricing and pricing.search:
        at_price = SearchWithin(scorer, pricing.search, terms.peaks_at_price, at_price=True)
        changed["pricing"] = replace(pricing, search=at_price)
    if regions:

        def in_region(v: Values, held: Plan, region: int) -> Plan:
            return SearchWithin(scorer, lambda v, held: regions.search(v, held, region))(v, held)

        changed["regions"] = replace(regions, search=in_region)
    if (profit := random.profit) and terms.tiers:

        def discounted_profit(v: Values, share: Array) -> Array:
            return profit(scorer.discounted(v, discount_earned(terms, v, v.order_quantity)), share)

        changed["random"] = replace(random, profit=discounted_profit)
    return changed


def _bounds(model: Model, terms: Terms, v: Values) -> Mapping[str, tuple[Array | float, Array | float]]:
    """The range of orders holds the minimum and every discount, as far as the limits allow."""
    bounds = model.bounds(v)
    if ORDER not in model.decisions or not terms.any_on(vars(v)):
        return bounds
    cheapest = Scorer(model, terms).discounted(v, discount_earned(terms, v, np.inf + v.pack_size))
    low, high = model.bounds(cheapest)[ORDER]
    high = np.maximum(high + v.pack_size, 1.5 * largest_term(terms, v))
    for limit in model.limits:
        high = np.minimum(high, getattr(v, limit.name)) if limit.measure == ORDER else high
    return {**bounds, ORDER: (low, high)}
