"""Risk analysis: the distribution of a fixed plan's profit, by quasi-Monte Carlo draws of uncertain inputs and fits."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import starmap
from typing import Any

import numpy as np

from ..core.checks import check_value
from ..core.declarations import PROFIT, Array, Bounded, Inputs, Quantity
from ..core.errors import InputError
from ..core.estimate import Estimate
from ..core.input_mapping import fitted_inputs, fitted_lift_cost, promoting_as_today
from ..core.model import Model
from ..core.presentation import Line, Mark, Picture
from ..core.printing import Analysed, Printable
from ..core.problem import values_of
from ..core.progress import report_progress, stretch_of_progress
from ..core.ranges import Range
from ..core.result import Result
from ..core.units import PERCENT
from .plans import carried_over, level_for_spend, one_plan
from .sensitivities import converted_facts, fact_names, uncertain_fields, uncertain_value, with_facts
from .sweeps import numeric_input, solve_one

# A lift cannot fall below 1, so a draw in which promotion does no good spends the money for next to nothing.
_LEAST_LIFT = 1 + 1e-6


def _draw_values(estimate: Estimate, shares: Array) -> Mapping[str, Array]:
    """The uncertain values, drawn jointly. `shares` has a column of uniform numbers for each."""
    from scipy.special import ndtri

    sizes, axes = np.linalg.eigh(np.array(estimate.covariance))
    moves = ndtri(shares) @ (axes * np.sqrt(sizes.clip(0))).T
    return {
        name: estimate.values[name] * np.exp(move)
        if name in estimate.logged
        else estimate.values[name] + move
        for name, move in zip(estimate.uncertain, moves.T, strict=True)
    }


class _FitDraws:
    """The draws act as ratios, so the uncertainty stays centred on inputs that the user has since changed."""

    def __init__(self, model: Model, base: Result, estimate: Estimate, shares: Array) -> None:
        fitted = fitted_inputs(model, estimate)
        self.model, self.price = model, {**base.inputs, **fitted}.get("price")
        self.fitted = self._facts(fitted)
        with np.errstate(all="ignore"):
            values = _draw_values(estimate, shares)
        rows = [dict(zip(values, row, strict=True)) for row in np.column_stack([*values.values()]).tolist()]
        mapped = [self._facts(model.mapping.fits[estimate.kind]({**estimate.values, **row})) for row in rows]
        limits = {limit.name for limit in model.limits}
        self.drawn = {
            name: np.array([each[name] for each in mapped])
            for name, x in self.fitted.items()
            if name not in limits and any(each[name] != x for each in mapped)
        }
        self.lift_ratio: Array | None = None
        promotion, cost = model.promotion, fitted_lift_cost(model, estimate)
        if promotion and cost and "promo_multiplier" in values and estimate.values["promo_multiplier"] > 1:
            # Today's spend is known, so each draw of today's lift implies another cost of promotion.
            lift, most = estimate.values["promotion"], estimate.values["promo_multiplier"]
            drawn = np.maximum(values["promo_multiplier"] ** (np.log(lift) / np.log(most)), _LEAST_LIFT)
            self.lift_ratio = (drawn - 1) / (lift - 1)
            today = model.solve(**promoting_as_today(model, estimate, base.inputs))
            if spend := today.outcomes[promotion.spend]:
                plan = {**self._moved(today.inputs), **today.decisions, promotion.decision: drawn}
                self.fitted = {**self.fitted, cost: 1}
                self.drawn[cost] = spend / model.evaluate(**plan).outcomes[promotion.spend]

    def _facts(self, inputs: Inputs) -> dict[str, Any]:
        """With the demand at the fit's price in place of a coefficient that also depends on the response to price."""
        facts = fact_names(self.model)
        names = (facts.get(name, name) for name in inputs)
        return {name: uncertain_value(self.model, name, inputs, self.price) for name in names}

    def _moved(self, given: Inputs) -> dict[str, Any]:
        now = self._facts(given)
        moved = {
            name: now[name] * x / self.fitted[name] if self.fitted[name] else now[name] + x
            for name, x in self.drawn.items()
        }
        return with_facts(self.model, given, moved, self.price, None)

    def shake(self, plan: Result, given: Inputs) -> dict[str, Any]:
        """`given` in each draw. The plan keeps its spend on promotion, and its lift varies."""
        shaken, promotion = self._moved(given), self.model.promotion
        if promotion and self.lift_ratio is not None:
            name = promotion.decision
            shaken[name] = 1 + (given[name] - 1) * self.lift_ratio
            if spend := plan.outcomes[promotion.spend]:
                drawn = self.model.evaluate(**self._moved({**plan.inputs, **plan.decisions}))
                level = level_for_spend(self.model, drawn, np.array(spend))
                shaken[name] = np.where(drawn.ok, level, given[name])
        return shaken


