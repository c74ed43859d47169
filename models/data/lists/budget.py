"""One promotion budget, shared among a list's products for the most profit."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...core.declarations import Array, Values
from ...core.errors import InputError
from ...core.printing import Printable, brief
from ...core.wording import number
from .messages import message
from .planning import Planner
from .spend_options import FLOOR, FREE, ON_BASIS, Choice, Knapsack, Plans, SpendOptions


class _Care(NamedTuple):
    """Shares of the total profit that may be lost to the weights tried, the choice among plans, and jumps."""

    weights: float
    choice: float
    jumps: float
    first_weights: int
    sides: tuple[float, ...]


# A short list can afford to be exact.
_SHORT_LIST, _FINE, _ROUGH = (
    200,
    _Care(1e-8, 1e-6, 5e-5, 15, (-0.04, 0, 0.04)),
    _Care(6e-4, 1e-4, 3e-4, 9, (0,)),
)
_REFINED, _QUICK_CHUNK = 24, 512


@dataclass(frozen=True, repr=False)
class Budget(Printable):
    """How a budget was shared. Money is on the basis of the list's totals, and covers the rows that may spend.

    `limit` is the budget, `spend` what is used of it and `profit` what the products then earn. `marginal` is
    what one more unit of money would add to the profit, after paying for itself. Nothing more pays beyond a
    budget of `enough`. `equally` and `by_sales` are the profits if each product may spend an equal share, or
    one in proportion to its revenue with no promotion. `curve` has budgets, and the best profit at each.

    >>> from shelflab.models.data import plan_products, read_table, sample_products
    >>> model = MODELS["promotion"]
    >>> budget = plan_products(model, read_table(sample_products(model)), budget=500).budget
    >>> round(budget.spend), budget.profit >= budget.equally
    (500, True)
    """

    limit: float
    spend: float
    profit: float
    marginal: float
    enough: float
    equally: float
    by_sales: float
    curve: tuple[Array, Array]

    def _in_brief(self) -> str:
        return brief({"limit": self.limit, "spend": self.spend, "marginal": self.marginal})


def share_spend(options: SpendOptions, limit: float, *, is_slow: bool) -> tuple[Plans, Budget]:
    """Each product's plan, where promotion comes by degrees. A long list that `is_slow` gets a coarser curve."""
    care = _FINE if len(options.rows) <= _SHORT_LIST else _ROUGH
    weights = np.linspace(0, 1, (1 if is_slow and care is _ROUGH else care.first_weights) + 2)[1:-1]
    least, most = options.taking(options.floor), options.taking(np.full(len(options.rows), FREE))
    weights, spends = (
        np.r_[0, weights, 1],
        np.r_[least[ON_BASIS].sum(), options.add_weights(weights), most[ON_BASIS].sum()],
    )
    _check_least(options.knapsack, limit)
    scale = abs(least["profit"].sum())
    marginal = _close_in(options, limit, weights, spends, care.sides, care.weights * scale)
    shares = _plain_shares(limit, least[ON_BASIS], least["revenue"])
    for share in shares:
        options.add_spends(share)
    plain = [_within(options.knapsack, share) for share in shares]
    choice = _refined(options, limit, care.choice * scale, care.jumps * scale)
    rate = choice.rate if marginal is None else marginal
    return options.taking(choice.taken), _summed(options.knapsack, Choice(choice.taken, rate), limit, plain)


def pick_runs(
    cost: Array, without: Array, gain: Array, sales: Array, limit: float, slots: int | None
) -> tuple[Any, Budget]:
    """Which products run their plan, where each is run whole at a fixed cost or not at all."""
    knapsack = Knapsack(np.c_[0 * cost, cost], np.c_[without, without + gain], slots)
    choice = knapsack.choose(limit, 1e-7 * gain.clip(0).sum())
    limit = min(limit, float(np.finfo(float).max))
    plain = [_within(knapsack, share) for share in _plain_shares(limit, 0 * cost, sales)]
    return choice.taken > 0, _summed(knapsack, choice, limit, plain)