FIT = "fit"
CHANCE = "chance"
PERCENTILES = (5, 50, 95)
_DRAWS = Bounded("draws", "Draws", whole=True, valid=Range(16, 65_536))
_SEED = 1
_BINS = 36

Ranges = Mapping[str, tuple[float, float, float]]


@dataclass(frozen=True, repr=False)
class Risk(Printable, Analysed):
    """The distribution of a fixed plan's profit.

    `profit` of `plan` in each draw that makes sense, and `current_profit` of `current` in the same draws.

    `refused` counts the other draws, and `reason` is the first one's fault. `drivers` gives the 5th and 95th
    percentiles when only one thing is uncertain, widest first: an input, the "fit", or the model's own "chance".
    `outlasting` is the share of draws in which the order outlasts its shelf life and is partly written off.
    `held_price` is the shelf price that was kept, where it would otherwise follow the cost. `gain` is what the
    plan earns over doing nothing in each draw, where the model measures that.

    Profits and gains are money on the model's basis, and chances are shares from 0 to 1.

    >>> risk = analysis.risk(MODELS["promotion"], {"unit_cost": (95, 100, 105)}, draws=256)
    >>> risk.chance_of_loss, list(risk.drivers)
    (0.0, ['unit_cost'])
    """

    plan: Result
    profit: Array
    current: Result | None
    current_profit: Array | None
    drivers: Mapping[str, tuple[float, float]]
    refused: int
    reason: str
    held_price: float | None = None
    gain: Array | None = None
    outlasting: float = 0

    @property
    def percentiles(self) -> Mapping[int, float]:
        return dict(zip(PERCENTILES, np.percentile(self.profit, PERCENTILES).tolist(), strict=True))

    @property
    def chance_of_loss(self) -> float:
        return float(np.mean(self.profit < 0))

    @property
    def chance_of_beating(self) -> float | None:
        """The share of draws in which the plan earns more than the user's own. A tie is no win."""
        if self.current_profit is None:
            return None
        return float(np.mean(self.profit - self.current_profit > 1e-9 * np.abs(self.current_profit)))

    def _title(self) -> str:
        return f"Risk, over {self.profit.size:,} draws"

    def _printed(self) -> Mapping[str, Any]:
        plans = self._named("plan", "current", "held_price")
        spread = self._named("percentiles", "chance_of_loss", "chance_of_beating", "drivers")
        refused = f"{self.refused:,}. The first: {self.reason}" if self.refused else ""
        return {**plans, **spread, "outlasting": self.outlasting or None, "refused": refused}


def risk(
    model: Model,
    ranges: Ranges | None = None,
    *,
    inputs: Inputs | None = None,
    current: Inputs | None = None,
    estimate: Estimate | None = None,
    draws: int = 2048,
    keep_price: bool = True,
) -> Risk:
    """The distribution of the best plan's profit when inputs are uncertain, by quasi-Monte Carlo simulation.

    The draws are a scrambled Sobol sequence with a fixed seed, so the same call gives the same answer. Where a model
    holds a fact as a coefficient, a range may name the fact, such as "demand_rate" for what sells at today's price.

    Args:
        model: One of `MODELS`, or a model of your own.
        ranges: (low, likely, high) by input, in its unit. They are independent triangular distributions.
        inputs: Inputs and held decisions by name, each in its own unit.
        current: The user's own plan, as `compare_plan` takes it, which is scored in the same draws.
        estimate: A fit of sales, whose values are drawn jointly, on top of the ranges.
        draws: How many draws to make, from 16 to 65,536.
        keep_price: Whether the shelf price stays fixed. Otherwise a markup does.

    >>> risk = analysis.risk(MODELS["promotion"], {"unit_cost": (90, 100, 130)})
    >>> round(risk.chance_of_loss, 1)
    0.3
    """
    ranges = ranges or {}
    given = model.completed(inputs, ranges)
    own = None if current is None else one_plan(model, current, given)
    return risk_around(model, solve_one(model, given), own, ranges, estimate, draws, keep_price)


@stretch_of_progress(0, 1)
def risk_around(
    model: Model,
    best: Result,
    current: Result | None,
    ranges: Ranges,
    estimate: Estimate | None,
    draws: int = 2048,
    keep_price: bool = True,
    answers: Inputs | None = None,
) -> Risk:
    """`risk`, for a caller that has both plans. Where their inputs differ, they vary in proportion."""
    fields = uncertain_fields(model)
    ranges = {x: checked_range(fields.get(x) or numeric_input(model, x), ends) for x, ends in ranges.items()}
    plans = [best] if current is None else [best, current]
    keeps_price = keep_price and model.price_decision is not None
    world = _World(model, plans, ranges, estimate, check_value(_DRAWS, draws), keeps_price, answers)
    profits, errors = zip(*(world.profit(plan, world.sources) for plan in plans), strict=True)
    sound = np.isfinite(profits).all(axis=0)
    reason = next((text for each in errors for text in each if text), "")
    if not sound.any():
        raise InputError(f"No draw from these ranges makes sense. {reason}", ranges)
    drivers = {}
    for done, source in enumerate(world.sources, 1):
        alone = world.profit(plans[0], [source])[0] if len(world.sources) > 1 else profits[0]
        if np.isfinite(alone).any():
            low, _, high = np.nanpercentile(alone, PERCENTILES).tolist()
            drivers[source] = low, high
        report_progress(done / len(world.sources))
    return Risk(
        plan=plans[0],
        profit=profits[0][sound],
        current=None if current is None else plans[1],
        current_profit=None if current is None else profits[1][sound],
        drivers=dict(sorted(drivers.items(), key=lambda driver: driver[1][0] - driver[1][1])),
        refused=int((~sound).sum()),
        reason=reason,
        outlasting=world.outlasting(best),
        held_price=best.value("price") if keeps_price else None,
        gain=(profits[0] - world.baseline(best))[sound] if model.gain else None,
    )


def risk_picture(risk: Risk) -> Picture:
    """The histogram of profit with its percentiles and, in outline, that of today's plan."""
    draws = {"This plan": risk.profit, **({"Today's": risk.current_profit} if risk.current else {})}
    low, high = np.percentile(np.array(list(draws.values())), [0.2, 99.8])
    pad = 0 if high - low > 1e-6 * abs(high) else 0.01 * abs(high) or 1
    edges = np.linspace(low - pad, high + pad, _BINS + 1)

    def outline(label: str, profit: Any) -> Line:
        shares = np.histogram(profit.clip(edges[0], edges[-1]), edges)[0] / len(profit)
        return Line(label, edges.repeat(2), np.r_[0, shares.repeat(2), 0], filled=profit is risk.profit)

    marks = () if pad else tuple(Mark(f"{share}%", x) for share, x in risk.percentiles.items())
    lines, up = tuple(starmap(outline, draws.items())), Quantity("share", "Share of draws", PERCENT)
    return Picture("Profit if the estimates are wrong", PROFIT, up, lines, marks=marks)


def checked_range(field: Bounded, ends: Any) -> tuple[float, float, float]:
    if isinstance(ends, list | tuple | np.ndarray) and len(ends) == 3:
        low, likely, high = checked = [check_value(field, end) for end in ends]
        if all(isinstance(x, int | float) for x in checked) and low <= likely <= high:
            return low, likely, high
    message = f"The risk range of `{field.name}` must be a low, a likely and a high value, in that order."
    raise InputError(message, (field.name,))