def _check_least(knapsack: Knapsack, limit: float) -> None:
    if not knapsack.fits(cheapest := knapsack.cheapest(), limit):
        least = knapsack.totals(cheapest)[0]
        raise InputError(
            f"A budget of {number(limit)} is too small. With the least promotion that they allow, or that the "
            f"list holds, these products spend {number(least, 4)}. Give at least {number(np.ceil(least))}.",
            ("budget",),
        )


def _close_in(
    options: SpendOptions,
    limit: float,
    weights: Array,
    spends: Array,
    sides: tuple[float, ...],
    tolerance: float,
) -> float | None:
    """Add plans around the weight at which the list spends the budget. Returns that weight's rate, if found."""
    if limit >= spends[-1] or limit <= spends[0]:
        return None
    for _ in range(8):
        above = int(np.argmax(spends > limit))
        (low, high), (under, over) = weights[above - 1 : above + 1], spends[above - 1 : above + 1]
        # Spend grows about as the square of the weight.
        part = (limit**0.5 - under**0.5) / (over**0.5 - under**0.5)
        weight = low + (high - low) * part
        # No mix of these two sets of plans falls short of the best by more than this.
        if low and (1 / low - 1 / high) * min(limit - under, over - limit) <= tolerance:
            break
        tried = np.unique(low + (high - low) * np.clip(part + np.array(sides), 0.01, 0.99))
        weights, spends = (
            np.insert(weights, above, tried),
            np.insert(spends, above, options.add_weights(tried)),
        )
    return float(1 / weight - 1)


def _refined(options: SpendOptions, limit: float, tolerance: float, near_enough: float) -> Choice:
    """Where profit jumps with spend, search the plans between the jumps for the products with most at stake."""
    choice = options.knapsack.choose(limit, tolerance)
    stakes = np.nan_to_num(options.tried["profit"][:, FREE] - options.tried["profit"][:, FLOOR])
    who = options.spenders[np.argsort(-stakes[options.spenders])[:_REFINED]]
    for step in (0, 1 / 16, 1 / 32, 1 / 64, 1 / 128, 1 / 256):
        if options.knapsack.shortfall(choice, limit) <= near_enough:
            break
        if step:
            options.add_neighbours(who, choice.taken, step)
        else:
            options.add_levels(who, 1 / (1 + choice.rate), 12)
        choice = _with_the_rest(options, who, options.knapsack.choose(limit, tolerance), limit)
    return _with_the_rest(options, who, choice, limit) if choice.rate else choice


def _with_the_rest(options: SpendOptions, who: Any, choice: Choice, limit: float) -> Choice:
    """Offer what is left of the budget to each of `who`."""
    plans, targets = options.taking(choice.taken), np.full(len(options.rows), np.nan)
    left = limit - plans[ON_BASIS].sum()
    if left <= 1e-8 * limit:
        return choice
    targets[who] = plans[ON_BASIS][who] + left
    options.add_spends(targets)
    knapsack = options.knapsack
    return Choice(knapsack.with_one_change(choice.taken, limit), choice.rate)


def _plain_shares(limit: float, least: Array, sales: Array) -> list[Array]:
    """What each product may spend if all that is not already committed goes equally, and by sales."""
    spare, sales = max(limit - least.sum(), 0), sales.clip(1e-300)
    return [least + spare / len(least), least + spare * (sales / sales.sum())]


def _within(knapsack: Knapsack, shares: Array) -> float:
    worth = np.where(knapsack.spend <= shares[:, None] * (1 + 1e-9), knapsack.profit, -np.inf)
    return knapsack.totals(knapsack.within_slots(worth.argmax(axis=1), worth))[1]