class _World:
    """One set of draws, in which any plan can be scored with any of the sources of uncertainty switched on."""

    def __init__(
        self,
        model: Model,
        plans: list[Result],
        ranges: Ranges,
        estimate: Estimate | None,
        draws: int,
        keeps_price: bool,
        answers: Inputs | None,
    ) -> None:
        from scipy.stats import qmc

        base, self.keeps_price, self.answers = plans[0], keeps_price, answers
        self.model, self.ranges, self.draws, self.facts = model, ranges, draws, converted_facts(model)
        self.base = model.completed(base.inputs, ranges)
        self.todays_price = plans[-1].value("price") if model.has_price else None
        fitted = len(estimate.uncertain) if estimate else 0
        # Each input has a column of its own, so that a new range leaves the others' draws alone.
        names = [CHANCE, *model.inputs]
        sobol = qmc.Sobol(len(names) + fitted, rng=_SEED)
        shares = sobol.random_base2((draws - 1).bit_length())[:draws].clip(1e-12, 1 - 1e-12)
        self.shares = dict(zip(names, shares.T, strict=False))
        self.fit = _FitDraws(model, base, estimate, shares[:, -fitted:]) if estimate and fitted else None
        self.sources = [*ranges, *[FIT] * bool(self.fit), *[CHANCE] * bool(model.random.profit)]

    def _drawn(self, plan: Result, sources: Collection[str]) -> dict[str, Any]:
        model, price = self.model, self.todays_price
        own = {name: self.base[name] if x is None else x for name, x in plan.inputs.items()}
        drawn = {}
        for name, (low, likely, high) in self.ranges.items():
            column = self.facts[name].name if name in self.facts else name
            x = _triangular(self.shares[column], low, likely, high) if name in sources else likely
            here, there = (uncertain_value(model, name, inputs, price) for inputs in (own, self.base))
            if here != there:
                x = x * (here / there) if there else x + here
            drawn[name] = np.round(x) if model.inputs[column].whole else x
        return with_facts(model, own, drawn, price, self.answers)

    def _scored(self, plan: Result, sources: Collection[str]) -> Result:
        given = self._drawn(plan, sources)
        given |= carried_over(self.model, plan, given)
        if self.fit and FIT in sources:
            given = self.fit.shake(plan, given)
        if self.keeps_price:
            given["price"] = plan.value("price")
        first = "price" if self.keeps_price else next(iter(plan.decisions))
        return self.model.evaluate(**given | {first: np.broadcast_to(given[first], self.draws)})

    def outlasting(self, plan: Result) -> float:
        if not plan.inputs.get("shelf_life"):
            return 0
        scored = self._scored(plan, self.sources)
        stale = [x.where for x in scored.notes if x.code == "beyond_limit" and "shelf_life" in x.names]
        return float(np.sum(stale) / np.sum(scored.ok))

    def baseline(self, plan: Result) -> Array:
        """What doing nothing earns in each draw."""
        assert self.model.gain
        scored = self._scored(plan, self.sources)
        if not self.model.random.baseline:
            return scored.profit - scored.outcomes[self.model.gain]
        with np.errstate(all="ignore"):
            return self.model.random.baseline(values_of(scored, (self.draws,)), self.shares[CHANCE])

    def profit(self, plan: Result, sources: Collection[str]) -> tuple[Array, np.ndarray]:
        scored = self._scored(plan, sources)
        if not (self.model.random.profit and CHANCE in sources):
            return scored.profit, scored.errors
        with np.errstate(all="ignore"):
            profit = self.model.random.profit(values_of(scored, (self.draws,)), self.shares[CHANCE])
        return np.where(scored.ok, profit, np.nan), scored.errors


def _triangular(share: Array, low: float, likely: float, high: float) -> Array:
    width = high - low
    rising = low + np.sqrt(share * (likely - low)) * np.sqrt(width)
    falling = high - np.sqrt((1 - share) * (high - likely)) * np.sqrt(width)
    return np.where(share * width < likely - low, rising, falling)