def _summed(knapsack: Knapsack, choice: Choice, limit: float, plain: list[float]) -> Budget:
    spend, profit = knapsack.totals(choice.taken)
    rates = 1 / np.linspace(0, 1, 49)[1:] - 1
    points = [knapsack.totals(taken) for taken in (knapsack.cheapest(), *map(knapsack.at_rate, rates))]
    budgets, profits = np.unique([*points, (spend, profit)], axis=0).T
    curve = budgets, np.maximum.accumulate(profits)
    return Budget(limit, spend, profit, choice.rate, points[-1][0], plain[0], plain[1], curve)


def fund(planner: Planner) -> Budget | None:
    """Change the planner's plans so that they keep to its settings. None if no row may spend."""
    status, limit = planner.status, planner.settings.budget
    good, doubtful = np.flatnonzero(status == "ok"), np.flatnonzero(status == "check")
    if len(set(planner.basis[good])) > 1:
        raise InputError(
            "These rows count their profit over different spans, so they cannot share one budget. "
            "Count them all alike.",
            ("budget",),
        )
    limit = math.inf if limit is None else limit
    budget = (_pick if planner.model.fixed_spend else _share)(planner, good, doubtful, limit)
    for row in doubtful.tolist():
        planner.needs_check[row] = True
        planner.remarks[row].append(message("no_budget_yet"))
    return budget


def _pick(planner: Planner, good: Any, doubtful: Any, limit: float) -> Budget | None:
    assert planner.model.gain
    planner.drop(doubtful)
    if not len(good):
        return None
    cost, profit, gain, sales = (
        planner.best[x][good] for x in (ON_BASIS, "profit", planner.model.gain, "revenue")
    )
    runs, budget = pick_runs(cost, profit - gain, gain, sales, limit, planner.settings.slots)
    left_out = good[planner.runs[good] & ~runs]
    planner.drop(left_out)
    for row in left_out:
        planner.remarks[row].insert(0, message("not_run"))
    return budget


def _share(planner: Planner, good: Any, doubtful: Any, limit: float) -> Budget | None:
    rows, model = planner.rows, planner.model
    assert model.promotion
    level = model.decisions[model.promotion.decision]
    spending = doubtful[planner.best[ON_BASIS][doubtful] > 0]
    rows.limit(level.name, spending, level.valid.low)
    planner.plan(spending, may_keep=False)
    if not len(good):
        return None
    free = {name: x[good] for name, x in planner.best.items()}
    inputs = Values(**{name: x[good] for name, x in planner.inputs.items()})
    is_held = ~np.isnan(rows.column(level.name)[good])
    options = SpendOptions(model, planner.solve, good, free, inputs, is_held)
    plans, budget = share_spend(options, limit, is_slow=planner.is_pricing or model.chunk_size < _QUICK_CHUNK)
    changed = plans[ON_BASIS] != free[ON_BASIS]
    _settle(planner, good[changed], {name: x[changed] for name, x in plans.items()}, level.name)
    # Today's plan may spend more than is now allowed, so it cannot be advised.
    if changed.any() or np.nansum(planner.advised[ON_BASIS][good]) > limit:
        planner.plan(good[~changed & np.isfinite(planner.current[good])], may_keep=False)
    return budget


def _settle(planner: Planner, who: Any, plans: Plans, level: str) -> None:
    """Plan again with as little held as gives these plans, so that each keeps its notes and opens as it is."""
    rows = planner.rows
    rows.limit(level, who, plans[level])
    if planner.is_pricing:
        moved = ~np.isclose(plans["price"], planner.best["price"][who], rtol=1e-9, atol=0)
        rows.limit("price", who[moved], plans["price"][moved])
    planner.plan(who, may_keep=False)
    differs = ~np.isclose(planner.best[ON_BASIS][who], plans[ON_BASIS], rtol=1e-12, atol=0)
    for name in (*planner.model.decisions, *["price"] * planner.is_pricing):
        rows.limit(name, who[differs], plans[name][differs])
    planner.plan(who[differs], may_keep=False)
